//! What the site-wide plan means for one convoy, in figures and in words.

use super::search::{Obstacle, ProposedRoute};
use crate::fleet::missions::Costs;
use crate::fleet::traffic::floor::{Floor, Itinerary};
use crate::fleet::view::View;
use crate::model::Role;

/// Seconds by which a cost may exceed its bound through rounding alone.
const ROUNDING: f64 = 1e-3;

/// The service vehicles whose repairs lie on the convoy's route.
pub(super) fn helpers(
    floor: &Floor,
    itineraries: &[Option<Itinerary>],
    convoy: usize,
) -> Vec<usize> {
    let is_crossed =
        |road| itineraries[convoy].as_ref().is_some_and(|it| it.crossing(road).is_some());
    let helps = |&vehicle: &usize| {
        floor.occupants[vehicle].role == Role::Service
            && itineraries[vehicle].iter().flat_map(Itinerary::repaired_roads).any(is_crossed)
    };
    floor.vehicles().filter(helps).collect()
}

/// A mission's own share of the plan: its convoy's arrival, and all that its helpers drive.
pub(super) fn costs(
    arrival: f64,
    helpers: &[&Itinerary],
    weight: f64,
    proposal: &ProposedRoute,
    seconds: f64,
) -> Costs {
    let legs = helpers.iter().flat_map(|it| (1..it.steps.len()).map(|step| it.seconds_of(step)));
    let cost = arrival + weight * legs.sum::<f64>();
    let lower_bound = proposal.soonest.min(cost);
    Costs {
        optimal: cost <= lower_bound + ROUNDING,
        cost,
        lower_bound,
        unassisted_cost: proposal.unassisted,
        solve_seconds: seconds,
    }
}

pub(super) fn describe(convoy: &str, goal: &str, arrival: f64, soonest: f64) -> String {
    format!(
        "{convoy} reaches {goal} in {arrival:.1} s, in single file; no plan is sooner than {soonest:.1} s"
    )
}

/// Why a convoy cannot reach its goal, as a sentence.
pub(super) fn explain(floor: &Floor, convoy: usize, obstacle: &Obstacle, view: View) -> String {
    if let Some(proof) = &obstacle.proof {
        let advice = view
            .roads
            .in_force()
            .advice_on_given_up(|it| obstacle.road.as_ref().is_none_or(|road| road.same_road(it)));
        return advice.unwrap_or_else(|| proof.message.clone());
    }
    if let Some((other, vertex)) =
        obstacle.vehicle.filter(|&(other, _)| other < floor.occupants.len())
    {
        let name = floor.name(other);
        if other == convoy {
            let road = obstacle
                .road
                .as_ref()
                .map(|it| format!(" {} - {}", it.from, it.to))
                .unwrap_or_default();
            return format!(
                "{name} is shut in at {}, so nobody can get there to repair the road{road}",
                floor.id(vertex)
            );
        }
        let has_no_mission =
            floor.occupants[other].role == Role::Convoy && view.missions.of(name).is_none();
        let cause = match floor
            .immobility(other, view)
            .filter(|_| !has_no_mission || floor.is_silent(other, view))
        {
            Some(cause) => cause,
            None if has_no_mission => "a convoy with no mission is never moved".to_owned(),
            None => "no way was found to move it aside".to_owned(),
        };
        return format!("{name} is in the way at {}: {cause}", floor.id(vertex));
    }
    let Some(road) = &obstacle.road else { return "no way was found within the limits".to_owned() };
    let mut helpers = floor.vehicles().filter(|&it| floor.occupants[it].role == Role::Service);
    let cause = helpers.find_map(|it| floor.immobility(it, view));
    format!(
        "{} - {} needs a service vehicle, and {}",
        road.from,
        road.to,
        cause.as_deref().unwrap_or("none can get there")
    )
}

//! What the site-wide plan means for each mission: its figures, its message and its end.

use super::floor::Floor;
use super::itinerary::Itinerary;
use super::release::whole_route;
use super::search::{Obstacle, Proposal};
use crate::fleet::dispatch::Dispatch;
use crate::fleet::missions::{Costs, Mission, MissionPlan, MissionState};
use crate::fleet::request::Ticket;
use crate::fleet::view::View;
use crate::model::Role;
use crate::model::orders::Orders;

/// Seconds by which a cost may exceed its bound through rounding alone.
const ROUNDING: f64 = 1e-3;

/// What is said of missions once their vehicles have their orders.
#[derive(Debug, Default)]
pub(super) struct Briefing {
    /// The convoys whose missions have a new plan, each with the request that it answers.
    revised: Vec<(String, Option<Ticket>)>,
    ended: Vec<(Mission, MissionState, Option<f64>)>,
}

impl Briefing {
    pub(super) fn is_empty(&self) -> bool {
        self.revised.is_empty() && self.ended.is_empty()
    }

    pub(super) fn has_news_of(&self, convoy: &str) -> bool {
        self.revised.iter().any(|(revised, _)| revised == convoy)
    }

    pub(super) fn revise(&mut self, convoy: &str, answers: Option<Ticket>) {
        self.revised.push((convoy.to_owned(), answers));
    }

    pub(super) fn end(
        &mut self,
        convoy: &str,
        state: MissionState,
        message: String,
        dispatch: &mut Dispatch,
    ) {
        let Some(mut mission) = dispatch.missions.remove(convoy) else { return };
        let arrival = (state == MissionState::Arrived).then_some(dispatch.now);
        (mission.message, mission.costs) = (message, None);
        mission.progress = arrival.map_or(mission.progress, |_| 1.0);
        self.ended.push((mission, state, arrival));
    }

    /// The topic of plans gets only what is released, and a caller the whole routes.
    pub(super) fn send(&mut self, floor: Option<&Floor>, revision: u64, dispatch: &mut Dispatch) {
        let now = dispatch.now;
        for (mut mission, state, arrival) in self.ended.drain(..) {
            mission.revision = revision;
            mission.crew.truncate(1);
            dispatch.outbox.plans.push(plan_of(&mission, floor, released, now));
            dispatch.missions.archive(&mission, state, arrival);
        }
        for (convoy, ticket) in self.revised.drain(..) {
            let Some(mission) = dispatch.missions.edit(&convoy) else { continue };
            mission.revision = revision;
            dispatch.outbox.plans.push(plan_of(mission, floor, released, now));
            let answer =
                ticket.map(|ticket| (ticket, Ok(plan_of(mission, floor, whole_route, now))));
            dispatch.outbox.answers.extend(answer);
        }
    }
}

pub(super) fn released(floor: &Floor, vehicle: usize) -> Option<Orders> {
    floor.occupants[vehicle].orders.clone()
}

pub(super) fn plan_of(
    mission: &Mission,
    floor: Option<&Floor>,
    orders: fn(&Floor, usize) -> Option<Orders>,
    now: f64,
) -> MissionPlan {
    let orders = |name: &String| floor.and_then(|floor| orders(floor, floor.number_of(name)?));
    mission.plan(now, mission.crew.iter().filter_map(orders).collect())
}

/// The service vehicles whose repairs lie on the convoy's route.
pub(super) fn helpers(
    floor: &Floor,
    itineraries: &[Option<Itinerary>],
    convoy: usize,
) -> Vec<usize> {
    let legs = |vehicle: usize| {
        itineraries[vehicle].iter().flat_map(|it| it.steps.iter().zip(it.steps.iter().skip(1)))
    };
    let crosses = |from, to| {
        legs(convoy).any(|(a, b)| [(from, to), (to, from)].contains(&(a.vertex, b.vertex)))
    };
    let helps = |&vehicle: &usize| {
        floor.occupants[vehicle].role == Role::Service
            && legs(vehicle)
                .any(|(from, to)| to.repair.is_some() && crosses(from.vertex, to.vertex))
    };
    floor.vehicles().filter(helps).collect()
}

/// A mission's own share of the plan: its convoy's arrival, and all that its helpers drive.
pub(super) fn costs(
    arrival: f64,
    helpers: &[&Itinerary],
    weight: f64,
    proposal: &Proposal,
    seconds: f64,
) -> Costs {
    let legs = helpers.iter().flat_map(|it| (1..it.steps.len()).map(|step| it.seconds_of(step)));
    let cost = arrival + weight * legs.sum::<f64>();
    let lower_bound = proposal.floor.min(cost);
    Costs {
        optimal: cost <= lower_bound + ROUNDING,
        cost,
        lower_bound,
        unassisted_cost: proposal.unassisted,
        solve_seconds: seconds,
    }
}

/// Why a convoy cannot reach its goal, as a sentence.
pub(super) fn explain(floor: &Floor, convoy: usize, obstacle: &Obstacle, view: View) -> String {
    let mut given_up = view.roads.in_force().given_up();
    if let Some((_, sentence)) =
        given_up.find(|(it, _)| obstacle.road.as_ref().is_none_or(|road| road.same_road(it)))
        && obstacle.proof.is_some()
    {
        return format!("{sentence}. Clear the road, or report it with other terms");
    }
    if let Some(proof) = &obstacle.proof {
        return proof.message.clone();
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

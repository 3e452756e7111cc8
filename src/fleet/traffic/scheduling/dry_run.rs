//! The answer to a dry run.

use super::account::{costs, describe, explain, helpers};
use super::search::{Schedule, TrafficJob};
use crate::fleet::intake::Admitted;
use crate::fleet::missions::MissionPlan;
use crate::fleet::request::{Cause, Refusal};
use crate::fleet::traffic::floor::{Floor, Itinerary};
use crate::fleet::view::View;
use crate::model::orders::{Command, Orders};

/// The plan that a request would get, as orders that nobody gets.
pub(super) fn dry_run(
    floor: &Floor,
    job: &TrafficJob,
    schedule: &Schedule,
    request: &Admitted,
    view: View,
) -> Result<MissionPlan, Refusal> {
    let pairs = || job.entries.iter().zip(&schedule.proposals);
    let (entry, proposal) = pairs()
        .find(|(it, _)| it.request.is_some())
        .ok_or_else(|| Cause::StalePose.because("the convoy is on no lane"))?;
    let mut routes = vec![None; floor.occupants.len()];
    for (entry, proposal) in pairs().filter(|(it, _)| it.number < floor.occupants.len()) {
        let steps = proposal.steps.iter().cloned().collect();
        routes[entry.number] = Some(Itinerary {
            steps,
            leaves_at: view.now + entry.vehicle.available_at,
            ..Itinerary::at(entry.goal)
        });
    }
    let helpers = helpers(floor, &routes, entry.number);
    let orders = |&vehicle: &usize, command| {
        let route = routes[vehicle].as_ref().filter(|_| command == Command::Drive);
        let mut stops = route.map(|it| it.released_stops(floor.graph())).unwrap_or_default();
        route.inspect(|it| it.continue_stops(&mut stops, view.now, floor.graph()));
        let (vehicle, role) = (floor.name(vehicle).clone(), floor.occupants[vehicle].role);
        Orders {
            vehicle,
            role,
            command,
            mission_id: String::new(),
            revision: 0,
            issued: view.now,
            stops,
        }
    };
    let mut plan = MissionPlan {
        mission_id: String::new(),
        revision: 0,
        issued: view.now,
        costs: None,
        orders: Vec::new(),
        message: String::new(),
    };
    if let Some(proof) = proposal.obstacle.as_ref().and_then(|it| it.proof.clone()) {
        return Err(proof);
    }
    if let Some(cause) = proposal
        .obstacle
        .as_ref()
        .map(|it| explain(floor, entry.number, it, view))
        .or_else(|| floor.immobility(entry.number, view))
    {
        (plan.message, plan.orders) =
            (format!("it would hold: {cause}"), vec![orders(&entry.number, Command::Hold)]);
        return Ok(plan);
    }
    plan.orders =
        [entry.number].iter().chain(&helpers).map(|it| orders(it, Command::Drive)).collect();
    let arrival = plan.orders[0].stops.last().map_or(0.0, |goal| goal.arrive - view.now);
    let helpers: Vec<_> = helpers.iter().filter_map(|&it| routes[it].as_ref()).collect();
    let costs = costs(arrival, &helpers, request.task.service_weight, proposal, schedule.seconds);
    plan.message = describe(&entry.vehicle.name, &request.task.goal, arrival, costs.lower_bound);
    Ok(MissionPlan { costs: Some(costs), ..plan })
}

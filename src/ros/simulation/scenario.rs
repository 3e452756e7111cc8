//! The scenario file of the simulation nodes, and what the planner is told of it.

use r2r::assisted_planner::msg::ServiceVehicle;
use r2r::assisted_planner::srv::PlanAssisted::Request;

use crate::formats::read_scenario;
use crate::model::orders::{Change, NamedImpediment, Report, check_vehicle_name};
use crate::model::{Impediment, Problem, Vehicle};
use crate::ros::parameters::{Reader, in_home, invalid};
use crate::ros::runtime::NodeError;

pub(super) fn scenario_path(reader: &mut Reader) -> Result<String, NodeError> {
    let path = reader.fixed().text("scenario", "", "The scenario file.")?;
    if path.is_empty() {
        return Err(invalid("scenario", "give the path of a scenario file"));
    }
    Ok(path)
}

/// A scenario whose vehicles can all have topics.
pub(super) fn load(path: &str) -> Result<Problem, NodeError> {
    let problem =
        read_scenario(&in_home(path)).map_err(|error| NodeError::BadInput(error.to_string()))?;
    for vehicle in problem.vehicles() {
        check_vehicle_name(&vehicle.name)
            .map_err(|error| NodeError::BadInput(format!("{path}: {error}")))?;
    }
    Ok(problem)
}

pub(super) fn report_of(problem: &Problem, impediment: &Impediment) -> Report {
    let impediment = NamedImpediment {
        from: problem.graph().vertex(impediment.from).id.clone(),
        to: problem.graph().vertex(impediment.to).id.clone(),
        convoy_delay: impediment.convoy_delay,
        service_delay: impediment.service_delay,
        blocks_convoy: impediment.blocks_convoy,
        blocks_service: impediment.blocks_service,
        kind: impediment.kind.clone(),
        ..NamedImpediment::default()
    };
    Report { stamp: None, change: Change::Set { impediment, valid_for: None } }
}

/// The request for each convoy's mission.
pub(super) fn requests(problem: &Problem) -> Vec<Request> {
    let id = |vertex| problem.graph().vertex(vertex).id.clone();
    let offer = |vehicle: &Vehicle| ServiceVehicle {
        name: vehicle.name.clone(),
        start: id(vehicle.start),
        speed: vehicle.speed,
        available_at: vehicle.available_at,
        repairs: vehicle.repairs.clone().unwrap_or_default(),
        ..Default::default()
    };
    // In free traffic a vehicle that one mission names is refused to the next.
    let names_them = problem.convoys().len() == 1 || problem.traffic().is_some();
    let offered = if names_them { problem.service_vehicles() } else { &[] };
    let request = |(convoy, &goal): (&Vehicle, _)| Request {
        convoy: convoy.name.clone(),
        convoy_start: id(convoy.start),
        convoy_speed: convoy.speed,
        goal: id(goal),
        service_vehicles: offered.iter().map(offer).collect(),
        service_weight: problem.service_weight(),
        ..Default::default()
    };
    problem.convoys().iter().zip(problem.goals()).map(request).collect()
}

/// Says which parts of a scenario its [`requests`] have no way to express.
pub(super) fn warn_of_what_is_lost(problem: &Problem) {
    for convoy in
        problem.convoys().iter().filter(|it| it.available_at > 0.0 || it.repairs.is_some())
    {
        tracing::warn!(
            "{}: a request cannot carry a convoy's available_at or repairs",
            convoy.name
        );
    }
    for vehicle in problem.service_vehicles().iter().filter(|v| v.repairs.as_deref() == Some(&[])) {
        tracing::warn!("{}: in a request, an empty list of repairs means every kind", vehicle.name);
    }
}

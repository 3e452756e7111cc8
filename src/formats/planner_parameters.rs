//! The planner node's parameters for a scenario.

use serde_json::{Map, Value, json};

use super::WorldError;
use crate::model::orders::check_vehicle_name;
use crate::model::{Problem, Vehicle};

/// A ROS parameter file that gives the planner a scenario's vehicles and its kind of traffic.
/// It is JSON, which ROS reads as YAML.
///
/// # Errors
/// When a vehicle's name cannot be part of a ROS topic.
pub fn planner_parameters(problem: &Problem) -> Result<String, WorldError> {
    let mut parameters = Map::new();
    let mut set = |name: &str, value: Value| parameters.insert(name.to_owned(), value);
    let names = |vehicles: &[Vehicle]| vehicles.iter().map(|it| it.name.as_str()).collect();
    set("convoys", names(problem.convoys()));
    // ROS cannot read an empty list.
    if !problem.service_vehicles().is_empty() {
        set("service_vehicles", names(problem.service_vehicles()));
    }
    if let Some(traffic) = problem.traffic() {
        set("traffic", json!("single_file"));
        set("clearance", json!(traffic.clearance()));
    }
    for Vehicle { name, start, speed, repairs, .. } in problem.vehicles() {
        check_vehicle_name(name)?;
        set(&format!("vehicles.{name}.speed"), json!(speed));
        match repairs.as_deref() {
            Some([]) => tracing::warn!(
                "{name}: a parameter cannot be an empty list, so the planner lets it repair every \
                 kind; list a kind that never occurs instead"
            ),
            Some(kinds) => _ = set(&format!("vehicles.{name}.repairs"), json!(kinds)),
            None => {}
        }
        let level = &problem.graph().vertex(*start).level;
        if !level.is_empty() {
            set(&format!("vehicles.{name}.level"), json!(level));
        }
    }
    // The launch gives this file to other nodes too, which would warn of these names.
    Ok(format!("{:#}\n", json!({"/**/assisted_planner": {"ros__parameters": parameters}})))
}

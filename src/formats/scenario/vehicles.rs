//! A scenario's convoys and service vehicles, and the names of those that it gives none.

use std::collections::HashSet;
use std::sync::Arc;

use crate::formats::document::Value;
use crate::formats::error::Result;
use crate::model::{Problem, RoadGraph, Role, Vehicle, VertexId};

const CONVOY_EXAMPLE: &str = "a mapping such as {start: dock, goal: bay}";
const CONVOY_KEYS: &[&str] = &["name", "start", "speed", "available_at", "repairs", "goal"];
const SERVICE_KEYS: &[&str] = CONVOY_KEYS.split_at(CONVOY_KEYS.len() - 1).0;

pub(super) struct Vehicles<'d> {
    root: Value<'d>,
    convoys: Vec<Value<'d>>,
    names_in_use: HashSet<String>,
}

impl<'d> Vehicles<'d> {
    pub fn of(root: Value<'d>) -> Result<Self> {
        let convoys = match (root.get("convoy"), root.get("convoys")) {
            (Some(_), Some(both)) => return Err(both.error("give `convoy` or `convoys`, not both")),
            (Some(one), None) => vec![one],
            (None, _) => root.optional_items("convoys")?.collect(),
        };
        let entries = convoys.iter().copied().chain(root.any_items("service_vehicles"));
        let names = entries.filter_map(|entry| entry.get("name")?.as_text().map(str::to_owned));
        Ok(Self { root, names_in_use: names.collect(), convoys })
    }

    /// A problem with just the convoys. `start` and `goal` replace those of a lone one.
    pub fn convoys(
        &mut self,
        graph: Arc<RoadGraph>,
        start: Option<VertexId>,
        goal: Option<VertexId>,
    ) -> Result<Problem> {
        let (first, name) = match (&self.convoys[..], start, goal) {
            ([], Some(start), Some(goal)) => {
                let problem = Problem::new(graph, Vehicle::convoy(start), goal);
                return problem.map_err(|error| self.root.error(error));
            }
            ([], ..) => {
                return Err(match self.root.get("convoys") {
                    Some(empty) => empty.error("convoys: the list is empty"),
                    None => self.root.require("convoy")?.expected(CONVOY_EXAMPLE),
                });
            }
            (&[only], ..) => (only, Role::Convoy.name().to_owned()),
            (&[first, ..], None, None) => (first, self.unused_name(Role::Convoy, 0)),
            ([first, ..], ..) => {
                return Err(first.error("--start and --goal need a scenario with one convoy"));
            }
        };
        let (vehicle, goal) = convoy(&graph, first, start, goal, name)?;
        let mut problem =
            Problem::new(graph, vehicle, goal).map_err(|error| first.refused(&error))?;
        for index in 1..self.convoys.len() {
            let (entry, name) = (self.convoys[index], self.unused_name(Role::Convoy, index));
            let (vehicle, goal) = convoy(problem.graph(), entry, None, None, name)?;
            problem.add_convoy(vehicle, goal).map_err(|error| entry.refused(&error))?;
        }
        Ok(problem)
    }

    pub fn add_service_vehicles(&mut self, problem: &mut Problem) -> Result<()> {
        for (index, entry) in self.root.optional_items("service_vehicles")?.enumerate() {
            entry.allow_keys(SERVICE_KEYS)?;
            let start = vertex_at(problem.graph(), entry, "start")?;
            let mut vehicle = described(Vehicle::service("", start), entry)?;
            if vehicle.name.is_empty() {
                vehicle.name = self.unused_name(Role::Service, index);
            }
            problem.add_service_vehicle(vehicle).map_err(|error| entry.refused(&error))?;
        }
        Ok(())
    }

    /// For the vehicle at `index` of its list, if it has no name: `convoy1`, `service2`.
    fn unused_name(&mut self, role: Role, index: usize) -> String {
        let mut names = (index + 1..).map(|number| format!("{}{number}", role.name()));
        names.find(|name| self.names_in_use.insert(name.clone())).unwrap_or_default()
    }
}

/// The convoy and its goal. `start` and `goal` replace the entry's own.
fn convoy(
    graph: &RoadGraph,
    entry: Value<'_>,
    start: Option<VertexId>,
    goal: Option<VertexId>,
    default_name: String,
) -> Result<(Vehicle, VertexId)> {
    entry.allow_keys(CONVOY_KEYS)?;
    let start = start.map_or_else(|| vertex_at(graph, entry, "start"), Ok)?;
    let goal = goal.map_or_else(|| vertex_at(graph, entry, "goal"), Ok)?;
    let mut convoy = Vehicle::convoy(start);
    convoy.name = default_name;
    Ok((described(convoy, entry)?, goal))
}

/// The vehicle with what its entry says about it.
fn described(mut vehicle: Vehicle, entry: Value<'_>) -> Result<Vehicle> {
    if let Some(name) = entry.optional_name("name")? {
        name.clone_into(&mut vehicle.name);
    }
    vehicle.speed = entry.optional_number("speed")?.unwrap_or(vehicle.speed);
    vehicle.available_at = entry.optional_number("available_at")?.unwrap_or(0.0);
    vehicle.repairs = entry.get("repairs").map(Value::names).transpose()?;
    Ok(vehicle)
}

fn vertex_at(graph: &RoadGraph, entry: Value<'_>, key: &str) -> Result<VertexId> {
    entry.vertex(key, |name| graph.find(name))
}

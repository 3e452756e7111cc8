//! Reads scenario files.

mod warnings;

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use super::document::Value;
use super::error::{FormatError, Result};
use super::maps::{Content, MapOptions, Trips};
use super::source::Source;
use crate::model::{Impediment, Problem, RoadGraph, Role, Traffic, Vehicle, VertexId};

const IMPEDIMENT_KEYS: &[&str] = &[
    "from",
    "to",
    "convoy_delay",
    "service_delay",
    "blocks_convoy",
    "blocks_service",
    "kind",
    "repair_ends",
];
const CONVOY_EXAMPLE: &str = "a mapping such as {start: dock, goal: bay}";
const CONVOY_KEYS: &[&str] = &["name", "start", "speed", "available_at", "repairs", "goal"];
const SERVICE_KEYS: &[&str] = CONVOY_KEYS.split_at(CONVOY_KEYS.len() - 1).0;

/// What to add to a scenario, or to use instead of its own.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ScenarioOptions {
    /// How to read its map.
    pub map: MapOptions,
    /// The graph of a scenario that has none, and the map of a `.scen` file.
    pub default_graph: Option<Arc<RoadGraph>>,
    /// The convoy's start. With this and `goal`, a map file is a scenario too.
    pub start: Option<String>,
    /// The convoy's goal.
    pub goal: Option<String>,
    /// How many rows of a Moving AI `.scen` file become convoys; with `None`, all.
    pub rows: Option<usize>,
}

/// Reads a scenario file, in YAML or JSON, or a Moving AI `.scen` file.
///
/// # Errors
/// When the file or its map cannot be read or has a fault.
pub fn read_scenario(path: &Path) -> Result<Problem, FormatError> {
    read_scenario_with(path, &ScenarioOptions::default())
}

/// Like [`read_scenario`], with options.
///
/// # Errors
/// As [`read_scenario`], and when an option names something that the map lacks.
pub fn read_scenario_with(path: &Path, options: &ScenarioOptions) -> Result<Problem, FormatError> {
    let source = Source::read(path)?;
    let content = Content::of(&source)?;
    let scenario = match &content {
        Content::Trips(_) if options.start.is_some() || options.goal.is_some() => {
            return Err(FormatError::new(path, "--start and --goal do not go with a .scen file"));
        }
        Content::Trips(trips) => {
            let own = || content.graph(&options.map, 0).map(Arc::new);
            return of_trips(
                &options.default_graph.clone().map_or_else(own, Ok)?,
                trips,
                options.rows,
            );
        }
        _ if options.rows.is_some() => {
            return Err(FormatError::new(
                path,
                "--rows is for MovingAI .scen files, and this is none",
            ));
        }
        Content::Scenario(document) => Some(document.root()),
        Content::Map(_) | Content::Grid(_) => None,
    };
    let graph = match (&options.default_graph, scenario) {
        (Some(default), Some(root)) if root.get("graph").is_none() => {
            if let Some(choice) = root.get("convoy_type").or(root.get("service_type")) {
                return Err(choice.error("a vehicle type needs the scenario's own `graph`"));
            }
            Arc::clone(default)
        }
        (default, _) => {
            let own = content.graph(&options.map, 0)?;
            // Many scenarios of one site share its graph in memory.
            default.clone().filter(|default| **default == own).unwrap_or_else(|| Arc::new(own))
        }
    };
    let given = |name: &Option<String>, what| {
        let found = name.as_deref().map(|name| graph.find(name)).transpose();
        found.map_err(|error| FormatError::new(path, format!("{what}: {error}")))
    };
    let (start, goal) = (given(&options.start, "start")?, given(&options.goal, "goal")?);
    let convoys = scenario.map(convoy_entries).transpose()?.unwrap_or_default();
    let mut names = Names::reserved_by(scenario, &convoys);
    let mut problem = match (scenario, &convoys[..], start, goal) {
        (_, [], Some(start), Some(goal)) => Problem::new(graph, Vehicle::convoy(start), goal)
            .map_err(|error| FormatError::new(path, error))?,
        (_, [only], ..) => with_convoy(graph, *only, start, goal, Role::Convoy.name())?,
        (_, [first, others @ ..], None, None) => with_convoys(graph, *first, others, &mut names)?,
        (_, [first, ..], ..) => {
            return Err(first.error("--start and --goal need a scenario with one convoy"));
        }
        (Some(root), [], ..) => match root.get("convoys") {
            Some(empty) => return Err(empty.error("convoys: the list is empty")),
            None => return Err(root.require("convoy")?.expected(CONVOY_EXAMPLE)),
        },
        (None, ..) => {
            let cause = "this is a map, not a scenario: name it as `graph:` in a scenario file, \
                         or give the convoy's start and goal (--start, --goal)";
            return Err(FormatError::new(path, cause));
        }
    };
    names.0.insert(problem.convoy().name.clone());
    scenario.map(|root| complete(&mut problem, root, &mut names)).transpose()?;
    content.traffic()?.into_iter().for_each(|traffic| problem.set_traffic(traffic));
    warnings::of_unheeded_zones(&problem, path);
    Ok(problem)
}

fn convoy_entries(root: Value<'_>) -> Result<Vec<Value<'_>>> {
    match (root.get("convoy"), root.get("convoys")) {
        (Some(_), Some(both)) => Err(both.error("give `convoy` or `convoys`, not both")),
        (Some(one), None) => Ok(vec![one]),
        (None, _) => Ok(root.optional_items("convoys")?.collect()),
    }
}

/// The vehicles' names that are in use.
struct Names(HashSet<String>);

impl Names {
    fn reserved_by(scenario: Option<Value<'_>>, convoys: &[Value<'_>]) -> Self {
        let service = scenario.and_then(|root| root.optional_items("service_vehicles").ok());
        let entries = convoys.iter().copied().chain(service.into_iter().flatten());
        Self(entries.filter_map(|entry| entry.get("name")?.as_text().map(str::to_owned)).collect())
    }

    /// For the vehicle at `index` of its list, if it has no name: `convoy1`, `service2`.
    fn unused(&mut self, role: Role, index: usize) -> String {
        let mut names = (index + 1..).map(|number| format!("{}{number}", role.name()));
        names.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}

fn with_convoy(
    graph: Arc<RoadGraph>,
    entry: Value<'_>,
    start: Option<VertexId>,
    goal: Option<VertexId>,
    default_name: &str,
) -> Result<Problem> {
    let (convoy, goal) = convoy(&graph, entry, start, goal, default_name)?;
    Problem::new(graph, convoy, goal).map_err(|error| entry.refused(&error))
}

fn with_convoys(
    graph: Arc<RoadGraph>,
    first: Value<'_>,
    others: &[Value<'_>],
    names: &mut Names,
) -> Result<Problem> {
    let mut problem = with_convoy(graph, first, None, None, &names.unused(Role::Convoy, 0))?;
    for (index, &entry) in (1..).zip(others) {
        let default_name = names.unused(Role::Convoy, index);
        let (convoy, goal) = convoy(problem.graph(), entry, None, None, &default_name)?;
        problem.add_convoy(convoy, goal).map_err(|error| entry.refused(&error))?;
    }
    Ok(problem)
}

/// The convoy and its goal. `start` and `goal` replace the entry's own.
fn convoy(
    graph: &RoadGraph,
    entry: Value<'_>,
    start: Option<VertexId>,
    goal: Option<VertexId>,
    default_name: &str,
) -> Result<(Vehicle, VertexId)> {
    entry.allow_keys(CONVOY_KEYS)?;
    let start = start.map_or_else(|| vertex_at(graph, entry, "start"), Ok)?;
    let goal = goal.map_or_else(|| vertex_at(graph, entry, "goal"), Ok)?;
    let mut convoy = Vehicle::convoy(start);
    default_name.clone_into(&mut convoy.name);
    Ok((described(convoy, entry)?, goal))
}

/// The benchmarks count in steps, so each convoy takes a second for a cell.
fn of_trips(graph: &Arc<RoadGraph>, trips: &Trips<'_>, rows: Option<usize>) -> Result<Problem> {
    let (all, wanted) = (&trips.rows, rows.unwrap_or(trips.rows.len()));
    if !(1..=all.len()).contains(&wanted) {
        let cause = format!("--rows is {wanted}, but must be from 1 to {}", all.len());
        return Err(trips.error(&all[all.len() - 1], cause));
    }
    let convoy = |index: usize| {
        let [start, goal] = all[index].ends.each_ref().map(|cell| {
            let cause = || format!("the map has no free cell {cell} (COLUMN_ROW)");
            graph.lookup(cell).ok_or_else(|| trips.error(&all[index], cause()))
        });
        let mut convoy = Vehicle::convoy(start?);
        (convoy.name, convoy.speed) = (format!("convoy{}", index + 1), 1.0);
        Ok((convoy, goal?))
    };
    let (first, goal) = convoy(0)?;
    let refused = |index: usize| move |error| trips.error(&all[index], error);
    let mut problem = Problem::new(Arc::clone(graph), first, goal).map_err(refused(0))?;
    for index in 1..wanted {
        let (convoy, goal) = convoy(index)?;
        problem.add_convoy(convoy, goal).map_err(refused(index))?;
    }
    problem.set_traffic(Traffic::default());
    Ok(problem)
}

fn complete(problem: &mut Problem, root: Value<'_>, names: &mut Names) -> Result<()> {
    for entry in root.optional_items("impediments")? {
        let impediment = impediment(problem.graph(), entry)?;
        problem.add_impediment(impediment).map_err(|error| entry.refused(&error))?;
    }
    for (index, entry) in root.optional_items("service_vehicles")?.enumerate() {
        entry.allow_keys(SERVICE_KEYS)?;
        let start = vertex_at(problem.graph(), entry, "start")?;
        let mut vehicle = described(Vehicle::service("", start), entry)?;
        if vehicle.name.is_empty() {
            vehicle.name = names.unused(Role::Service, index);
        }
        problem.add_service_vehicle(vehicle).map_err(|error| entry.refused(&error))?;
    }
    if let Some(weight) = root.optional_number("service_weight")? {
        problem.set_service_weight(weight).map_err(|error| root.refused(&error))?;
    }
    warnings::of_misspelt_kinds(problem, root);
    warnings::of_harmless_impediments(problem, root);
    Ok(())
}

fn vertex_at(graph: &RoadGraph, entry: Value<'_>, key: &str) -> Result<VertexId> {
    entry.vertex(key, |name| graph.find(name))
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

fn impediment(graph: &RoadGraph, entry: Value<'_>) -> Result<Impediment> {
    entry.allow_keys(IMPEDIMENT_KEYS)?;
    Ok(Impediment {
        from: vertex_at(graph, entry, "from")?,
        to: vertex_at(graph, entry, "to")?,
        convoy_delay: entry.optional_number("convoy_delay")?.unwrap_or(0.0),
        service_delay: entry.optional_number("service_delay")?.unwrap_or(0.0),
        blocks_convoy: entry.optional_flag("blocks_convoy")?,
        blocks_service: entry.optional_flag("blocks_service")?,
        kind: entry.optional_name("kind")?.map(str::to_owned),
        repair_ends: entry.optional_number("repair_ends")?,
    })
}

//! Reads scenario files.

mod vehicles;
mod warnings;

use std::path::Path;
use std::sync::Arc;

use self::vehicles::Vehicles;
use super::document::Value;
use super::error::{FormatError, Result};
use super::maps::{Content, MapOptions, Trips};
use super::source::Source;
use crate::model::{Impediment, Problem, RoadGraph, Traffic, Vehicle, VertexId};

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
    let root = match &content {
        Content::Trips(trips) => return of_trips(&content, trips, path, options),
        _ if options.rows.is_some() => {
            let cause = "--rows is for MovingAI .scen files, and this is none";
            return Err(FormatError::new(path, cause));
        }
        Content::Scenario(document) => Some(document.root()),
        Content::Map(_) | Content::Grid(_) => None,
    };
    let graph = graph(&content, root, options)?;
    let given = |name: &Option<String>, what| {
        let found = name.as_deref().map(|name| graph.find(name)).transpose();
        found.map_err(|error| FormatError::new(path, format!("{what}: {error}")))
    };
    let (start, goal) = (given(&options.start, "start")?, given(&options.goal, "goal")?);
    let mut problem = match (root, start.zip(goal)) {
        (Some(root), _) => of_scenario(root, graph, start, goal)?,
        (None, Some((start, goal))) => Problem::new(graph, Vehicle::convoy(start), goal)
            .map_err(|error| FormatError::new(path, error))?,
        (None, None) => {
            let cause = "this is a map, not a scenario: name it as `graph:` in a scenario file, \
                         or give the convoy's start and goal (--start, --goal)";
            return Err(FormatError::new(path, cause));
        }
    };
    traffic(&content)?.into_iter().for_each(|traffic| problem.set_traffic(traffic));
    warnings::of_unheeded_zones(&problem, path);
    Ok(problem)
}

/// Like [`read_map_with`](super::read_map_with),
/// and gives the file's `traffic` too, if it is a scenario that has one.
///
/// # Errors
/// As [`read_map_with`](super::read_map_with).
pub fn read_map_and_traffic(
    path: &Path,
    options: &MapOptions,
) -> Result<(RoadGraph, Option<Traffic>), FormatError> {
    let source = Source::read(path)?;
    let content = Content::of(&source)?;
    Ok((content.graph(options, 0)?, traffic(&content)?))
}

fn graph(
    content: &Content<'_>,
    root: Option<Value<'_>>,
    options: &ScenarioOptions,
) -> Result<Arc<RoadGraph>> {
    match (&options.default_graph, root) {
        (Some(default), Some(root)) if root.get("graph").is_none() => {
            if let Some(choice) = root.get("convoy_type").or(root.get("service_type")) {
                return Err(choice.error("a vehicle type needs the scenario's own `graph`"));
            }
            Ok(Arc::clone(default))
        }
        (default, _) => {
            let own = content.graph(&options.map, 0)?;
            // Many scenarios of one site share its graph in memory.
            Ok(default.clone().filter(|default| **default == own).unwrap_or_else(|| Arc::new(own)))
        }
    }
}

fn traffic(content: &Content<'_>) -> Result<Option<Traffic>> {
    let Content::Scenario(document) = content else {
        return Ok(matches!(content, Content::Trips(_)).then(Traffic::default));
    };
    let Some(entry) = document.root().find("traffic") else { return Ok(None) };
    // A bare `traffic:` could mean either kind, and the wrong guess lets vehicles collide.
    if !entry.is_map() {
        return Err(entry.expected("{clearance: 0.6} in metres, or {} for that default"));
    }
    entry.allow_keys(&["clearance"])?;
    let given = entry.optional_number("clearance")?.map(Traffic::new).transpose();
    Ok(Some(given.map_err(|error| entry.refused(&error))?.unwrap_or_default()))
}

fn of_trips(
    content: &Content<'_>,
    trips: &Trips<'_>,
    path: &Path,
    options: &ScenarioOptions,
) -> Result<Problem> {
    if options.start.is_some() || options.goal.is_some() {
        return Err(FormatError::new(path, "--start and --goal do not go with a .scen file"));
    }
    let own = || content.graph(&options.map, 0).map(Arc::new);
    trips.problem(&options.default_graph.clone().map_or_else(own, Ok)?, options.rows)
}

/// `start` and `goal` replace those of its convoy.
fn of_scenario(
    root: Value<'_>,
    graph: Arc<RoadGraph>,
    start: Option<VertexId>,
    goal: Option<VertexId>,
) -> Result<Problem> {
    let mut vehicles = Vehicles::of(root)?;
    let mut problem = vehicles.convoys(graph, start, goal)?;
    for entry in root.optional_items("impediments")? {
        let impediment = impediment(problem.graph(), entry)?;
        problem.add_impediment(impediment).map_err(|error| entry.refused(&error))?;
    }
    vehicles.add_service_vehicles(&mut problem)?;
    if let Some(weight) = root.optional_number("service_weight")? {
        problem.set_service_weight(weight).map_err(|error| root.refused(&error))?;
    }
    warnings::of_misspelt_kinds(&problem, root);
    warnings::of_harmless_impediments(&problem, root);
    Ok(problem)
}

fn impediment(graph: &RoadGraph, entry: Value<'_>) -> Result<Impediment> {
    entry.allow_keys(IMPEDIMENT_KEYS)?;
    Ok(Impediment {
        from: entry.vertex("from", |name| graph.find(name))?,
        to: entry.vertex("to", |name| graph.find(name))?,
        convoy_delay: entry.optional_number("convoy_delay")?.unwrap_or(0.0),
        service_delay: entry.optional_number("service_delay")?.unwrap_or(0.0),
        blocks_convoy: entry.optional_flag("blocks_convoy")?,
        blocks_service: entry.optional_flag("blocks_service")?,
        kind: entry.optional_name("kind")?.map(str::to_owned),
        repair_ends: entry.optional_number("repair_ends")?,
    })
}

//! Tells a map's format from its content, and reads it.

mod arcs;
mod grid;
mod lif;
mod native;
mod nav2;
mod rmf;
mod trips;
mod unused;

use std::path::Path;

#[cfg(any(test, feature = "ros"))]
pub(crate) use self::lif::layout::read_lif_layout;
pub(super) use self::trips::Trips;
use super::document::{Document, Value};
use super::error::{FormatError, Result, quoted};
use super::source::{Source, beside};
use super::version::check_version;
use crate::model::{RoadGraph, nearest_match};

/// A scenario may take its graph from another scenario; a longer chain is a loop.
const MAX_REFERENCES: usize = 8;

/// The keys by which the maps of other tools are known.
const FOREIGN_KEYS: [&str; 4] = ["features", "layouts", "origins", "levels"];

/// Likewise for a scenario.
const SCENARIO_MARKS: [&str; 5] = ["graph", "convoy", "convoys", "impediments", "service_vehicles"];

const SCENARIO_KEYS: &[&str] = &[
    "graph",
    "convoy",
    "convoys",
    "impediments",
    "service_vehicles",
    "service_weight",
    "traffic",
    "convoy_type",
    "service_type",
    "version",
    "anchors",
];

const UNKNOWN_FORMAT: &str = "this is neither a scenario nor a map that can be read: Nav2 route \
    GeoJSON, an Open-RMF nav graph, VDMA LIF, a MovingAI grid, or `vertices` and `edges`";
const OCCUPANCY_MAP: &str = "this is an occupancy map (an image for Nav2's map server), which \
    has no lanes; draw a route graph over it, for example with Nav2's Route Tool, and give that";

/// How to read a map.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MapOptions {
    /// The LIF `vehicleTypeId` whose lanes the convoy uses; with `None`, those of every type.
    pub convoy_type: Option<String>,
    /// The same for service vehicles.
    pub service_type: Option<String>,
}

/// Reads a map in any supported format. A scenario file yields its graph.
///
/// # Errors
/// When the file cannot be read, is no map, or has a fault.
pub fn read_map(path: &Path) -> Result<RoadGraph, FormatError> {
    read_map_with(path, &MapOptions::default())
}

/// Like [`read_map`]. The options win over a scenario file's own.
///
/// # Errors
/// As [`read_map`], and when the map does not have a chosen vehicle type.
pub fn read_map_with(path: &Path, options: &MapOptions) -> Result<RoadGraph, FormatError> {
    Content::of(&Source::read(path)?)?.graph(options, 0)
}

/// What a file holds.
pub(super) enum Content<'s> {
    Grid(&'s Source),
    Trips(Trips<'s>),
    Map(Document<'s>),
    /// Its version and top-level keys are checked.
    Scenario(Document<'s>),
}

impl<'s> Content<'s> {
    pub fn of(source: &'s Source) -> Result<Self> {
        if grid::is_grid(source) {
            return Ok(Self::Grid(source));
        }
        if trips::are_trips(source) {
            return Trips::read(source).map(Self::Trips);
        }
        if source.text.trim_start().starts_with('<') && !source.text.trim_start().starts_with("<<")
        {
            return Err(FormatError::new(&source.path, UNKNOWN_FORMAT));
        }
        let document = Document::parse(source)?;
        let root = document.root();
        let has_any = |keys: &[&str]| keys.iter().any(|key| root.find(key).is_some());
        if has_any(&FOREIGN_KEYS) || !has_any(&SCENARIO_MARKS) {
            return Ok(Self::Map(document));
        }
        check_version(root)?;
        root.allow_keys(SCENARIO_KEYS)?;
        Ok(Self::Scenario(document))
    }

    /// `references` counts the scenarios that led here.
    pub fn graph(&self, options: &MapOptions, references: usize) -> Result<RoadGraph> {
        match self {
            Self::Grid(source) => {
                refuse_types(options).map_err(|cause| FormatError::new(&source.path, cause))?;
                grid::read(source)
            }
            Self::Trips(trips) => {
                let source = Source::read(&trips.map_path()?)?;
                if !grid::is_grid(&source) {
                    return Err(FormatError::new(&source.path, "this is not a MovingAI grid"));
                }
                Content::Grid(&source).graph(options, references)
            }
            Self::Map(document) => graph_of_map(document.root(), options),
            Self::Scenario(document) => graph_of_scenario(document.root(), options, references),
        }
    }
}

fn refuse_types(options: &MapOptions) -> Result<(), String> {
    match options.convoy_type.as_ref().or(options.service_type.as_ref()) {
        Some(name) => Err(format!("no vehicle type {}: only LIF maps have types", quoted(name))),
        None => Ok(()),
    }
}

fn graph_of_map(root: Value<'_>, options: &MapOptions) -> Result<RoadGraph> {
    let has = |key| root.find(key).is_some();
    if lif::is_lif(root) {
        return lif::read(root, options);
    }
    refuse_types(options).map_err(|cause| root.error(cause))?;
    if has("features") {
        nav2::read(root)
    } else if has("levels") {
        rmf::read(root)
    } else if has("vertices") || has("edges") {
        native::read(root)
    } else if has("image") && has("resolution") {
        Err(root.error(OCCUPANCY_MAP))
    } else if has("type") && ["geometry", "geometries", "coordinates"].into_iter().any(has) {
        Err(root.error(nav2::NOT_A_ROUTE_GRAPH))
    } else {
        check_version(root)?;
        Err(misspelt_format(root).unwrap_or_else(|| root.error(UNKNOWN_FORMAT)))
    }
}

/// A key that is nearly one of those by which formats are told apart.
fn misspelt_format(root: Value<'_>) -> Option<FormatError> {
    const TELLING: [&str; 6] = ["graph", "convoy", "vertices", "features", "levels", "layouts"];
    root.entries().ok()?.into_iter().find_map(|(key, _)| {
        let name = key.as_text()?;
        let near = nearest_match(name, TELLING)?;
        Some(key.error(format!("unknown key {}; did you mean {near:?}?", quoted(name))))
    })
}

fn graph_of_scenario(root: Value<'_>, given: &MapOptions, references: usize) -> Result<RoadGraph> {
    let own = |key| Ok(root.optional_name(key)?.map(str::to_owned));
    let options = MapOptions {
        convoy_type: given.convoy_type.clone().or(own("convoy_type")?),
        service_type: given.service_type.clone().or(own("service_type")?),
    };
    let graph = root.require("graph")?;
    if graph.is_map() {
        let is_foreign = FOREIGN_KEYS.iter().any(|k| graph.find(k).is_some());
        if is_foreign {
            return graph_of_map(graph, &options);
        }
        refuse_types(&options).map_err(|cause| graph.error(cause))?;
        return native::read(graph);
    }
    let name = graph.name().map_err(|_| graph.expected("a map's path, or vertices and edges"))?;
    if references == MAX_REFERENCES {
        return Err(graph.error(format!("graph: {} leads in a circle", quoted(name))));
    }
    let source = Source::read(&beside(root.path(), name)).map_err(|error| match error.line() {
        Some(_) => error,
        None => graph.error(format!("graph: {error}")),
    })?;
    Content::of(&source)?.graph(&options, references + 1)
}

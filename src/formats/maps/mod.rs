//! Tells a map's format from its content, and reads it.

mod arcs;
mod native;
mod nav2;

use std::path::Path;

use super::document::{Document, Value};
use super::error::{FormatError, Result, quoted};
use super::source::Source;
use crate::model::RoadGraph;

/// A scenario may take its graph from another scenario; a longer chain is a loop.
const MAX_REFERENCES: usize = 8;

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
    read_file(path, options, 0)
}

fn read_file(path: &Path, options: &MapOptions, references: usize) -> Result<RoadGraph> {
    let source = Source::read(path)?;
    graph_in(&source, parse(&source)?.as_ref().map(Document::root), options, references)
}

/// `None` for a map that is neither YAML nor JSON.
pub(super) fn parse(source: &Source) -> Result<Option<Document<'_>>> {
    Document::parse(source).map(Some)
}

pub(super) fn is_scenario(root: Value<'_>) -> bool {
    ["graph", "convoy", "impediments", "service_vehicles"]
        .iter()
        .any(|key| root.find(key).is_some())
}

/// The graph of a file, given what [`parse`] made of it.
pub(super) fn graph_in(
    source: &Source,
    root: Option<Value<'_>>,
    options: &MapOptions,
    references: usize,
) -> Result<RoadGraph> {
    let root = root.ok_or_else(|| FormatError::new(&source.path, "not a map"))?;
    if is_scenario(root) {
        super::scenario::check_top_level(root)?;
        let graph = root.require("graph")?;
        return match graph.as_text() {
            Some(name) => {
                if references == MAX_REFERENCES {
                    return Err(graph.error(format!("graph: {} leads in a circle", quoted(name))));
                }
                read_file(&source.path.with_file_name(name), options, references + 1)
            }
            None => native::read(graph),
        };
    }
    if root.find("features").is_some() { nav2::read(root) } else { native::read(root) }
}

//! Our own graph: the `graph:` value of a scenario, or a file that holds just that.

use std::collections::HashMap;

use super::arcs::vertex_at;
use super::unused::warn_of_units;
use crate::formats::document::Value;
use crate::formats::error::{Result, quoted};
use crate::formats::levels::by_level;
use crate::formats::version::check_version;
use crate::model::{Edge, GraphBuilder, RoadGraph, Vertex};

const KEYS: &[&str] = &["version", "frame", "vertices", "edges"];
const EDGE_KEYS: &[&str] = &[
    "from",
    "to",
    "one_way",
    "length",
    "speed_limit",
    "extra_time",
    "convoy_time",
    "service_time",
    "bars_convoy",
    "bars_service",
    "zone",
];

pub(super) fn read(graph: Value<'_>) -> Result<RoadGraph> {
    check_version(graph)?;
    graph.allow_keys(KEYS)?;
    let mut builder = GraphBuilder::new();
    if let Some(frame) = graph.optional_name("frame")? {
        builder.set_frame(frame).map_err(|error| graph.refused(&error))?;
    }
    for entry in graph.require("vertices")?.items()? {
        builder.add_vertex(vertex(entry)?).map_err(|error| entry.refused(&error))?;
    }
    for entry in graph.optional_items("edges")? {
        builder.add_edge(edge(&builder, entry)?).map_err(|error| entry.refused(&error))?;
    }
    let built = builder.build().map_err(|error| graph.error(error))?;
    warn_of_twin_levels(graph, &built);
    warn_of_units(graph.path(), &built);
    Ok(built)
}

/// A level is named anew at each vertex, so a slip of the hand quietly makes another.
fn warn_of_twin_levels(origin: Value<'_>, graph: &RoadGraph) {
    let mut by_essence = HashMap::new();
    for (level, _) in by_level(graph) {
        if let Some(twin) = by_essence.insert(level.trim().to_lowercase(), level) {
            origin.warn(format!("{} and {} are two levels", quoted(twin), quoted(level)));
        }
    }
}

fn vertex(entry: Value<'_>) -> Result<Vertex> {
    entry.allow_keys(&["id", "x", "y", "level", "zone", "no_parking", "names"])?;
    Ok(Vertex {
        id: entry.require("id")?.name()?.to_owned(),
        x: entry.require("x")?.number()?,
        y: entry.require("y")?.number()?,
        level: entry.optional_name("level")?.unwrap_or_default().to_owned(),
        zone: entry.optional_name("zone")?.map(str::to_owned),
        no_parking: entry.optional_flag("no_parking")?,
        names: entry.get("names").map(Value::names).transpose()?.unwrap_or_default(),
    })
}

fn edge(builder: &GraphBuilder, entry: Value<'_>) -> Result<Edge> {
    entry.allow_keys(EDGE_KEYS)?;
    Ok(Edge {
        from: vertex_at(builder, entry, "from")?,
        to: vertex_at(builder, entry, "to")?,
        one_way: entry.optional_flag("one_way")?,
        length: entry.optional_number("length")?,
        speed_limit: entry.optional_number("speed_limit")?,
        extra_time: entry.optional_number("extra_time")?.unwrap_or(0.0),
        convoy_time: entry.optional_number("convoy_time")?,
        service_time: entry.optional_number("service_time")?,
        bars_convoy: entry.optional_flag("bars_convoy")?,
        bars_service: entry.optional_flag("bars_service")?,
        zone: entry.optional_name("zone")?.map(str::to_owned),
    })
}

//! VDMA's Layout Interchange Format, for VDA 5050 fleets.

use std::collections::BTreeSet;

use nalgebra::Point2;

use super::MapOptions;
use super::arcs::{Arcs, vertex_at};
use super::nurbs::Nurbs;
use crate::formats::document::Value;
use crate::formats::error::{Result, quoted};
use crate::model::{Edge, GraphBuilder, RoadGraph, Vertex, nearest_match};

const NODE_TYPES: &str = "vehicleTypeNodeProperties";
const EDGE_TYPES: &str = "vehicleTypeEdgeProperties";

struct Node {
    position: Point2<f64>,
    /// Whether the convoy's type, and the service vehicles', may use it.
    admits: [bool; 2],
}

/// How a vehicle type drives an edge.
#[derive(Clone, Copy, Default, PartialEq)]
struct Terms {
    speed_limit: Option<f64>,
    length: Option<f64>,
}

pub(super) fn read(root: Value<'_>, options: &MapOptions) -> Result<RoadGraph> {
    let layouts: Vec<_> =
        root.require("layouts")?.items()?.map(Value::mapping).collect::<Result<_>>()?;
    let chosen = [options.convoy_type.as_deref(), options.service_type.as_deref()];
    for name in chosen.into_iter().flatten() {
        check_type(root, &layouts, name)?;
    }
    let (builder, nodes) = read_nodes(&layouts, chosen)?;
    let mut arcs = Arcs::default();
    for layout in &layouts {
        for edge in layout.usual_items("edges")? {
            let from = vertex_at(&builder, edge, "startNodeId")?;
            let to = vertex_at(&builder, edge, "endNodeId")?;
            let (start, end) = (&nodes[from.index()], &nodes[to.index()]);
            let chord = (end.position - start.position).norm();
            let for_role = |role: usize| {
                let admitted = start.admits[role] && end.admits[role];
                Ok(terms(edge, chosen[role], chord)?.filter(|_| admitted))
            };
            let convoy = for_role(0)?;
            let service = if chosen[0] == chosen[1] { convoy } else { for_role(1)? };
            // Where the two types differ, each gets a lane of its own.
            for own in [convoy, service.filter(|_| service != convoy)].into_iter().flatten() {
                let arc = Edge {
                    speed_limit: own.speed_limit,
                    length: own.length,
                    bars_convoy: convoy != Some(own),
                    bars_service: service != Some(own),
                    ..Edge::new(from, to)
                };
                arcs.add(arc, edge);
            }
        }
    }
    arcs.finish(builder, root)
}

fn type_of(properties: Value<'_>) -> Result<&str> {
    properties.require("vehicleTypeId")?.name()
}

fn check_type(root: Value<'_>, layouts: &[Value<'_>], name: &str) -> Result<()> {
    let mut known = BTreeSet::new();
    for layout in layouts {
        for (list, key) in [("nodes", NODE_TYPES), ("edges", EDGE_TYPES)] {
            for entry in layout.optional_items(list)? {
                for properties in entry.optional_items(key)? {
                    known.insert(type_of(properties)?);
                }
            }
        }
    }
    if known.contains(name) {
        return Ok(());
    }
    let hint = nearest_match(name, known.iter().copied());
    let hint = hint.map(|near| format!("; did you mean {}?", quoted(near))).unwrap_or_default();
    let listed: Vec<_> = known.into_iter().take(20).map(quoted).collect();
    let cause = format!("no vehicle type {} among [{}]{hint}", quoted(name), listed.join(", "));
    Err(root.error(cause))
}

fn read_nodes(
    layouts: &[Value<'_>],
    chosen: [Option<&str>; 2],
) -> Result<(GraphBuilder, Vec<Node>)> {
    // A floor may be split into several layouts, so a layout's own id is the last resort.
    let levels_are_stated = layouts.iter().all(|layout| layout.get("layoutLevelId").is_some());
    let mut entries = Vec::new();
    for layout in layouts {
        let stated = layout.optional_name("layoutLevelId")?.filter(|_| levels_are_stated);
        let layout_id = layout.optional_name("layoutId")?;
        for entry in layout.require("nodes")?.items()? {
            let level = stated.or(entry.optional_name("mapId")?).or(layout_id);
            entries.push((entry, level.unwrap_or_default()));
        }
    }
    let has_levels = levels_are_stated || entries.iter().any(|entry| entry.1 != entries[0].1);
    let (mut builder, mut nodes) = (GraphBuilder::new(), Vec::new());
    for (entry, level) in entries {
        let position = entry.require("nodePosition")?;
        let vertex = Vertex {
            zone: None,
            no_parking: false,
            id: entry.require("nodeId")?.name()?.to_owned(),
            x: position.require("x")?.number()?,
            y: position.require("y")?.number()?,
            level: if has_levels { level.to_owned() } else { String::new() },
        };
        let types: Vec<_> =
            entry.optional_items(NODE_TYPES)?.map(type_of).collect::<Result<_>>()?;
        let admits = chosen.map(|name| name.is_none_or(|n| types.is_empty() || types.contains(&n)));
        nodes.push(Node { position: vertex.position(), admits });
        builder.add_vertex(vertex).map_err(|error| entry.error(error))?;
    }
    Ok((builder, nodes))
}

/// `None` when the edge is not for the chosen type. With no type chosen, the lowest speed limit
/// and the longest curve hold, so that any vehicle can keep to the plan.
fn terms(edge: Value<'_>, chosen: Option<&str>, chord: f64) -> Result<Option<Terms>> {
    let mut all = edge.optional_items(EDGE_TYPES)?.peekable();
    let mut found = all.peek().is_none().then(Terms::default);
    for properties in all {
        let name = type_of(properties)?;
        if chosen.is_some_and(|chosen| chosen != name) {
            continue;
        }
        let terms = found.get_or_insert_default();
        // Editors write 0 for a limit that was never set.
        if let Some(limit) = properties.optional_number("maxSpeed")?.filter(|&limit| limit != 0.0) {
            terms.speed_limit = Some(terms.speed_limit.map_or(limit, |other| other.min(limit)));
        }
        if let Some(curve) = properties.get("trajectory").map(Nurbs::read).transpose()?.flatten() {
            // Rounded, so that the two directions of one curve come out equal.
            let length = (curve.length() * 1e6).round() / 1e6;
            // A curve that misses its nodes can be shorter than any way between them.
            if length > terms.length.unwrap_or(chord + 1e-6) {
                terms.length = Some(length);
            }
        }
    }
    Ok(found)
}

//! VDMA's Layout Interchange Format, for VDA 5050 fleets.

#[cfg_attr(not(feature = "ros"), allow(dead_code))]
pub(super) mod layout;
mod nurbs;
mod types;

use nalgebra::Point2;

use self::nurbs::Nurbs;
use self::types::{ON_EDGE, ON_NODE, listed};
use super::MapOptions;
use super::arcs::{ArcPairing, add_names, two_way_claim, vertex_at};
use super::unused::Unused;
use crate::formats::document::Value;
use crate::formats::error::{Result, quoted};
use crate::formats::words::some_of;
use crate::model::{Edge, GraphBuilder, RoadGraph, Vertex, VertexId};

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

pub(super) fn is_lif(root: Value<'_>) -> bool {
    root.find("layouts").or(root.find("origins")).is_some()
}

pub(super) fn read(root: Value<'_>, options: &MapOptions) -> Result<RoadGraph> {
    let mut unused = Unused::default();
    let layouts = layouts(root, &mut unused)?;
    let chosen = [options.convoy_type.as_deref(), options.service_type.as_deref()];
    types::check(root, &layouts, chosen, &mut unused)?;
    let (mut builder, nodes) = read_nodes(&layouts, chosen)?;
    let (mut arcs, mut claims, mut bad_curves) = (ArcPairing::default(), Vec::new(), Vec::new());
    for layout in &layouts {
        for edge in layout.usual_items("edges")?.map(|edge| edge.called("edge")) {
            let from = vertex_at(&builder, edge, "startNodeId")?;
            let to = vertex_at(&builder, edge, "endNodeId")?;
            let (start, end) = (&nodes[from.index()], &nodes[to.index()]);
            let chord = (end.position - start.position).norm();
            claims.extend(two_way_claim(edge).map(|claim| (from, to, claim)));
            let mut fault = None;
            let mut for_role = |role: usize| {
                let admitted = start.admits[role] && end.admits[role];
                Ok(terms(edge, chosen[role], chord, &mut fault)?.filter(|_| admitted))
            };
            let convoy = for_role(0)?;
            let service = if chosen[0] == chosen[1] { convoy } else { for_role(1)? };
            bad_curves.extend(fault.map(|fault| (edge, fault)));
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
    for claim in arcs.lacking_a_way_back(&claims) {
        unused.note(Some(claim), "`bidirectional`", "a LIF edge leads one way; add an edge back");
    }
    name_places(&mut builder, &layouts);
    unused.warn();
    warn_of_bad_curves(&bad_curves);
    arcs.finish(builder, root)
}

/// LIF 2.0 groups its layouts by the origin of their coordinates.
fn layouts<'d>(root: Value<'d>, unused: &mut Unused<'d>) -> Result<Vec<Value<'d>>> {
    let origins: Vec<_> = match root.get("origins").filter(|_| root.get("layouts").is_none()) {
        Some(origins) => origins.items()?.collect(),
        None => vec![root],
    };
    let consequence = "the coordinates of all layouts are taken to be in one frame";
    unused.note(origins.get(1).copied(), "a second origin", consequence);
    let mut layouts = Vec::new();
    for origin in origins {
        for layout in origin.require("layouts")?.items()? {
            let zones = layout.mapping()?.get("zones").filter(|zones| zones.has_content());
            unused.note(zones, "`zones`", "routes may lead through any of them");
            layouts.push(layout);
        }
    }
    Ok(layouts)
}

/// After the edges, which know their ends by id alone. A station names its interaction nodes.
fn name_places(builder: &mut GraphBuilder, layouts: &[Value<'_>]) {
    let all = |key| layouts.iter().flat_map(move |layout| layout.any_items(key));
    for (vertex, node) in (0..).map(VertexId).zip(all("nodes")) {
        add_names(builder, vertex, node, &["nodeName", "nodeDescriptor"]);
    }
    for station in all("stations") {
        for id in station.any_items("interactionNodeIds").filter_map(Value::as_text) {
            if let Some(vertex) = builder.lookup(id) {
                add_names(
                    builder,
                    vertex,
                    station,
                    &["stationId", "stationName", "stationDescriptor"],
                );
            }
        }
    }
}

fn warn_of_bad_curves(bad: &[(Value<'_>, String)]) {
    let Some((first, fault)) = bad.first() else { return };
    let names = bad.iter().map(|(edge, _)| {
        let text = |key| edge.get(key).and_then(Value::as_text).map(quoted);
        let ends = || [text("startNodeId"), text("endNodeId")].map(Option::unwrap_or_default);
        text("edgeId").unwrap_or_else(|| ends().join(" - "))
    });
    first.warn_here(format!(
        "the straight line stands in for the invalid trajectory of edge {}: {fault}",
        some_of(names)
    ));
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
        let id = entry.require("nodeId")?.name()?;
        let (x, y) = (position.require("x")?.number()?, position.require("y")?.number()?);
        let level = if has_levels { level.to_owned() } else { String::new() };
        let vertex = Vertex { level, ..Vertex::new(id, x, y) };
        let types = listed(entry, ON_NODE)?;
        let lists = |name| types.is_empty() || types.iter().any(|(t, _)| t.is_called(name));
        let admits = chosen.map(|name| name.is_none_or(lists));
        nodes.push(Node { position: vertex.position(), admits });
        builder.add_vertex(vertex).map_err(|error| entry.error(error))?;
    }
    Ok((builder, nodes))
}

/// `None` when the edge is not for the chosen type. With no type chosen, the lowest speed limit
/// and the longest curve hold, so that any vehicle can keep to the plan.
/// A curve is optional, so an invalid one only leaves its `fault`.
fn terms(
    edge: Value<'_>,
    chosen: Option<&str>,
    chord: f64,
    fault: &mut Option<String>,
) -> Result<Option<Terms>> {
    let all = listed(edge, ON_EDGE)?;
    let mut found = all.is_empty().then(Terms::default);
    for (vehicle_type, properties) in all {
        if chosen.is_some_and(|chosen| !vehicle_type.is_called(chosen)) {
            continue;
        }
        let terms = found.get_or_insert_default();
        for key in ["maxSpeed", "maximumSpeed"] {
            // Editors write 0 for a limit that was never set.
            if let Some(limit) = properties.optional_number(key)?.filter(|&limit| limit != 0.0) {
                terms.speed_limit = Some(terms.speed_limit.map_or(limit, |other| other.min(limit)));
            }
        }
        let curve = properties.get("trajectory").map_or(Ok(None), Nurbs::read);
        if let Ok(Some(curve)) = curve.map_err(|cause| *fault = Some(cause)) {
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

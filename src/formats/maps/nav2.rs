//! The `.geojson` graphs of Nav2's route server.

use super::arcs::{ArcPairing, add_names, two_way_claim};
use super::unused::Unused;
use crate::formats::document::Value;
use crate::formats::error::{Result, quoted};
use crate::model::{Edge, GraphBuilder, RoadGraph, Vertex, VertexId};

pub(super) const NOT_A_ROUTE_GRAPH: &str = "this GeoJSON is not a Nav2 route graph, which has \
    Point features with an `id` and lines with a `startid` and an `endid` among their properties";

pub(super) fn read(root: Value<'_>) -> Result<RoadGraph> {
    let (mut points, mut lines, mut others) = (Vec::new(), Vec::new(), 0);
    for feature in root.require("features")?.items()? {
        let shape = feature.mapping()?.get("geometry").and_then(|shape| shape.get("type"));
        match shape.and_then(Value::as_text) {
            Some("Point") => points.push(feature),
            Some("LineString" | "MultiLineString") => lines.push(feature),
            _ if has_property(feature, "startid") || has_property(feature, "endid") => {
                lines.push(feature);
            }
            _ => others += 1,
        }
    }
    if !points.iter().any(|&point| has_property(point, "id"))
        || !lines.iter().any(|&line| has_property(line, "startid") || has_property(line, "endid"))
    {
        return Err(root.error(NOT_A_ROUTE_GRAPH));
    }
    let mut builder = read_vertices(&points)?;
    let (mut unused, mut claims) = (Unused::default(), Vec::new());
    let mut arcs = ArcPairing::default();
    let mut relative_limits = 0;
    for line in lines {
        let properties = line.require("properties")?;
        let end = |key| properties.vertex(key, |id| builder.find(whole_number(id)));
        let mut arc = Edge::new(end("startid")?, end("endid")?);
        if let Some(metadata) = properties.get("metadata") {
            // Nav2 takes zero for "not set".
            let given = |key| Ok(metadata.optional_number(key)?.filter(|&value| value > 0.0));
            arc.speed_limit = given("abs_speed_limit")?;
            arc.convoy_time = given("abs_time_taken")?;
            arc.service_time = arc.convoy_time;
            relative_limits += usize::from(metadata.get("speed_limit").is_some());
        }
        note_unused(&mut unused, line, properties);
        claims.extend(two_way_claim(properties).map(|claim| (arc.from, arc.to, claim)));
        arcs.add(arc, properties);
    }
    for claim in arcs.lacking_a_way_back(&claims) {
        let consequence = "as in Nav2, an edge leads one way; add an edge back";
        unused.note(Some(claim), "`bidirectional`", consequence);
    }
    // Names come after the edges, which know their ends by id alone.
    let ground = height(points[0]).and_then(Value::as_number).unwrap_or(0.0);
    for (vertex, &point) in (0..).map(VertexId).zip(&points) {
        let properties = point.require("properties")?;
        note_unused(&mut unused, point, properties);
        let aloft =
            height(point).filter(|z| z.as_number().is_some_and(|z| (z - ground).abs() > 1.0));
        unused.note(aloft, "a point's height", "all vertices lie on one level");
        for entry in [Some(properties), properties.get("metadata")].into_iter().flatten() {
            add_names(&mut builder, vertex, entry, &["name", "label"]);
        }
    }
    unused.warn();
    if relative_limits > 0 {
        root.warn(format!(
            "the relative `speed_limit` of {relative_limits} edge(s) is not used, since it may be \
             a fraction or a percentage; give `abs_speed_limit` in m/s"
        ));
    }
    if others > 0 {
        root.warn(format!("{others} feature(s) that are neither points nor edges are not used"));
    }
    arcs.finish(builder, root)
}

fn height(point: Value<'_>) -> Option<Value<'_>> {
    point.get("geometry")?.any_items("coordinates").nth(2)
}

/// What Nav2's scorers and operations would act on.
fn note_unused<'d>(unused: &mut Unused<'d>, feature: Value<'d>, properties: Value<'d>) {
    const AVOID: &str = "routes are chosen by time, so one may take a lane that Nav2 would avoid; \
                         give `metadata.abs_time_taken` in seconds";
    let metadata = |key| properties.get("metadata")?.get(key);
    // Editors write 0 for a value that was never set.
    let is_set = |value: &Value<'_>| value.as_number().is_some_and(|number| number != 0.0);
    unused.note(properties.get("cost").filter(is_set), "the fixed `cost`", AVOID);
    unused.note(metadata("penalty").filter(is_set), "`penalty`", AVOID);
    unused.note(metadata("class"), "the semantic `class`", AVOID);
    let operations = properties.get("operations").filter(|all| all.has_content());
    unused.note(operations, "`operations`", "none is run, and no time is allowed for any");
    let bend = feature.get("geometry").and_then(|shape| match shape.get("type")?.as_text()? {
        "LineString" => shape.any_items("coordinates").nth(2),
        "MultiLineString" => {
            let parts = shape.any_items("coordinates").filter(|part| part.is_list());
            parts.filter_map(|part| part.items().ok()).flatten().filter(|at| at.is_list()).nth(2)
        }
        _ => None,
    });
    unused.note(bend, "a bend in an edge's geometry", "as in Nav2, an edge is a straight line");
}

/// Nav2's ids are integers, which a GIS column of reals writes as `12.0`.
fn whole_number(id: &str) -> &str {
    let whole = id.trim_end_matches('0').strip_suffix('.');
    whole.filter(|digits| digits.parse::<u64>().is_ok()).unwrap_or(id)
}

fn has_property(feature: Value<'_>, key: &str) -> bool {
    feature.get("properties").is_some_and(|properties| properties.get(key).is_some())
}

fn read_vertices(points: &[Value<'_>]) -> Result<GraphBuilder> {
    let mut builder = GraphBuilder::new();
    let mut graph_frame = None;
    for point in points {
        let properties = point.require("properties")?;
        match (graph_frame, properties.optional_name("frame")?) {
            (None, Some(frame)) => {
                builder.set_frame(frame).map_err(|error| properties.refused(&error))?;
                graph_frame = Some(frame);
            }
            (Some(first), Some(frame)) if first != frame => {
                return Err(properties.error(format!(
                    "this vertex is in the frame {}, but an earlier one is in {}; \
                     give all in one frame",
                    quoted(frame),
                    quoted(first)
                )));
            }
            _ => {}
        }
        let coordinates = point.require("geometry")?.require("coordinates")?;
        let mut numbers = coordinates.items()?;
        let (Some(x), Some(y), None) = (numbers.next(), numbers.next(), numbers.nth(1)) else {
            return Err(coordinates.error("coordinates: expected [x, y] or [x, y, z]"));
        };
        let id = whole_number(properties.require("id")?.name()?);
        let vertex = Vertex::new(id, x.number()?, y.number()?);
        builder.add_vertex(vertex).map_err(|error| properties.refused(&error))?;
    }
    Ok(builder)
}

//! Open-RMF nav graphs.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::arcs::{ArcPairing, two_way_claim};
use super::unused::Unused;
use crate::formats::document::Value;
use crate::formats::error::Result;
use crate::model::{Edge, GraphBuilder, RoadGraph, Vertex, VertexId};

// The seconds that RMF's own planner allows.
const DOOR_OPEN_AND_CLOSE: f64 = 8.0;
const LIFT_ENTRY_OR_EXIT: f64 = 4.0;
const LIFT_RIDE_PER_STOP: f64 = 1.0;
const DOCKING: f64 = 5.0;

const BUILDING_FILE: &str = "this is an Open-RMF building file (the traffic editor's source, in \
    pixels), not a nav graph. Export one with `ros2 run rmf_building_map_tools \
    building_map_generator nav FILE.building.yaml OUTPUT_DIR`, then give OUTPUT_DIR/0.yaml";

/// A vertex `[x, y, {parameters}]` or a lane `[from, to, {parameters}]`.
struct Triple<'d> {
    first: Value<'d>,
    second: Value<'d>,
    parameters: Option<Value<'d>>,
}

impl<'d> Triple<'d> {
    fn read(entry: Value<'d>) -> Result<Self> {
        const WANTED: &str = "expected two numbers and a mapping, as in [1, 2, {}]";
        let mut items = entry.items().map_err(|_| entry.error(WANTED))?;
        match (items.next(), items.next(), items.next(), items.next()) {
            (Some(first), Some(second), third, None) => {
                let parameters = third.filter(|third| !third.is_null());
                Ok(Self { first, second, parameters: parameters.map(Value::mapping).transpose()? })
            }
            _ => Err(entry.error(WANTED)),
        }
    }

    fn name(&self, key: &str) -> Result<Option<&'d str>> {
        self.parameters.map_or(Ok(None), |parameters| parameters.optional_name(key))
    }

    fn get(&self, key: &str) -> Option<Value<'d>> {
        self.parameters?.get(key)
    }
}

#[derive(Clone, Copy)]
struct LaneEnd {
    vertex: VertexId,
    in_lift: bool,
}

pub(super) fn read(root: Value<'_>) -> Result<RoadGraph> {
    let mut levels = root.require("levels")?.entries()?;
    levels.retain(|(_, level)| !level.is_null());
    if levels.iter().any(|&(_, level)| is_drawing(level)) {
        return Err(root.error(BUILDING_FILE));
    }
    let mut unused = Unused::default();
    let survey = Survey::read(&levels, &mut unused)?;
    let (mut builder, mut arcs, mut claims) =
        (GraphBuilder::new(), ArcPairing::default(), Vec::new());
    let mut lifts: BTreeMap<&str, Vec<VertexId>> = BTreeMap::new();
    for (key, level) in levels {
        let level_name = key.name()?;
        let mut ends = Vec::new();
        for (index, entry) in level.optional_items("vertices")?.enumerate() {
            let triple = Triple::read(entry)?;
            let vertex = vertex(&triple, level_name, index, &survey)?;
            let vertex = builder.add_vertex(vertex).map_err(|error| entry.error(error))?;
            let lift = triple.name("lift")?;
            if let Some(lift) = lift {
                lifts.entry(lift).or_default().push(vertex);
            }
            ends.push(LaneEnd { vertex, in_lift: lift.is_some() });
        }
        for entry in level.usual_items("lanes")? {
            let triple = Triple::read(entry)?;
            let arc = lane(&triple, &ends)?;
            let claim = triple.parameters.and_then(two_way_claim);
            claims.extend(claim.map(|claim| (arc.from, arc.to, claim)));
            let facing = triple.get("orientation_constraint").filter(|v| v.as_text() != Some(""));
            unused.note(facing, "`orientation_constraint`", "a vehicle may face either way");
            arcs.add(arc, entry);
        }
    }
    for claim in arcs.lacking_a_way_back(&claims) {
        let consequence = "as in Open-RMF, a lane of a nav graph leads one way; add a lane back";
        unused.note(Some(claim), "`bidirectional`", consequence);
    }
    unused.warn();
    // Like RMF, join a lift's stops in the order of the file.
    for pair in lifts.values().flat_map(|stops| stops.windows(2)) {
        for (from, to) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            let ride = Edge::new(from, to);
            arcs.add(Edge { length: Some(0.0), extra_time: LIFT_RIDE_PER_STOP, ..ride }, root);
        }
    }
    arcs.finish(builder, root)
}

/// What must be known of the whole file before a vertex is made.
struct Survey<'d> {
    vertices: HashSet<&'d str>,
    /// The zone of each lift.
    lifts: HashMap<&'d str, String>,
}

impl<'d> Survey<'d> {
    fn read(levels: &[(Value<'d>, Value<'d>)], unused: &mut Unused<'d>) -> Result<Self> {
        let (mut vertices, mut groups) = (HashSet::new(), HashSet::new());
        let mut group_of_lift: HashMap<_, Option<&str>> = HashMap::new();
        for (_, level) in levels {
            for entry in level.mapping()?.usual_items("vertices")? {
                let triple = Triple::read(entry)?;
                let group = triple.name("mutex")?;
                vertices.extend(triple.name("name")?);
                groups.extend(group);
                // A vertex has one zone, so a lift with a stop in a mutex group joins that group.
                if let Some(lift) = triple.name("lift")? {
                    let joined = group_of_lift.entry(lift).or_default();
                    *joined = joined.or(group);
                    let second =
                        triple.get("mutex").filter(|_| group.is_some() && group != *joined);
                    unused.note(
                        second,
                        "a lift's second `mutex`",
                        "the lift is in the first alone",
                    );
                }
            }
            for entry in level.any_items("lanes") {
                groups.extend(Triple::read(entry)?.name("mutex")?);
            }
        }
        let lifts = group_of_lift.into_iter().map(|(lift, group)| {
            (lift, group.map_or_else(|| unused_id(lift.to_owned(), &groups), str::to_owned))
        });
        Ok(Self { vertices, lifts: lifts.collect() })
    }
}

fn vertex(triple: &Triple<'_>, level: &str, index: usize, survey: &Survey<'_>) -> Result<Vertex> {
    let id = match triple.name("name")? {
        Some(name) => name.to_owned(),
        None => unused_id(format!("{level}_{index}"), &survey.vertices),
    };
    let (x, y) = (triple.first.called("x").number()?, triple.second.called("y").number()?);
    let zone = match triple.name("lift")? {
        Some(lift) => survey.lifts.get(lift).cloned(),
        None => triple.name("mutex")?.map(str::to_owned),
    };
    let no_parking = triple.get("is_passthrough_point").and_then(Value::as_flag) == Some(true);
    Ok(Vertex { level: level.to_owned(), zone, no_parking, ..Vertex::new(id, x, y) })
}

/// The editor keeps walls and the like, and its vertices are `[x, y, z, name]`.
fn is_drawing(level: Value<'_>) -> bool {
    let first_vertex = level.optional_items("vertices").ok().and_then(|mut list| list.next());
    let fourth_item = first_vertex.and_then(|vertex| vertex.items().ok()?.nth(3));
    fourth_item.is_some_and(|name| !name.is_map() && name.number().is_err())
        || ["drawing", "walls", "floors", "measurements"].iter().any(|k| level.find(k).is_some())
}

fn unused_id(mut id: String, taken: &HashSet<&str>) -> String {
    while taken.contains(id.as_str()) {
        id.push('_');
    }
    id
}

fn lane(triple: &Triple<'_>, ends: &[LaneEnd]) -> Result<Edge> {
    let end = |value: Value<'_>| {
        value.index_below(ends.len()).map(|index| ends[index]).ok_or_else(|| {
            value.expected(&format!("the index of one of this level's {} vertices", ends.len()))
        })
    };
    let (from, to) = (end(triple.first)?, end(triple.second)?);
    let mut arc = Edge::new(from.vertex, to.vertex);
    arc.extra_time = match (from.in_lift, to.in_lift) {
        (true, false) | (false, true) => LIFT_ENTRY_OR_EXIT,
        (false, false) if triple.name("demo_mock_floor_name")?.is_some() => LIFT_ENTRY_OR_EXIT,
        (false, false) if triple.name("door_name")?.is_some() => DOOR_OPEN_AND_CLOSE,
        _ => 0.0,
    };
    arc.zone = triple.name("mutex")?.or(triple.name("demo_mock_lift_name")?).map(str::to_owned);
    if triple.name("dock_name")?.is_some() {
        arc.extra_time += DOCKING;
    }
    if let Some(parameters) = triple.parameters {
        arc.speed_limit = parameters.optional_number("speed_limit")?.filter(|&limit| limit > 0.0);
    }
    Ok(arc)
}

//! Open-RMF nav graphs.

use std::collections::{BTreeMap, HashSet};

use super::arcs::Arcs;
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
        let mut items = entry.items()?;
        match (items.next(), items.next(), items.next(), items.next()) {
            (Some(first), Some(second), third, None) => {
                let parameters = third.filter(|third| !third.is_null());
                Ok(Self { first, second, parameters: parameters.map(Value::mapping).transpose()? })
            }
            _ => Err(entry.error("expected two numbers and a mapping, as in [1, 2, {}]")),
        }
    }

    fn name(&self, key: &str) -> Result<Option<&'d str>> {
        self.parameters.map_or(Ok(None), |parameters| parameters.optional_name(key))
    }
}

#[derive(Clone, Copy)]
struct Stop {
    vertex: VertexId,
    in_lift: bool,
}

pub(super) fn read(root: Value<'_>) -> Result<RoadGraph> {
    let mut levels = root.require("levels")?.entries()?;
    levels.retain(|(_, level)| !level.is_null());
    if levels.iter().any(|&(_, level)| is_drawing(level)) {
        return Err(root.error(BUILDING_FILE));
    }
    let mut taken = HashSet::new();
    for (_, level) in &levels {
        for entry in level.mapping()?.usual_items("vertices")? {
            taken.extend(Triple::read(entry)?.name("name")?);
        }
    }
    let (mut builder, mut arcs) = (GraphBuilder::new(), Arcs::default());
    let mut lifts: BTreeMap<&str, Vec<VertexId>> = BTreeMap::new();
    for (key, level) in levels {
        let level_name = key.name()?;
        let mut stops = Vec::new();
        for (index, entry) in level.optional_items("vertices")?.enumerate() {
            let triple = Triple::read(entry)?;
            let id = match triple.name("name")? {
                Some(name) => name.to_owned(),
                None => unused_id(format!("{level_name}_{index}"), &taken),
            };
            let (x, y) = (triple.first.number()?, triple.second.number()?);
            let vertex = Vertex { level: level_name.to_owned(), ..Vertex::new(id, x, y) };
            let vertex = builder.add_vertex(vertex).map_err(|error| entry.error(error))?;
            let lift = triple.name("lift")?;
            if let Some(lift) = lift {
                lifts.entry(lift).or_default().push(vertex);
            }
            stops.push(Stop { vertex, in_lift: lift.is_some() });
        }
        for entry in level.usual_items("lanes")? {
            arcs.add(lane(&Triple::read(entry)?, &stops)?, entry);
        }
    }
    // Like RMF, join a lift's stops in the order of the file.
    for pair in lifts.values().flat_map(|stops| stops.windows(2)) {
        for (from, to) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            let ride = Edge::new(from, to);
            arcs.add(Edge { length: Some(0.0), extra_time: LIFT_RIDE_PER_STOP, ..ride }, root);
        }
    }
    arcs.finish(builder, root)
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

fn lane(triple: &Triple<'_>, stops: &[Stop]) -> Result<Edge> {
    let stop = |value: Value<'_>| {
        value.index_below(stops.len()).map(|index| stops[index]).ok_or_else(|| {
            value.expected(&format!("the index of one of this level's {} vertices", stops.len()))
        })
    };
    let (from, to) = (stop(triple.first)?, stop(triple.second)?);
    let mut arc = Edge::new(from.vertex, to.vertex);
    arc.extra_time = match (from.in_lift, to.in_lift) {
        (true, false) | (false, true) => LIFT_ENTRY_OR_EXIT,
        (false, false) if triple.name("demo_mock_floor_name")?.is_some() => LIFT_ENTRY_OR_EXIT,
        (false, false) if triple.name("door_name")?.is_some() => DOOR_OPEN_AND_CLOSE,
        _ => 0.0,
    };
    if triple.name("dock_name")?.is_some() {
        arc.extra_time += DOCKING;
    }
    if let Some(parameters) = triple.parameters {
        arc.speed_limit = parameters.optional_number("speed_limit")?.filter(|&limit| limit > 0.0);
    }
    Ok(arc)
}

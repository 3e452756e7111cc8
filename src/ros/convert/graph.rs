//! `RoadGraph` and `SiteMap` messages.

use std::collections::BTreeMap;

use r2r::assisted_planner::msg;

use super::{header, unless_zero};
use crate::model::{Edge, GraphBuilder, ModelError, RoadGraph, Vertex};

const MAX_VERTICES: usize = 1_000_000;
const MAX_EDGES: usize = 4_000_000;

/// Why a graph message is refused.
#[derive(Debug, thiserror::Error)]
pub(crate) enum GraphError {
    #[error("it has {count} {parts}, and the limit is {limit}")]
    TooLarge { parts: &'static str, count: usize, limit: usize },
    #[error("{parts}[{index}]: {source}")]
    Part { parts: &'static str, index: usize, source: ModelError },
    #[error("{parts}[{index}]: the graph has no {what}")]
    Stray { parts: &'static str, index: usize, what: String },
    #[error("{parts}[{index}]: an earlier entry has put it in another zone")]
    SecondZone { parts: &'static str, index: usize },
    #[error(transparent)]
    Whole(#[from] ModelError),
}

pub(crate) fn graph_from(graph: msg::RoadGraph) -> Result<RoadGraph, GraphError> {
    site_map_from(msg::SiteMap { graph, ..Default::default() })
}

/// A zone that went unused would let two vehicles into it, so one that fits nothing refuses the map.
pub(crate) fn site_map_from(map: msg::SiteMap) -> Result<RoadGraph, GraphError> {
    let msg::SiteMap { graph: message, places, lanes } = map;
    for (parts, count, limit) in [
        ("vertices", message.vertices.len(), MAX_VERTICES),
        ("edges", message.edges.len(), MAX_EDGES),
    ] {
        if count > limit {
            return Err(GraphError::TooLarge { parts, count, limit });
        }
    }
    let at = |parts, index| move |source| GraphError::Part { parts, index, source };
    let mut builder = GraphBuilder::new();
    if !message.header.frame_id.is_empty() {
        builder.set_frame(&message.header.frame_id)?;
    }
    let mut by_vertex: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (index, place) in places.iter().enumerate() {
        by_vertex.entry(place.vertex.as_str()).or_default().push((index, place));
    }
    for (index, msg::Vertex { id, x, y, level }) in message.vertices.into_iter().enumerate() {
        let mut vertex = Vertex { level, ..Vertex::new(id, x, y) };
        for (index, place) in by_vertex.remove(vertex.id.as_str()).unwrap_or_default() {
            add_zone(&mut vertex.zone, &place.zone, "places", index)?;
            vertex.no_parking |= place.no_parking;
            vertex.names.extend(place.names.iter().cloned());
        }
        builder.add_vertex(vertex).map_err(at("vertices", index))?;
    }
    if let Some(&(index, place)) = by_vertex.values().flatten().next() {
        return Err(GraphError::Stray {
            parts: "places",
            index,
            what: format!("vertex {:.80?}", place.vertex),
        });
    }
    let mut zones = BTreeMap::new();
    for (index, msg::LaneZone { edge, zone }) in lanes.iter().enumerate() {
        if *edge as usize >= message.edges.len() {
            return Err(GraphError::Stray { parts: "lanes", index, what: format!("edge {edge}") });
        }
        add_zone(zones.entry(*edge as usize).or_default(), zone, "lanes", index)?;
    }
    for (index, edge) in message.edges.iter().enumerate() {
        let edge = edge_from(edge, &builder).map_err(at("edges", index))?;
        builder
            .add_edge(Edge { zone: zones.remove(&index).flatten(), ..edge })
            .map_err(at("edges", index))?;
    }
    Ok(builder.build()?)
}

fn add_zone(
    known: &mut Option<String>,
    zone: &str,
    parts: &'static str,
    index: usize,
) -> Result<(), GraphError> {
    if !zone.is_empty() && known.get_or_insert_with(|| zone.to_owned()) != zone {
        return Err(GraphError::SecondZone { parts, index });
    }
    Ok(())
}

fn edge_from(edge: &msg::Edge, builder: &GraphBuilder) -> Result<Edge, ModelError> {
    let time = |seconds, given| if given { Some(seconds) } else { unless_zero(seconds) };
    Ok(Edge {
        from: builder.find(&edge.from_id)?,
        to: builder.find(&edge.to_id)?,
        one_way: edge.one_way,
        length: unless_zero(edge.length),
        speed_limit: unless_zero(edge.speed_limit),
        extra_time: edge.extra_time,
        convoy_time: time(edge.convoy_time, edge.has_convoy_time),
        service_time: time(edge.service_time, edge.has_service_time),
        bars_convoy: edge.bars_convoy,
        bars_service: edge.bars_service,
        zone: None,
    })
}

fn graph_message(graph: &RoadGraph, now: f64) -> msg::RoadGraph {
    let vertex = |Vertex { id, x, y, level, .. }| msg::Vertex { id, x, y, level };
    let edge = |edge: &Edge| msg::Edge {
        from_id: graph.vertex(edge.from).id.clone(),
        to_id: graph.vertex(edge.to).id.clone(),
        one_way: edge.one_way,
        // A length of 0 would mean the straight line.
        length: edge.length.map_or(0.0, |length| length.max(f64::MIN_POSITIVE)),
        speed_limit: edge.speed_limit.unwrap_or(0.0),
        extra_time: edge.extra_time,
        convoy_time: edge.convoy_time.unwrap_or(0.0),
        service_time: edge.service_time.unwrap_or(0.0),
        has_convoy_time: edge.convoy_time.is_some(),
        has_service_time: edge.service_time.is_some(),
        bars_convoy: edge.bars_convoy,
        bars_service: edge.bars_service,
    };
    msg::RoadGraph {
        header: header(now, graph.frame()),
        vertices: graph.vertices().iter().cloned().map(vertex).collect(),
        edges: graph.edges().iter().map(edge).collect(),
    }
}

pub(crate) fn site_map_message(graph: &RoadGraph, now: f64) -> msg::SiteMap {
    let has_more = |it: &&Vertex| it.zone.is_some() || it.no_parking || !it.names.is_empty();
    let place = |vertex: &Vertex| msg::Place {
        vertex: vertex.id.clone(),
        zone: vertex.zone.clone().unwrap_or_default(),
        no_parking: vertex.no_parking,
        names: vertex.names.clone(),
    };
    let lane = |(edge, it): (u32, &Edge)| Some(msg::LaneZone { edge, zone: it.zone.clone()? });
    msg::SiteMap {
        graph: graph_message(graph, now),
        places: graph.vertices().iter().filter(has_more).map(place).collect(),
        lanes: (0..).zip(graph.edges()).filter_map(lane).collect(),
    }
}

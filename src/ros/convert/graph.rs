//! `RoadGraph` messages.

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
    #[error(transparent)]
    Whole(#[from] ModelError),
}

pub(crate) fn graph_from(message: msg::RoadGraph) -> Result<RoadGraph, GraphError> {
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
    for (index, msg::Vertex { id, x, y, level }) in message.vertices.into_iter().enumerate() {
        builder
            .add_vertex(Vertex { level, ..Vertex::new(id, x, y) })
            .map_err(at("vertices", index))?;
    }
    for (index, edge) in message.edges.iter().enumerate() {
        let edge = edge_from(edge, &builder).map_err(at("edges", index))?;
        builder.add_edge(edge).map_err(at("edges", index))?;
    }
    Ok(builder.build()?)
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

pub(crate) fn graph_message(graph: &RoadGraph, now: f64) -> msg::RoadGraph {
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

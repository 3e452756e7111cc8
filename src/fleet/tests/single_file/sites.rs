//! Sites to drive on.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::model::{Edge, GraphBuilder, Problem, RoadGraph, Traffic, Vehicle, Vertex, VertexId};

/// A vertex for each character but blanks, `pitch` metres apart, joined to its four neighbours.
/// A letter names its vertex. Any other is named `column_row`, and nobody parks on a `+`.
pub(super) fn drawn(rows: &[impl AsRef<str>], pitch: f64) -> Arc<RoadGraph> {
    let mut graph = GraphBuilder::new();
    draw(&mut graph, rows, pitch, "");
    Arc::new(graph.build().unwrap())
}

/// Drawn levels, one above the other. Each has a `#`: its stop of the lift, which is one zone.
pub(super) fn stacked(levels: &[(&str, &[&str])], pitch: f64) -> Arc<RoadGraph> {
    let (mut graph, mut below) = (GraphBuilder::new(), None);
    for (level, rows) in levels {
        draw(&mut graph, rows, pitch, level);
        let stop = graph.find(&format!("lift{level}")).unwrap();
        if let Some(below) = below.replace(stop) {
            graph.add_edge(Edge { extra_time: 6.0, ..Edge::new(below, stop) }).unwrap();
        }
    }
    Arc::new(graph.build().unwrap())
}

fn draw(graph: &mut GraphBuilder, rows: &[impl AsRef<str>], pitch: f64, level: &str) {
    let mut cells = BTreeMap::new();
    for (row, text) in (0..).zip(rows) {
        for (column, sign) in (0..).zip(text.as_ref().chars()).filter(|(_, sign)| *sign != ' ') {
            let id = match sign {
                '#' => format!("lift{level}"),
                _ if sign.is_alphabetic() => sign.to_string(),
                _ => format!("{column}_{row}{level}"),
            };
            let vertex = Vertex {
                level: level.to_owned(),
                zone: (sign == '#').then(|| "lift".to_owned()),
                no_parking: "+#".contains(sign),
                ..Vertex::new(id, pitch * f64::from(column), -pitch * f64::from(row))
            };
            let vertex = graph.add_vertex(vertex).unwrap();
            cells.insert((column, row), vertex);
            for neighbour in
                [(column - 1, row), (column, row - 1)].iter().filter_map(|it| cells.get(it))
            {
                graph.add_edge(Edge::new(*neighbour, vertex)).unwrap();
            }
        }
    }
}

/// Aisles of `length` cells between two cross aisles, with a bay at both ends of each.
/// Also returns the bays. `gap` is the cells from one aisle to the next, and a bay's depth.
pub(super) fn warehouse(
    aisles: usize,
    length: usize,
    gap: usize,
    pitch: f64,
) -> (Arc<RoadGraph>, Vec<VertexId>) {
    let width = (aisles - 1) * gap + 1;
    let comb: String = (0..width).map(|column| if column % gap == 0 { '.' } else { ' ' }).collect();
    let cross = "+".repeat(width);
    let rows = [(&comb, gap), (&cross, 1), (&comb, length), (&cross, 1), (&comb, gap)];
    let rows: Vec<_> = rows.into_iter().flat_map(|(row, count)| vec![row; count]).collect();
    let graph = drawn(&rows, pitch);
    let bays = graph.vertex_ids().filter(|&vertex| graph.lanes_from(vertex).len() == 1).collect();
    (graph, bays)
}

/// Convoys `tug0`, `tug1`, ... and service vehicles `sweeper0`, ... on their starts.
pub(super) fn fleet_on(
    graph: &Arc<RoadGraph>,
    convoys: &[VertexId],
    service: &[VertexId],
) -> Problem {
    let convoy = |index: usize| {
        let mut convoy = Vehicle::convoy(convoys[index]);
        convoy.name = format!("tug{index}");
        convoy
    };
    let mut problem = Problem::new(Arc::clone(graph), convoy(0), convoys[0]).unwrap();
    for (index, &start) in convoys.iter().enumerate().skip(1) {
        problem.add_convoy(convoy(index), start).unwrap();
    }
    for (index, &start) in service.iter().enumerate() {
        problem.add_service_vehicle(Vehicle::service(format!("sweeper{index}"), start)).unwrap();
    }
    problem.set_traffic(Traffic::default());
    problem
}

/// The same with a letter for each start.
pub(super) fn lettered(graph: &Arc<RoadGraph>, convoys: &str, service: &str) -> Problem {
    let find = |letters: &str| {
        letters.chars().map(|it| graph.find(&it.to_string()).unwrap()).collect::<Vec<_>>()
    };
    fleet_on(graph, &find(convoys), &find(service))
}

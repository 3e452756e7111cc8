//! Seeded sites for whole missions.

use std::path::Path;

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::formats::read_scenario;
use crate::model::{Edge, GraphBuilder, Impediment, Problem, RoadGraph, Vehicle, Vertex, VertexId};

pub(super) fn warehouse() -> Problem {
    read_scenario(Path::new("examples/warehouse.yaml")).unwrap()
}

/// The warehouse's graph or a crooked grid, with impediments and one to three service vehicles.
pub(super) fn random_site(random: &mut ChaCha8Rng) -> Problem {
    let graph =
        if random.random_bool(0.25) { warehouse().graph().clone() } else { grid(random).into() };
    let vertices: Vec<VertexId> = graph.vertex_ids().collect();
    let (start, goal) = loop {
        let [start, goal] = [(); 2].map(|()| *vertices.choose(random).unwrap());
        if (graph.vertex(start).position() - graph.vertex(goal).position()).norm() > 16.0 {
            break (start, goal);
        }
    };
    let mut convoy = Vehicle::convoy(start);
    convoy.speed = random.random_range(0.4..0.8);
    let mut problem = Problem::new(graph.clone(), convoy, goal).unwrap();
    for index in 0..random.random_range(1..=3) {
        // Often where it is most in the way.
        let anywhere = *vertices.choose(random).unwrap();
        let at = *[start, goal, anywhere, anywhere].choose(random).unwrap();
        let mut vehicle = Vehicle::service(format!("helper{index}"), at);
        vehicle.speed = random.random_range(1.0..1.5);
        problem.add_service_vehicle(vehicle).unwrap();
    }
    for edge in graph.edges() {
        if random.random_bool(0.35) {
            problem.add_impediment(random_impediment(random, edge.from, edge.to)).unwrap();
        }
    }
    problem
}

pub(super) fn random_impediment(random: &mut ChaCha8Rng, a: VertexId, b: VertexId) -> Impediment {
    let delays = (random.random_range(10.0..80.0), random.random_range(2.0..12.0));
    Impediment {
        blocks_convoy: random.random_bool(0.3),
        ..Impediment::new(a, b, delays.0, delays.1)
    }
}

/// With diagonals, slow lanes, one-way lanes, and lanes cut into pieces as short as a metre.
fn grid(random: &mut ChaCha8Rng) -> RoadGraph {
    let (columns, rows) = (random.random_range(4..=6), random.random_range(2..=4));
    let mut graph = GraphBuilder::new();
    let mut corners = Vec::new();
    for index in 0..columns * rows {
        let [x, y] = [index % columns, index / columns]
            .map(|place| 7.0 * place as f64 + random.random_range(-1.0..1.0));
        corners.push((graph.add_vertex(Vertex::new(format!("v{index}"), x, y)).unwrap(), x, y));
    }
    for index in 0..columns * rows {
        let (column, row) = (index % columns, index / columns);
        let (has_right, has_above) = (column + 1 < columns, row + 1 < rows);
        let has_diagonal = has_right && has_above && random.random_bool(0.15);
        let neighbours = [(has_right, 1), (has_above, columns), (has_diagonal, columns + 1)];
        for (_, step) in neighbours.into_iter().filter(|&(exists, _)| exists) {
            let ((from, x, y), (to, far_x, far_y)) = (corners[index], corners[index + step]);
            // The outer columns and all rows stay two-way, so every vertex can be reached.
            let one_way = step > 1 && column > 0 && has_right && random.random_bool(0.3);
            let speed_limit = random.random_bool(0.1).then_some(0.6);
            let mut ends = vec![from, to];
            if random.random_bool(0.2) {
                let share = random.random_range(0.15..0.85);
                let middle = Vertex::new(
                    format!("v{index}_{step}"),
                    x + share * (far_x - x),
                    y + share * (far_y - y),
                );
                ends.insert(1, graph.add_vertex(middle).unwrap());
            }
            for ends in ends.windows(2) {
                graph
                    .add_edge(Edge { one_way, speed_limit, ..Edge::new(ends[0], ends[1]) })
                    .unwrap();
            }
        }
    }
    graph.build().unwrap()
}

//! Missions with many repairs: a share of the roads block the convoy, and take 5 to 30 s to repair.

use std::collections::HashMap;

use assisted_planner::model::{
    Edge, GraphBuilder, Impediment, Problem, RoadGraph, Vehicle, Vertex,
};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const FAST: f64 = 1.5;

/// Who repairs.
#[derive(Clone, Copy)]
enum Crew {
    /// So many, at this speed.
    Alike(usize, f64),
    /// So many, each for a kind of its own.
    Specialists(usize),
}

/// Six one-way aisles, then one long corridor with bays: the shape of Nav2's sample warehouse.
pub fn one_way_site(seed: u64) -> Problem {
    let is_floor = |x: i32, y: i32| {
        matches!(
            (x, y),
            (0..=5, 0..=5) | (0, 6) | (8, 7..=9) | (0..=8, 7 | 10) | (2 | 4 | 6, 8 | 11)
        )
    };
    let lane = |(x, y): (i32, i32), is_across: bool| match (y, is_across) {
        (1..=4 | 8 | 11, true) => None,
        (1..=5, false) if x % 2 == 0 => Some(Lane::Onward),
        (1..=5, false) => Some(Lane::Back),
        _ => Some(Lane::TwoWay),
    };
    mission(cells((9, 12), 4.0, is_floor, lane), ["3_0", "0_10"], 0.6, Crew::Alike(3, FAST), seed)
}

pub fn slow_vehicle(seed: u64) -> Problem {
    mission(grid(15), ["0_0", "14_14"], 0.6, Crew::Alike(1, 0.4), seed)
}

pub fn specialists(seed: u64) -> Problem {
    mission(grid(15), ["0_0", "14_14"], 0.6, Crew::Specialists(3), seed)
}

pub fn five_vehicles(seed: u64) -> Problem {
    mission(grid(30), ["0_0", "29_29"], 0.6, Crew::Alike(5, FAST), seed)
}

/// 5,699 one-metre cells: 10 × 20 shelves of 10 × 2, with aisles 1 wide.
pub fn warehouse(seed: u64) -> Problem {
    let is_floor = |x: i32, y: i32| !(25..134).contains(&x) || (x - 25) % 11 == 10 || y % 3 == 0;
    let graph = cells((159, 61), 1.0, is_floor, |_, _| Some(Lane::TwoWay));
    mission(graph, ["0_0", "158_60"], 0.3, Crew::Alike(4, FAST), seed)
}

fn grid(side: i32) -> RoadGraph {
    cells((side, side), 5.0, |_, _| true, |_, _| Some(Lane::TwoWay))
}

enum Lane {
    TwoWay,
    Onward,
    Back,
}

/// `lane` says what joins a cell to the one before it, across or along.
fn cells(
    (columns, rows): (i32, i32),
    metres: f64,
    is_floor: impl Fn(i32, i32) -> bool,
    lane: impl Fn((i32, i32), bool) -> Option<Lane>,
) -> RoadGraph {
    let (mut graph, mut ids) = (GraphBuilder::new(), HashMap::new());
    let all = (0..rows).flat_map(|y| (0..columns).map(move |x| (x, y)));
    for (x, y) in all.filter(|&(x, y)| is_floor(x, y)) {
        let vertex = Vertex::new(format!("{x}_{y}"), f64::from(x) * metres, f64::from(y) * metres);
        let here = graph.add_vertex(vertex).unwrap();
        ids.insert((x, y), here);
        for (before, is_across) in [((x - 1, y), true), ((x, y - 1), false)] {
            let Some((&other, lane)) = ids.get(&before).zip(lane((x, y), is_across)) else {
                continue;
            };
            let mut edge = match lane {
                Lane::Back => Edge::new(here, other),
                Lane::TwoWay | Lane::Onward => Edge::new(other, here),
            };
            edge.one_way = !matches!(lane, Lane::TwoWay);
            graph.add_edge(edge).unwrap();
        }
    }
    graph.build().unwrap()
}

fn mission(graph: RoadGraph, ends: [&str; 2], share: f64, crew: Crew, seed: u64) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let [start, goal] = ends.map(|id| graph.find(id).unwrap());
    let (edges, vertices) = (graph.edges().to_vec(), graph.vertex_ids().collect::<Vec<_>>());
    let mut problem = Problem::new(graph, Vehicle::convoy(start), goal).unwrap();
    let (count, pace, has_kinds) = match crew {
        Crew::Alike(count, pace) => (count, pace, false),
        Crew::Specialists(count) => (count, FAST, true),
    };
    for index in sample(&mut random, edges.len(), (share * edges.len() as f64).round() as usize) {
        let delay = f64::from(random.random_range(5..=30));
        let mut impediment = Impediment::new(edges[index].from, edges[index].to, 0.0, delay);
        impediment.blocks_convoy = true;
        impediment.kind = has_kinds.then(|| format!("kind{}", random.random_range(0..count)));
        problem.add_impediment(impediment).unwrap();
    }
    for number in 0..count {
        let parked = vertices[random.random_range(0..vertices.len())];
        let mut vehicle = Vehicle::service(format!("service{number}"), parked);
        (vehicle.speed, vehicle.repairs) = (pace, has_kinds.then(|| vec![format!("kind{number}")]));
        problem.add_service_vehicle(vehicle).unwrap();
    }
    problem
}

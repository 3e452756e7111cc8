//! Seeded sites and missions, in the style of the public benchmarks and of users' maps.

use std::collections::HashMap;
use std::sync::Arc;

use assisted_planner::instances::{Grid, Impeded};
use assisted_planner::model::{
    Edge, GraphBuilder, Impediment, Problem, RoadGraph, Traffic, Vehicle, Vertex, VertexId,
};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn lane(from: VertexId, to: VertexId, metres: f64) -> Edge {
    let mut edge = Edge::new(from, to);
    (edge.convoy_time, edge.service_time) = (Some(metres / 0.5), Some(metres / 1.5));
    edge
}

/// The free one-metre cells that can be reached from the first.
fn cells(columns: i32, rows: i32, is_free: impl Fn(i32, i32) -> bool) -> Arc<RoadGraph> {
    let is_free =
        |&(x, y): &(i32, i32)| (0..columns).contains(&x) && (0..rows).contains(&y) && is_free(x, y);
    let mut pending = vec![(0..columns).map(|x| (x, rows / 2)).find(is_free).unwrap()];
    let mut reached = std::collections::BTreeSet::new();
    while let Some((x, y)) = pending.pop() {
        if reached.insert((y, x)) {
            pending.extend(
                [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].into_iter().filter(is_free),
            );
        }
    }
    let (mut graph, mut ids) = (GraphBuilder::new(), HashMap::new());
    for (y, x) in reached {
        let here = graph.add_vertex(Vertex::new(format!("{x}_{y}"), x.into(), y.into())).unwrap();
        ids.insert((x, y), here);
        for &other in [(x - 1, y), (x, y - 1)].iter().filter_map(|cell| ids.get(cell)) {
            graph.add_edge(lane(other, here, 1.0)).unwrap();
        }
    }
    Arc::new(graph.build().unwrap())
}

/// Shelves of 10 × 2 m between two open floors.
fn warehouse(across: i32, down: i32, aisle: i32, apron: i32) -> Arc<RoadGraph> {
    let shelved = across * (10 + aisle) - aisle;
    cells(shelved + 2 * apron, down * (2 + aisle) + aisle, |x, y| {
        !(0..shelved).contains(&(x - apron))
            || (x - apron) % (10 + aisle) >= 10
            || y % (2 + aisle) < aisle
    })
}

/// 5,699 vertices; two vehicles cannot pass in an aisle.
pub fn narrow_warehouse() -> Arc<RoadGraph> {
    warehouse(10, 20, 1, 25)
}

/// 38,756 vertices, with aisles 2 m wide.
pub fn large_warehouse() -> Arc<RoadGraph> {
    warehouse(20, 40, 2, 50)
}

/// 32 × 32 cells, a fifth of them taken.
pub fn cluttered_floor(seed: u64) -> Arc<RoadGraph> {
    let taken = sample(&mut ChaCha8Rng::seed_from_u64(seed), 1024, 205).into_vec();
    let floor = cells(32, 32, |x, y| !taken.contains(&((32 * y + x) as usize)));
    if floor.vertices().len() > 700 { floor } else { cluttered_floor(seed + 1000) }
}

/// 120 places along corridors, with dead ends and a dozen loops, as in a drawn route graph.
pub fn corridors(seed: u64) -> Arc<RoadGraph> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (mut graph, mut places) = (GraphBuilder::new(), Vec::<((i32, i32), VertexId)>::new());
    let (mut lanes, mut loops) = (Vec::new(), 0);
    places.push(((0, 0), graph.add_vertex(Vertex::new("0", 0.0, 0.0)).unwrap()));
    while places.len() < 120 {
        let back = if random.random_bool(0.7) { 0 } else { random.random_range(0..places.len()) };
        let ((x, y), from) = places[places.len() - 1 - back];
        let next = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)][random.random_range(0..4)];
        let to = match places.iter().find(|place| place.0 == next) {
            Some(&(_, to)) if lanes.contains(&(from.min(to), from.max(to))) => continue,
            Some(_) if loops * 10 >= places.len() => continue,
            Some(&(_, to)) => {
                loops += 1;
                to
            }
            None => {
                let vertex = Vertex::new(
                    places.len().to_string(),
                    4.0 * f64::from(next.0),
                    4.0 * f64::from(next.1),
                );
                places.push((next, graph.add_vertex(vertex).unwrap()));
                places[places.len() - 1].1
            }
        };
        lanes.push((from.min(to), from.max(to)));
        graph.add_edge(lane(from, to, random.random_range(4.0..7.0))).unwrap();
    }
    Arc::new(graph.build().unwrap())
}

/// Random starts and goals in single file. A share of the roads blocks convoys, and takes 5 to 30 s to clear.
pub fn missions(
    graph: &Arc<RoadGraph>,
    (convoys, services): (usize, usize),
    blocked: f64,
    seed: u64,
) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let vertices: Vec<VertexId> = graph.vertex_ids().collect();
    let mut some = |count| {
        sample(&mut random, vertices.len(), count).iter().map(|it| vertices[it]).collect::<Vec<_>>()
    };
    let (starts, goals) = (some(convoys + services), some(convoys));
    let convoy = |number: usize| {
        let mut convoy = Vehicle::convoy(starts[number]);
        convoy.name = format!("convoy{number}");
        convoy
    };
    let mut problem = Problem::new(Arc::clone(graph), convoy(0), goals[0]).unwrap();
    (1..convoys).for_each(|number| problem.add_convoy(convoy(number), goals[number]).unwrap());
    for (number, &start) in starts[convoys..].iter().enumerate() {
        problem.add_service_vehicle(Vehicle::service(format!("service{number}"), start)).unwrap();
    }
    let edges = graph.edges();
    for index in sample(&mut random, edges.len(), (blocked * edges.len() as f64).round() as usize) {
        let mut impediment = Impediment::new(
            edges[index].from,
            edges[index].to,
            0.0,
            random.random_range(5..=30).into(),
        );
        impediment.blocks_convoy = true;
        problem.add_impediment(impediment).unwrap();
    }
    problem.set_traffic(Traffic::default());
    problem
}

/// The paper's 10 × 10 grid in single file. Its impediments block the convoy, or only delay it.
pub fn paper_grid(blocks: bool, seed: u64) -> Problem {
    let paper = Grid::new(10, 10, Impeded::Fraction(0.5)).problem(seed).unwrap();
    if paper.vehicles()[1].start == paper.convoy().start {
        return paper_grid(blocks, seed + 1000);
    }
    let mut problem =
        Problem::new(Arc::clone(paper.graph()), paper.convoy().clone(), paper.goal()).unwrap();
    problem.add_service_vehicle(paper.vehicles()[1].clone()).unwrap();
    for mut impediment in paper.impediments().iter().cloned() {
        impediment.blocks_convoy = blocks;
        problem.add_impediment(impediment).unwrap();
    }
    problem.set_traffic(Traffic::default());
    problem
}

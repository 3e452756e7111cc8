//! A warehouse of 38,756 one-metre cells: 20 × 40 shelves of 10 × 2, with aisles 2 wide.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock};

use assisted_planner::model::{
    Edge, GraphBuilder, Impediment, Problem, RoadGraph, Vehicle, Vertex,
};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const COLUMNS: u32 = 338;
const ROWS: u32 = 162;
/// The open floor at each end.
const APRON: u32 = 50;

/// The convoy's and the service vehicle's, in seconds.
type Delays = (RangeInclusive<i32>, RangeInclusive<i32>);
const SPILLS: Delays = (120..=300, 5..=20);
const FALLEN_RACKS: Delays = (900..=1800, 120..=300);

static GRAPH: LazyLock<Arc<RoadGraph>> = LazyLock::new(|| {
    let is_shelf = |x: u32, y: u32| {
        (APRON..COLUMNS - APRON).contains(&x) && (x - APRON) % 12 < 10 && y % 4 >= 2
    };
    let (mut graph, mut cells) = (GraphBuilder::new(), HashMap::new());
    for (x, y) in
        (0..ROWS).flat_map(|y| (0..COLUMNS).map(move |x| (x, y))).filter(|&(x, y)| !is_shelf(x, y))
    {
        let here = graph.add_vertex(Vertex::new(format!("{x}_{y}"), x.into(), y.into())).unwrap();
        cells.insert((x, y), here);
        for &other in [(x.wrapping_sub(1), y), (x, y.wrapping_sub(1))]
            .iter()
            .filter_map(|cell| cells.get(cell))
        {
            let mut edge = Edge::new(other, here);
            (edge.convoy_time, edge.service_time) = (Some(3.0), Some(1.0));
            graph.add_edge(edge).unwrap();
        }
    }
    Arc::new(graph.build().unwrap())
});

/// 50 impediments anywhere.
pub fn scattered(seed: u64) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let edges = sample(&mut random, GRAPH.edges().len(), 50).into_iter().map(|i| &GRAPH.edges()[i]);
    problem(&mut random, edges, SPILLS)
}

/// Three lines of impediments among the shelves, each across every aisle.
pub fn three_lines(seed: u64) -> Problem {
    lines_of(SPILLS, seed)
}

/// The same, with repairs that keep the convoy waiting at every line.
pub fn three_heavy_lines(seed: u64) -> Problem {
    lines_of(FALLEN_RACKS, seed)
}

fn lines_of(delays: Delays, seed: u64) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let lines: Vec<u32> =
        sample(&mut random, 20, 3).iter().map(|shelf| APRON + 12 * shelf as u32 + 4).collect();
    let column = |vertex| GRAPH.vertex(vertex).x as u32;
    let cuts =
        |edge: &&Edge| column(edge.from) != column(edge.to) && lines.contains(&column(edge.from));
    problem(&mut random, GRAPH.edges().iter().filter(cuts), delays)
}

/// The convoy drives from one apron to the other. Its delays make help pay across the hall.
fn problem<'a>(
    random: &mut ChaCha8Rng,
    impeded: impl Iterator<Item = &'a Edge>,
    (convoy, service): Delays,
) -> Problem {
    let mut on_apron = |first: u32| {
        let cell =
            format!("{}_{}", first + random.random_range(0..APRON), random.random_range(0..ROWS));
        GRAPH.find(&cell).unwrap()
    };
    let (start, goal) = (on_apron(0), on_apron(COLUMNS - APRON));
    let mut problem = Problem::new(Arc::clone(&GRAPH), Vehicle::convoy(start), goal).unwrap();
    let parked = GRAPH.vertex_ids().nth(random.random_range(0..GRAPH.vertices().len())).unwrap();
    problem.add_service_vehicle(Vehicle::service("service", parked)).unwrap();
    for edge in impeded {
        let delays = (random.random_range(convoy.clone()), random.random_range(service.clone()));
        problem
            .add_impediment(Impediment::new(edge.from, edge.to, delays.0.into(), delays.1.into()))
            .unwrap();
    }
    problem
}

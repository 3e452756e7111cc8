//! Small problems with known optima, on which each bound is tested alone.

#[path = "../../tests/solver/exhaustive.rs"]
mod exhaustive;
#[path = "../../tests/solver/rough.rs"]
mod rough;

use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::shared::budget::Budget;
use super::shared::earliest::Earliest;
use super::shared::instance::Instance;
use super::shared::paths::measure_to_goal;
use super::{Options, Solver, solve};
use crate::model::{
    Edge, GraphBuilder, Impediment, Problem, Status, Time, Vehicle, Vertex, VertexId,
};

/// A grid whose roads mostly block the convoy, with times in proportion: the bounds are tight here,
/// so that one which is a little too high shows.
fn blocked_grid(seed: u64, columns: usize, rows: usize, crew: usize) -> Problem {
    const KINDS: [&str; 2] = ["spill", "pallet"];
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (mut graph, mut vertices, mut roads) = (GraphBuilder::new(), Vec::new(), Vec::new());
    let is_odd = random.random_bool(0.3);
    for index in 0..columns * rows {
        let here = graph.add_vertex(Vertex::new(format!("v{index}"), 0.0, 0.0)).unwrap();
        let left = (index % columns > 0).then(|| vertices[index - 1]);
        for other in left.into_iter().chain(index.checked_sub(columns).map(|i| vertices[i])) {
            let length = Some(f64::from(random.random_range(1..=2)));
            let one_way = is_odd && random.random_bool(0.2);
            graph.add_edge(Edge { one_way, length, ..Edge::new(other, here) }).unwrap();
            roads.push((other, here));
        }
        vertices.push(here);
    }
    let (convoy, goal) = (Vehicle::convoy(vertices[0]), vertices[vertices.len() - 1]);
    let mut problem = Problem::new(graph.build().unwrap(), convoy, goal).unwrap();
    problem.set_service_weight(*[1.0, 1.0, 0.25, 3.0].choose(&mut random).unwrap()).unwrap();
    let has_kinds = crew > 1 && random.random_bool(0.5);
    let longest = *[2, 6, 12].choose(&mut random).unwrap();
    for (from, to) in roads {
        let mut impediment =
            Impediment::new(from, to, 9.0, random.random_range(1..=longest).into());
        impediment.blocks_convoy = !(is_odd && random.random_bool(0.2));
        impediment.kind = KINDS.choose(&mut random).filter(|_| has_kinds).map(|&kind| kind.into());
        if random.random_bool(0.7) && problem.impediments().len() < 12 {
            problem.add_impediment(impediment).unwrap();
        }
    }
    for number in 0..crew {
        let mut vehicle =
            Vehicle::service(format!("s{number}"), *vertices.choose(&mut random).unwrap());
        vehicle.speed = *[1.0, 1.0, 0.25].choose(&mut random).unwrap();
        vehicle.available_at = if is_odd { random.random_range(0..6).into() } else { 0.0 };
        vehicle.repairs = KINDS.get(number).map(|&kind| vec![kind.into()]);
        problem.add_service_vehicle(vehicle).unwrap();
    }
    problem
}

/// In place of a kind: the lane is barred to the convoy.
const SERVICE_ONLY: &str = "service only";

/// From vertex 0 to `goal`. A lane has its ends, its length, and the delay and kind of what blocks it.
fn drawn(lanes: &[(u32, u32, f64, f64, &str)], goal: u32, vehicles: &[Vehicle]) -> Problem {
    let mut graph = GraphBuilder::new();
    for index in 0..=lanes.iter().map(|lane| lane.0.max(lane.1)).max().unwrap() {
        graph.add_vertex(Vertex::new(format!("v{index}"), 0.0, 0.0)).unwrap();
    }
    for &(from, to, length, _, kind) in lanes {
        let edge = Edge::new(VertexId(from), VertexId(to));
        let bars_convoy = kind == SERVICE_ONLY;
        graph.add_edge(Edge { length: Some(length), bars_convoy, ..edge }).unwrap();
    }
    let mut problem =
        Problem::new(graph.build().unwrap(), vehicles[0].clone(), VertexId(goal)).unwrap();
    for &(from, to, _, delay, kind) in lanes.iter().filter(|lane| lane.3 > 0.0) {
        let plain = Impediment::new(VertexId(from), VertexId(to), 0.0, delay);
        let kind = (!kind.is_empty()).then(|| kind.to_owned());
        problem.add_impediment(Impediment { blocks_convoy: true, kind, ..plain }).unwrap();
    }
    for vehicle in &vehicles[1..] {
        problem.add_service_vehicle(vehicle.clone()).unwrap();
    }
    problem
}

/// What random problems seldom have.
fn rare_problems() -> [Problem; 4] {
    let convoy = |speed, available_at| {
        let mut convoy = Vehicle::convoy(VertexId(0));
        (convoy.speed, convoy.available_at) = (speed, available_at);
        convoy
    };
    let service = |kind: &str, start| {
        let mut vehicle = Vehicle::service(kind, VertexId(start));
        (vehicle.speed, vehicle.repairs) = (1.0, Some(vec![kind.to_owned()]));
        vehicle
    };
    // Two specialists share one repair on their way out of the depot at 5.
    let depot = [
        (0, 1, 1.0, 1.0, "spill"),
        (1, 2, 40.0, 0.0, ""),
        (2, 3, 1.0, 1.0, "pallet"),
        (4, 1, 20.0, 0.0, ""),
        (4, 2, 20.0, 0.0, ""),
        (5, 4, 1.0, 15.0, ""),
    ];
    // The vehicle hurries round the long repair to the convoy's first road, and comes back for it.
    let put_off = [
        (0, 1, 1.0, 1.0, ""),
        (1, 2, 2.0, 0.0, ""),
        (2, 3, 1.0, 10.0, ""),
        (3, 4, 6.0, 1.0, ""),
        (3, 1, 5.0, 0.0, ""),
    ];
    // The route falls, rises and falls again. One vehicle repairs its two high roads and one its
    // two low ones, so the rise lies in both their stretches.
    let interleaved = [
        (0, 1, 1.0, 1.0, ""),
        (1, 2, 10.0, 0.0, ""),
        (2, 3, 1.0, 30.0, ""),
        (3, 4, 10.0, 0.0, ""),
        (4, 5, 1.0, 30.0, ""),
        (5, 6, 10.0, 0.0, ""),
        (6, 7, 1.0, 1.0, ""),
        (5, 1, 1.0, 0.0, SERVICE_ONLY),
        (3, 6, 1.0, 0.0, SERVICE_ONLY),
    ];
    // The vehicle's short cut to its second road leads back over the first, through the convoy's home.
    let through_home = [
        (0, 1, 1.0, 60.0, ""),
        (1, 2, 10.0, 0.0, ""),
        (2, 3, 1.0, 1.0, ""),
        (0, 2, 1.0, 0.0, SERVICE_ONLY),
    ];
    [
        drawn(&interleaved, 7, &[convoy(0.1, 100.0), service("high", 4), service("low", 2)]),
        drawn(&through_home, 3, &[convoy(0.5, 0.0), service("spill", 1)]),
        drawn(&depot, 3, &[convoy(0.25, 100.0), service("spill", 5), service("pallet", 5)]),
        drawn(&put_off, 4, &[convoy(0.1, 0.0), service("spill", 4)]),
    ]
}

fn unlimited() -> Options {
    Options { time_limit: Duration::MAX, ..Options::default() }
}

/// `None` where GPLA* proves nothing, and where no plan exists.
fn by_gpla_star(problem: &Problem) -> Option<Time> {
    let options = Options { solver: Solver::GplaStar, memory_limit: 4_000_000, ..unlimited() };
    solve(problem, &options)
        .ok()
        .filter(|plan| plan.status == Status::Optimal)
        .map(|plan| plan.cost)
}

/// A bound on the problems that it covers.
pub(super) type Bound = fn(&Instance, &Earliest, Time) -> Option<Time>;

/// Fails if a bound exceeds the optimum. Returns how often it met it.
fn check(problem: &Problem, optimum: Option<Time>, bound: Bound) -> usize {
    let budget = Budget::start(&unlimited());
    let mut instance = Instance::new(problem, &budget).unwrap();
    measure_to_goal(&mut instance).unwrap();
    instance.add_service_vehicles().unwrap();
    let Some(optimum) = optimum.filter(|_| !instance.crew().is_empty()) else { return 0 };
    let Some(found) = bound(&instance, &Earliest::new(&instance).unwrap(), optimum) else {
        return 0;
    };
    assert!(!optimum.beats(found), "{found:?} exceeds the optimum {optimum:?} of {problem:?}");
    usize::from(!found.beats(optimum))
}

pub(super) fn against_gpla_star(seeds: u64, bound: Bound) -> usize {
    let problems = |seed| {
        [
            blocked_grid(seed, 4, 3, 1),
            blocked_grid(seed, 9, 1, 1),
            blocked_grid(seed, 4, 2, 2),
            blocked_grid(seed, 8, 1, 2),
            blocked_grid(seed, 3, 2, 3),
            rough::problem(seed, 10, 1),
            rough::problem(seed, 7, 2),
            rough::with_long_repairs(&rough::problem(seed, 8, 1)),
            rough::with_long_repairs(&rough::problem(seed, 6, 2)),
        ]
    };
    let all = (0..seeds).into_par_iter().flat_map_iter(problems);
    all.map(|problem| check(&problem, by_gpla_star(&problem), bound)).sum::<usize>()
        + against_rare_problems(bound)
}

pub(super) fn against_rare_problems(bound: Bound) -> usize {
    let check = |problem: &Problem| check(problem, Some(by_gpla_star(problem).unwrap()), bound);
    rare_problems().iter().map(check).sum()
}

pub(super) fn against_exhaustive(seeds: u64, bound: Bound) -> usize {
    let problems = |seed| {
        [
            blocked_grid(seed, 3, 2, 1),
            blocked_grid(seed, 2, 2, 2),
            rough::problem(seed, 7, 1),
            rough::problem(seed, 5, 2),
        ]
    };
    let optimum = |problem: &Problem| exhaustive::optimum(problem).map(Time::from_seconds);
    let all = (0..seeds).into_par_iter().flat_map_iter(problems);
    all.map(|problem| check(&problem, optimum(&problem), bound)).sum()
}

//! What only the crate can ask for: a start on a spur, and a search without its second thread.

#[path = "../../benches/solver/hard.rs"]
#[expect(dead_code, reason = "the benchmark uses the other families")]
mod hard;

use std::time::{Duration, Instant};

use super::{Options, solve};
use crate::instances::{Grid, Impeded};
use crate::model::{Edge, GraphBuilder, Problem, RoadGraph, Status, Vehicle, Vertex, VertexId};

fn unlimited() -> Options {
    Options { time_limit: Duration::MAX, ..Options::default() }
}

fn spurs(spot: VertexId, lane: &Edge) -> [Edge; 2] {
    [(lane.from, 3.0), (lane.to, 8.0)].map(|(to, time)| Edge {
        one_way: true,
        convoy_time: Some(time),
        ..Edge::new(spot, to)
    })
}

fn starting_at(original: &Problem, graph: RoadGraph, start: VertexId) -> Problem {
    let mut problem = Problem::new(graph, Vehicle::convoy(start), original.goal()).unwrap();
    for vehicle in original.service_vehicles() {
        problem.add_service_vehicle(vehicle.clone()).unwrap();
    }
    for impediment in original.impediments() {
        problem.add_impediment(impediment.clone()).unwrap();
    }
    problem
}

fn on_a_spur(original: &Problem, lane: usize) -> Problem {
    let mut graph = RoadGraph::clone(original.graph());
    let spot = graph.add_spot(Vertex::new("spot", 0.0, 0.0));
    for spur in spurs(spot, &original.graph().edges()[lane]) {
        graph.add_spur(spur).unwrap();
    }
    starting_at(original, graph, spot)
}

#[test]
fn a_start_on_a_spur_costs_what_it_does_on_a_copy_of_the_map() {
    for seed in 0..40 {
        let original = Grid::new(5, 5, Impeded::Fraction(0.5)).problem(seed).unwrap();
        let (map, lane, mut copy) = (original.graph(), seed as usize, GraphBuilder::new());
        for vertex in map.vertices() {
            copy.add_vertex(vertex.clone()).unwrap();
        }
        let spot = copy.add_vertex(Vertex::new("spot", 0.0, 0.0)).unwrap();
        let spurs = spurs(spot, &map.edges()[lane]);
        for edge in map.edges().iter().chain(&spurs) {
            copy.add_edge(edge.clone()).unwrap();
        }
        let (copied, laid_over) =
            (starting_at(&original, copy.build().unwrap(), spot), on_a_spur(&original, lane));
        assert!(std::ptr::eq(laid_over.graph().vertices(), map.vertices()));
        let cost = |problem| solve(problem, &unlimited()).unwrap().cost;
        assert_eq!(cost(&laid_over), cost(&copied), "seed {seed}");
    }
}

#[test]
#[ignore = "a benchmark: cargo test --release --lib mid_lane_benchmark -- --ignored --nocapture"]
fn mid_lane_benchmark() {
    // With nothing to repair, the set-up is most of the search.
    let original = Grid::new(200, 200, Impeded::Fraction(0.0)).problem(0).unwrap();
    let at_vertex = || starting_at(&original, RoadGraph::clone(original.graph()), VertexId(0));
    let seconds = |problem: &dyn Fn() -> Problem| {
        let started = Instant::now();
        solve(&problem(), &unlimited()).unwrap();
        started.elapsed().as_secs_f64()
    };
    let pairs = (0..50).map(|_| [seconds(&at_vertex), seconds(&|| on_a_spur(&original, 0))]);
    let [vertex, lane] = pairs.fold([f64::MAX; 2], |[a, b], [c, d]| [a.min(c), b.min(d)]);
    println!("{vertex:.4} s from a vertex, {lane:.4} s from mid-lane: {:.2}", lane / vertex);
    assert!(lane <= 1.2 * vertex);
}

/// Only the sideline's bound proves these, and the count of labels shows when it was taken up.
#[test]
fn a_long_search_gives_the_same_plan_every_run_and_the_same_cost_on_one_thread() {
    for seed in 0..3 {
        let problem = hard::slow_vehicle(seed);
        let plan =
            |second_thread| solve(&problem, &Options { second_thread, ..unlimited() }).unwrap();
        let [first, alone] = [true, false].map(plan);
        assert_eq!((alone.status, alone.cost), (Status::Optimal, first.cost));
        for _ in 0..3 {
            let again = plan(true);
            assert_eq!(
                (&again.routes, again.labels_extended),
                (&first.routes, first.labels_extended)
            );
        }
    }
}

//! Plans for vehicles that are already driving.

use std::sync::Arc;
use std::time::Duration;

use super::exhaustive::optimum;
use super::rough;
use crate::model::{
    Edge, GraphBuilder, Impediment, Problem, Time, Traffic, Vehicle, Vertex, VertexId, replay,
};
use crate::solver::Options;
use crate::solver::traffic::replan::Replanned;
use crate::solver::traffic::{Aim, Aisles, Duty, Effort, Stuck, replan};

/// A corridor from 0 to 5, with the sidings 6 and 7 at 2. Every leg takes a convoy 2 s.
fn corridor(convoys: &[(u32, u32)]) -> Problem {
    let mut graph = GraphBuilder::new();
    for (id, (x, y)) in (0..6).map(|x| (x, 0)).chain([(2, 1), (2, -1)]).enumerate() {
        graph.add_vertex(Vertex::new(id.to_string(), x.into(), y.into())).unwrap();
    }
    for (from, to) in (0..5).map(|it| (it, it + 1)).chain([(2, 6), (2, 7)]) {
        graph.add_edge(Edge::new(VertexId(from), VertexId(to))).unwrap();
    }
    let convoy = |start| ready_at(0.0, Vehicle::convoy(VertexId(start)));
    let mut problem =
        Problem::new(graph.build().unwrap(), convoy(convoys[0].0), VertexId(convoys[0].1)).unwrap();
    convoys[1..]
        .iter()
        .for_each(|&(start, goal)| problem.add_convoy(convoy(start), VertexId(goal)).unwrap());
    problem.set_traffic(Traffic::default());
    problem
}

fn ready_at(seconds: f64, mut vehicle: Vehicle) -> Vehicle {
    (vehicle.name, vehicle.available_at) = (format!("from{}", vehicle.start.0), seconds);
    vehicle
}

fn duty(aim: Aim) -> Duty {
    Duty { aim, claims: Vec::new(), route: None }
}

fn plan(problem: &Problem, duties: &[Duty], min_gain: f64) -> Replanned {
    let options = Options { time_limit: Duration::MAX, ..Options::default() };
    let aisles = Aisles::new(Arc::clone(problem.graph()), problem.traffic(), &options).unwrap();
    replan(&aisles, problem, duties, &options, Effort { steps: 3000, min_gain, seed: 1 }).unwrap()
}

#[test]
fn a_convoy_that_only_a_standing_one_blocks_names_it_and_stops_nobody() {
    let problem = corridor(&[(1, 5), (4, 4), (3, 0)]);
    let found = plan(&problem, &[Aim::Arrive, Aim::Stay, Aim::Arrive].map(duty), 0.0);
    let blocker = Some((1, VertexId(4)));
    assert_eq!(found.stuck, [Stuck { vehicle: 0, is_cut_off: false, blocker, impediment: None }]);
    assert_eq!(found.routes[1].waypoints.len(), 1);
    assert_eq!(found.routes[2].waypoints.last().unwrap().vertex, VertexId(0));
}

#[test]
fn a_closed_road_cuts_off_whoever_stands_about() {
    let mut problem = corridor(&[(0, 5)]);
    let closed =
        Impediment { blocks_convoy: true, ..Impediment::new(VertexId(3), VertexId(4), 0.0, 1.0) };
    problem.add_impediment(closed).unwrap();
    assert!(plan(&problem, &[duty(Aim::Arrive)], 0.0).stuck[0].is_cut_off);
}

#[test]
fn nobody_enters_a_stretch_before_it_is_forecast_to_be_left() {
    let mut problem = corridor(&[(0, 5)]);
    let sweeper = ready_at(30.0, Vehicle::service("", VertexId(6)));
    problem.add_service_vehicle(sweeper).unwrap();
    let leaving = Duty { claims: vec![(2, Time::from_seconds(30.0))], ..duty(Aim::Serve) };
    let found = plan(&problem, &[duty(Aim::Arrive), leaving], 0.0);
    assert_eq!(found.routes[0].arrival(), Time::from_seconds(38.0));
}

#[test]
fn a_late_vehicle_loses_its_turn_only_for_enough_gain() {
    // Both need vertex 2, and the one in the siding is 100 s late.
    let graph = Arc::clone(corridor(&[(0, 0)]).graph());
    let late = ready_at(100.0, Vehicle::convoy(VertexId(6)));
    let mut problem = Problem::new(graph, late, VertexId(3)).unwrap();
    problem.add_convoy(Vehicle::convoy(VertexId(7)), VertexId(1)).unwrap();
    problem.set_traffic(Traffic::default());
    let mut routes = plan(&problem, &[Aim::Arrive, Aim::Arrive].map(duty), 0.0).routes;
    routes[1].waypoints[0].depart = routes[0].arrival();
    let duties: Vec<Duty> =
        routes.into_iter().map(|it| Duty { route: Some(it), ..duty(Aim::Arrive) }).collect();
    let second_arrives = |min_gain| plan(&problem, &duties, min_gain).routes[1].arrival().seconds();
    assert_eq!((second_arrives(103.0), second_arrives(105.0)), (4.0, 108.0));
}

#[test]
fn a_fresh_start_finds_nearly_every_plan_and_each_is_sound() {
    let (mut possible, mut found) = (0, 0);
    for seed in 0..300 {
        let rough = rough::problem(seed, 7, [(1, 1), (2, 0), (2, 1)][seed as usize % 3]);
        let problem = &rough.problem;
        let aim =
            |vehicle| if vehicle < problem.convoys().len() { Aim::Arrive } else { Aim::Serve };
        let duties: Vec<Duty> = (0..problem.vehicles().len()).map(aim).map(duty).collect();
        let replanned = plan(problem, &duties, 0.0);
        if let Some(optimum) = optimum(&rough) {
            possible += 1;
            if replanned.stuck.is_empty() {
                found += 1;
                let cost = replay(problem, &replanned.routes)
                    .unwrap_or_else(|it| panic!("seed {seed}: {it}"));
                assert!(cost.seconds() >= optimum - 1e-9, "seed {seed}");
                assert!(
                    replanned.floors.into_iter().sum::<Time>().seconds() <= optimum + 1e-9,
                    "seed {seed}"
                );
            }
            assert!(replanned.stuck.iter().all(|stuck| !stuck.is_cut_off), "seed {seed}");
        }
    }
    assert!(found * 100 >= possible * 98 && possible > 100, "{found} of {possible}");
}

//! What is written reads back the same.

use assisted_planner::formats::{Syntax, graph_text, scenario_text};
use assisted_planner::model::{Edge, GraphBuilder, Impediment, Problem, Vehicle, Vertex};
use proptest::collection::{hash_set, vec};
use proptest::option::of;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::common::{map, scenario};

const AWKWARD: &[&str] = &[
    "007",
    "1e3",
    "no",
    "null",
    "~",
    "<<",
    " a ",
    "a: b",
    "a #b",
    "*a",
    "-",
    "\u{2028} a",
    "\u{ffff}",
];

fn name() -> impl Strategy<Value = String> {
    prop_oneof![select(AWKWARD).prop_map(str::to_owned), "[ -~]{1,6}", "[^\\p{Cc}]{1,4}"]
}

fn amount() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1e-300), 0.0..1e6]
}

fn speed() -> impl Strategy<Value = f64> {
    1e-3..1e3
}

prop_compose! {
    fn problem()(
        ids in hash_set(name(), 6).prop_map(|ids| { let mut ids = Vec::from_iter(ids); ids.sort(); ids }),
        places in vec((-1e9..1e9, amount(), of(name())), 1..6),
        frame in name(),
        edges in vec((any::<[Index; 2]>(), any::<[bool; 3]>(), vec(of(amount()), 4), of(speed())), 0..8),
        impediments in vec((amount(), amount(), any::<[bool; 2]>(), of(name()), of(amount())), 0..4),
        vehicles in vec((any::<Index>(), speed(), amount(), of(vec(name(), 0..3))), 1..5),
        goal: Index,
        weight in amount(),
    ) -> Problem {
        let mut builder = GraphBuilder::new();
        builder.set_frame(&frame).unwrap();
        let vertices: Vec<_> = ids.iter().zip(places).map(|(id, (x, y, level))| {
            let mut vertex = Vertex::new(id, x, y);
            vertex.level = level.unwrap_or_default();
            builder.add_vertex(vertex).unwrap()
        }).collect();
        let mut roads = Vec::new();
        for ([from, to], flags, amounts, speed_limit) in edges {
            let mut edge = Edge::new(*from.get(&vertices), *to.get(&vertices));
            [edge.one_way, edge.bars_convoy, edge.bars_service] = flags;
            (edge.length, edge.convoy_time, edge.service_time) = (amounts[0], amounts[1], amounts[2]);
            (edge.extra_time, edge.speed_limit) = (amounts[3].unwrap_or(0.0), speed_limit);
            roads.push((edge.to, edge.from));
            builder.add_edge(edge).unwrap();
        }
        let mut vehicles = vehicles.into_iter().enumerate().map(|(index, (start, speed, free, repairs))| {
            let start = *start.get(&vertices);
            let mut vehicle = if index == 0 { Vehicle::convoy(start) } else { Vehicle::service("", start) };
            (vehicle.speed, vehicle.available_at, vehicle.repairs) = (speed, free, repairs);
            vehicle.name.clone_from(&ids[index]);
            vehicle
        });
        let convoy = vehicles.next().unwrap();
        let mut problem = Problem::new(builder.build().unwrap(), convoy, *goal.get(&vertices)).unwrap();
        vehicles.for_each(|vehicle| problem.add_service_vehicle(vehicle).unwrap());
        for ((from, to), (convoy, service, blocks, kind, ends)) in roads.into_iter().zip(impediments) {
            let mut impediment = Impediment::new(from, to, convoy, service);
            [impediment.blocks_convoy, impediment.blocks_service] = blocks;
            (impediment.kind, impediment.repair_ends) = (kind, ends);
            if problem.impediment_between(from, to).is_none() {
                problem.add_impediment(impediment).unwrap();
            }
        }
        problem.set_service_weight(weight).unwrap();
        problem
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_is_lost(problem in problem()) {
        for syntax in [Syntax::Yaml, Syntax::Json] {
            prop_assert_eq!(&scenario(scenario_text(&problem, syntax))?, &problem);
            prop_assert_eq!(&map(graph_text(problem.graph(), syntax))?, &**problem.graph());
        }
    }
}

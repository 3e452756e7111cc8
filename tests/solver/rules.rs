//! Cases worked out by reasoning, each about one rule.

use assisted_planner::model::{Problem, Route, Time, replay};
use assisted_planner::solver::{Options, SolveError, Solver, solve};

use crate::exactness::optimal;
use crate::sketch::problem;

fn assert_optimum(problem: &Problem, cost: f64) {
    for &solver in Solver::ALL {
        assert_eq!(optimal(problem, solver).unwrap().cost, Time::from_seconds(cost), "{solver}");
    }
}

fn routes(problem: &Problem) -> Vec<Route> {
    optimal(problem, Solver::Auto).unwrap().routes
}

#[test]
fn a_service_vehicle_cannot_use_a_repair_from_the_future() {
    let rest = "impediments: [{from: 0, to: 2, convoy_delay: 5, service_delay: 7},
        {from: 2, to: 3, convoy_delay: 11, service_delay: 5}],
        convoy: {start: 0, goal: 3}, service_vehicles: [{start: 1}]";
    assert_optimum(&problem(&[(0, 1, 3, 2), (0, 2, 5, 1), (2, 3, 3, 1)], rest), 24.0);
}

fn overtaking() -> Problem {
    let rest = "impediments: [{from: 0, to: 1, convoy_delay: 4, service_delay: 5},
        {from: 1, to: 3, convoy_delay: 25, service_delay: 3}],
        convoy: {start: 0, goal: 3}, service_vehicles: [{start: 0}]";
    problem(&[(0, 1, 3, 1), (1, 2, 6, 2), (1, 3, 5, 1)], rest)
}

#[test]
fn a_service_vehicle_waits_for_the_convoy_and_then_overtakes() {
    assert_optimum(&overtaking(), 22.0);
    assert_eq!(routes(&overtaking())[1].waypoints[0].depart, Time::from_seconds(7.0));
}

#[test]
fn the_convoy_detours_to_help() {
    let rest = "impediments: [{from: 0, to: 1, convoy_delay: 40, service_delay: 1},
        {from: 0, to: 2, convoy_delay: 7, service_delay: 7}, {from: 1, to: 3, convoy_delay: 9, service_delay: 2}],
        convoy: {start: 0, goal: 3}, service_vehicles: [{start: 2}]";
    assert_optimum(&problem(&[(0, 1, 2, 1), (0, 2, 2, 1), (1, 3, 2, 1)], rest), 23.0);
}

#[test]
fn one_specialist_opens_the_way_for_another_and_a_third_stays_put() {
    let rest = "impediments: [{from: 0, to: 1, blocks_convoy: true, service_delay: 2, kind: spill},
        {from: 1, to: 2, blocks_convoy: true, service_delay: 3, kind: pallet}], convoy: {start: 0, goal: 1},
        service_vehicles: [{start: 2, repairs: [spill]}, {start: 2, repairs: [pallet]}, {start: 3}]";
    let problem = problem(&[(0, 1, 5, 1), (1, 2, 5, 1), (2, 3, 5, 50)], rest);
    // The pallet is gone at 4 and the spill at 8, so the convoy arrives at 13; each specialist works 4.
    assert_optimum(&problem, 21.0);
    assert_eq!(routes(&problem)[3].waypoints.len(), 1);
}

#[test]
fn a_repair_under_way_is_waited_for() {
    let rest = "impediments: [{from: 0, to: 1, convoy_delay: 30, repair_ends: 4}], convoy: {start: 0, goal: 1}";
    assert_optimum(&problem(&[(0, 1, 5, 1)], rest), 9.0);
}

#[test]
fn an_unreachable_goal_names_only_the_roads_that_cut_it_off() {
    let closed = "blocks_convoy: true, blocks_service: true";
    let rest = format!(
        "impediments: [{{from: 0, to: 1, blocks_convoy: true}}, {{from: 1, to: 2, {closed}}},
        {{from: 0, to: 3, {closed}}}], convoy: {{start: 0, goal: 2}}, service_vehicles: [{{start: 0}}]"
    );
    let cut_off = problem(&[(0, 1, 1, 1), (1, 2, 1, 1), (0, 3, 1, 1)], &rest);
    let apart = problem(&[(0, 1, 1, 1)], "convoy: {start: 0, goal: 2}");
    for (problem, expected) in [(cut_off, vec![("1".to_owned(), "2".to_owned())]), (apart, vec![])]
    {
        match solve(&problem, &Options::default()) {
            Err(SolveError::Unreachable { closed_roads, .. }) => assert_eq!(closed_roads, expected),
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn the_replay_catches_each_broken_rule() {
    type Damage = fn(&mut Vec<Route>);
    fn shift(route: &mut Route, seconds: f64) {
        route.waypoints[0].depart += Time::from_seconds(seconds);
        for waypoint in &mut route.waypoints[1..] {
            waypoint.arrive += Time::from_seconds(seconds);
            waypoint.depart += Time::from_seconds(seconds);
        }
    }
    let damages: [(Damage, &str); 9] = [
        (|routes| drop(routes.pop()), "there is not one route per vehicle"),
        (|routes| routes[1].waypoints.clear(), "the route is empty"),
        (|routes| routes[1].waypoints.reverse(), "it is not the vehicle's start"),
        (|routes| routes[0].waypoints.truncate(2), "the route does not end at the goal"),
        (
            |routes| routes[0].waypoints[1].edge = routes[0].waypoints[2].edge,
            "the edge does not lead here",
        ),
        (|routes| routes[0].waypoints[1].repairs = false, "the leg takes another time"),
        (|routes| shift(&mut routes[0], -1.0), "the leg starts before the last one has ended"),
        (|routes| shift(&mut routes[1], -1.0), "the road is entered before its repair ends"),
        (|routes| shift(&mut routes[1], 1.0), "the road is entered before its repair ends"),
    ];
    let problem = overtaking();
    assert_eq!(replay(&problem, &routes(&problem)), Ok(Time::from_seconds(22.0)));
    for (damage, rule) in damages {
        let mut routes = routes(&problem);
        damage(&mut routes);
        assert_eq!(replay(&problem, &routes).unwrap_err().rule, rule);
    }
}

#[test]
fn the_replay_refuses_instant_repairs_that_rely_on_themselves() {
    let rest = "impediments: [{from: 0, to: 1, blocks_convoy: true}],
        convoy: {start: 0, goal: 1}, service_vehicles: [{start: 0}]";
    let problem = problem(&[(0, 1, 0, 0)], rest);
    let mut routes = routes(&problem);
    let [start, mut across] = routes[1].waypoints[..] else { panic!("{routes:?}") };
    let mut back = across;
    (across.repairs, back.vertex) = (false, start.vertex);
    routes[1].waypoints = vec![start, across, back];
    assert_eq!(
        replay(&problem, &routes).unwrap_err().rule,
        "the road is entered before its repair ends"
    );
}

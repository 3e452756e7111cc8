//! Obstacles, a Nav2 that fails, and a robot that is not where it should be.

use super::bench::{Bench, place};
use crate::control::nav2::{GoalEvent, Request, Settings};
use crate::control::shared::geometry::Point;
use crate::model::condition::ConditionState;
use crate::model::orders::Change;
use crate::model::{Edge, GraphBuilder, Vertex};

fn driving(letters: &str) -> Bench {
    let mut bench = Bench::new(Settings::default());
    bench.send(letters);
    bench.run(2.0);
    bench
}

fn reported_roads(bench: &Bench) -> Vec<String> {
    let roads = bench.reports.iter().map(|report| match &report.change {
        Change::Set { impediment, valid_for } => {
            assert!(impediment.blocks_convoy && *valid_for == Some(600.0));
            format!("{}{}", impediment.from, impediment.to)
        }
        other => panic!("{other:?}"),
    });
    roads.collect()
}

#[test]
fn the_road_that_holds_an_obstacle_is_reported_after_the_stated_time() {
    for (x, road) in [(3.0, "ab"), (4.4, "bc"), (6.0, "bc")] {
        let mut bench = driving("abc");
        bench.obstacle = Some(Point::new(x, 0.0));
        bench.run_until(|it| it.stops == 1);
        bench.run(9.0);
        assert!(bench.reports.is_empty() && bench.condition.state == ConditionState::Ready);
        bench.run(2.0);
        assert_eq!(reported_roads(&bench), [road]);
        assert_eq!(bench.condition.state, ConditionState::Blocked);
    }
}

#[test]
fn an_obstacle_that_leaves_in_time_or_is_one_of_our_vehicles_is_not_reported() {
    let mut bench = driving("abc");
    bench.obstacle = Some(Point::new(3.0, 0.0));
    bench.run(10.0);
    bench.obstacle = Some(Point::new(6.0, 0.0));
    bench.pilot.others = Some(vec![("mop".to_owned(), Point::new(6.25, 0.1))]);
    bench.run(60.0);
    assert_eq!(bench.condition.message, "mop is in its way");
    (bench.obstacle, bench.pilot.others) = (None, Some(Vec::new()));
    bench.run_until(|it| it.is_at('c'));
    assert!(bench.reports.is_empty());
}

#[test]
fn a_vehicle_that_waits_behind_hides_no_obstacle_and_the_map_names_a_lane_begun_midway() {
    let mut graph = GraphBuilder::new();
    let [a, b, e] = ['a', 'b', 'e']
        .map(|name| graph.add_vertex(Vertex::new(name, place(name).x, place(name).y)).unwrap());
    graph.add_edge(Edge::new(e, b)).and(graph.add_edge(Edge::new(a, b))).unwrap();
    let mut bench = driving("ab");
    bench.pilot.take_graph(graph.build().unwrap());
    bench.send("*b");
    bench.obstacle = Some(Point::new(3.0, 0.0));
    bench.pilot.others = Some(vec![("mop".to_owned(), Point::new(1.6, 0.0))]);
    bench.run(16.0);
    assert_eq!(reported_roads(&bench), ["ab"]);
}

#[test]
fn a_nav2_that_hangs_is_named_and_drives_no_old_goal_when_it_wakes() {
    let mut bench = driving("abc");
    bench.hangs = true;
    bench.run(30.0);
    assert_eq!(bench.condition.state, ConditionState::Disconnected);
    let (hold, held_at) = (bench.send(""), bench.position);
    bench.run(10.0);
    assert!(bench.reached().0 == hold && bench.reports.is_empty());
    bench.hangs = false;
    bench.run_until(|it| it.condition.state == ConditionState::Ready && it.goal.is_none());
    assert!((bench.position - held_at).norm() < 0.1);
    bench.send("*bc");
    bench.run_until(|it| it.is_at('c'));
}

#[test]
fn a_nav2_that_restarts_gets_its_goal_and_its_speed_limit_again() {
    let mut bench = Bench::new(Settings::default());
    let mut orders = bench.route("abc");
    orders.stops[1].speed_limit = Some(0.25);
    bench.pilot.take_orders(orders).unwrap();
    bench.run(2.0);
    bench.hangs = true;
    bench.run(20.0);
    (bench.hangs, bench.goal, bench.queue, bench.limit.value) = (false, None, Vec::new(), 0.0);
    bench.run(8.0);
    assert!((bench.speed - 0.25).abs() < 1e-9 && bench.condition.state == ConditionState::Ready);
    bench.run_until(|it| it.is_at('c'));
}

#[test]
fn other_failures_are_faults_and_no_obstacles() {
    let mut bench = driving("abc");
    for _ in 0..30 {
        bench.run_until(|it| it.goal.is_some());
        bench.position.x = 1.0;
        bench.end(GoalEvent::Aborted(Some(102)));
    }
    bench.run(0.1);
    assert_eq!(bench.condition.message, "Nav2 failed with error 102: it lacks a transform");
    bench.run_until(|it| it.is_at('c'));
    assert!(bench.reports.is_empty() && bench.condition.state == ConditionState::Ready);
}

#[test]
fn after_a_jump_into_the_next_aisle_the_robot_stands() {
    let mut bench = driving("abc");
    bench.position.y += 2.5;
    let landed = bench.position;
    bench.run(20.0);
    assert!(bench.position == landed && bench.condition.state == ConditionState::Fault);
    bench.position.y -= 2.5;
    bench.run_until(|it| it.is_at('c'));
}

#[test]
fn a_jump_that_is_taken_back_passes_no_waypoint() {
    let mut bench = driving("abc");
    bench.position.x += 4.0;
    bench.run(0.5);
    bench.position.x -= 4.0;
    bench.run(1.5);
    assert_eq!(bench.reached(), (1, 0));
}

#[test]
fn a_change_of_level_is_refused_and_broken_orders_stop_the_robot() {
    let mut bench = driving("abc");
    let mut orders = bench.route("abc");
    orders.stops[2].level = "L2".to_owned();
    bench.pilot.take_orders(orders).unwrap();
    bench.run(30.0);
    assert!(bench.is_at('b') && bench.condition.state == ConditionState::Refused);
    bench.send("bc");
    bench.run(1.0);
    let mut orders = bench.route("bc");
    orders.stops[1].position.x = f64::NAN;
    assert!(bench.pilot.take_orders(orders).is_err());
    bench.run(0.1);
    assert!(bench.goal.is_none() && bench.condition.state == ConditionState::Refused);
}

#[test]
fn a_stale_pose_and_the_exit_each_cancel_the_goal() {
    let mut blind = driving("abc");
    assert!(matches!(blind.pilot.step(blind.now + 1.5).requests[..], [Request::Cancel(_)]));
    let mut bench = driving("abc");
    let (requests, has_stopped) = bench.pilot.shut_down(bench.now);
    assert!(matches!(requests[..], [Request::Cancel(_)]) && !has_stopped);
    bench.end(GoalEvent::Cancelled);
    assert!(bench.pilot.shut_down(bench.now).1);
}

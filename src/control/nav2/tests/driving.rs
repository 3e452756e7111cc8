//! Routes, waits, limits, revisions and repairs, while all goes well.

use super::bench::{Bench, MAX_SPEED, place};
use crate::control::Polyline;
use crate::control::nav2::{Settings, SpeedLimit};
use crate::control::shared::geometry::Point;
use crate::model::orders::{Change, Passage};

fn bench() -> Bench {
    Bench::new(Settings::default())
}

#[test]
fn poses_lie_close_together_and_include_every_corner() {
    let line = Polyline::new(place('a'), [place('a'), Point::new(1.03, 0.0), place('e')]);
    let poses: Vec<_> = line.poses(0.1).map(|pose| pose.position).collect();
    assert!(poses.windows(2).all(|it| (0.05..=0.1 + 1e-9).contains(&(it[1] - it[0]).norm())));
    assert!(line.points().iter().all(|corner| poses.contains(corner)));
}

#[test]
fn growing_stretches_are_driven_without_a_stop_and_never_past_their_end() {
    let mut bench = bench();
    assert_eq!(bench.reached(), (0, 0));
    bench.send("ab");
    for (x, letters) in [(2.0, "abc"), (6.0, "bcf")] {
        bench.run_until(|it| it.position.x > x);
        let revision = bench.send(letters);
        bench.run(0.2);
        assert_eq!(bench.reached(), (revision, 0));
    }
    bench.run(60.0);
    assert!(bench.is_at('f'));
    assert_eq!((bench.stops, bench.reached()), (1, (3, 2)));
}

#[test]
fn a_waypoint_is_reported_only_once_the_robot_is_there() {
    let mut bench = bench();
    bench.send("abcfed");
    for (index, name) in "bcfed".chars().enumerate() {
        bench.run_until(|it| it.reached().1 > index);
        assert!((bench.position - place(name)).norm() < 0.45, "{name}: {}", bench.position);
    }
}

#[test]
fn a_u_turn_and_a_loop_are_driven_whole() {
    let mut bench = bench();
    bench.send("aba");
    bench.run_until(|it| it.is_at('b'));
    bench.run(0.3);
    assert!(bench.speed > 0.0, "the next goal came late enough to be answered");
    bench.run_until(|it| it.reached().1 == 2);
    let mut orders = bench.route("abeda");
    orders.stops.iter_mut().for_each(|stop| stop.position *= 0.3);
    bench.pilot.take_orders(orders).unwrap();
    bench.run_until(|it| it.position.y > 0.9);
    bench.run_until(|it| it.reached() == (2, 4));
}

#[test]
fn waits_are_kept_between_goals() {
    let mut bench = bench();
    let mut orders = bench.route("abc");
    orders.stops[0].depart += 5.0;
    orders.stops[1].depart += 40.0;
    bench.pilot.take_orders(orders).unwrap();
    bench.run(4.9);
    assert!(bench.position == place('a') && bench.reached() == (1, 0));
    bench.run(35.0);
    assert!(bench.is_at('b') && bench.goal.is_none());
    bench.run_until(|it| it.is_at('c'));
}

#[test]
fn an_impeded_road_is_not_entered_until_it_is_cleared() {
    let mut bench = bench();
    bench.send("abc");
    bench.run(6.0);
    bench.impede('b', 'c');
    bench.run(30.0);
    assert!(bench.is_at('b'));
    bench.pilot.take_impediments(bench.now, Vec::new());
    bench.run_until(|it| it.is_at('c'));
}

#[test]
fn a_hold_is_confirmed_only_once_the_robot_stands() {
    let mut bench = bench();
    bench.send("abc");
    bench.run(4.0);
    let hold = bench.send("");
    // It rolls on after Nav2 has let go of it.
    for _ in 0..20 {
        bench.position.x += 0.02;
        bench.run(0.1);
        assert_eq!(bench.reached().0, hold - 1);
    }
    bench.run(1.0);
    assert!(bench.goal.is_none() && bench.reached().0 == hold);
    bench.send("*ad");
    bench.run_until(|it| it.is_at('d'));
}

#[test]
fn a_lanes_limit_lowers_the_speed_in_time_and_never_raises_it() {
    let mut bench = bench();
    let mut orders = bench.route("abcfe");
    for (stop, limit) in [(1, 3.0), (2, 0.2), (3, 0.4)] {
        orders.stops[stop].speed_limit = Some(limit);
    }
    bench.pilot.take_orders(orders).unwrap();
    let speed_at = |bench: &mut Bench, x: f64, y: f64| {
        bench.run_until(|it| (it.position - Point::new(x, y)).norm() < 0.1);
        (bench.speed * 100.0).round() / 100.0
    };
    let speeds = [speed_at(&mut bench, 2.0, 0.0), speed_at(&mut bench, 3.9, 0.0)];
    assert_eq!(speeds.map(f64::to_bits), [MAX_SPEED, 0.2].map(f64::to_bits));
    // The robot's own filter: above this lane's limit, but below the next one's.
    bench.limit = SpeedLimit { is_percentage: false, value: 0.3 };
    bench.pilot.take_speed_limit(bench.limit);
    let speeds = [(6.0, 0.0), (8.0, 2.0), (6.0, 4.0)].map(|(x, y)| speed_at(&mut bench, x, y));
    assert_eq!(speeds.map(f64::to_bits), [0.2, 0.3, 0.3].map(f64::to_bits));
}

fn order_a_repair(bench: &mut Bench, letters: &str) {
    let (impediment, mut orders) = (bench.impede('b', 'c'), bench.route(letters));
    orders.stops.last_mut().unwrap().passage = Passage::Repairs { impediment, seconds: 8.0 };
    bench.pilot.take_orders(orders).unwrap();
}

#[test]
fn without_a_service_a_repair_is_stood_for_and_reported_until_it_is_heard() {
    let mut bench = bench();
    order_a_repair(&mut bench, "abc");
    bench.run_until(|it| it.is_at('b'));
    bench.run(7.9);
    assert!(bench.reports.is_empty() && bench.progress.unwrap().repair_spent > 7.0);
    bench.run(1.5);
    assert!(bench.reports.len() > 1 && matches!(bench.reports[0].change, Change::Clear { .. }));
    bench.pilot.take_impediments(bench.now, Vec::new());
    bench.reports.clear();
    bench.run_until(|it| it.is_at('c'));
    assert!(bench.reports.is_empty() && bench.pilot.repairs.take_call().is_none());
}

#[test]
fn the_robots_service_decides_whether_a_repair_is_done() {
    let mut bench = Bench::new(Settings { has_repair_service: true, ..Settings::default() });
    order_a_repair(&mut bench, "abc");
    bench.run(60.0);
    assert_eq!(bench.pilot.repairs.take_call().unwrap().impediment.from, "b");
    bench.pilot.repairs.take_answer(Err("the bin is full".to_owned()), bench.now);
    bench.run(5.0);
    assert!(
        bench.is_at('b') && bench.reports.is_empty() && bench.pilot.repairs.take_call().is_none()
    );
    assert!(
        bench.condition.failed_repair.is_some() && bench.condition.message.ends_with("bin is full")
    );

    order_a_repair(&mut bench, "bc");
    bench.run(1.0);
    assert!(bench.pilot.repairs.take_call().is_some());
    order_a_repair(&mut bench, "bc");
    bench.run(1.0);
    assert!(bench.pilot.repairs.take_call().is_none(), "a new revision makes no second call");
    bench.pilot.repairs.take_answer(Ok(()), bench.now);
    bench.run_until(|it| it.is_at('c'));
    assert!(matches!(bench.reports[0].change, Change::Clear { .. }));
}

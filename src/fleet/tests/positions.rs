//! Poses: snapping, levels, frames and age.

use super::bench::*;
use crate::fleet::{Cause, Fleet, Location, Pose, Request, SiteMap, VehicleRequest};
use crate::model::{Edge, GraphBuilder, Vertex};

fn from(pose: Pose, level: Option<&str>) -> Request {
    let start = Location::Pose { pose, level: level.map(str::to_owned) };
    Request { convoy: VehicleRequest { start, ..Default::default() }, ..to_d("", &[]) }
}

/// `up_a - up_b` above `a - b`, a lift between `up_b` and `b`, and `d` beyond `b`.
fn two_levels() -> Bench {
    let mut graph = GraphBuilder::new();
    let places = [
        ("up_a", 0.0, "L2"),
        ("up_b", 10.0, "L2"),
        ("b", 10.0, "L1"),
        ("d", 30.0, "L1"),
        ("a", 0.0, "L1"),
    ];
    let ids = places.map(|(id, x, level)| {
        graph.add_vertex(Vertex { level: level.to_owned(), ..Vertex::new(id, x, 0.0) }).unwrap()
    });
    for (from, to, extra_time) in [(0, 1, 0.0), (1, 2, 30.0), (2, 3, 0.0), (4, 2, 0.0)] {
        graph.add_edge(Edge { extra_time, ..Edge::new(ids[from], ids[to]) }).unwrap();
    }
    let mut bench = Bench::of(Fleet::new(settings(), 0), START);
    bench.fleet.set_graph(SiteMap::new(graph.build().unwrap()), START);
    bench
}

#[test]
fn a_start_in_mid_lane_sets_off_whichever_way_is_better() {
    let mut bench = Bench::new();
    let plan = bench.ask(from(pose(13.0, 1.0), None)).unwrap();
    assert_eq!((bench.route("convoy").as_str(), plan.costs.unwrap().cost), (". c d", 17.0));
    assert_eq!(plan.orders[0].stops[0].position, pose(13.0, 0.0).position);
    let goal = Location::Pose { pose: pose(2.0, -1.0), level: None };
    let plan = bench.ask(Request { goal, ..from(pose(17.0, 0.0), None) }).unwrap();
    assert_eq!((bench.route("convoy").as_str(), plan.costs.unwrap().cost), (". b a", 17.0));
}

#[test]
fn a_vehicle_parked_beside_a_junction_starts_from_it() {
    let mut bench = Bench::new();
    bench.ask(from(pose(11.5, -1.4), None)).unwrap();
    assert_eq!(bench.route("convoy"), "b c d");
}

#[test]
fn a_bad_pose_is_refused_with_its_numbers() {
    let mut bench = Bench::new();
    for (pose, cause, words) in [
        (
            pose(25.0, -7.5),
            Cause::OffGraph,
            "7.50 m from the nearest lane (c - d), and max_snap_distance is 3 m",
        ),
        (pose(f64::NAN, 0.0), Cause::OffGraph, "not a position"),
        (
            Pose { frame: "odom".into(), ..pose(0.0, 0.0) },
            Cause::WrongFrame,
            "\"odom\", but the graph is in \"map\"",
        ),
        (
            Pose { stamp: Some(START - 8.0), ..pose(0.0, 0.0) },
            Cause::StalePose,
            "8.0 s old, and pose_timeout is 5 s",
        ),
    ] {
        let refusal = bench.ask(from(pose.clone(), None)).unwrap_err();
        assert!(refusal.cause == cause && refusal.message.contains(words), "{refusal:?}");
        if pose.position.x.is_finite() {
            let mut followed = Bench::new();
            followed.fleet.observe_pose("convoy", pose, START);
            assert_eq!(followed.ask(to_d("", &[])).unwrap_err(), refusal);
        }
    }
}

#[test]
fn odometry_in_its_own_frame_does_not_hide_a_pose_on_the_map() {
    let mut bench = Bench::new();
    bench.put("convoy", 20.0, 0.0);
    bench.fleet.observe_pose("convoy", Pose { frame: "odom".into(), ..pose(0.0, 0.0) }, START);
    bench.ask(to_d("", &[])).unwrap();
    assert_eq!(bench.route("convoy"), "c d");
}

#[test]
fn a_pose_snaps_on_its_own_level() {
    let mut bench = two_levels();
    for (x, level, expected) in
        [(0.0, Some("L1"), "a b d"), (0.0, Some("L2"), "up_a up_b b d"), (20.0, None, ". d")]
    {
        bench.ask(from(pose(x, 0.0), level)).unwrap();
        assert_eq!(bench.route("convoy"), expected);
    }
    for (level, words) in [(None, "give its level"), (Some("L9"), "no level \"L9\"")] {
        let refusal = bench.ask(from(pose(0.0, 0.0), level)).unwrap_err();
        assert!(refusal.cause == Cause::OffGraph && refusal.message.contains(words), "{refusal}");
    }
}

#[test]
fn a_vehicle_stays_on_the_level_that_it_rode_to_until_told_otherwise() {
    let mut bench = two_levels();
    let set_level = |bench: &mut Bench, level: &str| {
        let mut settings = settings();
        settings.vehicles.get_mut("convoy").unwrap().level = Some(level.to_owned());
        bench.fleet.set_settings(settings);
    };
    set_level(&mut bench, "L2");
    bench.put("convoy", 0.0, 0.0);
    bench.ask(Request { goal: Location::Vertex("a".into()), ..to_d("", &[]) }).unwrap();
    bench.drive(&[("convoy", 10.0, 0.0)], 10.0);
    bench.wait(30.0);
    bench.drive(&[("convoy", 0.0, 0.0)], 10.0);
    assert_eq!((bench.searches_run, bench.route("convoy").as_str()), (1, "Stop"));
    let dry_run = Request { dry_run: true, ..to_d("", &[]) };
    assert_eq!(route(&bench.ask(dry_run.clone()).unwrap().orders[0]), "a b d");
    set_level(&mut bench, "L1");
    set_level(&mut bench, "L2");
    assert_eq!(route(&bench.ask(dry_run).unwrap().orders[0]), "up_a up_b b d");
}

#[test]
fn a_convoy_that_strays_is_replanned_from_where_it_is_or_held() {
    let mut bench = Bench::new();
    bench.put("convoy", 10.0, 0.0);
    bench.ask(to_d("", &[])).unwrap();
    bench.put("convoy", 20.0, 10.0);
    bench.wait(2.0);
    assert_eq!(bench.route("convoy"), ". c d");
    bench.put("convoy", 40.0, 10.0);
    bench.wait(2.0);
    assert_eq!(bench.route("convoy"), "Hold");
    assert!(bench.status().message.contains("m from the nearest lane"), "{:?}", bench.status());
    bench.put("convoy", 0.0, 0.0);
    bench.wait(6.0);
    assert_eq!(bench.route("convoy"), "a b c d");
}

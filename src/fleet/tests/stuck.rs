//! A mission that is not getting anywhere says so, and nothing is tried for ever.

use super::bench::*;
use crate::fleet::{Cause, Fleet, MissionState, Pose, Request, SiteMap};
use crate::model::condition::{Condition, ConditionState, FailedRepair};
use crate::model::orders::NamedImpediment;
use crate::model::{Edge, GraphBuilder, Vertex};

const NO_DETOUR: &str = "a-b b-c c-d g-b";

#[track_caller]
fn assert_stuck(bench: &Bench, words: &str) {
    let (message, warnings) = (bench.status().message, bench.fleet.warnings());
    assert!(message.starts_with("stuck: ") && message.contains(words), "{message}");
    assert!(warnings.len() == 1 && warnings[0].contains(words), "{warnings:?}");
}

#[track_caller]
fn assert_well(bench: &Bench) {
    assert!(!bench.status().message.contains("stuck"), "{:?}", bench.status());
    assert_eq!(bench.fleet.warnings(), [""; 0]);
}

/// The convoy waits at `b` for the sweeper, which is there too, to clear a pallet from `b-c`.
fn at_the_pallet(map: SiteMap) -> Bench {
    let mut bench = Bench::new();
    bench.fleet.set_graph(map, START);
    bench.put("convoy", 10.0, 0.0);
    bench.put("sweeper", 10.0, 0.0);
    bench.report(set(pallet("b-c")));
    bench.ask(to_d("", &[])).unwrap();
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b !c d", "b *c"]);
    bench
}

/// `a - b - c - d`, and a way round `b - c` at this distance beside it.
fn with_side_lane(distance: f64) -> SiteMap {
    let mut graph = GraphBuilder::new();
    let places =
        [(0.0, 0.0), (10.0, 0.0), (20.0, 0.0), (30.0, 0.0), (10.0, distance), (20.0, distance)];
    let add = |(id, (x, y))| graph.add_vertex(Vertex::new(id, x, y)).unwrap();
    let ids: Vec<_> = ('a'..).zip(places).map(add).collect();
    for (from, to) in [(0, 1), (1, 2), (2, 3), (1, 4), (4, 5), (5, 2)] {
        graph.add_edge(Edge::new(ids[from], ids[to])).unwrap();
    }
    SiteMap::new(graph.build().unwrap())
}

fn say(bench: &mut Bench, name: &str, condition: Condition) {
    bench.fleet.observe_condition(name, condition, bench.now);
    bench.wait(0.5);
}

fn unfit(state: ConditionState) -> Condition {
    Condition { state, message: "the bumper is pressed".into(), failed_repair: None }
}

#[test]
fn a_convoy_that_stands_or_shuffles_is_stuck_until_it_gets_on() {
    for shuffle in [0.0, 0.4, 2.0] {
        let mut bench = Bench::new();
        bench.put("convoy", 0.0, 0.0);
        bench.ask(to_d("", &[])).unwrap();
        bench.drive(&[("convoy", 4.0, 0.0)], 4.0);
        for round in 0..9 {
            bench.drive(&[("convoy", 4.0 + shuffle, 0.0)], 5.0);
            bench.drive(&[("convoy", 4.0, 0.0)], 5.0);
            if round == 1 {
                assert_well(&bench);
            }
        }
        assert_stuck(&bench, "makes no headway between a and b");
        bench.drive(&[("convoy", 9.0, 0.0)], 5.0);
        assert_well(&bench);
    }
}

#[test]
fn a_slow_convoy_and_a_long_planned_wait_are_not_stuck() {
    let mut bench = Bench::new();
    bench.put("convoy", 0.0, 0.0);
    bench.ask(to_d("", &[])).unwrap();
    bench.drive(&[("convoy", 20.0, 0.0)], 120.0);
    assert_well(&bench);

    let mut bench = at_the_pallet(site(NO_DETOUR));
    bench.announce(set(NamedImpediment { service_delay: 200.0, ..pallet("b-c") }));
    bench.wait(190.0);
    assert_well(&bench);
}

#[test]
fn the_vehicle_that_holds_up_the_convoy_is_named() {
    let mut bench = at_the_pallet(site(NO_DETOUR));
    bench.wait(120.0);
    assert_stuck(&bench, "sweeper is");

    let mut bench = Bench::on(NO_DETOUR);
    bench.put("convoy", 10.0, 0.0);
    bench.report(set(pallet("b-c")));
    bench.ask(to_d("", &["g"])).unwrap();
    bench.wait(200.0);
    assert_stuck(&bench, "nobody has reported b - c clear");
}

#[test]
fn a_repair_that_is_never_reported_is_given_up_after_three_tries() {
    for (lanes, outcome) in [(LANES, "b e f c d"), (NO_DETOUR, "Hold")] {
        let mut bench = at_the_pallet(site(lanes));
        for (route, x) in [("b *c", 20.0), ("c *b", 10.0), ("b *c", 20.0)] {
            assert_eq!(bench.route("sweeper"), route);
            bench.drive(&[("sweeper", x, 0.0)], 9.0);
            bench.wait(6.0);
        }
        assert_eq!(bench.route("convoy"), outcome);
        assert!(bench.fleet.warnings()[0].contains("b - c was given up after 3 tries"));
        bench.announce(set(pallet("b-c")));
        assert_eq!(bench.route("convoy"), outcome, "the same report again is no news");
        bench.announce(set(NamedImpediment { service_delay: 5.0, ..pallet("b-c") }));
        assert_eq!(bench.route("convoy"), "b !c d");
        assert_well(&bench);
    }
}

#[test]
fn a_failed_repair_is_ordered_again_and_counts_once() {
    let mut bench = at_the_pallet(site(LANES));
    for at in [1.0, 2.0, 3.0] {
        assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b !c d", "b *c"]);
        let failed_repair = Some(FailedRepair { at, from: "c".into(), to: "b".into() });
        let before = bench.plans.len();
        for _ in 0..2 {
            say(
                &mut bench,
                "sweeper",
                Condition { failed_repair: failed_repair.clone(), ..Condition::default() },
            );
        }
        assert_eq!(bench.plans.len(), before + 1);
    }
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b e f c d", "Stop"]);
}

#[test]
fn a_repair_that_goes_on_is_waited_for_until_the_detour_is_the_better_bet() {
    let mut bench = at_the_pallet(with_side_lane(100.0));
    let work = |bench: &mut Bench, seconds| {
        for _ in 0..seconds {
            bench.wait(1.0);
            bench.progress("sweeper", 0, bench.now - bench.orders("sweeper").issued);
        }
    };
    work(&mut bench, 150);
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b !c d", ". *c"]);
    assert_stuck(&bench, "sweeper is still repairing b - c, 14");
    work(&mut bench, 350);
    assert!(bench.plans.iter().any(|plan| route(&plan.orders[0]) == "b e f c d"));
}

#[test]
fn a_convoy_put_down_on_the_next_lane_gets_a_plan_from_there() {
    for (y, expected) in [(2.5, ". f c d"), (-2.5, "b c d"), (1.2, "b c d")] {
        let mut bench = Bench::new();
        bench.fleet.set_graph(with_side_lane(2.5), START);
        bench.put("convoy", 10.0, 0.0);
        bench.ask(to_d("", &[])).unwrap();
        bench.drive(&[("convoy", 15.0, 0.0)], 5.0);
        bench.put("convoy", 15.0, y);
        bench.wait(0.5);
        assert_eq!(bench.route("convoy"), expected);
    }
}

#[test]
fn a_convoy_whose_place_is_unknown_says_that_it_is_planned_from_its_start() {
    let mut bench = Bench::new();
    bench.ask(to_d("a", &[])).unwrap();
    bench.fleet.observe_pose("convoy", Pose { frame: "odom".into(), ..pose(5.0, 0.0) }, START);
    bench.announce(set(closure("b-c")));
    assert!(bench.status().message.ends_with("so it is taken to be at its start"));
    assert!(bench.fleet.warnings()[0].contains("the frame \"odom\""));
}

#[test]
fn a_second_convoy_is_told_that_the_sweeper_is_busy() {
    let mut bench = at_the_pallet(site(NO_DETOUR));
    let second = Request { convoy: vehicle("second", "a"), ..to_d("a", &[]) };
    let refusal = bench.ask(second.clone()).unwrap_err();
    assert_eq!(refusal.cause, Cause::Unreachable);
    assert!(refusal.message.contains("Left out sweeper: it works for the mission convoy-"));
    assert!(!refusal.message.contains("no vehicle can clear"), "{refusal}");
    bench.report(set(closure("b-c")));
    assert!(bench.ask(second).unwrap_err().message.contains("no vehicle can clear"));
}

#[test]
fn a_convoy_that_cannot_drive_shows_in_its_mission_which_goes_on_afterwards() {
    let mut bench = at_the_pallet(site(LANES));
    say(&mut bench, "convoy", unfit(ConditionState::Fault));
    assert_stuck(&bench, "convoy has a fault: the bumper is pressed");
    say(&mut bench, "convoy", Condition::default());
    assert_well(&bench);
    assert_eq!((bench.status().state, bench.plans.len()), (MissionState::Active, 1));
}

#[test]
fn a_service_vehicle_that_cannot_drive_is_done_without_until_it_can() {
    let mut bench = at_the_pallet(site(NO_DETOUR));
    say(&mut bench, "sweeper", unfit(ConditionState::Manual));
    assert_eq!(bench.plans.len(), 1);
    bench.wait(6.0);
    assert_eq!(bench.route("convoy"), "Hold");
    assert!(bench.status().message.contains("sweeper: it is under manual control"));
    say(&mut bench, "sweeper", Condition::default());
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b !c d", "b *c"]);
}

#[test]
fn a_pause_keeps_its_age_when_the_clock_goes_back() {
    let mut bench = Bench::assisted(pallet("b-c"));
    say(&mut bench, "sweeper", Condition::new(ConditionState::Paused, ""));
    bench.now = 5.0;
    bench.wait(7.0);
    assert_eq!(bench.status().message, "replanned, as sweeper is paused");
}

#[test]
fn a_vehicle_on_another_clock_is_named() {
    for (now, lead, words) in [
        (START, 10.0, "the clock of convoy is 10 s ahead"),
        (START, -10.0, "the clock of convoy is 10 s behind"),
        (START, 1.7e9, "the planner is on simulated time"),
        (1.7e9, 5.0 - 1.7e9, "convoy is on simulated time"),
    ] {
        let mut fleet = Fleet::new(settings(), 0);
        let mut send = |now, lead| {
            fleet.observe_pose("convoy", Pose { stamp: Some(now + lead), ..pose(0.0, 0.0) }, now);
            fleet.warnings().concat()
        };
        assert_eq!(send(now, lead), "", "one stamp proves nothing");
        assert!(send(now + 3.0, lead).contains(words));
        assert_eq!(send(now + 4.0, 0.0), "");
    }
}

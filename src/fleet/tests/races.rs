//! What happens while a search runs.

use super::bench::*;
use crate::fleet::{Cause, Location, MissionState, Request};

/// A mission to `d` whose replan around `b-c` has come out and has not been run.
fn replanning() -> Bench {
    let mut bench = Bench::new();
    bench.ask(to_d("a", &[])).unwrap();
    bench.report(set(closure("b-c")));
    bench.collect();
    bench.now += 0.25;
    bench.collect();
    assert_eq!(bench.searches.len(), 1);
    bench
}

#[test]
fn a_result_that_a_newer_report_spoils_is_never_issued() {
    let mut bench = Bench::new();
    bench.submit(to_d("a", &[]));
    bench.report(set(closure("b-c")));
    bench.settle();
    assert_eq!((bench.plans.len(), bench.route("convoy").as_str()), (1, "a b e f c d"));

    let mut bench = replanning();
    bench.report(set(closure("e-f")));
    bench.wait(1.0);
    assert_eq!((bench.plans.len(), bench.route("convoy").as_str()), (2, "Hold"));
}

#[test]
fn a_result_that_newer_reports_leave_valid_is_issued_and_then_improved() {
    let mut bench = replanning();
    bench.report(clear("b-c"));
    bench.run(0);
    assert_eq!(bench.route("convoy"), "a b e f c d");
    bench.wait(0.25);
    assert_eq!(bench.route("convoy"), "a b c d");
}

#[test]
fn a_request_is_answered_safely_however_often_it_is_spoilt() {
    let mut bench = Bench::new();
    let ticket = bench.submit(to_d("a", &[]));
    for (closed, opened) in [("b-c", "e-f"), ("e-f", "b-c"), ("b-c", "e-f")] {
        bench.report(set(closure(closed)));
        bench.report(clear(opened));
        bench.run(0);
    }
    assert_eq!(route(&bench.answers[&ticket].as_ref().unwrap().orders[0]), "a b !c d");
    bench.wait(0.25);
    assert_eq!(bench.route("convoy"), "a b e f c d");
}

#[test]
fn a_result_for_an_old_graph_is_searched_again() {
    let mut bench = Bench::new();
    bench.submit(to_d("a", &[]));
    bench.fleet.set_graph(site("a-b c-d b-e e-f f-c"), START);
    bench.settle();
    assert_eq!((bench.plans.len(), bench.route("convoy").as_str()), (1, "a b e f c d"));
}

#[test]
fn a_replan_that_ends_after_its_mission_is_dropped() {
    let mut bench = replanning();
    bench.fleet.cancel(None, "convoy", bench.now).unwrap();
    assert!(bench.searches[0].cancel_handle().is_cancelled());
    bench.wait(1.0);
    assert_eq!((bench.plans.len(), bench.route("convoy").as_str()), (2, "Stop"));

    let mut bench = replanning();
    bench.submit(Request { goal: Location::Vertex("g".into()), ..to_d("a", &[]) });
    bench.run(1);
    bench.wait(1.0);
    assert_eq!((bench.plans.len(), bench.route("convoy").as_str()), (2, "a b g"));
}

#[test]
fn cancelling_reaches_a_request_that_has_no_plan_yet() {
    let mut bench = Bench::new();
    let ticket = bench.submit(to_d("a", &[]));
    bench.fleet.cancel(None, "convoy", START).unwrap();
    bench.settle();
    assert_eq!(bench.answers[&ticket].as_ref().unwrap_err().cause, Cause::SearchStopped);
    assert!(bench.plans.is_empty());
}

#[test]
fn the_later_request_wins_though_its_search_ends_first() {
    let mut bench = Bench::new();
    let earlier = bench.submit(to_d("a", &[]));
    bench.submit(to_d("c", &[]));
    bench.run(1);
    bench.settle();
    assert_eq!((bench.plans.len(), bench.route("convoy").as_str()), (1, "c d"));
    let answer = bench.answers[&earlier].as_ref().unwrap();
    assert!(answer.revision < bench.plans[0].revision);
    let status = &bench.fleet.statuses()[0];
    assert_eq!((&status.mission_id, status.state), (&answer.mission_id, MissionState::Replaced));
}

#[test]
fn two_requests_at_once_do_not_share_a_service_vehicle() {
    for service_vehicles in [vec![], vec![vehicle("sweeper", "")]] {
        let mut bench = Bench::new();
        bench.put("sweeper", 10.0, -10.0);
        bench.report(set(spill("b-c")));
        let insists = !service_vehicles.is_empty();
        bench.submit(to_d("a", &[]));
        let second = bench.submit(Request {
            convoy: vehicle("second", "a"),
            service_vehicles,
            ..to_d("a", &[])
        });
        bench.settle();
        assert!(bench.orders("sweeper").mission_id.starts_with("convoy-"));
        let answer = bench.answers[&second].as_ref().map(|plan| route(&plan.orders[0]));
        let expected = if insists { Err(Cause::VehicleBusy) } else { Ok("a b *c d".to_owned()) };
        assert_eq!(answer.map_err(|refusal| refusal.cause), expected);
    }
}

#[test]
fn shutting_down_answers_every_request_and_keeps_the_missions() {
    let mut bench = replanning();
    let ticket = bench.submit(Request { dry_run: true, ..to_d("a", &[]) });
    bench.fleet.shut_down();
    assert!(bench.searches.iter().all(|search| search.cancel_handle().is_cancelled()));
    bench.wait(1.0);
    assert_eq!(bench.answers[&ticket].as_ref().unwrap_err().cause, Cause::SearchStopped);
    assert_eq!((bench.plans.len(), bench.status().state), (1, MissionState::Active));
}

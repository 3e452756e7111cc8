//! Requests, their options and their refusals.

use super::bench::*;
use crate::fleet::settings::{MAX_MISSIONS, MAX_QUEUED_REQUESTS, MAX_SERVICE_VEHICLES};
use crate::fleet::{Cause, Fleet, Location, Request, VehicleRequest};
use crate::model::orders::NamedImpediment;

#[test]
fn a_service_vehicle_clears_the_way() {
    let mut bench = Bench::new();
    bench.report(set(spill("b-c")));
    let plan = bench.ask(to_d("a", &["g"])).unwrap();
    let costs = plan.costs.unwrap();
    assert_eq!((costs.cost, costs.lower_bound, costs.unassisted_cost), (48.0, 48.0, Some(60.0)));
    assert!(costs.optimal);
    assert_eq!([bench.route("convoy"), bench.route("service1")], ["a b !c d", "g b *c"]);
    let wait = &plan.orders[0].stops[1];
    assert_eq!((wait.arrive, wait.depart), (START + 10.0, START + 14.0));
    assert_eq!(bench.plans, [plan]);
}

#[test]
fn a_dry_run_leaves_no_trace() {
    let mut bench = Bench::new();
    let plan = bench.ask(Request { dry_run: true, ..to_d("a", &["g"]) }).unwrap();
    assert_eq!((plan.mission_id.as_str(), plan.revision), ("", 0));
    assert!(bench.plans.is_empty() && bench.fleet.statuses().is_empty());
    assert_eq!(bench.fleet.orders().count(), 0);
}

#[test]
fn each_fault_has_its_cause_and_its_sentence() {
    let helper = |vehicle| Request { service_vehicles: vec![vehicle], ..to_d("a", &[]) };
    let timed = |seconds| Request { time_limit: Some(seconds), ..to_d("a", &[]) };
    let late = |available_at| helper(VehicleRequest { available_at, ..vehicle("", "g") });
    let cases = [
        (to_d("z", &[]), Cause::UnknownVertex, "convoy: unknown vertex \"z\""),
        (to_d("a", &["z"]), Cause::UnknownVertex, "service1: unknown vertex"),
        (Request { goal: Location::Current, ..to_d("a", &[]) }, Cause::InvalidRequest, "goal"),
        (timed(-1.0), Cause::InvalidTime, "time_limit is -1"),
        (timed(f64::NAN), Cause::InvalidTime, "time_limit is NaN"),
        (timed(f64::INFINITY), Cause::InvalidTime, "time_limit is inf"),
        (timed(301.0), Cause::LimitExceeded, "the limit is 300 s"),
        (late(-2.0), Cause::InvalidTime, "available_at is -2"),
        (late(f64::NAN), Cause::InvalidTime, "available_at is NaN"),
        (
            helper(VehicleRequest { speed: Some(-1.0), ..vehicle("", "g") }),
            Cause::InvalidRequest,
            "speed",
        ),
        (
            Request { service_weight: Some(f64::NAN), ..to_d("a", &[]) },
            Cause::InvalidRequest,
            "service_weight",
        ),
        (helper(vehicle("agv-1", "g")), Cause::InvalidRequest, "cannot name a topic"),
        (helper(vehicle("/x", "g")), Cause::InvalidRequest, "cannot name a topic"),
        (helper(vehicle("convoy", "g")), Cause::InvalidRequest, "two vehicles are named"),
        (
            Request { convoy: vehicle("sweeper", "a"), ..to_d("a", &[]) },
            Cause::InvalidRequest,
            "configured as",
        ),
        (to_d("a", &["g"; MAX_SERVICE_VEHICLES + 1]), Cause::LimitExceeded, "101 service vehicles"),
        (to_d("", &[]), Cause::StalePose, "publish convoy/odom"),
    ];
    let mut bench = Bench::new();
    for (request, cause, words) in cases {
        let refusal = bench.ask(request).unwrap_err();
        assert!(refusal.cause == cause && refusal.message.contains(words), "{refusal:?}");
    }
    assert!(bench.plans.is_empty());
}

#[test]
fn without_a_graph_there_is_no_plan() {
    let mut bench = Bench::of(Fleet::new(settings(), 0), START);
    assert_eq!(bench.ask(to_d("a", &[])).unwrap_err().cause, Cause::NoGraph);
}

#[test]
fn a_refused_request_leaves_the_running_mission_alone() {
    let mut bench = Bench::new();
    let running =
        bench.ask(Request { goal: Location::Vertex("c".into()), ..to_d("a", &[]) }).unwrap();
    bench.announce(set(closure("c-d")));
    let refusal = bench.ask(to_d("a", &[])).unwrap_err();
    assert!(refusal.cause == Cause::Unreachable && refusal.message.contains("c - d"), "{refusal}");
    assert_eq!(bench.plans, [running]);
}

#[test]
fn the_options_of_a_fleet_reach_the_search() {
    let mut bench = Bench::new();
    bench.report(set(NamedImpediment { kind: Some("oil".into()), ..spill("b-c") }));
    let mut cost = |service_vehicles, service_weight, unassisted| {
        let request = Request {
            service_vehicles,
            service_weight,
            unassisted,
            dry_run: true,
            ..to_d("a", &[])
        };
        bench.ask(request).unwrap().costs.unwrap().cost
    };
    let usual = vehicle("", "g");
    let only = |kind: &str| VehicleRequest { repairs: Some(vec![kind.into()]), ..usual.clone() };
    assert_near(cost(vec![only("oil")], None, false), 48.0);
    assert_near(cost(vec![only("boxes")], None, false), 60.0);
    assert_near(cost(vec![usual.clone()], None, true), 60.0);
    assert_near(cost(vec![usual.clone()], Some(0.0), false), 34.0);
    assert_near(
        cost(vec![VehicleRequest { speed: Some(10.0), ..usual.clone() }], None, false),
        36.0,
    );
    assert_near(
        cost(vec![VehicleRequest { available_at: 3.0, ..usual.clone() }], None, false),
        51.0,
    );
    assert_near(cost(vec![usual.clone(), vehicle("", "c")], None, false), 39.0);
}

#[test]
fn a_full_queue_refuses_at_once_and_recovers() {
    let mut bench = Bench::new();
    let dry_run = Request { dry_run: true, ..to_d("a", &[]) };
    let tickets: Vec<_> =
        (0..=MAX_QUEUED_REQUESTS).map(|_| bench.submit(dry_run.clone())).collect();
    let refusal = bench.answers.remove(&tickets[MAX_QUEUED_REQUESTS]).unwrap().unwrap_err();
    assert_eq!(refusal.cause, Cause::LimitExceeded);
    bench.settle();
    assert_eq!(bench.answers.values().flatten().count(), MAX_QUEUED_REQUESTS);
    assert!(bench.ask(dry_run).is_ok());
}

#[test]
fn missions_are_limited_but_a_replacement_always_fits() {
    let mut bench = Bench::new();
    let request =
        |number| Request { convoy: vehicle(&format!("c{number}"), "a"), ..to_d("a", &[]) };
    for number in 0..MAX_MISSIONS {
        bench.ask(request(number)).unwrap();
    }
    assert_eq!(bench.ask(request(MAX_MISSIONS)).unwrap_err().cause, Cause::LimitExceeded);
    assert!(bench.ask(request(0)).is_ok());
}

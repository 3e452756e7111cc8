//! A mission's life, and several at once.

use super::bench::*;
use crate::fleet::{Cause, Location, MissionState, Request};

fn second_convoy(service: &[(&str, &str)]) -> Request {
    let service_vehicles = service.iter().map(|(name, start)| vehicle(name, start)).collect();
    Request { convoy: vehicle("second", "a"), service_vehicles, ..to_d("a", &[]) }
}

#[test]
fn a_mission_driven_to_plan_beside_the_centre_line_needs_no_second_plan() {
    let mut bench = Bench::assisted(spill("b-c"));
    assert_eq!(bench.status().expected_arrival, Some(START + 34.0));
    assert_eq!(bench.status().service_vehicles, ["sweeper"]);
    bench.drive(&[("convoy", 5.0, -1.0), ("sweeper", 11.0, -1.0)], 5.0);
    bench.drive(&[("convoy", 10.0, -1.0), ("sweeper", 15.0, -1.0)], 5.0);
    bench.drive(&[("sweeper", 20.0, -1.0)], 4.0);
    assert_eq!((bench.plans.len(), bench.searches_run), (1, 1));
    assert_near(bench.status().progress, 1.0 / 3.0);

    bench.announce(clear("b-c"));
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["a b !c d", "Stop"]);
    assert!(bench.status().service_vehicles.is_empty());
    bench.drive(&[("convoy", 25.0, -1.0), ("sweeper", 20.0, -2.0)], 15.0);
    assert_near(bench.status().progress, 25.0 / 30.0);
    bench.drive(&[("convoy", 30.0, 0.0)], 5.0);
    let status = bench.status();
    assert_eq!((status.state, status.progress), (MissionState::Arrived, 1.0));
    assert!((status.expected_arrival.unwrap() - START - 34.0).abs() < 1.0);
    assert_eq!((bench.plans.len(), bench.route("convoy").as_str()), (2, "Stop"));
    assert!(bench.plans.is_sorted_by(|a, b| a.revision < b.revision));
}

#[test]
fn a_convoy_near_its_goal_may_finish_before_it_is_stopped() {
    let mut bench = Bench::new();
    bench.put("convoy", 20.0, 0.0);
    bench.ask(to_d("", &[])).unwrap();
    bench.drive(&[("convoy", 29.6, 0.2)], 10.0);
    assert_eq!(bench.status().state, MissionState::Active);
    bench.wait(2.0);
    assert_eq!(bench.status().state, MissionState::Arrived);
}

#[test]
fn progress_alone_takes_a_mission_to_its_end() {
    let mut bench = Bench::new();
    bench.ask(to_d("a", &[])).unwrap();
    for second in 1..=30 {
        bench.wait(1.0);
        bench.progress("convoy", second / 10, 0.0);
    }
    bench.settle();
    assert_eq!((bench.status().state, bench.searches_run), (MissionState::Arrived, 1));
}

#[test]
fn a_convoy_at_its_goal_has_arrived() {
    let mut bench = Bench::new();
    assert_eq!(route(&bench.ask(to_d("d", &[])).unwrap().orders[0]), "d");
    assert_eq!(bench.status().state, MissionState::Arrived);
}

#[test]
fn cancelling_stops_every_vehicle() {
    let mut bench = Bench::assisted(spill("b-c"));
    let started = bench.status();
    assert!(bench.fleet.cancel(Some("other"), "convoy", START).is_err());
    assert!(bench.fleet.cancel(Some(&started.mission_id), "", START).is_ok());
    bench.announce(clear("b-c"));
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["Stop", "Stop"]);
    assert_eq!(bench.status().state, MissionState::Cancelled);
    assert!(bench.status().revision > started.revision);
    assert!(bench.fleet.cancel(None, "convoy", START).is_err());
}

#[test]
fn a_new_request_replaces_the_mission_and_stops_those_it_does_not_need() {
    let mut bench = Bench::assisted(spill("b-c"));
    let plan = bench.ask(Request {
        goal: Location::Vertex("e".into()),
        unassisted: true,
        ..to_d("", &[])
    });
    let states: Vec<_> = bench.fleet.statuses().iter().map(|status| status.state).collect();
    assert_eq!(states, [MissionState::Replaced, MissionState::Active]);
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["a b e", "Stop"]);
    assert_eq!(bench.orders("sweeper").revision, plan.unwrap().revision);
}

#[test]
fn a_service_vehicle_serves_one_mission_and_then_the_next() {
    let mut bench = Bench::assisted(spill("b-c"));
    let refusal = bench.ask(second_convoy(&[("sweeper", "")])).unwrap_err();
    assert_eq!(refusal.cause, Cause::VehicleBusy);
    let second = bench.ask(second_convoy(&[])).unwrap();
    assert!(second.message.contains("Left out sweeper: it works for the mission convoy-"));
    assert_eq!(bench.route("second"), "a b *c d");

    bench.fleet.cancel(None, "convoy", START).unwrap();
    bench.wait(0.5);
    assert_eq!([bench.route("second"), bench.route("sweeper")], ["a b !c d", "g b *c"]);
    assert_eq!(bench.orders("sweeper").mission_id, second.mission_id);
}

#[test]
fn ending_a_mission_leaves_a_vehicle_that_now_serves_another() {
    let mut bench = Bench::new();
    bench.put("sweeper", 10.0, -10.0);
    bench.ask(Request { goal: Location::Vertex("b".into()), ..to_d("a", &[]) }).unwrap();
    assert_eq!(bench.route("sweeper"), "Stop");
    bench.report(set(spill("b-c")));
    bench.ask(second_convoy(&[])).unwrap();
    bench.fleet.cancel(None, "convoy", START).unwrap();
    bench.wait(1.0);
    assert_eq!(bench.route("sweeper"), "g b *c");
}

#[test]
fn unnamed_vehicles_of_two_convoys_get_different_names() {
    let mut bench = Bench::new();
    let helper = |bench: &mut Bench, request| bench.ask(request).unwrap().orders[1].vehicle.clone();
    assert_eq!(helper(&mut bench, to_d("a", &["g"])), "service1");
    assert_eq!(helper(&mut bench, second_convoy(&[("", "g")])), "service2");
    assert_eq!(helper(&mut bench, to_d("a", &["g"])), "service1");
}

#[test]
fn an_unnamed_start_means_the_configured_vehicle_that_stands_there() {
    let mut bench = Bench::assisted(spill("b-c"));
    let plan = bench.ask(to_d("a", &["e", "g", "g"])).unwrap();
    let names: Vec<_> = plan.orders.iter().map(|orders| orders.vehicle.as_str()).collect();
    assert_eq!(names, ["convoy", "service1", "sweeper", "service2"]);
    let message = bench.ask(to_d("a", &["c"])).unwrap().message;
    assert!(message.ends_with("It relies on service1, which sends no position"), "{message}");
}

#[test]
fn ended_missions_and_their_vehicles_are_forgotten() {
    let mut bench = Bench::new();
    for number in 0..300 {
        let name = format!("c{number}");
        bench.ask(Request { convoy: vehicle(&name, "a"), ..to_d("a", &[]) }).unwrap();
        bench.fleet.cancel(None, &name, START).unwrap();
    }
    assert_eq!((bench.fleet.statuses().len(), bench.fleet.orders().count()), (20, 50));
    assert!(bench.fleet.orders().any(|orders| orders.vehicle == "c299"));
}

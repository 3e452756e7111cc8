//! One situation at a time.

use super::sites::{drawn, lettered};
use super::world::{World, pallet};
use crate::control::{self, Follower};
use crate::fleet::{Activity, Cause, Location, MissionState, Request, VehicleRequest};
use crate::model::condition::{Condition, ConditionState, FailedRepair};
use crate::model::orders::{Command, NamedImpediment};

/// A corridor with one siding.
pub(super) const CORRIDOR: [&str; 2] = ["ab+++c++++de", "     s"];
/// Two ways between the ends.
pub(super) const RING: [&str; 4] = ["  p      q", "ab+cdefgh+ij", "  +      +", "  ++++++++"];

pub(super) fn world(rows: &[&str], convoys: &str, service: &str) -> World {
    World::new(lettered(&drawn(rows, 1.2), convoys, service), 0)
}

pub(super) fn closure(from: &str, to: &str) -> NamedImpediment {
    NamedImpediment { blocks_service: true, ..pallet(from, to, 0.0) }
}

#[test]
fn two_convoys_swap_ends_by_the_siding_and_get_only_what_is_released() {
    let mut world = world(&CORRIDOR, "ae", "");
    world.send(1, "a");
    let plan = world.ask(world.request_of(0, "e")).unwrap();
    let (sent, whole) = (world.robots[0].orders.clone().unwrap(), &plan.orders[0].stops);
    assert_eq!((sent.revision, &sent.mission_id), (plan.revision, &plan.mission_id));
    assert_eq!(whole.last().unwrap().vertex.as_deref(), Some("e"));
    assert!(sent.stops.len() < 6 && sent.stops[..] == whole[..sent.stops.len()]);
    world.run_until(60.0, |it| {
        (0..2).any(|one| it.status(one).waits_for == Some(format!("tug{}", 1 - one)))
    });
    world.run_until(60.0, |it| it.has_arrived(0) && it.has_arrived(1));
}

#[test]
fn controllers_that_know_nothing_of_single_file_are_safe() {
    for sends_progress in [true, false] {
        let mut world = world(&CORRIDOR, "ae", "");
        for robot in &mut world.robots {
            robot.follower = Follower::new(control::Settings {
                lane_width: 1.2,
                ..control::Settings::default()
            });
            robot.sends_progress = sends_progress;
        }
        world.run(6.0);
        world.send(0, "e");
        world.send(1, "a");
        world.run(7.0);
        world.cancel(0);
        world.run(8.0);
        world.send(0, "e");
        world.run_until(90.0, |it| it.has_arrived(0) && it.has_arrived(1));
    }
}

#[test]
fn an_idle_service_vehicle_makes_way_and_an_idle_convoy_is_named() {
    let mut world = world(&CORRIDOR, "ad", "c");
    let plan = world.ask(world.request_of(0, "e")).unwrap();
    assert!(
        plan.costs.is_none() && plan.message.contains("tug1 is in the way"),
        "{}",
        plan.message
    );
    world.run(20.0);
    assert_eq!(world.mission(0).unwrap().state, MissionState::Holding);
    assert_eq!(world.status(0).waits_for.as_deref(), Some("tug1"));
    assert!(world.is_at(1, "d") && world.robots[1].orders.is_none());

    let mut world = self::world(&CORRIDOR, "a", "c");
    world.send(0, "e");
    world.run_until(10.0, |it| it.status(1).activity == Activity::MakingWay);
    world.run_until(40.0, |it| it.has_arrived(0) && it.is_at(1, "s"));
}

#[test]
fn a_mission_that_holds_stops_no_other_and_goes_on_when_the_way_opens() {
    let mut world = world(&RING, "aip", "");
    world.send(0, "j");
    world.send(2, "q");
    world.run_until(60.0, |it| it.has_arrived(2));
    assert_eq!(world.mission(0).unwrap().state, MissionState::Holding);
    world.send(1, "p");
    world.run_until(90.0, |it| it.has_arrived(0) && it.has_arrived(1));
}

#[test]
fn a_silent_vehicle_keeps_what_it_holds() {
    let mut world = world(&RING, "ba", "");
    world.send(0, "j");
    world.run(1.0);
    world.network.cut_until[0] = 40.0;
    world.run(10.0);
    let end =
        world.robots[0].orders.as_ref().unwrap().stops.last().unwrap().vertex.clone().unwrap();
    assert!(world.is_at(0, &end) && world.status(0).activity == Activity::Silent);
    let plan = world.ask(world.request_of(1, "p")).unwrap();
    assert!(plan.message.contains("tug0 is silent"), "{}", plan.message);
    world.run(25.0);
    assert!(world.is_at(1, "a"));
    world.run_until(60.0, |it| it.has_arrived(0) && it.has_arrived(1));
}

#[test]
fn one_repair_serves_two_missions() {
    let mut world = world(&["    s  t", "ab++cd++ef"], "ba", "s");
    world.impede(pallet("c", "d", 3.0));
    world.send(0, "f");
    world.send(1, "e");
    world.run_until(10.0, |it| it.status(2).activity == Activity::Repairing);
    assert!([0, 1].iter().all(|&it| world.mission(it).unwrap().service_vehicles == ["sweeper0"]));
    world.run_until(60.0, |it| it.has_arrived(0) && it.has_arrived(1));
}

#[test]
fn a_closure_on_the_stretch_turns_the_convoy_round() {
    let mut world = world(&RING, "a", "");
    world.send(0, "j");
    world.run_until(30.0, |it| it.position(0).x > 5.1);
    world.impede(closure("d", "e"));
    world.run_until(90.0, |it| it.has_arrived(0) || it.position(0).y < -3.0);
    assert!(!world.has_arrived(0));
    world.run_until(90.0, |it| it.has_arrived(0));
}

#[test]
fn others_go_first_when_a_vehicle_is_late() {
    let cross = ["     n", "     +", "     +", "     +", "     +", "     +", "w+++++++e", "     s"];
    let mut world = world(&cross, "wn", "");
    world.settings.release_ahead = 0.0;
    world.start_planner();
    world.run(1.0);
    world.send(0, "e");
    world.send(1, "s");
    world.run(1.0);
    world.robots[0].stalled_until = 70.0;
    world.run_until(35.0, |it| it.has_arrived(1));
    world.run_until(40.0, |it| it.mission(0).unwrap().message.contains("stuck: tug0"));
    world.run_until(60.0, |it| it.has_arrived(0));
}

#[test]
fn vehicles_go_home_when_idle() {
    let mut world = world(&RING, "a", "p");
    world.settings.homes = [("tug0", "a"), ("sweeper0", "q")]
        .map(|(name, home)| (name.to_owned(), home.to_owned()))
        .into();
    let settings = world.settings.clone();
    world.fleet().set_settings(settings);
    world.run_until(30.0, |it| it.is_at(1, "q"));
    world.send(0, "j");
    world.run_until(60.0, |it| it.has_arrived(0));
    world.run_until(5.0, |it| it.status(0).activity == Activity::GoingHome);
    world.run_until(60.0, |it| it.is_at(0, "a") && it.status(0).activity == Activity::Idle);
}

#[test]
fn vehicles_that_stand_too_close_only_move_apart() {
    let mut world = world(&RING, "ed", "");
    world.carry(1, 5.5, -1.2);
    (world.referee.clearance, world.referee.closest) = (0.69, f64::INFINITY);
    world.run(3.0);
    assert!(world.fleet().warnings().iter().any(|it| it.contains("stand too close")));
    world.send(0, "a");
    world.send(1, "j");
    world.run_until(120.0, |it| it.has_arrived(0) && it.has_arrived(1));
}

#[test]
fn a_vehicle_that_is_put_down_on_a_stretch_stops_its_holder() {
    let mut world = world(&RING, "aj", "");
    world.send(0, "q");
    world.run_until(30.0, |it| it.position(0).x > 3.7);
    world.carry(1, 7.2, -1.2);
    world.run_until(90.0, |it| it.has_arrived(0));
    assert!(world.is_at(1, "f"));
}

#[test]
fn a_repair_that_fails_or_is_never_reported_is_given_up() {
    for says_so in [true, false] {
        let mut world = world(&["    s  t", "ab++cd++ef"], "a", "s");
        world.robots[1].reports_repairs = false;
        world.impede(pallet("c", "d", 3.0));
        world.send(0, "f");
        for _ in (0..3).filter(|_| says_so) {
            world.run_until(30.0, |it| it.status(1).activity == Activity::Repairing);
            let failed = FailedRepair { at: world.now(), from: "c".to_owned(), to: "d".to_owned() };
            let (condition, now) =
                (Condition { failed_repair: Some(failed), ..Condition::default() }, world.now());
            world.fleet().observe_condition("sweeper0", condition, now);
            world.run(0.2);
        }
        world.run_until(200.0, |it| {
            it.mission(0).is_some_and(|it| it.message.contains("given up after 3 tries"))
        });
        world.clear("c", "d");
        world.run_until(60.0, |it| it.has_arrived(0));
    }
}

#[test]
fn a_road_stays_open_to_convoys_that_come_through_and_report_nothing() {
    let mut world = world(&["abcd"], "a", "");
    world.robots[0].reports_repairs = false;
    world.impede(NamedImpediment {
        blocks_convoy: false,
        convoy_delay: 2.0,
        ..pallet("b", "c", 1.0)
    });
    for goal in ["d", "a", "d", "a"] {
        world.ask(world.request_of(0, goal)).unwrap();
        world.run_until(60.0, |it| it.has_arrived(0));
        world.run(6.0);
    }
}

#[test]
fn of_those_in_the_way_the_one_that_is_never_moved_is_named() {
    let mut world = world(&["ab+c+d+e"], "ad", "c");
    let plan = world.ask(world.request_of(0, "e")).unwrap();
    assert!(plan.message.contains("tug1 is in the way at d"), "{}", plan.message);
}

#[test]
fn nothing_more_is_released_to_a_vehicle_that_cannot_drive() {
    let mut world = world(&RING, "a", "");
    world.send(0, "j");
    world.run(1.0);
    let (revision, now) = (world.robots[0].orders.as_ref().unwrap().revision, world.now());
    world.fleet().observe_condition(
        "tug0",
        Condition::new(ConditionState::Manual, "key turned"),
        now,
    );
    world.run(5.0);
    assert_eq!(world.robots[0].orders.as_ref().unwrap().revision, revision);
    assert!(world.mission(0).unwrap().message.contains("key turned"));
    world.fleet().observe_condition("tug0", Condition::default(), now + 5.0);
    world.run_until(60.0, |it| it.has_arrived(0));
}

#[test]
fn refuses_what_it_cannot_keep_apart_or_reach_and_the_rest_drive_on() {
    let mut world = world(&RING, "a", "");
    world.send(0, "j");
    let good = world.request_of(0, "q");
    let stranger = VehicleRequest {
        name: Some("cart".to_owned()),
        start: Location::Vertex("p".to_owned()),
        ..good.convoy.clone()
    };
    let refusal = world.ask(Request { convoy: stranger.clone(), ..good.clone() }).unwrap_err();
    assert!(refusal.message.contains("parameter convoys"), "{refusal}");
    let refusal = world
        .ask(Request { service_vehicles: vec![stranger.clone()], ..good.clone() })
        .unwrap_err();
    assert!(refusal.message.contains("parameter service_vehicles"), "{refusal}");
    let backwards = VehicleRequest { speed: Some(-1.0), ..good.convoy.clone() };
    assert_eq!(
        world.ask(Request { convoy: backwards, ..good.clone() }).unwrap_err().cause,
        Cause::InvalidRequest
    );
    assert!(world.ask(Request { convoy: stranger, dry_run: true, ..good.clone() }).is_ok());

    let tried = world.ask(Request { dry_run: true, ..good.clone() }).unwrap();
    assert_eq!(
        (tried.revision, tried.orders[0].stops.last().unwrap().vertex.as_deref()),
        (0, Some("q"))
    );
    world.impede(closure("q", "9_1"));
    assert_eq!(world.ask(good).unwrap_err().cause, Cause::Unreachable);
    world.run_until(60.0, |it| it.has_arrived(0) && it.is_at(0, "j"));
    assert_eq!(world.robots[0].orders.as_ref().unwrap().command, Command::Stop);
}

#[test]
fn the_referee_sees_vehicles_that_come_too_close() {
    let mut world = world(&CORRIDOR, "ae", "");
    world.settings.traffic = None;
    world.start_planner();
    world.run(1.0);
    world.send(0, "e");
    assert!((0..1000).find_map(|_| world.step().err()).unwrap().contains("m from vehicle"));
}

#[test]
fn a_convoy_that_is_caught_between_two_pallets_says_so() {
    let mut world = world(&RING, "e", "p");
    world.impede(pallet("d", "e", 1.0));
    world.impede(pallet("e", "f", 1.0));
    let plan = world.ask(world.request_of(0, "j")).unwrap();
    assert!(plan.message.contains("tug0 is shut in at e"), "{}", plan.message);
    world.clear("d", "e");
    world.run_until(90.0, |it| it.has_arrived(0));
}

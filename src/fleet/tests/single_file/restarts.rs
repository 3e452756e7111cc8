//! The planner is killed, the map changes or the clock jumps, while vehicles drive.

use std::sync::Arc;
use std::time::Duration;

use super::behaviour::{CORRIDOR, RING, world};
use super::sites::drawn;
use super::world::{World, pallet};
use crate::fleet::store::Saved;
use crate::fleet::{Activity, Fleet, MissionState, Request, SiteMap};
use crate::model::Traffic;
use crate::model::orders::Command;

fn head_on() -> World {
    let mut world = world(&CORRIDOR, "ae", "");
    world.send(0, "e");
    world.send(1, "a");
    world.keep_state();
    world.run(6.0);
    world
}

pub(super) fn restart(world: &mut World, down: f64) {
    world.kill_planner();
    world.run(down);
    world.start_planner();
}

#[test]
fn a_vehicle_that_is_silent_through_a_restart_keeps_its_stretch() {
    let mut world = head_on();
    world.network.cut_until[1] = 50.0;
    restart(&mut world, 2.0);
    world.run(30.0);
    assert!(world.mission(0).unwrap().message.contains("tug1 is silent"));
    world.run_until(90.0, |it| it.has_arrived(0) && it.has_arrived(1));
}

#[test]
fn after_a_restart_a_vehicle_gets_no_more_until_it_is_heard() {
    let mut world = world(&RING, "ba", "");
    world.send(0, "j");
    world.run(1.0);
    world.settings.release_ahead = 100.0;
    world.keep_state();
    let stored = world.robots[0].orders.clone();
    world.network.cut_until[0] = 5.0;
    restart(&mut world, 0.5);
    world.run(2.0);
    assert_eq!(world.robots[0].orders, stored);
    world.run_until(60.0, |it| it.has_arrived(0));
}

#[test]
fn a_dry_run_that_a_new_map_overtakes_is_answered_on_the_new_one() {
    let mut world = world(&RING, "a", "");
    let (request, now) = (Request { dry_run: true, ..world.request_of(0, "j") }, world.now());
    let fleet = world.fleet();
    fleet.request(request, now);
    let mut jobs = fleet.advance(now).traffic_searches;
    fleet.set_graph(SiteMap::new(drawn(&["", "abj"], 1.2)), now);
    jobs.extend(fleet.advance(now).traffic_searches);
    for job in jobs {
        fleet.finish_traffic(&job, job.run(Duration::from_secs(60)), now);
    }
    let [(_, Ok(plan))] = &fleet.advance(now).answers[..] else { panic!("one plan is due") };
    assert_eq!(plan.orders[0].summary(), "a > b > j");
}

#[test]
fn a_restart_neither_stops_a_repair_nor_begins_it_again() {
    let mut world = world(&["    s  t", "ab++cd++ef"], "a", "s");
    world.impede(pallet("c", "d", 20.0));
    world.send(0, "f");
    world.keep_state();
    world.run(15.0);
    restart(&mut world, 1.0);
    world.run_until(10.0, |it| it.fleet.as_ref().unwrap().impediments().len() == 0);
    world.run_until(40.0, |it| it.has_arrived(0));
}

#[test]
fn with_its_state_lost_the_planner_stops_everyone_before_it_releases_anything() {
    let mut world = head_on();
    world.state = None;
    restart(&mut world, 0.0);
    world.run(0.6);
    assert!(world.robots.iter().all(|it| it.orders.as_ref().unwrap().command != Command::Drive));
    world.send(0, "e");
    world.send(1, "a");
    world.run_until(90.0, |it| it.has_arrived(0) && it.has_arrived(1));
}

#[test]
fn missions_go_on_when_the_kind_of_traffic_changes() {
    let mut world = world(&RING, "a", "");
    world.send(0, "j");
    for traffic in [None, Some(Traffic::default())] {
        world.keep_state();
        world.run(8.0);
        world.settings.traffic = traffic;
        restart(&mut world, 1.0);
        world.robots[0].follower.set_single_file(traffic.is_some());
        world.run_until(10.0, |it| it.status(0).activity == Activity::Driving);
    }
    world.run_until(60.0, |it| it.has_arrived(0));
}

#[test]
fn a_suspended_mission_still_says_so_in_free_traffic() {
    let mut world = head_on();
    world.settings.resume_within = 20.0;
    restart(&mut world, 30.0);
    world.keep_state();
    world.settings.traffic = None;
    restart(&mut world, 0.0);
    assert!(world.mission(0).unwrap().message.contains("Request it again"));
}

#[test]
fn a_mission_that_was_stored_long_ago_does_not_drive_off() {
    let mut world = head_on();
    world.settings.resume_within = 20.0;
    restart(&mut world, 30.0);
    let stood = world.position(0);
    world.run(20.0);
    assert_eq!(
        (world.position(0), world.mission(0).unwrap().state),
        (stood, MissionState::Holding)
    );
    world.keep_state();
    restart(&mut world, 0.0);
    world.run(1.0);
    world.send(0, "e");
    world.send(1, "a");
    world.run_until(90.0, |it| it.has_arrived(0) && it.has_arrived(1));
}

#[test]
fn stretches_are_carried_over_to_another_map_and_back() {
    let renamed = [" b+++c++++dx", "     s"];
    for other in [drawn(&[CORRIDOR[0], "     s  t"], 1.2), drawn(&renamed, 1.2), drawn(&["z"], 1.2)]
    {
        let mut world = head_on();
        for graph in [other, Arc::clone(world.problem.graph())] {
            let now = world.now();
            world.fleet().set_graph(SiteMap::new(graph), now);
            world.run(4.0);
        }
        world.run_until(90.0, |it| it.has_arrived(0) && it.has_arrived(1));
    }
}

#[test]
fn stored_states_open_in_single_file() {
    let fixtures = ["state_v1.json", "state_v1_single_file.json"];
    for (fixture, stretches) in fixtures.into_iter().zip([0, 2]) {
        let saved =
            Saved::read(&std::fs::read(format!("tests/fixtures/{fixture}")).unwrap()).unwrap();
        let (missions, at) = (saved.missions.iter().count(), saved.at);
        let mut fleet = Fleet::restore(saved, head_on().settings, 0);
        fleet.set_graph(SiteMap::new(drawn(&CORRIDOR, 1.2)), at);
        fleet.advance(at);
        assert_eq!(fleet.statuses().iter().filter(|it| it.state.is_running()).count(), missions);
        assert_eq!(fleet.orders().filter(|it| it.command == Command::Drive).count(), stretches);
        assert!(missions > 0 && Saved::read(&fleet.to_state()).is_ok());
    }
}

#[test]
fn vehicles_that_were_stored_while_halting_hold_their_stretches() {
    let saved =
        Saved::read(&std::fs::read("tests/fixtures/state_v1_halted.json").unwrap()).unwrap();
    let mut fleet = Fleet::restore(saved, head_on().settings, 0);
    fleet.set_graph(SiteMap::new(drawn(&CORRIDOR, 1.2)), 7.0);
    fleet.advance(7.0);
    let statuses = fleet.vehicle_statuses();
    assert!(statuses.iter().all(|it| it.message.contains("not yet seen to stand")), "{statuses:?}");
    assert_eq!([0, 1].map(|it| statuses[it].vertex.as_deref()), [Some("3_0"), Some("8_0")]);
}

#[test]
fn a_damaged_holding_is_refused() {
    let state = String::from_utf8(head_on().state.unwrap()).unwrap();
    for (good, bad) in [
        (r#""mid_lane":null"#, r#""mid_lane":7"#),
        (r#""speed":null"#, r#""speed":-1"#),
        (r#""service_weight":1.0"#, r#""service_weight":-1"#),
    ] {
        assert!(Saved::read(state.replace(good, bad).as_bytes()).is_err(), "{bad}");
    }
}

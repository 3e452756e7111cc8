//! Levels that lie one above the other, joined by a lift. No pose tells which one a vehicle is on.

use super::behaviour::closure;
use super::restarts::restart;
use super::sites::{drawn, lettered, stacked};
use super::world::{World, pallet};
use crate::fleet::{Activity, SiteMap};
use crate::model::Traffic;

const LEVELS: [(&str, &[&str]); 3] =
    [("L1", &["ab+c#", "  s"]), ("L2", &["de+f#", "  t"]), ("L3", &["gh+i#", "  u"])];

fn tower(convoys: &str, service: &str) -> World {
    World::new(lettered(&stacked(&LEVELS, 1.2), convoys, service), 0)
}

/// The first convoy is on its way from `c` up to `d`. One world for each second of its ride and around it.
fn around_the_ride(convoys: &str) -> impl Iterator<Item = World> {
    (1..=11).map(move |seconds| {
        let mut world = tower(convoys, "");
        world.send(0, "d");
        world.run(seconds.into());
        world
    })
}

#[test]
fn convoys_take_turns_in_the_lift() {
    for sends_progress in [true, false] {
        let mut world = tower("adg", "");
        world.robots.iter_mut().for_each(|robot| robot.sends_progress = sends_progress);
        world.run(6.0);
        assert_eq!(world.fleet().warnings(), [""; 0], "one above the other is not too close");
        for (convoy, goal) in ["g", "a", "d"].into_iter().enumerate() {
            world.send(convoy, goal);
        }
        world.run_until(200.0, |it| (0..3).all(|convoy| it.has_arrived(convoy)));
        assert_eq!([0, 1, 2].map(|it| world.status(it).level), ["L3", "L1", "L2"]);
    }
}

#[test]
fn a_service_vehicle_takes_the_lift_to_a_repair() {
    let mut world = tower("d", "s");
    world.impede(pallet("2_0L2", "f", 3.0));
    world.send(0, "g");
    world.run_until(40.0, |it| it.status(1).activity == Activity::Repairing);
    assert_eq!(world.status(1).level, "L2");
    world.run_until(90.0, |it| it.has_arrived(0));
}

#[test]
fn a_convoy_that_hears_of_a_halt_late_is_not_taken_to_be_on_the_wrong_level() {
    for (goal, outage) in [("a", 0.0), ("a", 15.0), ("g", 15.0), ("d", 0.0)] {
        for mut world in around_the_ride("c") {
            world.network.cut_until[0] = world.now() + outage;
            world.cancel(0);
            world.run(outage + 3.0);
            world.send(0, goal);
            world.run_until(60.0, |it| it.has_arrived(0));
        }
    }
}

#[test]
fn a_convoy_gets_out_of_a_lift_that_is_closed_during_its_ride() {
    let mut world = tower("c", "");
    world.send(0, "d");
    world.run(5.0);
    world.impede(closure("liftL1", "liftL2"));
    world.run(10.0);
    world.send(0, "a");
    world.run_until(60.0, |it| it.has_arrived(0));
}

#[test]
fn a_restart_keeps_each_level() {
    for mut world in around_the_ride("cg") {
        world.send(1, "a");
        world.run(0.2);
        world.keep_state();
        restart(&mut world, 8.0);
        world.run_until(120.0, |it| it.has_arrived(0) && it.has_arrived(1));
    }
}

#[test]
fn the_level_that_a_convoy_drove_to_outlasts_a_change_of_traffic() {
    let mut world = tower("c", "");
    for (goal, traffic, level) in [("d", None, "L2"), ("g", Some(Traffic::default()), "L3")] {
        world.ask(world.request_of(0, goal)).unwrap();
        world.run_until(60.0, |it| it.has_arrived(0));
        world.keep_state();
        world.settings.traffic = traffic;
        restart(&mut world, 1.0);
        world.robots[0].follower.set_single_file(traffic.is_some());
        world.run(4.0);
        assert_eq!(world.status(0).level, level);
    }
}

#[test]
fn vehicles_keep_their_places_on_a_map_that_names_its_level_anew() {
    let mut world = World::new(lettered(&drawn(&["ab+cd"], 1.2), "a", ""), 0);
    world.send(0, "b");
    world.run(1.0);
    let (named, now) = (stacked(&[("L1", &["ab+cd#"])], 1.2), world.now());
    world.fleet().set_graph(SiteMap::new(named), now);
    world.cancel(0);
    world.run(3.0);
    assert_eq!((world.status(0).level.as_str(), world.fleet().warnings()), ("L1", Vec::new()));
}

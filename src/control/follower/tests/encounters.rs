//! Vehicles that meet. The referee fails any of these in which two touch or one leaves the lanes.

use super::script::{CONVOY, HELPER, Yard, place, wait};
use crate::control::{Activity, Settings, Twist};

#[test]
fn vehicles_pass_head_on() {
    let mut yard = Yard::new("ac");
    let (convoy, helper) = (yard.send(CONVOY, "abc"), yard.send(HELPER, "cbad"));
    yard.run(45.0);
    yard.assert_on_time(CONVOY, &convoy, 1.0);
    yard.assert_on_time(HELPER, &helper, 1.5);
}

#[test]
fn half_the_lane_width_is_enough_to_pass_head_on() {
    let mut yard = Yard::with("ac", Settings { lane_width: 1.5, ..Settings::default() });
    let (convoy, helper) = (yard.send(CONVOY, "abc"), yard.send(HELPER, "cbad"));
    yard.run(45.0);
    yard.assert_on_time(CONVOY, &convoy, 1.0);
    yard.assert_on_time(HELPER, &helper, 2.0);
}

#[test]
fn a_service_vehicle_overtakes_the_convoy_anywhere() {
    for head_start in 2..22 {
        let mut yard = Yard::new("aa");
        let convoy = yard.send(CONVOY, "abef");
        yard.run(f64::from(head_start));
        let helper = yard.send(HELPER, "abefi");
        yard.run(65.0);
        yard.assert_on_time(CONVOY, &convoy, 1.5);
        yard.assert_on_time(HELPER, &helper, 4.0);
    }
}

#[test]
fn the_convoy_gives_way_at_a_crossing() {
    for (route, halves) in
        ["beh", "hed", "feb", "bef"].iter().flat_map(|r| (0..12).map(move |t| (r, t)))
    {
        let mut yard = Yard::new(&format!("d{}", &route[..1]));
        let convoy = yard.send(CONVOY, "def");
        yard.run(10.5 + 0.5 * f64::from(halves));
        let helper = yard.send(HELPER, route);
        yard.run(35.0);
        yard.assert_on_time(CONVOY, &convoy, crate::fleet::Settings::default().late_tolerance);
        assert!(yard.arrivals[CONVOY][1] < convoy.stops[2].arrive + 0.5, "it has caught up");
        yard.assert_on_time(HELPER, &helper, 4.0);
    }
}

#[test]
fn a_service_vehicle_passes_the_convoy_that_waits_for_it() {
    for route in ["def", "deb", "deh", "beh", "bed", "hef", "fed", "ded"] {
        let mut yard = Yard::new(&format!("d{}", &route[..1]));
        let mut convoy = yard.route(CONVOY, "def");
        wait(&mut convoy, 1, 40.0);
        yard.give(CONVOY, &convoy);
        yard.run(22.0);
        let helper = yard.send(HELPER, route);
        yard.run(65.0);
        yard.assert_on_time(CONVOY, &convoy, 1.5);
        yard.assert_on_time(HELPER, &helper, 5.0);
    }
}

#[test]
fn a_finished_service_vehicle_parks_clear_of_the_convoys_route() {
    for route in ["be", "de", "fe", "e"] {
        let mut yard = Yard::new(&format!("g{}", &route[..1]));
        let convoy = yard.send(CONVOY, "gdef");
        yard.send(HELPER, route);
        yard.run(20.0);
        assert_eq!(yard.outputs[HELPER].activity, Activity::Idle);
        assert!((yard.rig.position(HELPER).y - 10.0).abs() > 1.0, "after {route}");
        yard.run(45.0);
        yard.assert_on_time(CONVOY, &convoy, 1.0);
    }
}

#[test]
fn an_unused_service_vehicle_makes_room_on_the_goal_and_only_then() {
    let mut yard = Yard::new("abi");
    yard.send(HELPER, "");
    yard.send(HELPER + 1, "");
    let convoy = yard.send(CONVOY, "ab");
    yard.run(25.0);
    yard.assert_on_time(CONVOY, &convoy, 1.0);
    assert!(yard.distance(CONVOY, 'b') < 0.1);
    assert_eq!(yard.rig.position(HELPER + 1), place('i'));
}

#[test]
fn the_convoy_goes_round_a_vehicle_without_orders_and_ends_beside_one_on_its_goal() {
    let mut yard = Yard::new("abc");
    let convoy = yard.send(CONVOY, "abc");
    yard.run(45.0);
    assert!(
        yard.arrivals[CONVOY].len() == 1 && yard.arrivals[CONVOY][0] < convoy.stops[1].arrive + 4.0
    );
    yard.run(10.0);
    assert_eq!(yard.arrivals[CONVOY].len(), 2, "it has given up waiting for its goal");
    assert!(yard.distance(CONVOY, 'c') < 1.2);
    assert_eq!((yard.rig.position(1), yard.rig.position(2)), (place('b'), place('c')));
}

#[test]
fn vehicles_that_start_on_one_vertex_sort_themselves_out() {
    let mut yard = Yard::new("eeeee");
    let routes = ["ehi", "eba", "efc", "ehg", "eda"];
    let orders: Vec<_> = routes.iter().enumerate().map(|(v, route)| yard.send(v, route)).collect();
    yard.run(45.0);
    for (vehicle, orders) in orders.iter().enumerate() {
        yard.assert_on_time(vehicle, orders, 5.0);
    }
}

#[test]
fn four_vehicles_reach_a_crossing_at_once() {
    for routes in [["beh", "heb", "def", "fed"], ["bed", "hef", "deh", "feb"]] {
        let mut yard = Yard::new("abhdf");
        let orders: Vec<_> = (1..).zip(routes).map(|(v, route)| yard.send(v, route)).collect();
        yard.run(30.0);
        for (vehicle, orders) in (1..).zip(&orders) {
            yard.assert_on_time(vehicle, orders, 8.0);
        }
    }
}

#[test]
fn the_referee_sees_a_collision() {
    let mut yard = Yard::new("ab");
    let rig = &mut yard.rig;
    let ram = |step: u32| {
        rig.simulator
            .command(CONVOY, Twist { forward: (0.05 * f64::from(step)).min(1.0), turn: 0.0 });
        rig.simulator.step();
        rig.referee.check(&rig.simulator).err()
    };
    assert!((0..300).find_map(ram).unwrap().contains("touches"));
}

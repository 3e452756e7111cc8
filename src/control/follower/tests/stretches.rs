//! One vehicle on the centre line, and on the growing stretches of single file.

use super::script::{CONVOY, HELPER, Yard, place, repair};
use crate::control::shared::geometry::Segment;
use crate::control::{Settings, Simulator};
use crate::model::orders::Orders;

fn single_file(starts: &str) -> Yard {
    Yard::with(starts, Settings { lane_width: 1.2, single_file: true, ..Settings::default() })
}

/// The stops from `first` to `last` of a route, as a new revision.
fn release(yard: &mut Yard, vehicle: usize, route: &Orders, first: usize, last: usize) -> u64 {
    let newest = yard.route(vehicle, "a");
    let revision = newest.revision;
    yard.give(vehicle, &Orders { stops: route.stops[first..=last].to_vec(), ..newest });
    revision
}

#[test]
fn keeps_to_the_centre_line_round_corners_in_narrow_lanes() {
    let letters = "abehihed";
    for (lane_width, single_file, widest) in
        [(0.65, false, 0.07), (1.2, false, 0.15), (3.0, true, 0.15)]
    {
        for (vehicle, starts) in [(CONVOY, "a"), (HELPER, "ca")] {
            let mut yard =
                Yard::with(starts, Settings { lane_width, single_file, ..Settings::default() });
            let orders = yard.send(vehicle, letters);
            let legs =
                || orders.stops.windows(2).map(|it| Segment::new(it[0].position, it[1].position));
            while yard.rig.now() < orders.stops[7].arrive + 8.0 {
                yard.run(Simulator::STEP);
                let at = yard.rig.position(vehicle);
                let stray = legs().map(|leg| leg.distance(at)).fold(f64::INFINITY, f64::min);
                assert!(stray <= widest, "{stray} m off at {at} in a lane of {lane_width} m");
            }
            assert!(yard.distance(vehicle, 'd') < 0.1, "in a lane of {lane_width} m");
        }
    }
}

#[test]
fn a_stretch_that_grows_is_driven_exactly_like_the_whole_route() {
    let (mut whole, mut growing) = (single_file("ca"), single_file("ca"));
    let route = whole.send(HELPER, "abefih");
    release(&mut growing, HELPER, &route, 0, 2);
    for step in 0..800 {
        // Each stretch begins a stop behind the vehicle, as after a late report.
        if let Some(first) = [170, 300, 440].iter().position(|&at| at == step) {
            let revision = release(&mut growing, HELPER, &route, first, first + 3);
            growing.run(Simulator::STEP / 2.0);
            let progress = growing.outputs[HELPER].progress.unwrap();
            assert_eq!((progress.revision, progress.reached), (revision, 1));
        } else {
            growing.run(Simulator::STEP / 2.0);
        }
        whole.run(Simulator::STEP / 2.0);
        assert!((whole.rig.position(HELPER) - growing.rig.position(HELPER)).norm() < 0.01);
    }
    assert!(growing.distance(HELPER, 'h') < 0.1);
}

#[test]
fn confirms_a_stop_or_another_way_only_once_it_stands() {
    for letters in ["", "*a"] {
        let mut yard = single_file("ca");
        let first = yard.send(HELPER, "ab").revision;
        yard.run(3.0);
        let second = yard.send(HELPER, letters).revision;
        let mut speed = 1.0;
        while yard.outputs[HELPER].progress.is_none_or(|progress| progress.revision == first) {
            speed = yard.rig.simulator.twist(HELPER).forward;
            yard.run(Simulator::STEP / 2.0);
        }
        assert_eq!(yard.outputs[HELPER].progress.unwrap().revision, second);
        assert!(speed < 1e-9 && yard.rig.now() < 5.0);
    }
}

#[test]
fn a_new_revision_does_not_begin_a_repair_again() {
    let mut yard = single_file("ia");
    let spill = yard.impede('a', 'b');
    let mut route = yard.route(HELPER, "abc");
    repair(&mut route, 1, &spill, 6.0);
    release(&mut yard, HELPER, &route, 0, 1);
    yard.run(8.0);
    release(&mut yard, HELPER, &route, 0, 2);
    yard.run(6.0);
    assert_eq!(yard.repairs.len(), 1);
}

#[test]
fn a_restarted_follower_finds_its_place_on_the_stretch() {
    let mut yard = single_file("e");
    let route = yard.route(CONVOY, "abef");
    release(&mut yard, CONVOY, &route, 0, 3);
    yard.run(25.0);
    assert!(yard.distance(CONVOY, 'f') < 0.1);
}

#[test]
fn stands_in_a_lift_for_its_time() {
    let mut yard = single_file("ia");
    let mut orders = yard.route(HELPER, "abbc");
    orders.stops[2].vertex = Some("upstairs".to_owned());
    orders.stops[2..].iter_mut().for_each(|stop| stop.shift(20.0));
    yard.give(HELPER, &orders);
    yard.run(40.0);
    let arrivals = &yard.arrivals[HELPER];
    assert!((arrivals[1] - arrivals[0] - 20.0).abs() < 0.2, "{arrivals:?}");
}

#[test]
fn stops_short_of_a_peer_that_the_planner_knows_nothing_of() {
    let mut yard = single_file("ba");
    yard.send(HELPER, "abc");
    yard.run(20.0);
    assert!((yard.rig.position(HELPER) - place('b')).norm() < 0.8);
}

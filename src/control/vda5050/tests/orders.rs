//! Bases, horizons, updates and cancels.

use super::rig::{Rig, outlines, place};
use crate::model::condition::ConditionState;

#[test]
fn the_released_stretch_is_the_base_and_grows_by_updates() {
    let mut rig = Rig::new();
    let first = rig.plan("ab|cde");
    rig.run(20.0);
    assert_eq!((rig.visited().as_str(), rig.confirmed()), ("b", (first, 1)));
    rig.plan("bcd|e");
    rig.until(|rig| rig.visited() == "bc");
    // The planner has not yet heard of c.
    let last = rig.plan("bcde|");
    rig.run(20.0);
    assert_eq!(outlines(&rig), ["ABcde", "BCDe", "DE"]);
    let ids: Vec<_> =
        rig.orders().iter().map(|it| (&it["orderId"], it["orderUpdateId"].as_u64())).collect();
    assert_eq!(ids, [0, 1, 2].map(|update| (ids[0].0, Some(update))));
    assert_eq!((rig.visited().as_str(), rig.confirmed(), rig.cancels()), ("bcde", (last, 3), 0));
}

#[test]
fn a_new_horizon_needs_no_cancel_and_the_same_route_no_message() {
    let mut rig = Rig::new();
    for way in ["ab|cd", "ab|cd", "ab|s"] {
        let revision = rig.plan(way);
        rig.run(0.5);
        assert_eq!(rig.confirmed(), (revision, 0));
    }
    assert_eq!((outlines(&rig), rig.cancels()), (vec!["ABcd".to_owned(), "Bs".to_owned()], 0));
}

#[test]
fn in_free_traffic_the_base_ends_where_the_vehicle_must_wait() {
    let mut rig = Rig::new();
    rig.impede("de");
    let mut route = rig.draft("abcd?e");
    route.orders.stops[0].depart += 5.0;
    route.orders.stops[1].depart += 20.0;
    rig.route = Some(route);
    rig.latch();
    rig.run(4.5);
    assert!(rig.orders().is_empty());
    rig.run(15.0);
    assert_eq!(rig.visited(), "b");
    rig.run(30.0);
    assert_eq!(rig.visited(), "bcd");
    rig.impediments.clear();
    rig.latch();
    rig.run(5.0);
    assert_eq!(outlines(&rig), ["ABcde", "BCDe", "DE"]);
}

#[test]
fn a_replan_from_mid_lane_along_the_same_way_keeps_the_order() {
    let mut rig = Rig::new();
    rig.plan("abcd");
    rig.run(6.0);
    let revision = rig.plan("~cd");
    rig.run(10.0);
    assert_eq!((rig.orders().len(), rig.cancels(), rig.confirmed()), (1, 0, (revision, 2)));
}

#[test]
fn a_hold_is_confirmed_only_once_the_vehicle_has_stopped() {
    let mut rig = Rig::new();
    rig.agv.stops_only_at_nodes = true;
    let driven = rig.plan("abcd|");
    rig.run(1.0);
    let hold = rig.plan("");
    while rig.visited().is_empty() {
        assert_eq!(rig.confirmed(), (driven, 0));
        rig.tick();
    }
    rig.run(10.0);
    assert_eq!((rig.confirmed(), rig.cancels(), rig.agv.position), ((hold, 0), 1, place('b')));
}

#[test]
fn a_vehicle_that_ignores_the_cancel_reports_against_the_old_revision() {
    let mut rig = Rig::new();
    rig.agv.ignores_cancels = true;
    let driven = rig.plan("abcd|e");
    rig.run(1.0);
    rig.plan("");
    rig.run(30.0);
    assert_eq!(rig.confirmed(), (driven, 3));
    rig.assert_condition(ConditionState::Refused, "does not confirm cancelOrder");
}

#[test]
fn an_order_that_may_be_on_its_way_is_cancelled_too() {
    let mut rig = Rig::new();
    rig.loss = 1.0;
    let driven = rig.plan("abc|");
    rig.run(0.5);
    let hold = rig.plan("");
    // The vehicle stands with no order, but that says nothing of the one that was sent.
    let idle = rig.with_header(rig.agv.state());
    rig.publish("state", &idle);
    rig.run(0.5);
    assert_eq!(rig.confirmed().0, driven);
    rig.loss = 0.0;
    rig.run(2.0);
    assert_eq!((rig.confirmed().0, rig.agv.position), (hold, place('a')));
}

#[test]
fn another_way_is_driven_after_a_cancel_from_a_temporary_node() {
    for (way, order, confirmed_at) in [("~bs", "~BS", "b"), ("bs|", "~BS", "bb")] {
        let mut rig = Rig::new();
        rig.plan("abcd");
        rig.run(6.0);
        let revision = rig.plan(way);
        rig.until(|rig| rig.confirmed().0 == revision);
        // A route from b does not cover the lane that leads back to b.
        assert_eq!(rig.visited(), confirmed_at);
        rig.run(10.0);
        assert_eq!((outlines(&rig)[1].as_str(), rig.visited().as_str()), (order, "bbs"));
        assert_eq!(rig.orders()[1]["edges"][0]["edgeId"], "cb");
        assert_ne!(rig.orders()[0]["orderId"], rig.orders()[1]["orderId"]);
    }
}

#[test]
fn a_shorter_release_and_a_new_impediment_each_take_the_base_back() {
    let shorten = |rig: &mut Rig| {
        rig.plan("ab|cd");
    };
    for change in [shorten, |rig: &mut Rig| rig.impede("bc")] {
        let mut rig = Rig::new();
        rig.plan("abcd|");
        rig.run(2.0);
        change(&mut rig);
        rig.run(20.0);
        assert_eq!((outlines(&rig)[1].as_str(), rig.agv.position), ("~Bcd", place('b')));
    }
}

#[test]
fn a_way_into_a_siding_and_back_is_driven_once() {
    let mut rig = Rig::new();
    rig.plan("absb|");
    rig.run(20.0);
    // The planner still thinks that the vehicle is at its first b.
    let revision = rig.plan("bsbc|");
    rig.run(20.0);
    assert_eq!((rig.visited().as_str(), rig.confirmed()), ("bsbc", (revision, 3)));
}

#[test]
fn a_route_that_it_cannot_drive_is_refused_with_the_cause() {
    for (way, cause) in
        [("cd", "off its route"), ("bc", "off its route"), ("abd", "no edge from \"b\" to \"d\"")]
    {
        let mut rig = Rig::new();
        rig.plan(way);
        rig.run(5.0);
        rig.assert_condition(ConditionState::Refused, cause);
        assert!(rig.orders().is_empty());
        rig.plan("ab");
        rig.run(5.0);
        assert_eq!((rig.condition.state, rig.visited().as_str()), (ConditionState::Ready, "b"));
    }
}

#[test]
fn a_broken_route_stops_the_vehicle_and_an_old_one_is_ignored() {
    let mut rig = Rig::new();
    rig.plan("abc");
    rig.run(1.0);
    let mut old = rig.route.clone().unwrap();
    old.orders.revision = 0;
    let mut broken = rig.draft("abc");
    broken.released = 9;
    rig.adapter.take_route(0, broken);
    rig.adapter.take_route(0, old);
    rig.run(10.0);
    assert_eq!((rig.visited().as_str(), rig.cancels()), ("", 1));
}

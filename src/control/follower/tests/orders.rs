//! One vehicle and its orders.

use super::script::{CONVOY, HELPER, Yard, place, repair, wait};
use crate::control::shared::revisions::Refusal;
use crate::control::{Activity, Follower, Odometry, Settings, Twist};
use crate::model::orders::{Command, NamedImpediment, Passage};

#[test]
fn keeps_the_timetable_round_corners_and_ends_on_the_goal() {
    let mut yard = Yard::new("ag");
    let convoy = yard.send(CONVOY, "abefc");
    let helper = yard.send(HELPER, "ghihgdg");
    yard.run(90.0);
    yard.assert_on_time(CONVOY, &convoy, 1.0);
    yard.assert_on_time(HELPER, &helper, 1.5);
    assert!(yard.distance(CONVOY, 'c') < 0.1);
}

#[test]
fn keeps_the_timetable_in_a_narrow_lane_and_with_a_sluggish_robot() {
    let narrow = Settings { lane_width: 1.0, ..Settings::default() };
    let sluggish = Settings {
        max_speed: 0.63,
        max_acceleration: 0.3,
        max_turn_rate: 0.7,
        max_turn_acceleration: 1.0,
        ..Settings::default()
    };
    for settings in [narrow, sluggish] {
        let mut yard = Yard::with("a", settings);
        let orders = yard.send(CONVOY, "abefc");
        yard.run(90.0);
        yard.assert_on_time(CONVOY, &orders, 2.0);
    }
}

#[test]
fn keeps_to_the_right() {
    let mut yard = Yard::new("d");
    yard.send(CONVOY, "ded");
    yard.run(10.0);
    assert!((yard.rig.position(CONVOY).y - 9.625).abs() < 0.02);
    yard.run(20.0);
    assert!((yard.rig.position(CONVOY).y - 10.375).abs() < 0.02);
}

#[test]
fn waits_where_told() {
    let mut yard = Yard::new("a");
    let mut orders = yard.route(CONVOY, "abc");
    wait(&mut orders, 0, 5.0);
    wait(&mut orders, 1, 15.0);
    yard.give(CONVOY, &orders);
    yard.run(4.9);
    assert_eq!(yard.rig.position(CONVOY), place('a'));
    yard.run(35.0);
    assert_eq!(yard.outputs[CONVOY].activity, Activity::WaitingForTimetable);
    assert!(yard.distance(CONVOY, 'b') < 0.5);
    yard.run(25.0);
    yard.assert_on_time(CONVOY, &orders, 1.0);
}

#[test]
fn a_late_vehicle_keeps_the_speed_limit() {
    let mut yard = Yard::new("ga");
    let mut orders = yard.route(HELPER, "abc");
    orders.stops[2].speed_limit = Some(0.6);
    yard.run(30.0);
    yard.give(HELPER, &orders);
    while yard.arrivals[HELPER].len() < 2 {
        yard.run(0.01);
        let on_the_slow_lane = yard.rig.position(HELPER).x > 10.0;
        assert!(!on_the_slow_lane || yard.outputs[HELPER].twist.forward < 0.6 + 1e-9);
        assert!(yard.rig.now() < 60.0);
    }
}

#[test]
fn rides_out_a_leg_of_no_length() {
    let mut yard = Yard::new("a");
    let mut orders = yard.route(CONVOY, "abbc");
    orders.stops[2].arrive += 10.0;
    wait(&mut orders, 2, 10.0);
    yard.give(CONVOY, &orders);
    yard.run(29.0);
    assert!(yard.distance(CONVOY, 'b') < 0.5);
    yard.run(22.0);
    assert!(yard.distance(CONVOY, 'c') < 0.1);
}

#[test]
fn spends_the_repair_time_and_reports_until_the_planner_has_heard() {
    let mut yard = Yard::new("ga");
    let pallet = yard.impede('a', 'b');
    yard.list(&[&pallet]);
    let mut orders = yard.route(HELPER, "abc");
    repair(&mut orders, 1, &pallet, 6.0);
    yard.give(HELPER, &orders);
    yard.run(8.0);
    assert_eq!(yard.outputs[HELPER].activity, Activity::Repairing);
    assert!(yard.repairs.is_empty());
    yard.run(14.0);
    yard.assert_on_time(HELPER, &orders, 1.5);
    assert!(yard.rig.referee.seconds_stood_on(HELPER, "a", "b") >= 6.0);
    assert!(yard.repairs.len() > 1);
    let finished = yard.arrivals[HELPER][0];
    assert!(
        yard.repairs
            .iter()
            .all(|r| r.impediment == pallet && r.finished.total_cmp(&finished).is_eq())
    );
    yard.list(&[]);
    yard.repairs.clear();
    yard.run(3.0);
    assert!(yard.repairs.is_empty());
}

#[test]
fn stops_repairing_an_impediment_that_has_got_worse() {
    let mut yard = Yard::new("ga");
    let mut pallet = yard.impede('a', 'b');
    let mut orders = yard.route(HELPER, "ab");
    repair(&mut orders, 1, &pallet, 6.0);
    yard.give(HELPER, &orders);
    yard.run(5.0);
    (pallet.blocks_service, pallet.reported) = (true, yard.rig.now());
    yard.list(&[&pallet]);
    yard.run(30.0);
    assert!(yard.repairs.is_empty() && yard.rig.position(HELPER).x < 5.0);
}

#[test]
fn enters_a_road_only_once_it_is_reported_cleared() {
    let mut yard = Yard::new("a");
    // The latched list is older than the plan, so that it lacks the impediment proves nothing.
    yard.list(&[]);
    yard.run(1.0);
    let pallet = yard.impede('b', 'c');
    let mut orders = yard.route(CONVOY, "abc");
    orders.stops[2].passage = Passage::NeedsCleared(pallet.clone());
    yard.give(CONVOY, &orders);
    yard.run(100.0);
    assert!(yard.distance(CONVOY, 'b') < 0.5);
    yard.list(&[&pallet]);
    yard.run(1000.0);
    assert_eq!(yard.outputs[CONVOY].activity, Activity::WaitingForClearance);
    yard.rig.referee.clear("b", "c");
    yard.list(&[]);
    yard.run(20.0);
    assert!(yard.distance(CONVOY, 'c') < 0.1);
}

#[test]
fn a_clearing_that_overtakes_the_plan_still_counts() {
    let mut yard = Yard::new("a");
    let pallet = yard.impede('a', 'b');
    let mut orders = yard.route(CONVOY, "ab");
    orders.stops[1].passage = Passage::NeedsCleared(pallet.clone());
    yard.list(&[&pallet]);
    yard.rig.referee.clear("a", "b");
    yard.list(&[]);
    yard.give(CONVOY, &orders);
    yard.run(21.0);
    yard.assert_on_time(CONVOY, &orders, 1.0);
}

#[test]
fn stops_before_a_new_impediment_without_a_new_plan() {
    let mut yard = Yard::new("ga");
    yard.send(HELPER, "abc");
    yard.run(6.0);
    let pallet = yard.impede('b', 'c');
    yard.list(&[&pallet]);
    yard.run(30.0);
    assert!(yard.distance(HELPER, 'b') < 0.6);
}

#[test]
fn stops_when_its_own_lane_closes_and_turns_round_when_told() {
    let mut yard = Yard::new("a");
    yard.send(CONVOY, "abc");
    yard.run(4.0);
    // The lane stays known through a revision that does not name it.
    yard.send(CONVOY, "*bc");
    yard.run(4.0);
    let mut pallet = yard.impede('a', 'b');
    yard.list(&[&pallet]);
    yard.run(10.0);
    assert!(yard.rig.position(CONVOY).x < 4.2);
    let back = yard.send(CONVOY, "*ad");
    yard.run(1.0);
    pallet.reported = yard.rig.now();
    yard.list(&[&pallet]);
    yard.run(30.0);
    yard.assert_on_time(CONVOY, &back, 1.5);
}

#[test]
fn does_not_go_back_into_a_closed_road_on_a_plan_that_came_late() {
    let mut yard = Yard::new("ga");
    yard.send(HELPER, "abe");
    yard.run(5.5);
    let back = yard.route(HELPER, "*ad");
    yard.run(2.0);
    let pallet = NamedImpediment { reported: back.issued, ..yard.impede('a', 'b') };
    yard.list(&[&pallet]);
    yard.give(HELPER, &back);
    yard.run(10.0);
    assert_eq!(yard.outputs[HELPER].activity, Activity::OffRoute);
    assert!(yard.distance(HELPER, 'b') < 2.5);
}

#[test]
fn turns_round_at_full_speed() {
    let mut yard = Yard::new("ga");
    yard.send(HELPER, "abc");
    yard.run(4.0);
    let back = yard.send(HELPER, "*ade");
    yard.run(20.0);
    yard.assert_on_time(HELPER, &back, 2.5);
}

#[test]
fn ignores_an_older_revision() {
    let mut yard = Yard::new("a");
    let older = yard.route(CONVOY, "ad");
    let newer = yard.send(CONVOY, "ab");
    yard.run(5.0);
    yard.rig.give(&older);
    yard.run(20.0);
    yard.assert_on_time(CONVOY, &newer, 1.0);
    assert!(yard.distance(CONVOY, 'b') < 0.1);
}

#[test]
fn stops_on_hold_and_on_cancel() {
    for command in [Command::Hold, Command::Stop] {
        let mut yard = Yard::new("ga");
        let mut orders = yard.send(HELPER, "abc");
        yard.run(4.0);
        (orders.command, orders.revision) = (command, orders.revision + 1);
        yard.give(HELPER, &orders);
        yard.run(20.0);
        assert_eq!(yard.outputs[HELPER].twist, Twist::default());
        assert!(yard.rig.position(HELPER).x < 7.0);
    }
}

#[test]
fn holds_on_orders_that_are_not_numbers() {
    let mut yard = Yard::new("a");
    yard.send(CONVOY, "ab");
    yard.run(4.0);
    let mut broken = yard.route(CONVOY, "*bc");
    broken.stops[1].arrive = f64::NAN;
    assert_eq!(yard.rig.followers[CONVOY].take_orders(broken), Err(Refusal::Broken));
    yard.run(5.0);
    assert!(yard.rig.position(CONVOY).x < 2.2);
}

#[test]
fn says_when_a_plan_leaves_no_reserve_of_speed() {
    let mut yard = Yard::new("ga");
    let mut orders = yard.route(HELPER, "ab");
    assert_eq!(yard.rig.followers[HELPER].speed_needed(&orders), None);
    orders.stops[1].arrive = orders.stops[0].depart + 5.0;
    assert!((yard.rig.followers[HELPER].speed_needed(&orders).unwrap() - 2.5).abs() < 1e-9);
}

#[test]
fn stops_on_stale_or_broken_odometry_and_goes_on_with_fresh() {
    let mut yard = Yard::new("a");
    yard.send(CONVOY, "ab");
    yard.run(5.0);
    let (seen, follower) = (yard.rig.simulator.odometry(CONVOY), &mut yard.rig.followers[CONVOY]);
    assert!(follower.step(seen.stamp + 0.4).twist.forward > 0.4);
    let blind = follower.step(seen.stamp + 0.6);
    assert_eq!((blind.twist, blind.progress), (Twist::default(), None));
    follower.take_odometry(Odometry { stamp: seen.stamp + 0.7, ..seen });
    assert!(follower.step(seen.stamp + 0.7).twist.forward > 0.0);
    follower.take_odometry(Odometry { stamp: seen.stamp + 0.8, speed: f64::NAN, ..seen });
    assert_eq!(follower.step(seen.stamp + 0.8).twist, Twist::default());
}

#[test]
fn does_not_cross_the_racks_to_a_route_that_starts_elsewhere() {
    let mut yard = Yard::new("a");
    yard.send(CONVOY, "ef");
    yard.run(5.0);
    assert_eq!(yard.outputs[CONVOY].activity, Activity::OffRoute);
    assert_eq!(yard.rig.position(CONVOY), place('a'));
}

#[test]
fn the_referee_sees_a_vehicle_on_an_uncleared_road() {
    let mut yard = Yard::new("a");
    yard.impede('b', 'c');
    yard.send(CONVOY, "abc");
    assert!(yard.try_run(40.0).unwrap_err().contains("uncleared road"));
}

#[test]
fn says_that_it_is_ready_once_it_hears_its_odometry_and_the_planner() {
    let odometry = Yard::new("a").rig.simulator.odometry(CONVOY);
    let revision = |follower: &mut Follower| Some(follower.step(odometry.stamp).progress?.revision);
    let [mut blind, mut deaf] = [(); 2].map(|()| Follower::new(Settings::default()));
    blind.take_impediments(0.0, Vec::new());
    deaf.take_odometry(odometry);
    assert_eq!([&mut blind, &mut deaf].map(revision), [None; 2]);
    blind.take_odometry(odometry);
    deaf.take_impediments(0.0, Vec::new());
    assert_eq!([&mut blind, &mut deaf].map(revision), [Some(0); 2]);
}

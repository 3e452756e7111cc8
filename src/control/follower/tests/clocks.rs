//! Robots whose clocks are wrong, or that hear no odometry.

use super::script::{CONVOY, HELPER, Yard, repair};
use crate::control::{Activity, Follower, Odometry, Settings};
use crate::model::condition::ConditionState;
use crate::model::orders::Orders;

/// The orders as a planner whose clock is so many seconds behind the robot's would stamp them.
fn stamped_behind(mut orders: Orders, seconds: f64) -> Orders {
    orders.issued -= seconds;
    orders.stops.iter_mut().for_each(|stop| stop.shift(-seconds));
    orders
}

#[test]
fn a_wrong_clock_changes_no_speed_and_is_named() {
    for (ahead, words) in [
        (10.0, "planner is 10 s behind"),
        (-10.0, "planner is 10 s ahead"),
        (1.7e9, "use_sim_time"),
    ] {
        let mut yard = Yard::new("a");
        let orders = yard.route(CONVOY, "abc");
        yard.give(CONVOY, &stamped_behind(orders.clone(), ahead));
        yard.run(45.0);
        yard.assert_on_time(CONVOY, &orders, 0.5);
        let condition = yard.rig.followers[CONVOY].condition(Activity::Idle, yard.rig.now());
        assert_eq!(condition.state, ConditionState::Ready);
        assert!(condition.message.contains(words), "{}", condition.message);
    }
}

#[test]
fn a_repair_on_a_slow_clock_is_reported_on_the_planners() {
    let mut yard = Yard::new("ia");
    let spill = yard.impede('a', 'b');
    let mut orders = yard.route(HELPER, "ab");
    repair(&mut orders, 1, &spill, 6.0);
    yard.give(HELPER, &stamped_behind(orders, -100.0));
    yard.run(20.0);
    assert!(yard.repairs[0].finished > 106.0);
}

#[test]
fn says_why_it_cannot_drive_by_its_odometry() {
    let pose = Yard::new("a").rig.simulator.odometry(CONVOY).pose;
    let cases = [
        (None, 50.0, "no valid odometry"),
        (Some(40.0), 50.0, "has stopped"),
        (Some(60.0), 50.0, "ahead of its clock"),
        (Some(60.0), 0.0, "/clock has not been heard"),
        (Some(60.0), 1.7e9, "its odometry is on simulated time"),
    ];
    for (stamp, now, words) in cases {
        let mut follower = Follower::new(Settings::default());
        if let Some(stamp) = stamp {
            follower.take_odometry(Odometry { stamp, pose, speed: 0.0 });
        }
        let activity = follower.step(now).activity;
        let condition = follower.condition(activity, now);
        assert_eq!(condition.state, ConditionState::Fault);
        assert!(condition.message.contains(words), "{}", condition.message);
    }
}

//! What real robots add: a service that does the repair, and localisation that jumps.

use nalgebra::Vector2;

use super::script::{CONVOY, HELPER, Yard, repair};
use crate::control::{Activity, Settings, Twist};
use crate::model::condition::ConditionState;

#[test]
fn with_a_repair_service_only_its_answer_ends_the_repair() {
    let mut yard = Yard::with("ga", Settings { has_repair_service: true, ..Settings::default() });
    let pallet = yard.impede('a', 'b');
    yard.list(&[&pallet]);
    let mut orders = yard.route(HELPER, "ab");
    repair(&mut orders, 1, &pallet, 0.0);
    yard.give(HELPER, &orders);
    yard.run(30.0);
    let (now, follower) = (yard.rig.now(), &mut yard.rig.followers[HELPER]);
    assert_eq!(follower.repairs.take_call().unwrap().impediment, pallet);
    follower.repairs.take_answer(Err("the bin is full".to_owned()), now);
    let condition = follower.condition(Activity::Repairing, now);
    assert!(condition.failed_repair.is_some() && condition.message.ends_with("the bin is full"));
    yard.run(11.0);
    assert!(yard.repairs.is_empty() && yard.distance(HELPER, 'b') > 5.0);

    let (now, follower) = (yard.rig.now(), &mut yard.rig.followers[HELPER]);
    assert!(follower.repairs.take_call().is_some(), "with no new orders it tries again");
    follower.repairs.take_answer(Ok(()), now);
    yard.rig.referee.clear("a", "b");
    yard.list(&[]);
    yard.run(20.0);
    assert!(yard.repairs.len() == 1 && yard.distance(HELPER, 'b') < 1.5);
}

#[test]
fn after_a_jump_out_of_its_lane_a_vehicle_does_not_cut_back_to_it() {
    let mut yard = Yard::new("a");
    yard.send(CONVOY, "abc");
    yard.run(8.0);
    let (mut seen, follower) =
        (yard.rig.simulator.odometry(CONVOY), &mut yard.rig.followers[CONVOY]);
    let mut see_for = |seconds: u32, shift: f64| {
        seen.pose.position += Vector2::y() * shift;
        let steps = (0..20 * seconds).map(|_| {
            seen.stamp += 0.05;
            follower.take_odometry(seen);
            follower.step(seen.stamp)
        });
        let outputs: Vec<_> = steps.collect();
        let state = follower.condition(outputs[outputs.len() - 1].activity, seen.stamp).state;
        (outputs.into_iter().map(|output| output.twist).collect::<Vec<_>>(), state)
    };
    let (twists, state) = see_for(5, 2.5);
    assert!(twists.iter().all(|twist| twist.turn.abs() < 0.01), "{twists:?}");
    assert_eq!((twists[twists.len() - 1], state), (Twist::default(), ConditionState::Fault));
    let (twists, state) = see_for(2, -2.5);
    assert!(twists[twists.len() - 1].forward > 0.0 && state == ConditionState::Ready);
}

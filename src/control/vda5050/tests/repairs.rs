//! Repairs as edge actions.

use serde_json::json;

use super::rig::{REPAIR_SECONDS, Rig};

fn repairing() -> Rig {
    let mut rig = Rig::new();
    rig.impede("bc");
    rig.plan("ab*cd");
    rig.until(|rig| rig.agv.is_repairing());
    rig
}

/// The action has finished, and the vehicle is on its way to c.
fn crossing() -> Rig {
    let mut rig = repairing();
    rig.run(REPAIR_SECONDS + 1.0);
    assert_eq!((rig.agv.repaired.len(), rig.visited().as_str()), (1, "b"));
    rig
}

#[test]
fn the_road_is_clear_once_the_action_has_finished_and_the_far_node_is_reported() {
    let mut rig = repairing();
    let action = &rig.orders()[0]["edges"][1]["actions"][0];
    assert_eq!([&action["actionType"], &action["blockingType"]], ["sweep", "HARD"]);
    assert_eq!(action["actionParameters"], json!([{"key": "duration", "value": REPAIR_SECONDS}]));
    rig.run(2.0);
    assert!((1.4..=2.0).contains(&rig.progress.unwrap().repair_spent));
    while rig.visited() == "b" {
        assert_eq!(rig.impediments.len(), 1);
        rig.tick();
    }
    assert!(rig.impediments.is_empty());
}

#[test]
fn a_failed_action_is_a_failed_repair_and_waits_for_the_planner() {
    let mut rig = repairing();
    rig.agv.fails_repairs = true;
    rig.run(30.0);
    let failed = rig.condition.failed_repair.clone().unwrap();
    assert_eq!([failed.from.as_str(), &failed.to, &rig.visited()], ["b", "c", "b"]);
    rig.restart_adapter();
    rig.run(5.0);
    assert_eq!((rig.condition.failed_repair.as_ref(), rig.orders().len()), (Some(&failed), 1));

    rig.agv.fails_repairs = false;
    rig.plan("~*cd");
    rig.until(|rig| rig.impediments.is_empty());
    assert_eq!(rig.agv.repaired, ["bc"]);
}

#[test]
fn a_repair_that_is_cancelled_or_wiped_has_not_failed() {
    let hold = |rig: &mut Rig| {
        rig.plan("");
    };
    for interrupt in [hold, |rig: &mut Rig| rig.agv.switch_to("MANUAL")] {
        let mut rig = repairing();
        interrupt(&mut rig);
        rig.run(10.0);
        assert_eq!((rig.condition.failed_repair, rig.impediments.len()), (None, 1));
    }
}

#[test]
fn a_replan_or_a_restart_of_the_adapter_lets_a_running_repair_run() {
    let mut rig = repairing();
    rig.plan("~*cd");
    rig.run(1.0);
    rig.restart_adapter();
    rig.until(|rig| rig.impediments.is_empty());
    assert_eq!((rig.orders().len(), rig.cancels(), rig.agv.repaired.len()), (1, 0, 1));
}

#[test]
fn a_finished_repair_is_not_run_again_whoever_restarts() {
    for restarts in 0..8 {
        let mut rig = crossing();
        if restarts & 1 != 0 {
            rig.agv.restart();
        }
        if restarts & 2 != 0 {
            rig.restart_adapter();
        }
        if restarts & 4 != 0 {
            rig.plan("");
            rig.run(2.0);
            rig.plan("~*cd");
        }
        rig.until(|rig| rig.visited() == "bcd");
        assert_eq!((rig.agv.repaired.len(), rig.impediments.len()), (1, 0), "{restarts}");
    }
}

#[test]
fn a_planner_that_was_down_is_told_later_even_by_a_restarted_adapter() {
    let mut rig = crossing();
    rig.planner_is_up = false;
    rig.run(20.0);
    rig.agv.restart();
    rig.restart_adapter();
    rig.run(5.0);
    rig.planner_is_up = true;
    rig.plan("dc*b");
    rig.until(|rig| rig.visited() == "bcdcb");
    assert_eq!((rig.agv.repaired.len(), rig.impediments.len()), (1, 0));
}

#[test]
fn a_repair_that_ended_unheard_does_not_clear_a_newer_impediment() {
    let mut rig = repairing();
    rig.set_online(false);
    rig.run(20.0);
    rig.impediments.clear();
    rig.impede("bc");
    rig.run(1.0);
    rig.set_online(true);
    rig.run(5.0);
    assert_eq!(rig.impediments.len(), 1);
    rig.plan("dc*b");
    rig.until(|rig| rig.impediments.is_empty());
    assert_eq!(rig.agv.repaired, ["bc", "cb"]);
}

#[test]
fn a_repair_that_someone_else_has_done_is_taken_out_of_the_base() {
    let mut rig = Rig::new();
    rig.impede("bc");
    rig.plan("ab*cd");
    rig.run(1.0);
    rig.impediments.clear();
    rig.plan("~bcd");
    rig.until(|rig| rig.visited() == "bcd");
    assert!(rig.agv.repaired.is_empty());
}

#[test]
fn a_vehicle_that_is_stopped_at_the_far_node_has_reported_it() {
    let mut rig = crossing();
    rig.until(|rig| rig.agv.position.x > 7.8);
    rig.agv.restart();
    rig.plan("");
    rig.run(1.0);
    assert_eq!((rig.visited().as_str(), rig.impediments.len()), ("b", 0));
}

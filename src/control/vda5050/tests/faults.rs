//! What can go wrong with a vehicle, its connection and the adapter's file.

use serde_json::json;

use super::rig::{Rig, TOPICS, outlines};
use crate::control::shared::store::tests::assert_keys_are_frozen;
use crate::control::vda5050::ReleasedRoute;
use crate::control::vda5050::memory::Memories;
use crate::model::condition::ConditionState::{
    self, Blocked, Disconnected, Fault, Manual, Paused, Ready, Refused,
};

fn under_way() -> Rig {
    let mut rig = Rig::new();
    rig.plan("abcd|");
    rig.run(6.0);
    rig
}

#[test]
fn a_standing_vehicle_that_reports_every_30_seconds_is_not_lost() {
    let mut rig = Rig::new();
    for _ in 0..100 {
        rig.run(1.0);
        assert!(rig.now - rig.pose_at < 1.0 && rig.now - rig.progress.unwrap().stamp < 1.0);
        assert_eq!(rig.condition.state, Ready);
    }
    assert!(rig.sent.is_empty());

    rig.loss = 1.0;
    rig.run(50.0);
    rig.assert_condition(Disconnected, "no state for 45 s");
    assert!(rig.now - rig.pose_at > 5.0 && rig.now - rig.progress.unwrap().stamp > 5.0);
}

#[test]
fn a_driving_vehicle_is_asked_where_it_is_and_no_old_pose_passes_for_new() {
    let mut rig = under_way();
    rig.run(1.0);
    assert!(rig.sent.iter().any(|(_, it)| it["actions"][0]["actionType"] == "stateRequest"));
    rig.loss = 1.0;
    rig.run(3.0);
    assert!(rig.now - rig.pose_at >= 3.0);
    let position = json!({"agvPosition": rig.agv.state()["agvPosition"]});
    let visualization = rig.with_header(position);
    rig.publish("visualization", &visualization);
    rig.tick();
    assert!(rig.now - rig.pose_at < 0.01);
}

#[test]
fn each_fault_shows_and_the_mission_goes_on_afterwards() {
    type Switch = fn(&mut Rig, bool);
    let fatal: Switch = |rig, on| {
        let error =
            json!({"errorType": "laser", "errorLevel": "FATAL", "errorDescription": "dirty\0"});
        rig.agv.errors = on.then_some(error).into_iter().collect();
    };
    let refusal: Switch = |rig, on| {
        if on {
            rig.agv.restart();
        }
        rig.agv.refuses_orders = on;
    };
    let broken: Switch = |rig, on| {
        rig.loss = f64::from(on);
        // It sends no ONLINE afterwards.
        let will = rig.with_header(json!({"connectionState": "CONNECTIONBROKEN"}));
        rig.publish("connection", &will);
    };
    let faults: [(Switch, ConditionState, &str); 6] = [
        (|rig, on| rig.agv.switch_to(if on { "MANUAL" } else { "AUTOMATIC" }), Manual, "MANUAL"),
        (|rig, on| rig.agv.paused = on, Paused, "paused"),
        (fatal, Fault, "laser: dirty "),
        (refusal, Refused, "orderError"),
        (broken, Disconnected, "connection is broken"),
        (|rig, on| rig.set_online(!on), Disconnected, "no broker"),
    ];
    for (switch, state, words) in faults {
        let mut rig = under_way();
        switch(&mut rig, true);
        rig.agv.has_news = true;
        rig.run(1.0);
        for _ in 0..40 {
            rig.run(1.0);
            rig.assert_condition(state, words);
        }
        assert!(rig.orders().len() == 1 || state == Refused);
        switch(&mut rig, false);
        rig.until(|rig| rig.confirmed() == (1, 3) && rig.condition.state == Ready);
        assert_eq!(rig.visited(), "bcd");
    }
}

#[test]
fn a_vehicle_that_does_not_know_where_it_is_gets_no_order() {
    for (key, value, words) in [
        ("positionInitialized", json!(false), "not initialised"),
        ("mapId", json!("attic"), "\"attic\""),
    ] {
        let mut rig = Rig::new();
        let mut state = rig.with_header(rig.agv.state());
        state["agvPosition"][key] = value;
        rig.publish("state", &state);
        rig.plan("ab");
        rig.run(5.0);
        rig.assert_condition(Fault, words);
        assert!(rig.orders().is_empty() && rig.now - rig.pose_at >= 5.0);
    }
}

#[test]
fn a_line_guided_vehicle_is_at_its_last_node() {
    let mut rig = Rig::new();
    let mut state = rig.with_header(rig.agv.state());
    (state["agvPosition"], state["lastNodeId"]) = (json!(null), json!("c"));
    rig.publish("state", &state);
    rig.plan("cd");
    rig.tick();
    assert_eq!(outlines(&rig), ["CD"]);
}

#[test]
fn a_configured_error_reports_the_lane_ahead_and_no_other() {
    let mut rig = under_way();
    rig.agv.errors = vec![json!({"errorType": "lowBattery", "errorLevel": "WARNING"})];
    rig.run(3.0);
    assert!(rig.impediments.is_empty());

    rig.planner_is_up = false;
    rig.agv.errors[0]["errorType"] = json!("pathBlocked");
    rig.agv.has_news = true;
    rig.run(3.0);
    rig.assert_condition(Blocked, "pathBlocked");
    rig.planner_is_up = true;
    rig.run(3.0);
    // The error lingers while the vehicle is sent back.
    rig.plan("~bs");
    rig.run(10.0);
    let roads: Vec<_> =
        rig.impediments.iter().map(|it| (&*it.from, &*it.to, it.blocks_convoy)).collect();
    assert_eq!((roads, outlines(&rig)[1].as_str()), (vec![("b", "c", true)], "~BS"));
}

#[test]
fn a_restarted_adapter_carries_on_with_its_order() {
    let mut rig = under_way();
    rig.restart_adapter();
    let revision = rig.plan("bcde|");
    rig.until(|rig| rig.confirmed() == (revision, 3));
    assert_eq!((outlines(&rig), rig.cancels()), (vec!["ABCD".to_owned(), "DE".to_owned()], 0));
}

#[test]
fn without_its_file_the_adapter_cancels_the_order_that_it_finds() {
    for damage in ["{\"version\": 1, \"content\": {\"tug\"", "{\"version\": 2, \"content\": {}}"] {
        let mut rig = under_way();
        std::fs::write(rig.folder.path().join("state.json"), damage).unwrap();
        rig.restart_adapter();
        rig.until(|rig| rig.visited() == "bcd");
        assert_eq!((outlines(&rig)[1].as_str(), rig.cancels()), ("~CD", 1));
        let files = rig.folder.path().read_dir().unwrap().map(|it| it.unwrap().path());
        let aside: Vec<_> =
            files.filter(|it| it.to_string_lossy().contains("json.damaged-")).collect();
        assert_eq!(std::fs::read_to_string(&aside[0]).unwrap(), damage);
    }
}

#[test]
fn the_state_file_of_version_1_opens() {
    let mut rig = Rig::new();
    let stored = include_str!("../../../../tests/fixtures/vda5050_state_v1.json");
    assert_keys_are_frozen::<Memories>(stored);
    std::fs::write(rig.folder.path().join("state.json"), stored).unwrap();
    rig.impede("bc");
    rig.restart_adapter();
    rig.run(1.0);
    assert_eq!((rig.confirmed(), rig.impediments.len()), ((7, 2), 0));
    assert_eq!(rig.condition.failed_repair.unwrap().to, "e");
}

#[test]
fn a_repeated_or_retained_state_is_not_taken_for_the_present() {
    let mut rig = Rig::new();
    let idle = rig.with_header(rig.agv.state());
    rig.plan("abc");
    rig.run(1.0);
    rig.publish("state", &idle);
    rig.run(3.0);
    let retained = rig.with_header(idle).to_string();
    rig.adapter.take_message(&format!("{TOPICS}/state"), retained.as_bytes(), true, rig.now);
    rig.run(10.0);
    assert_eq!((rig.orders().len(), rig.cancels(), rig.visited().as_str()), (1, 0, "bc"));
}

#[test]
fn a_broken_route_is_named_until_a_sound_one_comes() {
    type Damage = fn(&mut ReleasedRoute);
    let cases: [(Damage, &str); 3] = [
        (|route| route.orders.stops[1].arrive = f64::NAN, "non-finite"),
        (|route| route.orders.stops[1].vertex = None, "lacks a vertex"),
        (|route| route.released = 9, "more than it has"),
    ];
    for (damage, words) in cases {
        let mut rig = Rig::new();
        let mut route = rig.draft("abc");
        damage(&mut route);
        rig.route = Some(route);
        rig.latch();
        rig.run(2.0);
        rig.assert_condition(Refused, words);
        rig.plan("ab");
        rig.until(|rig| rig.visited() == "b" && rig.condition.state == Ready);
    }
}

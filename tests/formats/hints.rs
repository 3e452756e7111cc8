//! A refusal shows what is wanted, and a missing plan what is in the way.

use serde_json::{Value, json};

use crate::common::{
    Folder, SCENARIO, assert_contains, assert_refused, edited, fixture_text, map, scenario,
};

#[test]
fn a_message_about_a_value_gives_its_unit_or_an_example() {
    for (from, to, line, cause) in [
        (
            "x: 0, y: 0",
            "x: 0, y: 0, z: 0",
            3,
            "the keys here are id, x, y, level, zone, no_parking, names; a floor is named by `level`",
        ),
        ("x: 10", "x: 10 m", 4, "expected a number of metres in digits alone"),
        ("convoy_time: 10", "speed_limit: fast", 7, "a number of metres per second"),
        ("convoy_time: 10", "bidirectional: true", 7, "two-way unless it has `one_way`"),
        ("convoy_delay: 100", "convoy_delay: 2min", 10, "a number of seconds"),
        (
            "{from: dock, to: b, convoy_time: 10, service_time: 1}",
            "[dock, b]",
            7,
            "such as {from: dock, to: bay}",
        ),
        ("{id: dock, x: 0, y: 0}", "dock", 3, "such as {id: dock, x: 0, y: 0}"),
        ("{start: dock, goal: bay}", "dock", 11, "such as {start: dock, goal: bay}"),
        ("name: sweeper", "repairs: spill", 13, "a list such as [spill, pallet]"),
        ("convoy: {", "traffic: true\nconvoy: {", 11, "{clearance: 0.6} in metres"),
        ("convoy: {", "traffic:\nconvoy: {", 11, "or {} for that default"),
        ("convoy: {", "traffic: {clearance: -1}\nconvoy: {", 11, "from 0 to 1000 metres"),
        ("convoy: {", "convoys: [{start: b, goal: b}]\nconvoy: {", 11, "not both"),
        ("convoy: {start: dock, goal: bay}", "convoys: []", 11, "the list is empty"),
        ("convoy: {", "convoys: {", 11, "a list such as [{start: dock, goal: bay}]"),
    ] {
        assert_refused(scenario(edited(SCENARIO, from, to)), line, cause);
    }
    let lif = edited(&fixture_text("maps/plant.lif.json"), "0.3", r#""slow""#);
    assert_refused(map(lif), 12, "maxSpeed: expected a number of metres per second");
    let rmf = edited(&fixture_text("maps/nav_graph.yaml"), "[4, 0,", "[4m, 0,");
    assert_refused(map(rmf), 11, "x: expected a number of metres");
}

fn no_plan(text: &str, flags: &str) -> Value {
    let folder = Folder::new();
    folder.write("s.yaml", text);
    let run = folder.run(&format!("plan s.yaml --json {flags}"));
    assert_eq!(run.status, Some(1), "{run:?}");
    let answer: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_contains(&run.stderr, answer["message"].as_str().unwrap());
    answer
}

#[test]
fn a_goal_that_no_lane_leads_to_names_the_lanes_in_the_way() {
    let text = edited(SCENARIO, "from: dock, to: b,", "from: b, to: dock, one_way: true,");
    let text = edited(&text, "to: bay, convoy_time: 10", "to: bay, bars_convoy: true");
    let expected = json!({
        "status": "infeasible", "reason": "unreachable", "cost": null, "vehicles": [],
        "message": "the convoy cannot reach \"bay\" from \"dock\": no lane that it may use leads \
            there; one-way, and pointing the other way: b -> dock; barred to the convoy: b - bay",
        "involved": ["convoy"], "places": ["dock", "bay"],
        "closed_roads": [], "one_way_lanes": [["b", "dock"]], "barred_lanes": [["b", "bay"]],
    });
    assert_eq!(no_plan(&text, ""), expected);
}

#[test]
fn json_tells_none_exists_from_none_was_found() {
    let closed = edited(SCENARIO, "convoy_delay: 100", "blocks_convoy: true, blocks_service: true");
    assert_eq!(no_plan(&closed, "")["closed_roads"], json!([["b", "bay"]]));
    let blocked = edited(SCENARIO, "convoy_delay: 100", "blocks_convoy: true");
    let meeting = fixture_text("single-file-v1.yaml");
    for (text, flags, status, reason, involved) in [
        (blocked, "--memory-limit 0", "unsolved", "stopped", 0),
        (edited(&meeting, "start: east", "start: west"), "", "infeasible", "too_close", 2),
        (edited(&meeting, "- {from: middle, to: siding}", ""), "", "infeasible", "blocked", 2),
    ] {
        let answer = no_plan(&text, flags);
        assert_eq!([&answer["status"], &answer["reason"]], [status, reason]);
        assert_eq!(answer["involved"].as_array().unwrap().len(), involved);
    }
}

//! Scripts depend on every JSON field. A field may be added here, but never changed or removed.

use serde_json::{Value, json};

use crate::common::{Folder, SCENARIO, edited, fixture_text};

#[test]
fn plan() {
    let folder = Folder::new();
    folder.write("s.yaml", SCENARIO);
    let mut plan = folder.run("plan s.yaml --json").json();
    assert!(plan["solve_seconds"].take().as_f64().unwrap() >= 0.0);
    let waypoint = |vertex: &str, x: f64, arrive: f64, depart: f64, repairs: bool| {
        json!({
            "vertex": vertex, "x": x, "y": 0.0, "level": "",
            "arrive": arrive, "depart": depart, "repairs": repairs,
        })
    };
    let expected = json!({
        "status": "optimal", "cost": 36.0, "lower_bound": 36.0, "unassisted_cost": 120.0,
        "solve_seconds": null, "frame": "map",
        "vehicles": [
            {"name": "convoy", "role": "convoy", "waypoints": [
                waypoint("dock", 0.0, 0.0, 0.0, false),
                waypoint("b", 10.0, 10.0, 13.0, false),
                waypoint("bay", 20.0, 23.0, 23.0, false),
            ]},
            {"name": "sweeper", "role": "service", "waypoints": [
                waypoint("dock", 0.0, 0.0, 0.0, false),
                waypoint("b", 10.0, 1.0, 1.0, false),
                waypoint("bay", 20.0, 13.0, 13.0, true),
            ]},
        ],
    });
    assert_eq!(plan, expected);

    folder.write("s.yaml", edited(SCENARIO, "convoy_delay: 100", "blocks_convoy: true"));
    let plan = folder.run("plan s.yaml --json").json();
    assert_eq!(plan.get("unassisted_cost"), Some(&json!(null)));
}

#[test]
fn plan_for_several_convoys() {
    let folder = Folder::new();
    let convoys = "convoys: [{start: dock, goal: bay}, {start: b, goal: bay}]";
    let text = edited(SCENARIO, "convoy: {start: dock, goal: bay}", convoys);
    let wait =
        |vehicle: &str, waypoint: usize, start: f64, end: f64, cause, other: Option<&str>| {
            json!({
                "vehicle": vehicle, "waypoint": waypoint, "vertex": "b", "start": start, "end": end,
                "cause": cause, "waits_for": other,
            })
        };
    for (terms, end, cause, other) in [
        ("service_delay: 11", 13.0, "repair", Some("sweeper")),
        ("service_delay: 11, repair_ends: 12", 12.0, "repair_under_way", None),
    ] {
        folder.write("s.yaml", edited(&text, "service_delay: 11", terms));
        let plan = folder.run("plan s.yaml --json").json();
        assert_eq!(plan.get("clearance"), Some(&json!(null)));
        let waits = [
            wait("convoy1", 1, 10.0, end, cause, other),
            wait("convoy2", 0, 0.0, end, cause, other),
        ];
        assert_eq!(plan["waits"], json!(waits));
    }
}

#[test]
fn no_plan_in_single_file() {
    let folder = Folder::new();
    for (from, to, reason, places) in [
        ("start: east", "start: west", "too_close", json!(["west", "west"])),
        ("- {from: middle, to: siding}", "", "blocked", json!(["east"])),
    ] {
        folder.write("s.yaml", edited(&fixture_text("single-file-v1.yaml"), from, to));
        let mut answer: Value =
            serde_json::from_str(&folder.run("plan s.yaml --json").stdout).unwrap();
        assert!(answer["message"].take().is_string());
        let expected = json!({
            "status": "infeasible", "reason": reason, "message": null, "cost": null, "vehicles": [],
            "involved": ["tug", "convoy2"], "places": places,
            "closed_roads": [], "one_way_lanes": [], "barred_lanes": [],
        });
        assert_eq!(answer, expected);
    }
}

#[test]
fn planner_parameters() {
    let folder = Folder::new();
    let parameters = |text: String| {
        folder.write("s.yaml", text);
        folder.run("world s.yaml --planner").json()["/**/assisted_planner"]["ros__parameters"]
            .take()
    };
    let expected = json!({
        "convoys": ["tug", "convoy2"], "traffic": "single_file", "clearance": 0.8,
        "vehicles.tug.speed": 1.0, "vehicles.convoy2.speed": 2.0,
    });
    assert_eq!(parameters(fixture_text("single-file-v1.yaml")), expected);
    let expected = json!({
        "convoys": ["tugger"], "service_vehicles": ["sweeper", "service2"],
        "vehicles.tugger.speed": 0.8, "vehicles.tugger.level": "ground",
        "vehicles.sweeper.speed": 2.0, "vehicles.sweeper.level": "ground",
        "vehicles.sweeper.repairs": ["spill", "glass"],
        "vehicles.service2.speed": 1.5, "vehicles.service2.level": "ground",
    });
    assert_eq!(parameters(fixture_text("scenario-v1.yaml")), expected);
}

#[test]
fn convert() {
    let folder = Folder::new();
    folder.write("s.yaml", fixture_text("scenario-v1.yaml"));
    assert_eq!(folder.run("convert s.yaml --json").text(), fixture_text("graph-v1.json"));
}

#[test]
fn check() {
    let folder = Folder::new();
    folder.write("plant", fixture_text("maps/plant.lif.json"));
    let expected = json!({
        "frame": "map", "levels": ["0", "1"],
        "vertices": 3, "edges": 3, "arcs": 3, "one_way_arcs": 1, "strong_components": 2,
        "cut_off": [
            {"vehicles": "all", "can_be_reached": true, "can_be_left": false, "vertices": ["store"]},
        ],
        "suspicious": [{"reason": "zero_length", "from": "press", "to": "store"}],
    });
    assert_eq!(folder.run("check plant --json").json(), expected);
}

#[test]
fn stage() {
    let folder = Folder::new();
    folder.write("s.yaml", SCENARIO);
    let expected = json!({
        "scenarios_counted": 1, "scenarios_left_out": [],
        "mean_unassisted_cost": 120.0, "best_is_proven": true,
        "ranking": [{
            "vertex": "b", "x": 10.0, "y": 0.0, "level": "",
            "mean_cost": 34.0, "mean_lower_bound": 34.0,
            "unproven": 0, "infeasible": 0, "unsolved": 0,
        }],
    });
    assert_eq!(folder.run("stage s.yaml s.yaml --candidate b --json").json(), expected);
}

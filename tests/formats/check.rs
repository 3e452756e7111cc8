//! What `check` finds.

use assisted_planner::formats::{check_json, check_text};
use serde_json::{Value, json};

use crate::common::{assert_contains, map};

const VERTICES: &str = "vertices: [{id: a, x: 0, y: 0}, {id: b, x: 1, y: 0}, {id: c, x: 2, y: 0}, \
                        {id: d, x: 3, y: 0}, {id: e, x: 3, y: 0}]";

#[test]
fn cut_off_parts_say_which_way_they_are_cut_off() {
    let edges =
        "[{from: a, to: b}, {from: b, to: c, one_way: true}, {from: d, to: a, one_way: true}]";
    assert_eq!(
        check_text(&map(format!("{VERTICES}\nedges: {edges}")).unwrap()),
        "5 vertices, 3 edges (4 directed arcs, 2 one-way), 4 strong components, frame map
Outside the largest part:
  cannot be reached: d
  cannot be left: c
  cannot be reached or left: e
Vertices at one spot with no edge between them: d - e
"
    );
}

#[test]
fn barred_lanes_cut_off_one_role() {
    let edges = "[{from: a, to: b}, {from: b, to: c}, {from: c, to: d}, {from: c, to: e, bars_convoy: true}]";
    let text = check_text(&map(format!("{VERTICES}\nedges: {edges}")).unwrap());
    assert_contains(&text, "for the convoy:\n  cannot be reached or left: e\n");
    assert!(!text.contains("service"), "{text}");
}

#[test]
fn each_kind_of_suspicious_edge_is_found() {
    for (edge, reason) in [
        ("from: a, to: a", Some("self_loop")),
        ("from: a, to: c, convoy_time: 0", Some("zero_length")),
        ("from: b, to: a, one_way: true", Some("parallel")),
        ("from: a, to: c, length: 1", Some("shorter_than_straight")),
        ("from: a, to: c, length: 2000", Some("very_long")),
        ("from: a, to: c, speed_limit: 85", Some("odd_speed_limit")),
        ("from: a, to: c, bars_convoy: true, bars_service: true", Some("barred_to_all")),
        ("from: a, to: c, length: 3, speed_limit: 0.2", None),
    ] {
        let edges = format!("[{{from: a, to: b}}, {{from: d, to: e, extra_time: 1}}, {{{edge}}}]");
        let report = check_json(&map(format!("{VERTICES}\nedges: {edges}")).unwrap());
        let report: Value = serde_json::from_str(&report).unwrap();
        let found = report["suspicious"].as_array().unwrap().iter().map(|s| s["reason"].clone());
        assert_eq!(found.collect::<Value>(), json!(Vec::from_iter(reason)), "{edge}");
    }
}

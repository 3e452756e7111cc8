//! The mirror, the guard and the terminal's words.

use std::net::IpAddr;
use std::time::{Duration, Instant};

use nalgebra::Point2;
use serde_json::{Value, json};

use super::guard::Visit;
use super::{Guard, MapJson, Mirror, MissionRecord, Status, VehicleRecord, text};
use crate::model::orders::{Command, NamedImpediment, Orders, Passage, Stop};
use crate::model::{Edge, GraphBuilder, Role, Vertex};

const TOKEN: &str = "0123456789abcdef";

/// Asks as the page does, and returns the entries that have changed.
struct Browser(u64);

impl Browser {
    fn update(&mut self, mirror: &Mirror) -> Value {
        let update: Value = serde_json::from_str(&mirror.since(self.0, Instant::now())).unwrap();
        self.0 = update["version"].as_u64().unwrap();
        update
    }

    fn news(&mut self, mirror: &Mirror) -> Value {
        self.update(mirror)["entries"].take()
    }
}

fn tug(x: f64, vertex: &str) -> VehicleRecord {
    let (name, vertex) = ("tug".to_owned(), Some(vertex.to_owned()));
    VehicleRecord { name, vertex, pose: Some([x, 0.0, 0.0]), ..VehicleRecord::default() }
}

fn along(vertices: std::ops::Range<u32>) -> Orders {
    let stop = |x: u32| Stop {
        vertex: Some(x.to_string()),
        position: Point2::new(x.into(), 0.0),
        level: String::new(),
        arrive: 0.0,
        depart: 0.0,
        speed_limit: None,
        passage: Passage::Free,
    };
    Orders {
        vehicle: "tug".to_owned(),
        role: Role::Convoy,
        command: Command::Drive,
        mission_id: "m".to_owned(),
        revision: 1,
        issued: 0.0,
        stops: vertices.map(stop).collect(),
    }
}

fn mission(id: &str, state: &'static str) -> MissionRecord {
    MissionRecord { mission_id: id.to_owned(), state, ..MissionRecord::default() }
}

#[test]
fn a_browser_gets_only_the_newest_of_what_has_changed() {
    let (mut mirror, mut browser) = (Mirror::new(100, false), Browser(0));
    mirror.set_vehicles(&[tug(0.0, "0")], true);
    mirror.set_route(&along(0..50), 3);
    assert_eq!(browser.news(&mirror)["route/tug"].as_array().unwrap().len(), 50);
    assert_eq!(browser.news(&mirror), json!({}));
    for x in 1..10 {
        mirror.set_route(&along(x - 1..50), 4);
        mirror.set_vehicles(&[tug(x.into(), &x.to_string())], true);
    }
    let expected =
        json!({"pose/tug": [9.0, 0.0, 0.0], "stretch/tug": {"passed": 9, "released": 12}});
    assert_eq!(browser.news(&mirror), expected);
    mirror.set_vehicles(&[], true);
    let gone =
        json!({"pose/tug": null, "route/tug": null, "stretch/tug": null, "vehicle/tug": null});
    assert_eq!(browser.news(&mirror), gone);
}

#[test]
fn a_browser_that_is_far_behind_or_from_another_run_starts_afresh() {
    let (mut mirror, mut browser) = (Mirror::new(100, false), Browser(0));
    browser.update(&mirror);
    for number in 0..5000 {
        mirror.set_impediments(&[NamedImpediment { to: number.to_string(), ..Default::default() }]);
    }
    for version in [browser.0, 99, u64::MAX] {
        let update = Browser(version).update(&mirror);
        assert_eq!(
            (&update["whole"], update["entries"].as_object().unwrap().len()),
            (&json!(true), 2)
        );
    }
}

#[test]
fn the_mirror_is_stale_until_and_after_the_planner_is_heard() {
    let (mut mirror, start) = (Mirror::new(1, false), Instant::now());
    assert!(mirror.is_stale(start));
    mirror.note_heartbeat(7.0, start);
    assert_eq!(
        [2, 6].map(|later| mirror.is_stale(start + Duration::from_secs(later))),
        [false, true]
    );
}

#[test]
fn savings_count_each_mission_once_and_not_those_that_were_cancelled() {
    let mut mirror = Mirror::new(1, false);
    for (id, cost, alone) in [
        ("a", 40.0, Some(60.0)),
        ("a", 30.0, Some(45.0)),
        ("b", 1.0, Some(99.0)),
        ("c", 5.0, None),
        ("d", 9.0, Some(8.0)),
    ] {
        mirror.note_plan(id, cost, alone);
    }
    mirror.set_missions(
        &[mission("a", "arrived"), mission("b", "cancelled"), mission("c", "active")],
        0.0,
    );
    mirror.set_missions(&[mission("c", "active"), mission("d", "active")], 0.0);
    assert_eq!(Browser(0).news(&mirror)["saved"], json!({"seconds": 20.0, "made_possible": 1}));
}

#[test]
fn the_map_has_each_road_once_with_its_direction() {
    let mut graph = GraphBuilder::new();
    let ids = ["a", "b", "c"].map(|id| graph.add_vertex(Vertex::new(id, 0.0, 0.0)).unwrap());
    for (from, to) in [(0, 1), (1, 0), (2, 1)] {
        graph.add_edge(Edge { one_way: true, ..Edge::new(ids[from], ids[to]) }).unwrap();
    }
    let map = MapJson::new(&graph.build().unwrap(), [("c", "gate")].into_iter());
    let map: Value = serde_json::from_slice(&map.text).unwrap();
    assert_eq!((&map["roads"], &map["names"]), (&json!([0, 1, 0, 2, 1, 1]), &json!([["gate", 2]])));
}

/// Whether `actual` has every field of `frozen`, each with a value of the same type.
fn keeps(frozen: &Value, actual: &Value) -> bool {
    match (frozen, actual) {
        (Value::Object(frozen), Value::Object(actual)) => {
            frozen.iter().all(|(key, old)| actual.get(key).is_some_and(|new| keeps(old, new)))
        }
        (Value::Array(frozen), Value::Array(actual)) => {
            frozen.len() == actual.len() && frozen.iter().zip(actual).all(|(a, b)| keeps(a, b))
        }
        _ => std::mem::discriminant(frozen) == std::mem::discriminant(actual),
    }
}

#[test]
fn the_api_keeps_the_fields_of_version_1_1() {
    let frozen = include_str!("../../tests/fixtures/console_api_v1_1.json");
    let frozen: Value = serde_json::from_str(frozen).unwrap();
    let mut graph = GraphBuilder::new();
    let [a, b] = ["0", "1"].map(|id| graph.add_vertex(Vertex::new(id, 0.0, 0.0)).unwrap());
    graph.add_edge(Edge::new(a, b)).unwrap();
    let map = MapJson::new(&graph.build().unwrap(), [("1", "gate")].into_iter());
    let columns = serde_json::from_slice(&map.text).unwrap();
    assert!(keeps(&frozen["map"], &columns), "{columns}");

    let mut mirror = Mirror::new(1, false);
    mirror.set_map(map);
    mirror.set_impediments(&[NamedImpediment {
        from: "0".into(),
        to: "1".into(),
        ..Default::default()
    }]);
    mirror.set_vehicles(&[tug(0.0, "0")], true);
    mirror.set_route(&along(0..2), 2);
    mirror.note_plan("m", 1.0, Some(3.0));
    mirror.set_missions(&[mission("m", "active")], 7.0);
    mirror.set_warnings(&[&"late".to_owned()]);
    mirror.note_heartbeat(7.0, Instant::now());
    let changes = Browser(0).update(&mirror);
    assert!(keeps(&frozen["changes"], &changes), "{changes}");

    // A command with an unknown field is refused.
    let commands: Vec<super::Command> = serde_json::from_value(frozen["commands"].clone()).unwrap();
    assert_eq!(commands.len(), 4);
}

fn address(text: &str) -> IpAddr {
    text.parse().unwrap()
}

fn visit(host: &str) -> Visit<'_> {
    let local = address("192.0.2.1");
    Visit { local, host: Some(host), origin: None, authorization: None, content_type: None }
}

#[test]
fn only_our_own_names_and_pages_are_answered() {
    let guard =
        Guard::new(address("0.0.0.0"), Some(TOKEN.into()), vec!["desk".into()], false).unwrap();
    for host in
        ["localhost:8750", "127.0.0.1", "[::1]:9000", "[::1]", "192.0.2.1:8750", "Desk:8750"]
    {
        assert_eq!(guard.check_source(visit(host)), Ok(()), "{host}");
    }
    for host in [
        "other.test",
        "localhost.other.test:8750",
        "127.0.0.1.other.test",
        "192.0.2.2",
        "",
        "desk:x",
    ] {
        assert!(guard.check_source(visit(host)).is_err(), "{host}");
    }
    assert!(guard.check_source(Visit { host: None, ..visit("") }).is_err());
    for (origin, is_ours) in
        [("http://desk:1", true), ("http://desk:2", false), ("null", false), ("", false)]
    {
        assert_eq!(
            guard.check_source(Visit { origin: Some(origin), ..visit("desk:1") }).is_ok(),
            is_ours
        );
    }
}

#[test]
fn beyond_loopback_a_whole_token_is_needed() {
    let guard =
        |at, token: Option<&str>| Guard::new(address(at), token.map(Into::into), Vec::new(), false);
    assert!(guard("127.0.0.1", None).is_ok() && guard("::1", None).is_ok());
    for (at, token) in
        [("0.0.0.0", None), ("::", None), ("192.0.2.1", Some("short")), ("::1", Some(""))]
    {
        assert!(guard(at, token).unwrap_err().contains("token_file"));
    }
    assert!(Guard::new(address("::1"), None, vec!["desk".into()], false).is_err());
    let guard = guard("0.0.0.0", Some(TOKEN)).unwrap();
    let check = |token: &str| {
        guard
            .check_token(Visit { authorization: Some(&format!("Bearer {token}")), ..visit("") })
            .is_ok()
    };
    assert_eq!(
        [TOKEN, "", &TOKEN[..15], "0123456789abcdeg"].map(check),
        [true, false, false, false]
    );
}

#[test]
fn the_status_is_a_few_lines_in_which_names_stay_text() {
    let running = MissionRecord {
        convoy: "tug".into(),
        goal: "bay\u{1b}[2J".into(),
        progress: 0.25,
        expected_arrival: Some(130.0),
        ..mission("m", "active")
    };
    let vehicles = vec![VehicleRecord { message: "idle".into(), ..tug(0.0, "dock") }; 25];
    let text = text::status(&Status {
        now: 100.0,
        missions: vec![running],
        vehicles,
        ..Status::default()
    });
    let lines: Vec<_> = text.lines().collect();
    let mission = "  tug to bay\u{fffd}[2J: 25% of the way, arrives in 30 s";
    assert_eq!(
        lines[..5],
        ["Warnings: none", "Missions:", mission, "Vehicles:", "  tug  idle (at dock)"]
    );
    assert_eq!(lines[24..], ["  and 5 more", "Impediments: none"]);
}

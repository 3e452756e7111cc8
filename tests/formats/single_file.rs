//! Several convoys and single file, in files and on the command line. Scripts depend on every
//! key and field here.

use assisted_planner::formats::{Syntax, read_scenario, scenario_text};
use assisted_planner::model::Traffic;
use serde_json::json;

use crate::common::{Folder, assert_contains, edited, fixture, fixture_text, lines, map, scenario};

const MEETING: &str = "single-file-v1.yaml";

fn with_meeting() -> Folder {
    let folder = Folder::new();
    folder.write("s.yaml", fixture_text(MEETING));
    folder
}

#[test]
fn the_scenario_opens_whole_and_is_written_whole() {
    let problem = read_scenario(&fixture(MEETING)).unwrap();
    let convoys = problem.convoys().iter().zip(problem.goals());
    let convoys =
        convoys.map(|(it, goal)| (it.name.as_str(), it.start.index(), goal.index(), it.speed));
    assert!(convoys.eq([("tug", 0, 2, 1.0), ("convoy2", 2, 0, 2.0)]));
    assert_eq!(problem.traffic(), Traffic::new(0.8).ok());
    let lines = lines(problem.graph());
    assert_eq!(lines[0], "{id: west, x: 0, y: 0, names: [gate]}");
    assert_eq!(lines[1], "{id: middle, x: 4, y: 0, zone: door, no_parking: true}");
    assert_eq!(lines[4], "{from: west, to: middle, zone: door}");
    for syntax in [Syntax::Yaml, Syntax::Json] {
        assert_eq!(scenario(scenario_text(&problem, syntax)).unwrap(), problem);
    }
    let plain = scenario(edited(&fixture_text(MEETING), "clearance: 0.8", "")).unwrap();
    assert_eq!(plain.traffic(), Some(Traffic::default()));
}

/// The fast convoy reaches the siding at 3.5 s, and leaves it when the tug has arrived at 13.5 s.
/// If the tug took the siding instead, it would be there at 5 s and arrive at 17 s, after the other
/// at 10 s.
#[test]
fn json_lists_each_wait_with_whom_it_is_for() {
    let plan = with_meeting().run("plan s.yaml --json").json();
    assert_eq!([&plan["cost"], &plan["unassisted_cost"], &plan["clearance"]], [27.0, 15.0, 0.8]);
    assert_eq!([&plan["vehicles"][0]["name"], &plan["vehicles"][1]["role"]], ["tug", "convoy"]);
    let wait = |vehicle, waypoint, vertex, start: f64, end: f64, other| {
        json!({
            "vehicle": vehicle, "waypoint": waypoint, "vertex": vertex, "start": start, "end": end,
            "cause": "passing", "waits_for": other,
        })
    };
    let waits = [
        wait("tug", 2, "siding", 5.0, 10.0, "convoy2"),
        wait("convoy2", 0, "east", 0.0, 5.0, "tug"),
    ];
    assert_eq!(plan["waits"], json!(waits));
}

#[test]
fn the_timetable_and_the_picture_show_each_convoy_and_each_wait() {
    let folder = with_meeting();
    let text = folder.run("plan s.yaml --svg p.svg").text();
    let head = "\
Optimal plan, cost 27 s: 2 convoys arrive by 17 s, after 27 s in all.
Single file, with a clearance of 0.8 m. Each alone on the site, the convoys would need 15 s in all.

  arrives  waits  convoy   from  to    waits for
    17.00   5.00  tug      west  east  convoy2
    10.00   5.00  convoy2  east  west  tug
";
    assert!(text.starts_with(head), "{text}");
    let picture = std::fs::read_to_string(folder.path("p.svg")).unwrap();
    for wait in ["waits 5 s for convoy2 to pass", "waits 5 s for tug to pass"] {
        assert_contains(&text, wait);
        assert_contains(&picture, &format!(">{wait}</text>"));
    }
    assert_contains(&picture, "goal of convoy2");
    folder.run("plan s.yaml --goal siding").assert_fails(2, "a scenario with one convoy");
}

#[test]
fn rmf_mutex_groups_and_lifts_are_zones_and_pass_through_points_no_parking() {
    let text = "levels:
      L1:
        vertices: [[0, 0, {name: a, mutex: m}], [1, 0, {name: b, is_passthrough_point: true}],
                   [2, 0, {name: c, lift: m}], [3, 0, {name: d, lift: B}]]
        lanes: [[0, 1, {mutex: m}], [1, 0, {mutex: m}]]
      L2: {vertices: [[3, 0, {name: e, lift: B, mutex: top}]]}";
    assert_eq!(
        lines(&map(text).unwrap())[..6],
        [
            "{id: a, x: 0, y: 0, level: L1, zone: m}",
            "{id: b, x: 1, y: 0, level: L1, no_parking: true}",
            "{id: c, x: 2, y: 0, level: L1, zone: m_}",
            "{id: d, x: 3, y: 0, level: L1, zone: top}",
            "{id: e, x: 3, y: 0, level: L2, zone: top}",
            "{from: a, to: b, zone: m}",
        ]
    );
}

#[test]
fn check_finds_crossings_close_places_and_corridors() {
    let folder = Folder::new();
    let graph = "{vertices: [{id: a, x: 0, y: 0}, {id: b, x: 15, y: 0}, {id: c, x: 30, y: 0},
        {id: d, x: 5, y: -5}, {id: e, x: 5, y: 5}, {id: f, x: 5, y: 5.5}, {id: g, x: 20, y: 0.25},
        {id: h, x: 9, y: -5, level: up}, {id: i, x: 9, y: 40, level: up}],
      edges: [{from: a, to: b}, {from: b, to: c}, {from: d, to: e}, {from: h, to: i, one_way: true}]}";
    folder.write("map.yaml", graph);
    let expected = json!({
        "clearance": 0.6,
        "crossings": [{"lanes": [["a", "b"], ["d", "e"]]}],
        "close_vertices": [{"vertices": ["e", "f"], "distance": 0.5}],
        "close_to_lanes": [{"vertex": "g", "lane": ["b", "c"], "distance": 0.25}],
        "corridors": [{"vertices": ["a", "b", "c"], "length": 30.0, "dead_end": true}],
    });
    assert_eq!(folder.run("check map.yaml --json").json()["single_file"], expected);
    let text = folder.run("check map.yaml").text();
    for finding in
        ["a - b over d - e", "e and f (0.5 m)", "g to b - c (0.25 m)", "a to c (30 m, a dead end)"]
    {
        assert_contains(&text, finding);
    }
    folder.write("s.yaml", "graph: map.yaml\ntraffic: {clearance: 0.5}");
    for (line, close) in [("check s.yaml", false), ("check s.yaml --clearance 0.51", true)] {
        assert_eq!(folder.run(line).text().contains("e and f"), close, "{line}");
    }
    assert_contains(&with_meeting().run("check s.yaml").text(), "Nothing hinders single file");
}

#[test]
fn check_names_a_road_once_and_takes_no_touch_for_a_crossing() {
    let folder = Folder::new();
    // `e` lies on the slanting lane from `a` to `b`, as nearly as its coordinates can.
    let graph = "{vertices: [{id: a, x: -0.2, y: -3.6}, {id: b, x: 6.1, y: 1.8}, {id: c, x: 0, y: 0},
        {id: d, x: 2, y: -5}, {id: e, x: 2.6, y: -1.2}, {id: f, x: 2.6, y: 5}, {id: g, x: 2.6, y: -9}],
      edges: [{from: a, to: b, one_way: true}, {from: b, to: a, one_way: true}, {from: d, to: c},
        {from: e, to: f}, {from: e, to: g}]}";
    folder.write("map.yaml", graph);
    let found = folder.run("check map.yaml --json --clearance 0.1").json()["single_file"].take();
    assert_eq!(found["crossings"], json!([{"lanes": [["a", "b"], ["c", "d"]]}]));
    let [touching] = &found["close_to_lanes"].as_array().unwrap()[..] else { panic!("{found}") };
    assert_eq!((&touching["vertex"], &touching["lane"]), (&json!("e"), &json!(["a", "b"])));
}

#[test]
fn check_stops_listing_a_heap_of_vertices() {
    let folder = Folder::new();
    let vertices: Vec<_> = (0..300).map(|id| format!("{{id: {id}, x: 0, y: 0}}")).collect();
    folder.write("map.yaml", format!("vertices: [{}]", vertices.join(", ")));
    let report = folder.run("check map.yaml --json").json();
    let listed = report["single_file"]["close_vertices"].as_array().unwrap().len();
    assert!((10_000..10_300).contains(&listed), "{listed}");
}

#[test]
fn stage_keeps_every_convoy_and_the_single_file() {
    let folder = Folder::new();
    let text = edited(
        &fixture_text(MEETING),
        "  edges:\n",
        "    - {id: shed, x: 4, y: -3}\n  edges:\n    - {from: middle, to: shed}\n",
    );
    folder.write("s.yaml", text);
    let staged = folder.run("stage s.yaml s.yaml --json").json();
    let ranking = staged["ranking"].as_array().unwrap().iter();
    let ranking: Vec<_> =
        ranking.map(|it| json!([it["vertex"], it["mean_cost"], it["infeasible"]])).collect();
    assert_eq!(ranking[0], json!(["shed", 27.0, 0]));
    assert_eq!(ranking[2..], [json!(["west", null, 1]), json!(["east", null, 1])]);
}

#[test]
fn moving_ai_rows_are_convoys() {
    let folder = Folder::new();
    let rows = fixture_text("maps/shelves.scen");
    folder.write("t.scen", &rows);
    folder.run("plan t.scen").assert_fails(2, "give its path with --map");
    folder.write("floor.map", fixture_text("maps/shelves.map"));
    assert_eq!(folder.run("plan t.scen --json --rows 1 --map floor.map").json()["cost"], 6.0);
    folder.write("my floor.map", fixture_text("maps/shelves.map"));
    let rows = rows.replace("shelves", "maps/my floor").replace('\t', " ");
    folder.write("t.scen", &rows);
    let plan = folder.run("plan t.scen --json").json();
    assert_eq!(
        (&plan["vehicles"][1]["name"], &plan["clearance"]),
        (&json!("convoy2"), &json!(0.6))
    );
    folder.run("plan t.scen --rows 3").assert_fails(2, "must be from 1 to 2");
    folder.run("plan floor.map --rows 1").assert_fails(2, "--rows is for MovingAI .scen files");
    for (to, cause) in
        [("3 0 6", "t.scen:2:1: the map has no free cell 3_0"), ("3 6", "expected bucket")]
    {
        folder.write("t.scen", edited(&rows, "3 1 6", to));
        folder.run("plan t.scen").assert_fails(2, cause);
    }
}

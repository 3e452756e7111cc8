//! The scenario file: its defaults, YAML's conveniences, and its errors.

use assisted_planner::formats::read_scenario;

use crate::common::{
    Folder, SCENARIO, assert_contains, assert_refused, edited, fixture_text, map, scenario,
};

#[test]
fn faults_name_their_line_and_cause() {
    for (from, to, line, cause) in [
        ("impediments:", "impedimnets:", 9, r#""impedimnets"; did you mean "impediments"?"#),
        ("convoy_delay", "convoy_dealy", 10, r#"did you mean "convoy_delay"?"#),
        ("name: sweeper", "goal: bay", 13, r#"unknown key "goal""#),
        ("goal: bay", "goal: Bay", 11, r#"unknown vertex "Bay"; did you mean "bay"?"#),
        (", goal: bay", "", 11, r#"convoy: "goal" is missing"#),
        ("convoy_time: 10", "convoy_time: -1", 7, "convoy_time is -1"),
        ("convoy_time: 10", "convoy_time: .nan", 7, "convoy_time: expected a number"),
        ("convoy_time: 10", "convoy_time: 10 s", 7, r#"found "10 s""#),
        ("convoy_time: 10", "convoy_time: '1,5'", 7, "with a decimal point"),
        ("convoy_time: 10", "convoy_time: 1,5", 7, "not a comma"),
        ("convoy_time: 10", "one_way: maybe", 7, "expected true or false"),
        ("convoy_time: 10", "convoy_time: 10, convoy_time: 9", 7, "is given twice"),
        ("service_delay: 11", "\n      service_delay: -11", 11, "service_delay is -11"),
        ("id: bay", "id: b", 5, "defined twice"),
        ("id: bay", "id: ''", 5, "expected a name"),
        ("id: bay", "id: [bay]", 5, "found a list"),
        ("id: bay", "id: !env bay", 5, "the YAML tag !env"),
        ("from: b, to: bay, convoy_d", "from: dock, to: bay, convoy_d", 10, "no lane joins"),
        ("name: sweeper", "name: convoy", 13, "two vehicles are named"),
        ("name: sweeper", "speed: 0", 13, "speed is 0"),
        ("name: sweeper", "repairs: spill", 13, "repairs: expected a list"),
        ("convoy: {", "service_weight: -1\nconvoy: {", 11, "service_weight is -1"),
        ("convoy: {", "impediments: []\nconvoy: {", 11, r#""impediments" is given twice"#),
        ("convoy: {", "---\nconvoy: {", 11, "several YAML documents"),
        ("  edges:", "\tedges:", 6, "indent YAML with spaces"),
        ("  edges:", "  edges: \u{7}", 6, "control characters"),
        ("graph:", "tides: 1\nversion: 2\ngraph:", 2, "format version 2"),
        ("graph:", "graph:\n  version: 2", 2, "use a newer assisted_planner"),
    ] {
        assert_refused(scenario(edited(SCENARIO, from, to)), line, cause);
    }
}

#[test]
fn json_faults_name_their_line() {
    let graph = fixture_text("graph-v1.json");
    for (from, to, line, cause) in [
        (r#""y": 8"#, r#""y": 8, "x": 1"#, 7, r#""x" is given twice"#),
        (r#""length": 2"#, "\"length\":\n-2", 14, "length is -2"),
        (r#""id": "bay""#, r#""id": null"#, 8, "expected a name"),
        (r#""id": "bay""#, r#""id": "b\"\u00e4y""#, 13, r#"unknown vertex "bay""#),
    ] {
        assert_refused(map(edited(&graph, from, to)), line, cause);
    }
}

#[test]
fn ids_keep_their_spelling() {
    let ids =
        ["7", "007", "1e3", "0x10", "1.10", "1.1", "-0", "+1", "no", "null", "~", "true", ".inf"];
    let vertices = ids.map(|id| format!("{{id: {id}, x: 0, y: 0}}")).join(", ");
    let edges = ids.map(|id| format!("{{from: '7', to: {id}}}")).join(", ");
    let graph = map(format!("{{vertices: [{vertices}], edges: [{edges}]}}")).unwrap();
    assert!(graph.edges().iter().map(|edge| &graph.vertex(edge.to).id).eq(ids));

    let graph = map(r#"{"vertices": [{"id": 1.10, "x": 0, "y": 0}, {"id":1e3,"x":0,"y":0}]}"#);
    assert!(graph.unwrap().vertices().iter().map(|vertex| &vertex.id).eq(["1.10", "1e3"]));
}

#[test]
fn anchors_and_merge_keys_work() {
    let text = edited(SCENARIO, "- {from: dock, to: b,", "- &lane {from: dock, to: &b b,");
    let merged = "{from: *b, <<: [{to: bay}, *lane]}";
    let text = edited(&text, "{from: b, to: bay, convoy_time: 10, service_time: 1}", merged);
    assert_eq!(scenario(&text).unwrap(), scenario(SCENARIO).unwrap());
    assert_refused(scenario(edited(&text, "{to: bay}", "{too: bay}")), 8, "unknown key");
    assert_refused(scenario(edited(&text, "[{to: bay}, *lane]", "lane")), 8, "expected a mapping");
    assert_refused(scenario(edited(&text, "{to: bay}", "{to: &b bay}")), 8, "is set twice");
}

#[test]
fn brackets_and_ampersands_in_text_are_only_text() {
    let vertices = (0..300).map(|i| match i % 3 {
        0 => format!("  - {{id: 'it''s [{i} &a', x: 0, y: 0}}  # [ &a"),
        1 => format!("  - {{id: \"\\\" {{{i} &a\", x: 0, y: 0}}"),
        _ => format!("  - id: R &a [{i}'s\n    x: 0\n    y: 0"),
    });
    let graph = map(format!("vertices:\n{}", vertices.collect::<Vec<_>>().join("\n"))).unwrap();
    assert_eq!(graph.vertices()[299].id, "R &a [299's");
}

#[test]
fn unnamed_vehicles_avoid_the_names_of_others() {
    let problem = scenario(format!("{SCENARIO}  - {{start: b}}\n  - {{start: b, name: service2}}"));
    let names: Vec<_> = problem.unwrap().vehicles().iter().map(|v| v.name.clone()).collect();
    assert_eq!(names, ["convoy", "sweeper", "service3", "service2"]);
}

#[test]
fn a_map_is_found_beside_its_scenario_and_takes_its_own_blame() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("maps")).unwrap();
    let read = |graph: &str| {
        read_scenario(
            &folder.write("s.yaml", format!("convoy: {{start: a, goal: a}}\ngraph: {graph}")),
        )
    };
    folder.write("maps/good.yaml", "vertices: [{id: a, x: 0, y: 0}]");
    assert_eq!(read("maps\\good.yaml").unwrap(), read("maps/good.yaml").unwrap());
    let bad = folder.write("maps/bad.yaml", "\n\nvertices: [{id: a}]");
    assert_eq!(read("maps/bad.yaml").unwrap_err().path(), bad);
    assert_refused(read("maps/bad.yaml"), 3, r#""x" is missing"#);
    assert_refused(read("maps/none.yaml"), 2, "none.yaml: cannot be read");
    assert_refused(read("s.yaml"), 2, "leads in a circle");
    assert_contains(
        &read_scenario(&folder.path("maps/good.yaml")).unwrap_err().to_string(),
        "--start",
    );
}

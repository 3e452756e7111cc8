//! What a file says and plans do not heed gets one warning, and an ordinary file gets none.

use crate::common::{Folder, SCENARIO, assert_contains, edited, fixture_text};

const NAV2: &str = r#"{"features": [
  {"properties": {"id": 1}, "geometry": {"type": "Point", "coordinates": [7, 50]}},
  {"properties": {"id": 2}, "geometry": {"type": "Point", "coordinates": [7, 60]}},
  {"properties": {"startid": 1, "endid": 2, "cost": 0}, "geometry": {"type": "LineString"}},
  {"properties": {"startid": 1, "endid": 2, "cost": 0}, "geometry": {"type": "LineString"}}]}"#;
const RMF: &str = "levels: {L: {vertices: [[0, 0, {name: 1}], [10, 0, {name: 2}]],
  lanes: [[0, 1, {speed_limit: 0}], [0, 1, {speed_limit: 0}]]}}";
const LIF: &str = r#"{"layouts": [{"nodes": [
  {"nodeId": "1", "nodePosition": {"x": 0, "y": 0}}, {"nodeId": "2", "nodePosition": {"x": 10, "y": 0}}],
  "edges": [{"edgeId": "e7", "startNodeId": "1", "endNodeId": "2",
    "vehicleTypeEdgeProperties": [{"vehicleTypeId": "tug", "maxSpeed": 0}]}]}]}"#;

/// The warnings and the cost of a plan from vertex 1 to 2.
fn plan(map: &str) -> (String, f64) {
    let folder = Folder::new();
    folder.write("map", map);
    let run = folder.run("plan map --start 1 --goal 2 --json");
    (run.stderr.clone(), run.json()["cost"].as_f64().unwrap())
}

#[track_caller]
fn assert_one_warning(warnings: &str, part: &str) {
    assert_eq!(warnings.lines().count(), 1, "{part}: {warnings}");
    assert_contains(warnings, part);
}

#[test]
fn each_kind_of_unheeded_rule_gets_one_warning_and_leaves_the_plan() {
    let (cost, limit, speed) = (r#""cost": 0"#, "speed_limit: 0", r#""maxSpeed": 0"#);
    let bend = r#""LineString", "coordinates": [[7, 50], [9, 55], [7, 60]]"#;
    let curve = |keys| {
        format!(
            r#""trajectory": {{"controlPoints": [{{"x": 0, "y": 0}}, {{"x": 9, "y": 9}}], {keys}}}"#
        )
    };
    for (map, from, to, warning) in [
        (
            NAV2,
            cost,
            r#""cost": 900, "overridable": false"#,
            "map:4:53: the fixed `cost` is not used, here and in 1 more",
        ),
        (NAV2, cost, r#""metadata": {"penalty": 5}"#, "`penalty`"),
        (NAV2, cost, r#""metadata": {"class": "office"}"#, "`class`"),
        (NAV2, cost, r#""operations": {"door": {}}"#, "`operations`"),
        (NAV2, cost, r#""bidirectional": true"#, "`bidirectional`"),
        (NAV2, r#""LineString""#, bend, "a bend"),
        (NAV2, "[7, 60]", "[7, 60, 4]", "height"),
        (RMF, limit, "bidirectional: true", "`bidirectional`"),
        (RMF, limit, "is_bidirectional: true", "add a lane back"),
        (RMF, limit, "orientation_constraint: forward", "`orientation_constraint`"),
        (RMF, limit, "mutex: m", "add `traffic: {}`"),
        (RMF, "name: 2", "name: 2, is_passthrough_point: true", "1 `no_parking` vertex"),
        (
            LIF,
            speed,
            r#""loadRestriction": {"loaded": false, "unloaded": true}"#,
            "`loadRestriction`",
        ),
        (LIF, speed, r#""maxHeight": 2"#, "`maxHeight`"),
        (LIF, speed, r#""rotationAtEndNodeAllowed": "NONE""#, "`rotationAtEndNodeAllowed`"),
        (LIF, speed, r#""actions": [{"requirementType": "REQUIRED"}]"#, "`actions`"),
        (LIF, speed, r#""actions": [{"requirementType": "required"}]"#, "`actions`"),
        (LIF, speed, r#""rotationAtStartNodeAllowed": "none""#, "`rotationAtEndNodeAllowed`"),
        (LIF, speed, r#""corridor": {"leftWidth": 1}"#, "`corridor`"),
        (
            LIF,
            r#""nodeId": "2""#,
            r#""nodeId": "2", "vehicleTypeNodeProperties": [{"vehicleTypeId": "mop"}]"#,
            "`convoy_type`",
        ),
        (
            LIF,
            speed,
            &curve(r#""knotVector": [0, 1]"#),
            r#"edge "e7": 2 control points of degree 1 need 4 rising knots"#,
        ),
        (LIF, speed, &curve(r#""degree": 1e9"#), "from 1 to 15"),
        (LIF, speed, &curve(r#""degree": 2"#), "needs more than 2"),
        (LIF, speed, r#""trajectory": {"controlPoints": [{"x": "left"}]}"#, "x and y in metres"),
        (LIF, speed, r#""trajectory": "none""#, "the straight line stands in"),
    ] {
        assert_contains(map, from);
        let (warnings, cost) = plan(&map.replace(from, to));
        assert_one_warning(&warnings, warning);
        assert!((cost - 20.0).abs() < 1e-9, "{to}: {cost}");
    }
}

#[test]
fn what_forbids_nothing_gets_no_warning() {
    let free = r#""loadRestriction": {"loaded": true, "unloaded": true}, "rotationAtEndNodeAllowed": "BOTH""#;
    for map in [
        NAV2.to_owned(),
        edited(RMF, "[0, 1, {speed_limit: 0}]", "[1, 0, {is_bidirectional: true, mutex: ''}]"),
        edited(LIF, r#""maxSpeed": 0"#, free),
    ] {
        assert_eq!(plan(&map).0, "");
    }
}

#[test]
fn coordinates_in_another_unit_get_a_warning_in_every_format() {
    let ours = "{vertices: [{id: 1, x: 0, y: 0}, {id: 2, x: 10, y: 0}], edges: [{from: 1, to: 2}]}";
    for (map, from, degrees, millimetres) in [
        (NAV2, "60]", "50.001]", "9050]"),
        (RMF, "[10,", "[0.001,", "[9000,"),
        (LIF, ": 10,", ": 0.001,", ": 9000,"),
        (ours, ": 10,", ": 0.001,", ": 9000,"),
    ] {
        assert_one_warning(&plan(&edited(map, from, degrees)).0, "look like degrees");
        assert_one_warning(&plan(&edited(map, from, millimetres)).0, "look like millimetres");
    }
}

#[test]
fn an_impediment_that_hinders_no_convoy_gets_a_warning() {
    let folder = Folder::new();
    let warnings = |terms| {
        folder.write("s.yaml", edited(SCENARIO, "convoy_delay: 100, service_delay: 11", terms));
        folder.run("plan s.yaml").stderr
    };
    let advice =
        "b - bay hinders nobody; give it a `convoy_delay` in seconds, or `blocks_convoy: true`";
    assert_one_warning(&warnings("kind: spill"), advice);
    assert_one_warning(
        &warnings("service_delay: 5"),
        "s.yaml:10:6: the impediment on b - bay hinders no convoy",
    );
    for meant in
        ["blocks_convoy: true", "blocks_service: true", "convoy_delay: 0, service_delay: 5"]
    {
        assert_eq!(warnings(meant), "");
    }
}

#[test]
fn a_solver_that_cannot_run_gets_a_warning() {
    let folder = Folder::new();
    folder.write("s.yaml", fixture_text("single-file-v1.yaml"));
    assert_eq!(folder.run("plan s.yaml").stderr, "");
    assert_one_warning(&folder.run("plan s.yaml --solver gpla").stderr, "so `auto` runs");
}

#[test]
fn a_vehicle_that_repairs_no_kind_gets_a_warning_where_that_cannot_be_said() {
    let folder = Folder::new();
    folder.write("s.yaml", edited(SCENARIO, "name: sweeper", "name: sweeper, repairs: []"));
    let warnings = folder.run("world s.yaml --planner").stderr;
    assert_one_warning(&warnings, "sweeper: a parameter cannot be an empty list");
}

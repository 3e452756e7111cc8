//! Each map format, with the quirks that real files have.

use assisted_planner::formats::{MapOptions, read_map, read_map_with};

use crate::common::{
    Folder, assert_contains, assert_refused, edited, fixture, fixture_text, lines, map,
};

const NAV2: &str = "maps/routes.geojson";
const RMF: &str = "maps/nav_graph.yaml";
const LIF: &str = "maps/plant.lif.json";
const GRID: &str = "maps/shelves.map";
pub const ALL: [&str; 5] = [NAV2, RMF, LIF, GRID, "graph-v1.json"];

#[test]
fn nav2_edges_are_directed_and_ignore_their_geometry() {
    let graph = read_map(&fixture(NAV2)).unwrap();
    assert_eq!(graph.frame(), "depot");
    assert_eq!(
        lines(&graph),
        [
            r#"{id: "1", x: 0, y: 0}"#,
            r#"{id: "2", x: 3, y: 4}"#,
            r#"{id: "3", x: 3, y: 4}"#,
            r#"{id: "4", x: -6.5, y: 0}"#,
            r#"{from: "1", to: "2"}"#,
            r#"{from: "1", to: "2", one_way: true}"#,
            r#"{from: "3", to: "3", one_way: true}"#,
            r#"{from: "1", to: "4", one_way: true, speed_limit: 0.25}"#,
            r#"{from: "4", to: "3", one_way: true, convoy_time: 7.5, service_time: 7.5}"#,
        ]
    );
}

#[test]
fn nav2_ids_are_whole_numbers_however_written() {
    let text = fixture_text(NAV2).replace(r#""startid": 1,"#, r#""startid": 1.0,"#);
    let text = edited(&text, r#"{"id": 4}"#, r#"{"id": 4.00}"#);
    assert_eq!(map(text).unwrap(), read_map(&fixture(NAV2)).unwrap());
}

#[test]
fn rmf_has_levels_lifts_doors_and_docks() {
    assert_eq!(
        lines(&read_map(&fixture(RMF)).unwrap()),
        [
            "{id: lobby, x: 0, y: 0, level: L1}",
            "{id: L1_1, x: 4, y: 0, level: L1}",
            "{id: L1_2, x: 8, y: 0, level: L1, zone: A}",
            r#"{id: "007", x: 0, y: 2.5, level: L1}"#,
            "{id: L3_0_, x: 8, y: 0.02, level: L3, zone: A}",
            "{id: L3_0, x: 8, y: 6, level: L3}",
            "{from: lobby, to: L1_1, extra_time: 8}",
            "{from: L1_1, to: L1_2, one_way: true, extra_time: 4}",
            r#"{from: lobby, to: "007", one_way: true, speed_limit: 0.2, extra_time: 5}"#,
            "{from: L3_0_, to: L3_0, one_way: true, extra_time: 4}",
            "{from: L1_2, to: L3_0_, length: 0, extra_time: 1}",
        ]
    );
}

#[test]
fn lif_without_a_type_keeps_every_connection_at_its_slowest() {
    assert_eq!(
        lines(&read_map(&fixture(LIF)).unwrap()),
        [
            r#"{id: gate, x: 0, y: 0, level: "0"}"#,
            r#"{id: press, x: 4, y: 4, level: "0"}"#,
            r#"{id: store, x: 4, y: 4, level: "1"}"#,
            "{from: gate, to: press, one_way: true, speed_limit: 0.3}",
            // A quarter of a circle of radius 4.
            "{from: press, to: gate, one_way: true, length: 6.283185}",
            "{from: press, to: store, one_way: true}",
        ]
    );
}

#[test]
fn a_lif_curve_is_never_shorter_than_its_chord() {
    let text = edited(&fixture_text(LIF), r#""x": 0, "y": 0}, "veh"#, r#""x": -9, "y": 0}, "veh"#);
    assert_eq!(map(text).unwrap().edges()[1].length, None);
}

#[test]
fn a_vehicle_type_must_be_in_the_map() {
    let mut options = MapOptions::default();
    options.service_type = Some("sweper".into());
    let message = |name| read_map_with(&fixture(name), &options).unwrap_err().to_string();
    assert_contains(&message(LIF), r#"["sweeper", "tugger"]; did you mean "sweeper"?"#);
    for other in [NAV2, RMF, GRID, "scenario-v1.yaml"] {
        assert_contains(&message(other), "only LIF maps have types");
    }
}

#[test]
fn grid_cells_are_four_connected() {
    let graph = read_map(&fixture(GRID)).unwrap();
    let ids: Vec<_> = graph.vertices().iter().map(|vertex| vertex.id.as_str()).collect();
    assert_eq!(ids, ["0_0", "1_0", "0_1", "1_1", "3_1", "1_2", "2_2", "3_2"]);
    assert_eq!(lines(&graph)[4], r#"{id: "3_1", x: 3, y: 1}"#);
    let ends = graph.edges().iter().map(|edge| (edge.from.index(), edge.to.index(), edge.one_way));
    let expected = [(0, 1), (0, 2), (2, 3), (1, 3), (3, 5), (5, 6), (6, 7), (4, 7)];
    assert!(ends.eq(expected.map(|(from, to)| (from, to, false))));
}

#[test]
fn faults_name_their_line() {
    for (name, from, to, line, cause) in [
        (NAV2, r#""endid": 4"#, r#""endid": 40"#, 13, r#"unknown vertex "40""#),
        (NAV2, r#"{"id": 3}"#, r#"{"id": 2}"#, 8, "defined twice"),
        (NAV2, r#"{"id": 3}"#, r#"{"id": 3, "frame": "odom"}"#, 8, "give all in one frame"),
        (NAV2, "[-6.5, 0]", "[-6.5]", 9, "expected [x, y]"),
        (NAV2, r#""startid": 3, "#, "", 12, r#""startid" is missing"#),
        (NAV2, "[3, 4]}},", "[3, 4]}}", 9, "invalid JSON"),
        (RMF, "[0, 1, {}]", "[0, 2, {}]", 19, "this level's 2 vertices"),
        (RMF, "[0, 2.5,", "[0, 2,5,", 13, "expected two numbers and a mapping"),
        (RMF, "name: L3_0", "name: lobby", 22, "defined twice"),
        (RMF, "lanes:", "Lanes:", 4, r#"is "Lanes" misspelt?"#),
        (RMF, "    lanes: []", "\u{a0}   lanes: []", 16, "no-break space"),
        (NAV2, "{", "// depot\n{", 3, "JSON has no comments"),
        (NAV2, "-6.5", "NaN", 9, "[NaN, 0]"),
        (LIF, r#""endNodeId": "store""#, r#""endNodeId": "stor""#, 18, r#"mean "store"?"#),
        (LIF, "0.3", "-0.3", 12, "speed_limit is -0.3"),
        (GRID, "S.W.", "S.W", 6, "this row has 3 cells"),
        (GRID, "S.W.", "S.é.", 6, "unknown cell \"é\""),
        (GRID, "height 3", "height 99999999999", 7, "ends after 3 rows"),
        (GRID, "height 3", "height 2", 7, "more rows"),
        (GRID, "width 4", "width four", 3, "a whole number"),
    ] {
        assert_refused(map(edited(&fixture_text(name), from, to)), line, cause);
    }
}

#[test]
fn look_alikes_are_told_what_they_are() {
    for (text, cause) in [
        (
            "levels:\n  L1:\n    vertices:\n      - [900, 310, 0, dock]",
            "building_map_generator nav",
        ),
        ("levels:\n  L1:\n    walls: []", "building_map_generator nav"),
        ("image: floor.pgm\nresolution: 0.05\norigin: [0, 0, 0]", "occupancy map"),
        (r#"{"type": "Point", "coordinates": [1, 2]}"#, "not a Nav2 route graph"),
        (r#"{"features": [{"geometry": {"type": "Polygon"}}]}"#, "not a Nav2 route graph"),
        ("<?xml version=\"1.0\"?>\n<osm a=\"b: c\"/>", "neither a scenario nor a map"),
        ("shopping list", "neither a scenario nor a map"),
        ("Vertices: []", r#"did you mean "vertices"?"#),
        ("# nothing\n", "the file is empty"),
        ("", "the file is empty"),
    ] {
        assert_contains(&map(text).unwrap_err().to_string(), cause);
    }
}

#[test]
fn every_format_serves_as_a_graph_by_path_and_converted() {
    let folder = Folder::new();
    for name in ALL {
        let graph = read_map(&fixture(name)).unwrap();
        folder.write("site.txt", fixture_text(name));
        let yaml = folder.run("convert site.txt").text();
        let json = folder.run("convert site.txt --json").text();
        let inline_yaml = format!("graph:\n  {}", yaml.replace('\n', "\n  "));
        let inline_json = format!("{{\"graph\": {json}}}");
        for text in [yaml, json, inline_yaml, inline_json, "graph: site.txt".to_owned()] {
            assert_eq!(read_map(&folder.write("scenario", &text)).unwrap(), graph, "{text}");
        }
    }
}

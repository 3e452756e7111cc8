//! Pictures are well-formed and say what happens.

use assisted_planner::formats::plan_svg;
use assisted_planner::solver::{Options, solve};

use crate::common::{AMPLE_TIME, Folder, SCENARIO, fixture, fixture_text, scenario};

fn texts(scenario_text: &str) -> Vec<String> {
    let problem = scenario(scenario_text).unwrap();
    let mut options = Options::default();
    options.time_limit = AMPLE_TIME;
    let svg = plan_svg(&problem, &solve(&problem, &options).unwrap());
    assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script")));
    let elements = document.descendants().filter(|node| node.has_tag_name("text"));
    elements.filter_map(|node| node.text().map(str::to_owned)).collect()
}

#[track_caller]
fn assert_shows(scenario_text: &str, expected: &[&str]) {
    let texts = texts(scenario_text);
    for text in expected {
        assert!(texts.iter().any(|shown| shown == text), "{text:?} is not in {texts:?}");
    }
}

#[test]
fn the_picture_names_vehicles_vertices_and_waits() {
    assert_shows(
        SCENARIO,
        &["convoy", "sweeper", "dock", "bay", "impediment", "waits 3 s for sweeper"],
    );
}

#[test]
fn each_level_has_a_panel() {
    let expected = ["Level ground", "Level upper", "lift, to upper", "one way", "stays put"];
    assert_shows(&fixture_text("scenario-v1.yaml"), &expected);
}

#[test]
fn names_stay_text() {
    let text = SCENARIO.replace("sweeper", "'<script>&\"'").replace("dock", "\"]]>\\uffff\"");
    assert_shows(&text, &["<script>&\"", "]]>\u{fffd}"]);
}

#[test]
fn a_single_point_can_be_drawn() {
    assert_shows("graph: {vertices: [{id: a, x: 5, y: 5}]}\nconvoy: {start: a, goal: a}", &["a"]);
}

#[test]
fn a_short_trip_on_a_large_map_gets_a_close_up() {
    let folder = Folder::new();
    let rows = format!("{}\n", ".".repeat(100)).repeat(100);
    let large = folder.write("large.map", format!("height 100\nwidth 100\nmap\n{rows}"));
    let has_close_up = |map: &std::path::Path, goal| {
        let text = format!("graph: {}\nconvoy: {{start: 0_0, goal: {goal}}}", map.display());
        texts(&text).contains(&"Close-up".to_owned())
    };
    assert!(has_close_up(&large, "5_5"));
    assert!(!has_close_up(&large, "99_99"));
    assert!(!has_close_up(&fixture("maps/shelves.map"), "1_0"));
}

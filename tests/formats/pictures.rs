//! Pictures are well-formed and say what happens.

use assisted_planner::formats::plan_svg;
use assisted_planner::solver::{Options, solve};

use crate::common::{
    AMPLE_TIME, Folder, SCENARIO, assert_contains, fixture, fixture_text, scenario,
};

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

#[test]
fn labels_are_whole_and_apart() {
    let long = "A_NAME_THAT_IS_FAR_LONGER_THAN_ANY_OTHER_ON_THIS_MAP";
    let id = |index| if index == 0 { long.to_owned() } else { format!("MW_H_{index:03}") };
    let vertices: Vec<_> = (0..17).map(|i| format!("{{id: {}, x: {i}, y: 0}}", id(i))).collect();
    let edges: Vec<_> =
        (1..17).map(|i| format!("{{from: {}, to: {}}}", id(i - 1), id(i))).collect();
    let (vertices, edges) = (vertices.join(", "), edges.join(", "));
    let text = format!(
        "graph: {{vertices: [{vertices}], edges: [{edges}]}}\nconvoy: {{start: {long}, goal: MW_H_001}}"
    );
    assert_shows(&text, &[long, "MW_H_001"]);
    let problem = scenario(&text).unwrap();
    let mut options = Options::default();
    options.time_limit = AMPLE_TIME;
    let svg = plan_svg(&problem, &solve(&problem, &options).unwrap());
    let document = roxmltree::Document::parse(&svg).unwrap();
    let labels = document
        .descendants()
        .filter(|node| node.is_element() && node.text().is_some_and(|it| it.starts_with("MW_")));
    let areas: Vec<_> = labels
        .map(|label| {
            let [x, y, size] = ["x", "y", "font-size"]
                .map(|key| label.attribute(key).unwrap().parse::<f64>().unwrap());
            // Such a name is 5.51 em wide in DejaVu Sans, the widest of the usual typefaces.
            let width = 5.51 * size;
            let anchor = ["start", "middle", "end"]
                .iter()
                .position(|&it| label.attribute("text-anchor") == Some(it));
            let left = x - width * anchor.unwrap() as f64 / 2.0;
            (left, left + width, y)
        })
        .collect();
    assert!(areas.len() > 8);
    for (index, a) in areas.iter().enumerate() {
        assert!(a.0 >= 20.0 && a.1 <= 980.0, "{a:?} is cut off");
        for b in &areas[..index] {
            assert!(a.1 <= b.0 || b.1 <= a.0 || (a.2 - b.2).abs() >= 11.0, "{a:?} covers {b:?}");
        }
    }
}

#[test]
fn a_crowd_has_a_row_for_each_convoy_that_says_whom_it_waits_for() {
    let vertices: Vec<_> = (0..=20).map(|i| format!("{{id: {i}, x: {i}, y: 0}}")).collect();
    let edges: Vec<_> = (0..20).map(|i| format!("{{from: {i}, to: {}}}", i + 1)).collect();
    let convoys: Vec<_> = (0..20).map(|i| format!("{{start: {i}, goal: {}}}", i + 1)).collect();
    let [vertices, edges, convoys] = [vertices, edges, convoys].map(|list| list.join(", "));
    let text = format!(
        "graph: {{vertices: [{vertices}], edges: [{edges}]}}\ntraffic: {{}}\nconvoys: [{convoys}]"
    );
    let problem = scenario(text).unwrap();
    // The first plan will do, and proving it optimal would take long.
    let mut plans = (0..14).filter_map(|doublings| {
        let mut options = Options::default();
        options.time_limit = AMPLE_TIME / (1 << 13) * (1 << doublings);
        solve(&problem, &options).ok()
    });
    let svg = plan_svg(&problem, &plans.next().unwrap());
    for text in ["convoy1", "convoy20", "waits for convoy2", "waits for convoy20"] {
        assert_contains(&svg, &format!(">{text}</text>"));
    }
}

//! Flags, exit statuses and output files.

use std::fs;
use std::process::Stdio;

use crate::common::{Folder, SCENARIO, assert_contains, edited, fixture_text};

fn with_scenario() -> Folder {
    let folder = Folder::new();
    folder.write("s.yaml", SCENARIO);
    folder
}

#[test]
fn the_timetable_tells_the_plan_and_the_saving() {
    let folder = Folder::new();
    folder.write("s.yaml", format!("{SCENARIO}  - {{start: bay, repairs: [], available_at: 99}}"));
    assert_eq!(
        folder.run("plan s.yaml").text(),
        "\
Optimal plan, cost 36 s: the convoy arrives at 23 s, with 13 s of service work.
Assistance saves 84 s (70%) of the 120 s that the convoy needs alone.

convoy
  arrive  depart  vertex
    0.00    0.00  dock
   10.00   13.00  b       waits 3 s for sweeper
   23.00          bay

sweeper (service)
  arrive  depart  vertex
    0.00    0.00  dock
    1.00    1.00  b
   13.00          bay     has repaired b - bay

service2 (service) stays at bay
"
    );
}

#[test]
fn flags_reach_the_search() {
    let folder = with_scenario();
    for (flags, cost) in [
        ("--solver auto --time-limit 60 --memory-limit 100", 36.0),
        ("--solver gpla-star", 36.0),
        ("--solver gpla", 36.0),
        ("--service-weight 0", 23.0),
        ("--service-weight 100", 120.0),
        ("--goal b", 10.0),
        ("--start b", 36.0),
        ("--start bay --goal dock", 46.0),
    ] {
        assert_eq!(
            folder.run(&format!("plan s.yaml --json {flags}")).json()["cost"],
            cost,
            "{flags}"
        );
    }
}

#[test]
fn a_map_is_planned_on_directly() {
    let folder = Folder::new();
    folder.write("row.map", format!("type octile\nheight 1\nwidth 100\nmap\n{}", ".".repeat(100)));
    let text = folder.run("plan row.map --start 0_0 --goal 99_0").text();
    assert_contains(&text, "Optimal plan, cost 198 s");
    assert_contains(&text, "98 more vertices");
    folder.run("plan row.map --start 0_0").assert_fails(2, "--goal");
    folder.run("plan row.map --start 0_0 --goal 99-0").assert_fails(2, r#"did you mean "99_0"?"#);
}

#[test]
fn vehicle_types_are_chosen_by_flag() {
    let folder = Folder::new();
    folder.write("plant", fixture_text("maps/plant.lif.json"));
    let plan = "plan plant --start gate --goal store";
    assert_contains(&folder.run(&format!("{plan} --convoy-type sweeper")).text(), "cost 11.31 s");
    folder.run(&format!("{plan} --convoy-type tugger")).assert_fails(1, "cannot reach");
    assert_contains(&folder.run("convert plant --service-type sweeper").text(), "speed_limit: 1.2");
    assert_contains(&folder.run("check plant --convoy-type tugger").text(), "for the convoy");
}

#[test]
fn no_plan_is_status_1_and_bad_input_is_status_2() {
    let folder = with_scenario();
    let closed = "blocks_convoy: true, blocks_service: true";
    folder.write("closed.yaml", edited(SCENARIO, "convoy_delay: 100", closed));
    folder.run("plan closed.yaml --svg p.svg").assert_fails(1, "closed roads");
    assert!(!folder.path("p.svg").exists());
    folder.write("bad.yaml", edited(SCENARIO, "goal: bay", "goal: bai"));
    for (line, message) in [
        ("plan bad.yaml", "bad.yaml:11:29: unknown vertex"),
        ("plan none.yaml", "none.yaml: cannot be read"),
        ("convert .", "cannot be read"),
        ("plan s.yaml --solver fast", "gpla-star"),
        ("plan s.yaml --time-limit -1", "from 0 to 1e9"),
        ("plan s.yaml --time-limit nan", "from 0 to 1e9"),
        ("plan s.yaml --memory-limit 1e300", "from 0 to 1e9"),
        ("plan s.yaml --service-weight -1", "service_weight is -1"),
        ("plan s.yaml --svg none/p.svg", "its folder does not exist"),
        ("plan s.yaml --svg .", "it is a folder"),
        ("stage s.yaml s.yaml --spacing 0", "expected metres"),
        ("stage s.yaml s.yaml --candidate bai", "did you mean"),
        ("stage s.yaml s.yaml --vehicle mop", r#"s.yaml: it has no service vehicle named "mop""#),
        ("", "Usage"),
    ] {
        folder.run(line).assert_fails(2, message);
    }
}

#[test]
fn a_picture_replaces_a_picture_but_never_an_input() {
    let folder = with_scenario();
    let trip = "convoy: {start: dock, goal: b}";
    folder.write("refers.yaml", format!("graph: s.yaml\n{trip}"));
    folder.write("trip.yaml", trip);
    fs::hard_link(folder.path("trip.yaml"), folder.path("link.svg")).unwrap();
    for line in [
        "plan s.yaml --svg ./s.yaml",
        "plan refers.yaml --svg s.yaml",
        "stage s.yaml trip.yaml --svg link.svg",
    ] {
        folder.run(line).assert_fails(2, "would be lost");
    }
    assert_eq!(fs::read_to_string(folder.path("s.yaml")).unwrap(), SCENARIO);
    assert_eq!(fs::read_to_string(folder.path("trip.yaml")).unwrap(), trip);
    for (line, title) in [("plan s.yaml", "Optimal plan"), ("stage s.yaml trip.yaml", "Mean cost")]
    {
        folder.run(&format!("{line} --svg p.svg")).text();
        assert_contains(&fs::read_to_string(folder.path("p.svg")).unwrap(), title);
    }
}

#[test]
fn a_picture_never_replaces_a_scenario_that_cannot_be_read_alone() {
    let folder = with_scenario();
    let trip = "convoy: {start: dock, goal: b}";
    for text in [trip, &format!("graph: moved.yaml\n{trip}"), &edited(SCENARIO, "x: 10", "x: ten")]
    {
        folder.write("monday.yaml", text);
        // As the shell expands `--svg *day.yaml` when the picture's name is forgotten.
        folder.run("stage s.yaml --svg monday.yaml s.yaml").assert_fails(2, "would be lost");
        assert_eq!(fs::read_to_string(folder.path("monday.yaml")).unwrap(), text);
    }
    for (name, text) in [("empty", ""), ("picture", "<svg/>"), ("cut.svg", "half a picture")] {
        folder.write(name, text);
        folder.run(&format!("plan s.yaml --svg {name}")).text();
        assert_contains(&fs::read_to_string(folder.path(name)).unwrap(), "Optimal plan");
    }
}

#[test]
fn closed_pipes_cause_no_panic() {
    let folder = with_scenario();
    folder.write("warns", fixture_text("maps/routes.geojson"));
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    for (line, status) in
        [("plan s.yaml", 0), ("convert warns", 0), ("check warns", 0), ("--help", 0), ("plan x", 2)]
    {
        let ended = folder.command(line.split(' ')).stdout(closed()).stderr(closed()).status();
        assert_eq!(ended.unwrap().code(), Some(status), "{line}");
    }
}

#[test]
fn what_a_map_loses_is_said_on_standard_error() {
    let folder = Folder::new();
    folder.write("routes", fixture_text("maps/routes.geojson"));
    let run = folder.run("convert routes --json");
    assert_contains(&run.stderr, "the relative `speed_limit` of 1 edge");
    assert_eq!(run.json()["frame"], "depot");
}

#[test]
fn a_kind_or_level_that_is_nearly_another_gets_a_warning() {
    let folder = Folder::new();
    let clean = fixture_text("scenario-v1.yaml");
    let warnings = |text: &str| {
        folder.write("s.yaml", text);
        folder.run("plan s.yaml").stderr
    };
    assert_eq!(warnings(&clean), "");
    let kind = warnings(&edited(&clean, "kind: spill", "kind: 'Spill '"));
    assert_contains(&kind, r#""Spill "; did you mean "spill"?"#);
    assert_contains(&warnings(&edited(&clean, "level: ground", "level: Ground")), "are two levels");
}

//! Ranking the places where a service vehicle should wait.

use std::sync::atomic::{AtomicUsize, Ordering};

use assisted_planner::formats::{staging_svg, staging_text};
use assisted_planner::model::{Problem, Time};
use assisted_planner::solver::staging::{Staging, StagingOptions, spread_candidates, stage};

use crate::common::{AMPLE_TIME, Folder, SCENARIO, assert_contains, edited, map, scenario};

fn ample() -> StagingOptions {
    let mut options = StagingOptions::default();
    options.search.time_limit = AMPLE_TIME;
    options
}

fn ranked(texts: &[&str], options: &StagingOptions) -> (Problem, Staging) {
    let mut problems: Vec<_> = texts.iter().map(|text| scenario(text).unwrap()).collect();
    let graph = problems[0].graph();
    let (candidates, searches) = (graph.vertex_ids().collect::<Vec<_>>(), AtomicUsize::new(0));
    let count = || _ = searches.fetch_add(1, Ordering::Relaxed);
    let staging = stage(graph, &candidates, &problems, options, count).unwrap();
    assert_eq!(searches.into_inner(), candidates.len() * problems.len());
    (problems.swap_remove(0), staging)
}

fn means(staging: &Staging) -> Vec<(usize, Option<f64>)> {
    staging.spots.iter().map(|s| (s.vertex.index(), s.mean_cost.map(Time::seconds))).collect()
}

#[test]
fn candidates_are_ranked_by_mean_cost() {
    let first_road = edited(SCENARIO, "from: b, to: bay, convoy_d", "from: dock, to: b, convoy_d");
    let (_, staging) = ranked(&[SCENARIO, &first_road], &ample());
    // From dock, b and bay the first costs 36, 34 and 34, and the second 44, 44 and 46.
    assert_eq!(means(&staging), [(1, Some(39.0)), (0, Some(40.0)), (2, Some(40.0))]);
    assert_eq!(staging.mean_unassisted_cost.map(Time::seconds), Some(120.0));
    assert!(staging.best_is_proven());
}

#[test]
fn a_place_that_fails_a_scenario_has_no_mean_and_comes_last() {
    let blocked = edited(SCENARIO, "convoy_delay: 100", "blocks_convoy: true");
    let barred = edited(&blocked, "service_time: 1}", "bars_service: true}");
    let closed = edited(&blocked, "service_delay: 11", "blocks_service: true");
    let (problem, staging) = ranked(&[SCENARIO, &closed, &barred], &ample());
    assert_eq!(means(&staging), [(1, Some(34.0)), (2, Some(34.0)), (0, None)]);
    assert_eq!((staging.counted, &staging.left_out[..]), (2, &[1][..]));
    let text = staging_text(problem.graph(), &staging, 3);
    assert_contains(&text, "no plan from any candidate: 1 scenario");
    assert_contains(&text, "none  dock    2 infeasible");
    assert_contains(&staging_svg(problem.graph(), &staging), "no plan in some scenario");
}

#[test]
fn reports_own_up_to_searches_cut_short() {
    let (problem, mut staging) = ranked(&[SCENARIO], &ample());
    (staging.spots[2].unproven, staging.spots[2].mean_lower_bound) = (1, Some(Time::ZERO));
    let text = staging_text(problem.graph(), &staging, 3);
    assert_contains(&text, "A limit cut 1 search short; the first place may change");
    assert_contains(&text, "1 unproven (mean at least 0 s)");
    assert_contains(&staging_svg(problem.graph(), &staging), "not proven optimal");
}

#[test]
fn only_the_named_vehicle_moves() {
    let mut options = ample();
    options.vehicle = Some("late".into());
    let text = format!("{SCENARIO}  - {{name: late, start: b, available_at: 50}}");
    assert_eq!(means(&ranked(&[&text], &options).1), [0, 1, 2].map(|at| (at, Some(36.0))));
}

#[test]
fn scenarios_may_leave_out_the_graph_and_the_vehicle() {
    let folder = Folder::new();
    let (graph, rest) = SCENARIO.split_at(SCENARIO.find("impediments").unwrap());
    folder.write("map.yaml", graph);
    folder.write("day.yaml", rest.split("service_vehicles").next().unwrap());
    assert_eq!(
        folder.run("stage map.yaml day.yaml --top 2").text(),
        "\
Best of 3 candidates: b, with a mean cost of 34 s over 1 scenario.
Without assistance the mean cost is 120 s.

  rank  mean cost  vertex
     1      34.00  b
     2      34.00  bay
  and 1 more
"
    );
    folder.write(
        "day.yaml",
        edited(rest, "convoy_delay: 100", "blocks_convoy: 1, blocks_service: 1"),
    );
    folder.run("stage map.yaml day.yaml").assert_fails(1, "day.yaml: no plan from any candidate");
}

#[test]
fn spacing_keeps_the_most_central_vertex_of_each_square() {
    let graph = map(format!("height 4\nwidth 8\nmap\n{}", "........\n".repeat(4))).unwrap();
    let ids = spread_candidates(&graph, 4.0).into_iter().map(|vertex| &graph.vertex(vertex).id);
    assert_eq!(ids.collect::<Vec<_>>(), ["2_2", "6_2"]);
}

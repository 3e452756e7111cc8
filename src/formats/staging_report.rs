//! A ranking of waiting places as a table or as JSON.

use serde::Serialize;

use super::plan_json::json_text;
use super::words::{counted, seconds, table};
use crate::model::{RoadGraph, Time};
use crate::solver::staging::{Spot, Staging};

#[derive(Serialize)]
struct StagingFields<'a> {
    scenarios_counted: usize,
    scenarios_left_out: &'a [usize],
    mean_unassisted_cost: Option<f64>,
    best_is_proven: bool,
    ranking: Vec<SpotFields<'a>>,
}

#[derive(Serialize)]
struct SpotFields<'a> {
    vertex: &'a str,
    x: f64,
    y: f64,
    level: &'a str,
    mean_cost: Option<f64>,
    mean_lower_bound: Option<f64>,
    unproven: usize,
    infeasible: usize,
    unsolved: usize,
}

/// The whole ranking of vertices of `map`, as `stage --json` prints it.
pub fn staging_json(map: &RoadGraph, staging: &Staging) -> String {
    let ranking = staging.spots.iter().map(|spot| {
        let vertex = map.vertex(spot.vertex);
        SpotFields {
            vertex: &vertex.id,
            x: vertex.x,
            y: vertex.y,
            level: &vertex.level,
            mean_cost: spot.mean_cost.map(Time::seconds),
            mean_lower_bound: spot.mean_lower_bound.map(Time::seconds),
            unproven: spot.unproven,
            infeasible: spot.infeasible,
            unsolved: spot.unsolved,
        }
    });
    json_text(&StagingFields {
        scenarios_counted: staging.counted,
        scenarios_left_out: &staging.left_out,
        mean_unassisted_cost: staging.mean_unassisted_cost.map(Time::seconds),
        best_is_proven: staging.best_is_proven(),
        ranking: ranking.collect(),
    })
}

/// A summary, and a table of the `top` best vertices of `map`.
pub fn staging_text(map: &RoadGraph, staging: &Staging, top: usize) -> String {
    let mut rows = vec![["rank", "mean cost", "vertex", ""].map(str::to_owned)];
    rows.extend(staging.spots.iter().take(top).enumerate().map(|(index, spot)| {
        let cost =
            spot.mean_cost.map_or("none".to_owned(), |cost| format!("{:.2}", cost.seconds()));
        [(index + 1).to_string(), cost, map.vertex(spot.vertex).id.clone(), caveats(spot)]
    }));
    let mut lines = summary(map, staging);
    lines.push(String::new());
    lines.extend(table(&rows, 2));
    if staging.spots.len() > top {
        lines.push(format!("  and {} more", staging.spots.len() - top));
    }
    lines.join("\n") + "\n"
}

/// Sentences on the best place and on how far the ranking can be trusted.
pub(super) fn summary(map: &RoadGraph, staging: &Staging) -> Vec<String> {
    let scenarios = |count| counted(count, "scenario", "scenarios");
    let places = counted(staging.spots.len(), "candidate", "candidates");
    let mut lines =
        vec![match staging.spots.first().and_then(|s| Some((s.vertex, s.mean_cost?))) {
            Some((vertex, cost)) => format!(
                "Best of {places}: {}, with a mean cost of {} over {}.",
                map.vertex(vertex).id,
                seconds(cost),
                scenarios(staging.counted)
            ),
            None => format!("None of {places} gives a plan in every scenario."),
        }];
    lines.push(match staging.mean_unassisted_cost {
        Some(cost) => format!("Without assistance the mean cost is {}.", seconds(cost)),
        None => "Without assistance the convoy cannot always get through.".to_owned(),
    });
    if !staging.left_out.is_empty() {
        let left_out = scenarios(staging.left_out.len());
        lines.push(format!("Left out, with no plan from any candidate: {left_out}."));
    }
    let open: usize = staging.spots.iter().map(|spot| spot.unproven + spot.unsolved).sum();
    if open > 0 {
        let best =
            if staging.best_is_proven() { "still holds" } else { "may change with more time" };
        let searches = counted(open, "search", "searches");
        lines.push(format!("A limit cut {searches} short; the first place {best}."));
    }
    lines
}

fn caveats(spot: &Spot) -> String {
    let bound = spot.mean_lower_bound.map(|bound| format!(" (mean at least {})", seconds(bound)));
    let notes = [
        (spot.unproven, format!("unproven{}", bound.unwrap_or_default())),
        (spot.infeasible, "infeasible".to_owned()),
        (spot.unsolved, "stopped before any plan".to_owned()),
    ];
    let notes = notes.iter().filter(|(count, _)| *count > 0);
    notes.map(|(count, what)| format!("{count} {what}")).collect::<Vec<_>>().join(", ")
}

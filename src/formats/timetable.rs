//! A plan as a timetable for people.

use std::iter::once;

use super::story::{Story, is_crowded, saving, verdict};
use super::words::{some_of, table};
use crate::model::{Plan, Problem, Role, Time};

/// A route on a fine grid has hundreds of waypoints; a longer run of plain ones is folded.
const LONGEST_PLAIN_RUN: usize = 30;
/// The same where many vehicles share the site.
const LONGEST_RUN_IN_A_CROWD: usize = 4;

type Row = [String; 4];

/// A plan for `problem` as a timetable per vehicle, with what the assistance saved.
pub fn plan_text(problem: &Problem, plan: &Plan) -> String {
    let story = Story::of(problem, plan);
    let mut lines = vec![verdict(problem, plan), saving(problem, plan)];
    if problem.convoys().len() > 1 {
        lines.push(String::new());
        lines.extend(overview(problem, plan, &story));
    }
    let is_crowd = problem.shares_the_site() && is_crowded(problem);
    let longest_run = if is_crowd { LONGEST_RUN_IN_A_CROWD } else { LONGEST_PLAIN_RUN };
    for (index, (vehicle, route)) in problem.vehicles().iter().zip(&plan.routes).enumerate() {
        lines.push(String::new());
        let title = match vehicle.role().name() {
            role if role == vehicle.name => role.to_owned(),
            role => format!("{} ({role})", vehicle.name),
        };
        if vehicle.role() == Role::Service && route.waypoints.len() == 1 {
            lines.push(format!("{title} stays at {}", problem.graph().vertex(vehicle.start).id));
            continue;
        }
        lines.push(title);
        let mut rows = vec![["arrive", "depart", "vertex", ""].map(str::to_owned)];
        rows.extend(folded(rows_of(problem, plan, &story, index), longest_run));
        lines.extend(table(&rows, 2));
    }
    lines.join("\n") + "\n"
}

fn clock(time: Time) -> String {
    format!("{:.2}", time.seconds())
}

/// A line for each convoy.
fn overview(problem: &Problem, plan: &Plan, story: &Story) -> Vec<String> {
    let id = |vertex| problem.graph().vertex(vertex).id.clone();
    let convoys = problem.convoys().iter().zip(problem.goals()).enumerate();
    let rows = convoys.map(|(index, (convoy, &goal))| {
        let waited = story.waits_of(index).iter().map(|wait| wait.end - wait.start).sum();
        let whom = some_of(story.awaited_by(index, problem).into_iter());
        let arrival = clock(plan.routes[index].arrival());
        [arrival, clock(waited), convoy.name.clone(), id(convoy.start), id(goal), whom]
    });
    let head = ["arrives", "waits", "convoy", "from", "to", "waits for"].map(str::to_owned);
    table(&once(head).chain(rows).collect::<Vec<_>>(), 2)
}

fn rows_of(problem: &Problem, plan: &Plan, story: &Story, vehicle: usize) -> Vec<Row> {
    let graph = problem.graph();
    let waypoints = &plan.routes[vehicle].waypoints;
    let mut waits = story.waits_of(vehicle).iter().peekable();
    let rows = waypoints.iter().enumerate().map(|(index, waypoint)| {
        let here = graph.vertex(waypoint.vertex);
        let previous = waypoints[index.saturating_sub(1)].vertex;
        let mut notes = Vec::new();
        if graph.vertex(previous).level != here.level {
            notes.push(format!("on level {}", here.level));
        }
        if waypoint.repairs {
            let impediment = problem.impediment_between(previous, waypoint.vertex);
            let kind = impediment.and_then(|impediment| impediment.kind.as_ref());
            let kind = kind.map(|kind| format!(" ({kind})")).unwrap_or_default();
            notes.push(format!("has repaired {} - {}{kind}", graph.vertex(previous).id, here.id));
        }
        notes.extend(waits.next_if(|wait| wait.waypoint == index).map(|wait| wait.text.clone()));
        let depart =
            if index + 1 < waypoints.len() { clock(waypoint.depart) } else { String::new() };
        [clock(waypoint.arrive), depart, here.id.clone(), notes.join("; ")]
    });
    rows.collect()
}

fn folded(rows: Vec<Row>, longest_run: usize) -> Vec<Row> {
    if rows.len() <= longest_run {
        return rows;
    }
    let mut kept = Vec::new();
    for run in rows.chunk_by(|a, b| a[3].is_empty() && b[3].is_empty()) {
        match run {
            [first, between @ .., last] if run.len() > longest_run => {
                let note = format!("{} more vertices, which --json lists", between.len());
                let gap = [String::new(), String::new(), "...".to_owned(), note];
                kept.extend([first.clone(), gap, last.clone()]);
            }
            _ => kept.extend_from_slice(run),
        }
    }
    kept
}

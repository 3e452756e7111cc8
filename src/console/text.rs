//! Answers and status as a few lines for the terminal.

use super::commands::Answer;
use super::records::{MissionRecord, Status};

/// Of each list. `--json` has them all.
const MOST_LINES: usize = 20;
const ENDED_MISSIONS: usize = 3;

pub(crate) fn answer(answer: &Answer) -> String {
    let mut lines = vec![answer.message.clone()];
    if let Some(plan) = &answer.plan {
        let width = plan.vehicles.iter().map(|it| it.name.len()).max().unwrap_or(0);
        lines
            .extend(plan.vehicles.iter().map(|it| format!("  {:width$}  {}", it.name, it.summary)));
        lines.push(match &plan.mission_id {
            Some(id) => format!("Started the mission {id}"),
            None => "This was a dry run: nothing has started".to_owned(),
        });
    }
    printable(&lines)
}

pub(crate) fn status(status: &Status) -> String {
    let (running, ended): (Vec<_>, Vec<_>) = status.missions.iter().partition(|it| it.is_running());
    let missions = running.into_iter().chain(ended.into_iter().rev().take(ENDED_MISSIONS));
    let width = status.vehicles.iter().map(|it| it.name.len()).max().unwrap_or(0);
    let vehicles = status.vehicles.iter().map(|it| {
        let place = it.vertex.as_ref().map(|vertex| format!(" (at {vertex})")).unwrap_or_default();
        format!("{:width$}  {}{place}", it.name, it.message)
    });
    let impediments = status.impediments.iter().map(|it| {
        let lapses =
            it.expires.map(|at| format!("; lapses in {:.0} s", (at - status.now).max(0.0)));
        format!("{} - {}: {}{}", it.from, it.to, it.terms(), lapses.unwrap_or_default())
    });
    printable(
        &[
            section("Warnings", status.warnings.clone()),
            section("Missions", missions.map(|it| mission(it, status.now)).collect()),
            section("Vehicles", vehicles.collect()),
            section("Impediments", impediments.collect()),
        ]
        .concat(),
    )
}

fn mission(mission: &MissionRecord, now: f64) -> String {
    let MissionRecord { convoy, goal, message, .. } = mission;
    let standing = match (mission.state, mission.expected_arrival) {
        ("active", Some(at)) if !message.starts_with("stuck") => {
            format!(
                "{:.0}% of the way, arrives in {:.0} s",
                mission.progress * 100.0,
                (at - now).max(0.0)
            )
        }
        ("active" | "holding", _) => message.clone(),
        (state, _) => state.to_owned(),
    };
    format!("{convoy} to {goal}: {standing}")
}

fn section(title: &str, items: Vec<String>) -> Vec<String> {
    if items.is_empty() {
        return vec![format!("{title}: none")];
    }
    let more = items.len().saturating_sub(MOST_LINES);
    let rest = (more > 0).then(|| format!("and {more} more"));
    let items = items.into_iter().take(MOST_LINES).chain(rest).map(|item| format!("  {item}"));
    std::iter::once(format!("{title}:")).chain(items).collect()
}

/// A name must not steer the terminal.
fn printable(lines: &[String]) -> String {
    let lines: Vec<_> =
        lines.iter().map(|line| line.replace(char::is_control, "\u{fffd}")).collect();
    lines.join("\n")
}

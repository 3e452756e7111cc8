//! What is legal in a scenario, but seldom meant.

use std::collections::BTreeSet;
use std::path::Path;

use crate::formats::document::Value;
use crate::formats::error::quoted;
use crate::formats::words::{counted, some_of};
use crate::model::{Impediment, Problem, Time, nearest_match};

const MOST_WARNINGS: usize = 20;

/// A kind that no specialist lists is legal, so one that is nearly listed only gets a warning.
pub(super) fn of_misspelt_kinds(problem: &Problem, root: Value<'_>) {
    let lists = problem.vehicles().iter().filter_map(|vehicle| vehicle.repairs.as_ref());
    let listed: BTreeSet<_> = lists.flatten().map(String::as_str).collect();
    let kinds: BTreeSet<_> =
        problem.impediments().iter().filter_map(|i| i.kind.as_deref()).collect();
    for kind in kinds.difference(&listed).take(MOST_WARNINGS) {
        if let Some(near) = nearest_match(kind, listed.iter().copied()) {
            let (kind, near) = (quoted(kind), quoted(near));
            root.warn(format!("no `repairs` lists the kind {kind}; did you mean {near}?"));
        }
    }
}

/// An impediment that only hinders service vehicles counts as meant once it says so.
pub(super) fn of_harmless_impediments(problem: &Problem, root: Value<'_>) {
    let is_free = |impediment: &Impediment, vehicles: &[_]| {
        vehicles.iter().all(|vehicle| impediment.delay_for(vehicle) == Some(Time::ZERO))
    };
    let (mut nobody, mut no_convoy) = (Vec::new(), Vec::new());
    for (impediment, entry) in problem.impediments().iter().zip(root.any_items("impediments")) {
        if impediment.blocks_service || !is_free(impediment, problem.convoys()) {
            continue;
        }
        if impediment.service_delay == 0.0 && is_free(impediment, problem.service_vehicles()) {
            nobody.push((impediment, entry));
        } else if entry.get("convoy_delay").is_none() {
            no_convoy.push((impediment, entry));
        }
    }
    let id = |vertex| &problem.graph().vertex(vertex).id;
    for (found, whom) in [(nobody, "nobody"), (no_convoy, "no convoy")] {
        let Some(&(_, first)) = found.first() else { continue };
        let roads = some_of(found.iter().map(|(i, _)| format!("{} - {}", id(i.from), id(i.to))));
        first.warn_here(format!(
            "the impediment on {roads} hinders {whom}; give it a `convoy_delay` in seconds, or \
             `blocks_convoy: true`"
        ));
    }
}

pub(super) fn of_unheeded_zones(problem: &Problem, path: &Path) {
    if problem.traffic().is_some() {
        return;
    }
    let (vertices, edges) = (problem.graph().vertices(), problem.graph().edges());
    let zones = vertices.iter().map(|v| &v.zone).chain(edges.iter().map(|e| &e.zone));
    let zones = zones.flatten().collect::<BTreeSet<_>>().len();
    let no_parking = vertices.iter().filter(|vertex| vertex.no_parking).count();
    let found = [
        (zones, "`zone` (a lift or mutex group)", "zones (`zone`: lifts or mutex groups)"),
        (no_parking, "`no_parking` vertex", "`no_parking` vertices"),
    ];
    let found = found.into_iter().filter(|&(count, ..)| count > 0);
    let found: Vec<_> = found.map(|(count, one, many)| counted(count, one, many)).collect();
    if !found.is_empty() {
        tracing::warn!(
            "{}: the map has {}, which only single file heeds; add `traffic: {{}}` to the scenario",
            path.display(),
            found.join(" and ")
        );
    }
}

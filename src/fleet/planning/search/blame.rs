//! Says why a goal is cut off. The solver knows only the vehicles and the repairs that it was offered.

use super::layout::Layout;
use super::{LeftOut, SearchJob};
use crate::fleet::request::{Cause, Refusal};
use crate::model::orders::NamedImpediment;
use crate::solver::SolveError;

pub(super) fn refusal(error: SolveError, job: &SearchJob, layout: &Layout) -> Refusal {
    let SolveError::Unreachable { goal, closed_roads, .. } = &error else { return error.into() };
    let graph = layout.problem.graph();
    let reported = |(from, to): &(String, String)| {
        let index = layout.problem.impediment_index(graph.lookup(from)?, graph.lookup(to)?)?;
        Some(layout.reported[index])
    };
    let closed: Vec<_> = closed_roads.iter().filter_map(reported).collect();
    let cause = job
        .impediments
        .advice_on_given_up(|it| closed.iter().any(|road| road.same_road(it)))
        .or_else(|| closed.iter().find_map(|road| missing_help(road, job)));
    match cause {
        Some(cause) => Cause::Unreachable
            .because(format!("{} cannot reach {goal:?} yet: {cause}", job.convoy())),
        None => error.into(),
    }
}

fn missing_help(road: &NamedImpediment, job: &SearchJob) -> Option<String> {
    if road.blocks_service {
        return None;
    }
    let is_equipped = |vehicle: &&LeftOut| {
        road.kind
            .as_ref()
            .zip(vehicle.repairs.as_ref())
            .is_none_or(|(kind, kinds)| kinds.contains(kind))
    };
    let LeftOut { refusal, .. } = job.left_out.iter().find(is_equipped)?;
    let (from, to) = (&road.from, &road.to);
    Some(format!(
        "{from} - {to} needs a service vehicle, and none is available. Left out {refusal}"
    ))
}

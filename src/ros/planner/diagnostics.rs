//! The planner's health, for `/diagnostics`.

use r2r::diagnostic_msgs::msg::{DiagnosticStatus, KeyValue};

use super::reports::Reports;
use crate::fleet::{Fleet, MissionState, StateFile};
use crate::model::clocks::UNHEARD_CLOCK;

/// Between the faults of one message. A sentence may have semicolons of its own.
const SEPARATOR: &str = " | ";

/// What has come in since the node started.
#[derive(Debug, Default)]
pub(super) struct Tally {
    pub requests: usize,
    pub refused_requests: usize,
    /// Why the newest graph was refused, if it was.
    pub graph_fault: Option<String>,
    /// The publishers that cannot be heard, a sentence each.
    pub unheard: Vec<String>,
}

pub(super) fn status(
    fleet: &Fleet,
    file: Option<&StateFile>,
    tally: &Tally,
    reports: &Reports,
    now: f64,
) -> DiagnosticStatus {
    let (missions, graph) = (fleet.statuses(), fleet.graph());
    let holding = missions.iter().filter(|mission| mission.state == MissionState::Holding);
    let error = file.and_then(StateFile::fault);
    let warnings = [
        tally.graph_fault.clone(),
        graph.is_none().then(|| "no road graph yet".to_owned()),
        (now == 0.0).then(|| UNHEARD_CLOCK.to_owned()),
    ];
    let warnings =
        warnings.into_iter().flatten().chain(tally.unheard.clone()).chain(fleet.warnings());
    let faults: Vec<_> = error.iter().cloned().chain(warnings).collect();
    let (level, message) = match (&error, &faults[..]) {
        (_, []) => (DiagnosticStatus::OK as u8, "planning".to_owned()),
        (None, _) => (DiagnosticStatus::WARN as u8, faults.join(SEPARATOR)),
        (Some(_), _) => (DiagnosticStatus::ERROR as u8, faults.join(SEPARATOR)),
    };
    let counts = [
        ("vertices", graph.map_or(0, |graph| graph.vertices().len())),
        ("edges", graph.map_or(0, |graph| graph.edges().len())),
        ("impediments", fleet.impediments().len()),
        ("running_missions", missions.iter().filter(|mission| mission.state.is_running()).count()),
        ("holding_missions", holding.count()),
        ("queued_requests", fleet.queued_requests()),
        ("requests", tally.requests),
        ("refused_requests", tally.refused_requests),
        ("reports", reports.taken),
        ("refused_reports", reports.refused),
        ("outdated_reports", reports.outdated),
    ];
    let pair =
        |(key, count): (&str, usize)| KeyValue { key: key.to_owned(), value: count.to_string() };
    DiagnosticStatus {
        level,
        message,
        hardware_id: "none".to_owned(),
        values: counts.into_iter().map(pair).collect(),
        ..Default::default()
    }
}

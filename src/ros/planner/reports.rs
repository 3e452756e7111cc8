//! Gives impediment reports to the fleet, and says what became of each.

use r2r::assisted_planner::msg::ImpedimentReport;
use r2r::assisted_planner::srv::ReportImpediment::{Request, Response};

use super::quota::Quota;
use crate::fleet::{Cause, Effect, Fleet, Refusal};
use crate::model::clocks;
use crate::model::orders::Change;
use crate::ros::convert::{report_from, stamp_from};

pub(super) struct Reports {
    pub taken: usize,
    pub refused: usize,
    pub outdated: usize,
    changes: Quota,
    complaints: Quota,
}

impl Reports {
    pub(super) fn new() -> Self {
        let (changes, complaints) = (Quota::new("reports"), Quota::new("refusals"));
        Self { taken: 0, refused: 0, outdated: 0, changes, complaints }
    }

    /// Returns what a caller of `report_impediment` is told.
    pub(super) fn take(
        &mut self,
        message: ImpedimentReport,
        fleet: &mut Fleet,
        now: f64,
    ) -> Response {
        self.taken += 1;
        let road = format!("{:.80} - {:.80}", message.from_id, message.to_id);
        let lead =
            stamp_from(&message.stamp).filter(|_| now > 0.0).map_or(0.0, |stamp| stamp - now);
        if lead > clocks::TOLERANCE {
            self.complain(&format!(
                "a report about {road} comes from a clock that is {lead:.0} s ahead; it counts from its receipt"
            ));
        }
        let taken = report_from(message).map_err(Refusal::from).and_then(|report| {
            let news = news(&report.change, &road);
            Ok((fleet.report(report, now)?, news))
        });
        let (code, message) = match taken {
            Ok((Effect::Outdated, _)) => {
                self.outdated += 1;
                let complaint = format!("ignored a report about {road}: a newer one came first");
                (Response::OUTDATED as u8, self.complain(&complaint).to_owned())
            }
            Ok((effect, news)) => self.accepted(effect, news, fleet),
            Err(refusal) => {
                self.refused += 1;
                let complaint = format!("refused a report about {road}: {refusal}");
                (code(refusal.cause), self.complain(&complaint).to_owned())
            }
        };
        Response { code, message }
    }

    fn accepted(&mut self, effect: Effect, news: String, fleet: &Fleet) -> (u8, String) {
        if effect == Effect::Changed && self.changes.allows() {
            tracing::info!("{news}");
        }
        match (fleet.graph(), effect) {
            (None, _) => (
                Response::NO_GRAPH as u8,
                format!("{news}; there is no graph yet to check that against"),
            ),
            (_, Effect::Changed) => (Response::OK as u8, news),
            _ => (Response::OK as u8, format!("{news}, as before")),
        }
    }

    pub(super) fn complain<'a>(&mut self, complaint: &'a str) -> &'a str {
        if self.complaints.allows() {
            tracing::warn!("{complaint}");
        }
        complaint
    }
}

fn news(change: &Change, road: &str) -> String {
    match change {
        Change::Set { impediment, .. } => format!("{road} is impeded: {}", impediment.terms()),
        Change::Clear { .. } => format!("{road} is clear"),
        Change::ClearAll => "the roads are clear".to_owned(),
    }
}

fn code(cause: Cause) -> u8 {
    match cause {
        Cause::UnknownVertex => Response::UNKNOWN_VERTEX as u8,
        Cause::NoSuchRoad => Response::NO_SUCH_ROAD as u8,
        Cause::HindersNobody => Response::HINDERS_NOBODY as u8,
        Cause::LimitExceeded => Response::LIMIT_EXCEEDED as u8,
        _ => Response::INVALID_REPORT as u8,
    }
}

/// The service and the topic have the same fields and constants.
pub(super) fn as_message(request: &Request) -> ImpedimentReport {
    ImpedimentReport {
        stamp: request.stamp.clone(),
        action: request.action,
        from_id: request.from_id.clone(),
        to_id: request.to_id.clone(),
        convoy_delay: request.convoy_delay,
        service_delay: request.service_delay,
        blocks_convoy: request.blocks_convoy,
        blocks_service: request.blocks_service,
        kind: request.kind.clone(),
        valid_for: request.valid_for,
    }
}

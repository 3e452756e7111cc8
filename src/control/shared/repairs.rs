//! A vehicle's repairs: the calls to the robot that does them, and the reports that follow.

use super::roads::{RoadName, Roads};
use super::timing::is_due;
use crate::model::condition::{Condition, ConditionState, FailedRepair};
use crate::model::orders::{Change, NamedImpediment, Orders, Report};

/// Seconds between reports of a repair that the planner has not heard of.
const REPEAT: f64 = 0.5;
/// Seconds after which a failed repair is tried again, if no new orders have come.
const RETRY: f64 = 10.0;

/// A finished repair, to be reported as cleared.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Repair {
    pub impediment: NamedImpediment,
    pub finished: f64,
}

impl Repair {
    pub(crate) fn report(self) -> Report {
        let change = Change::Clear { from: self.impediment.from, to: self.impediment.to };
        Report { stamp: Some(self.finished), change }
    }
}

/// What the robot is asked to do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RepairCall {
    pub mission_id: String,
    pub impediment: NamedImpediment,
    pub seconds: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Repairs {
    /// What the robot is working on, and the revision that last asked for it.
    running: Option<(NamedImpediment, u64)>,
    unsent: Option<RepairCall>,
    done: Option<NamedImpediment>,
    /// Each with when it was last reported.
    unconfirmed: Vec<(Repair, Option<f64>)>,
    failed: Option<FailedRepair>,
    /// The revision under which the last call failed, and why.
    setback: Option<(u64, String)>,
}

impl Repairs {
    /// The call to make now. The answer goes to [`Self::take_answer`].
    pub(crate) fn take_call(&mut self) -> Option<RepairCall> {
        self.unsent.take()
    }

    /// Takes the robot's answer, with the cause of a failure.
    pub(crate) fn take_answer(&mut self, answer: Result<(), String>, now: f64) {
        let Some((impediment, revision)) = self.running.take() else { return };
        let Err(cause) = answer else { return self.finish(impediment, now) };
        let NamedImpediment { from, to, .. } = impediment;
        self.setback = Some((revision, format!("its repair of {from} - {to} failed: {cause}")));
        self.failed = Some(FailedRepair { at: now, from, to });
    }

    /// Has the robot do a repair, unless it is at work or has just failed under these orders.
    pub(crate) fn ask(
        &mut self,
        orders: &Orders,
        impediment: &NamedImpediment,
        seconds: f64,
        now: f64,
    ) {
        let asked = (impediment.clone(), orders.revision);
        if let Some(running) = &mut self.running {
            // A report that only repeats the impediment makes no second repair of it.
            if running.0.same_road(impediment) && running.0.same_terms(impediment) {
                *running = asked;
            }
            return;
        }
        let may_retry = is_due(self.failed.as_ref().map(|failed| failed.at), RETRY, now);
        if may_retry || self.cause_under(orders.revision).is_none() {
            let (mission_id, impediment) = (orders.mission_id.clone(), impediment.clone());
            self.unsent = Some(RepairCall { mission_id, impediment, seconds });
            (self.running, self.setback) = (Some(asked), None);
        }
    }

    /// A call cannot be taken back, so the vehicle stays until it is answered.
    pub(crate) fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// Whether a repair in the orders is still to be done, by this vehicle or any other.
    pub(crate) fn is_needed(
        &self,
        impediment: &NamedImpediment,
        orders: &Orders,
        roads: &Roads,
    ) -> bool {
        self.done.as_ref() != Some(impediment) && !roads.has_cleared(orders, impediment)
    }

    pub(crate) fn finish(&mut self, impediment: NamedImpediment, now: f64) {
        // On a clock that is behind, the report would seem older than the impediment.
        let finished = now.max(impediment.reported + 1e-3);
        self.unconfirmed.push((Repair { impediment: impediment.clone(), finished }, None));
        self.done = Some(impediment);
    }

    /// New repairs, and those that the planner still lists a while later: it may have been down.
    pub(crate) fn due(&mut self, roads: &Roads, now: f64) -> Vec<Repair> {
        let mut due = Vec::new();
        self.unconfirmed.retain_mut(|(repair, sent)| {
            if !is_due(*sent, REPEAT, now) {
                return true;
            }
            let listed = roads.impediment_on(&RoadName::of(&repair.impediment));
            let is_news = sent.is_none() || listed.is_some_and(|it| it.reported < repair.finished);
            due.extend(is_news.then(|| repair.clone()));
            *sent = Some(now);
            is_news
        });
        due
    }

    /// Adds the last failure to a vehicle's condition under a revision.
    pub(crate) fn complete(&self, mut condition: Condition, revision: u64) -> Condition {
        if let (ConditionState::Ready, Some(cause)) = (condition.state, self.cause_under(revision))
        {
            cause.clone_into(&mut condition.message);
        }
        Condition { failed_repair: self.failed.clone(), ..condition }
    }

    fn cause_under(&self, revision: u64) -> Option<&str> {
        self.setback.as_ref().filter(|(under, _)| *under == revision).map(|(_, cause)| &**cause)
    }
}

//! Whether a vehicle can drive, by its controller's account.

use crate::model::condition::{Condition, ConditionState, FailedRepair};

#[derive(Clone, Debug, Default)]
pub(crate) struct Ability {
    condition: Condition,
    /// When its state became what it is.
    since: f64,
}

impl Ability {
    /// Returns the failed repair that it tells of, if that is news.
    pub(super) fn note(&mut self, condition: Condition, now: f64) -> Option<&FailedRepair> {
        let old = std::mem::replace(&mut self.condition, condition);
        if old.state != self.state() {
            self.since = now;
        }
        self.condition.failed_repair.as_ref().filter(|&it| old.failed_repair.as_ref() != Some(it))
    }

    pub(crate) fn state(&self) -> ConditionState {
        self.condition.state
    }

    /// Since when it has been in a state that no other plan would mend.
    pub(crate) fn lost_since(&self) -> Option<f64> {
        use ConditionState::{Blocked, Ready, Refused};
        (!matches!(self.state(), Ready | Blocked | Refused)).then_some(self.since)
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        self.since += seconds;
    }

    /// Why it cannot drive, as a sentence about `name`.
    pub(crate) fn fault(&self, name: &str) -> Option<String> {
        let state = match self.state() {
            ConditionState::Ready => return None,
            ConditionState::Blocked => "is blocked",
            ConditionState::Paused => "is paused",
            ConditionState::Manual => "is under manual control",
            ConditionState::Fault => "has a fault",
            ConditionState::Refused => "has refused its plan",
            ConditionState::Disconnected => "is disconnected",
        };
        let cause = &self.condition.message;
        Some(format!("{name} {state}{}{cause:.200}", if cause.is_empty() { "" } else { ": " }))
    }
}

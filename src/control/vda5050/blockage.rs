//! Reports the lane ahead as impeded when the vehicle has one of the errors that mean that.

use super::incoming::State;
use crate::control::shared::obstacles::ObstacleTerms;
use crate::control::shared::roads::Roads;
use crate::control::shared::timing::is_due;
use crate::model::condition::{Condition, ConditionState};
use crate::model::orders::Report;

/// Seconds between reports that the planner does not list.
const REPORT_PERIOD: f64 = 1.0;

/// One error, from when it appears until it goes. It may linger while the vehicle drives another
/// way, so only the lane on which it appeared is ever reported.
#[derive(Debug)]
pub(super) struct Blockage {
    cause: String,
    lane: Option<[String; 2]>,
    was_listed: bool,
    reported_at: Option<f64>,
}

impl Blockage {
    /// The blockage after a new state. `ahead` is the released lane that the vehicle is on or about to take.
    pub fn follow(
        known: Option<Self>,
        state: &State,
        ahead: Option<[&str; 2]>,
        errors: &[String],
    ) -> Option<Self> {
        let error = state.errors.iter().find(|error| errors.contains(&error.name))?;
        let lane = ahead.map(|ends| ends.map(str::to_owned));
        let fresh = Self { cause: error.text(), lane, was_listed: false, reported_at: None };
        Some(known.filter(|known| known.lane.is_some()).unwrap_or(fresh))
    }

    /// Once the vehicle is sent another way, it is blocked no more.
    pub fn condition(&self, ahead: Option<[&str; 2]>) -> Option<Condition> {
        let cause = format!("it reports {}", self.cause);
        self.lies(ahead).then(|| Condition::new(ConditionState::Blocked, cause))
    }

    fn lies(&self, ahead: Option<[&str; 2]>) -> bool {
        self.lane.as_ref().zip(ahead).is_some_and(|(lane, ahead)| *lane == ahead)
    }

    pub fn report(
        &mut self,
        ahead: Option<[&str; 2]>,
        roads: &Roads,
        terms: &ObstacleTerms,
        now: f64,
    ) -> Option<Report> {
        let [from, to] = self.lane.as_ref()?;
        // What others know of the road is not replaced by a guess.
        let is_listed = roads.is_impeded(from, to);
        self.was_listed |= is_listed;
        let is_news = !is_listed && (!self.was_listed || self.lies(ahead));
        if !is_news || !roads.has_had_a_list() || !is_due(self.reported_at, REPORT_PERIOD, now) {
            return None;
        }
        self.reported_at = Some(now);
        Some(terms.report(from, to))
    }
}

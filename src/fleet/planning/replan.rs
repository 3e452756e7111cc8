//! What is remembered of one mission between its searches.

use std::collections::{BTreeMap, BTreeSet};

use crate::fleet::request::Ticket;
use crate::fleet::unreported::Unreported;
use crate::solver::Cancel;

/// A burst that never pauses is cut off after this many times `replan_delay`.
const LONGEST_BURST: f64 = 10.0;

/// Reasons for a replan that have come close together.
#[derive(Debug)]
struct Wish {
    first: f64,
    last: f64,
}

#[derive(Debug, Default)]
pub(super) struct Replan {
    wish: Option<Wish>,
    pub reason: String,
    pub running: Option<(Ticket, Cancel)>,
    pub retries: u32,
    /// The timetable is void, whatever the routes.
    pub must_issue: bool,
    /// The fleet's count of changes that has been acted on.
    pub changes_seen: u64,
    /// The vehicles that were on hand for the last search.
    pub present: Vec<String>,
    pub searched_at: f64,
    /// It holds for want of search time, so trying again may help.
    pub timed_out: bool,
    /// When each service vehicle that stands still should have moved.
    pub due_to_move: BTreeMap<String, f64>,
    pub given_up_on: BTreeSet<String>,
    pub unreported: Unreported,
}

impl Replan {
    pub(super) fn want(&mut self, reason: impl Into<String>, now: f64) {
        self.reason = reason.into();
        self.wish.get_or_insert(Wish { first: now, last: now }).last = now;
    }

    pub(super) fn want_at_once(&mut self) {
        self.wish = Some(Wish { first: f64::MIN, last: f64::MIN });
    }

    pub(super) fn is_idle(&self) -> bool {
        self.wish.is_none() && self.running.is_none()
    }

    pub(super) fn due_at(&self, delay: f64) -> Option<f64> {
        let wish = self.wish.as_ref().filter(|_| self.running.is_none())?;
        Some((wish.last + delay).min(wish.first + LONGEST_BURST * delay))
    }

    pub(super) fn has_given_up_on(&self, name: &str) -> bool {
        self.given_up_on.contains(name)
    }

    pub(super) fn note_search(&mut self, changes: u64, present: Vec<String>, now: f64) {
        (self.wish, self.changes_seen, self.present, self.searched_at) =
            (None, changes, present, now);
    }

    pub(super) fn stop_search(&self) {
        if let Some((_, cancel)) = &self.running {
            cancel.cancel();
        }
    }

    /// Drops the running search, and all that was timed by the clock.
    pub(super) fn start_over(&mut self) {
        self.stop_search();
        *self = Self { must_issue: true, ..Self::default() };
    }
}

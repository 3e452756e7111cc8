//! The searches that are to be run, and the changes that can make their results stale.

use super::search::SearchJob;

#[derive(Debug, Default)]
pub(super) struct Queue {
    pub jobs: Vec<SearchJob>,
    /// Counts the changes.
    pub changes: u64,
    pub last_change: &'static str,
}

impl Queue {
    pub(super) fn note_change(&mut self, what: &'static str) {
        (self.changes, self.last_change) = (self.changes + 1, what);
    }
}

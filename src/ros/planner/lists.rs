//! When the lists of impediments and of missions are published.

use std::time::{Duration, Instant};

use super::pace::Pace;
use super::topics::Topics;
use crate::fleet::{Fleet, Outputs};

const INTERVAL: Duration = Duration::from_millis(50);

pub(super) struct Lists {
    impediments: Pace,
    missions: Pace,
}

/// The lists that go out with one batch of outputs.
#[derive(Clone, Copy)]
pub(super) struct Due {
    impediments: bool,
    missions: bool,
    since: Instant,
}

impl Due {
    pub(super) fn any(self) -> bool {
        self.impediments || self.missions
    }
}

impl Lists {
    pub(super) fn new() -> Self {
        Self { impediments: Pace::new(INTERVAL), missions: Pace::new(INTERVAL) }
    }

    pub(super) fn are_stale(&self) -> bool {
        self.impediments.is_stale || self.missions.is_stale
    }

    /// The next change goes out at once.
    pub(super) fn hurry_impediments(&mut self) {
        self.impediments.hurry();
    }

    pub(super) fn due_after(&mut self, outputs: &Outputs) -> Due {
        self.impediments.is_stale |= outputs.impediments_changed;
        self.missions.is_stale |= outputs.missions_changed;
        // A controller must not get a plan that names an impediment which the list lacks.
        let is_needed = outputs.has_orders() && self.impediments.is_stale;
        Due {
            impediments: is_needed || self.impediments.is_due(),
            missions: self.missions.is_due(),
            since: Instant::now(),
        }
    }

    pub(super) fn send_impediments(&mut self, due: Due, topics: &Topics, fleet: &Fleet, now: f64) {
        if due.impediments {
            topics.send_impediments(fleet, now);
            self.impediments.done(due.since);
        }
    }

    pub(super) fn send_missions(&mut self, due: Due, topics: &Topics, fleet: &Fleet, now: f64) {
        if due.missions {
            topics.send_missions(fleet, now);
            self.missions.done(due.since);
        }
    }
}

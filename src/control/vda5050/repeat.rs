//! When to send a message again.

use crate::control::shared::timing::is_due;

/// Seconds between attempts. Vehicles keep a record of each, so the gaps grow.
const GAPS: [f64; 6] = [1.0, 1.0, 1.0, 2.0, 4.0, 8.0];

#[derive(Debug, Default)]
pub(super) struct Repeat {
    last: Option<f64>,
    attempts: usize,
}

impl Repeat {
    /// Counts an attempt, if one is due.
    pub fn attempt(&mut self, now: f64) -> bool {
        let gap = GAPS[self.attempts.clamp(1, GAPS.len()) - 1];
        let is_due = is_due(self.last, gap, now);
        if is_due {
            (self.last, self.attempts) = (Some(now), self.attempts + 1);
        }
        is_due
    }

    pub fn has_repeated(&self) -> bool {
        self.attempts > 1
    }

    /// Too many have had no effect for that to be chance.
    pub fn is_in_vain(&self) -> bool {
        self.attempts >= GAPS.len()
    }
}

//! Notices a vehicle whose clock is not the planner's.

use crate::model::clocks::{PERSISTENCE, TOLERANCE, describe_lead};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Skew {
    /// When its stamps began to be off, then the last one and when that came.
    spell: Option<(f64, f64, f64)>,
}

impl Skew {
    pub(super) fn note(&mut self, stamp: f64, longest_lag: f64, now: f64) {
        let is_off = now > 0.0 && (stamp - now > TOLERANCE || now - stamp > longest_lag);
        self.spell = is_off.then(|| (self.spell.map_or(now, |(since, ..)| since), stamp, now));
    }

    pub(super) fn fault(self, name: &str) -> Option<String> {
        let (_, stamp, now) = self.spell.filter(|(since, _, now)| now - since >= PERSISTENCE)?;
        Some(describe_lead(name, "the planner", stamp - now))
    }
}

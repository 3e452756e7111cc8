//! How a draft has fared since it was begun, in steps of work.

use super::draft::Score;

/// For each vehicle: the steps without a gain after which a draft is given up, at the least.
const PATIENCE: u64 = 2000;
/// The same while some vehicle does not arrive.
const PATIENCE_UNDONE: u64 = 200;

#[derive(Clone, Copy)]
pub(super) struct Run {
    began: u64,
    gained: u64,
    best: Score,
}

impl Run {
    pub fn begin(now: u64, score: Score) -> Self {
        Self { began: now, gained: now, best: score }
    }

    pub fn note(&mut self, now: u64, score: Score) {
        if score.beats(self.best) {
            (self.gained, self.best) = (now, score);
        }
    }

    /// Whether the last fifth of the work has gained nothing.
    pub fn has_slowed(self, now: u64) -> bool {
        now - self.gained > (self.gained - self.began) / 4
    }

    /// Whether nothing was gained for longer than all the gains took.
    pub fn is_in_a_rut(self, now: u64, vehicles: usize) -> bool {
        let patience = if self.best.is_complete() { PATIENCE } else { PATIENCE_UNDONE };
        now - self.gained > (patience * vehicles as u64).max(self.gained - self.began)
    }
}

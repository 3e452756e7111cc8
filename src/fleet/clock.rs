//! The fleet's time, made from the readings that come with its events.

use crate::model::clocks::is_real;

/// Seconds by which the clock must go back to count as reset, and not as corrected.
const SMALLEST_JUMP: f64 = 0.1;

/// What a reading means for the times that are stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reading {
    /// It is 0, so the clock is not set. The fleet's time stands still.
    Unset,
    Steady,
    /// The first since the state came from a file, which was stored so many seconds ago.
    Restarted(f64),
    /// It differs from the last by so many seconds, and stored times must move with it.
    Jumped(f64),
}

#[derive(Debug, Default)]
pub(super) struct Clock {
    now: f64,
    /// The time comes from a file, and the clock has not been read since.
    restored: bool,
}

impl Clock {
    pub(super) fn restore(now: f64) -> Self {
        Self { now, restored: true }
    }

    pub(super) fn now(&self) -> f64 {
        self.now
    }

    pub(super) fn is_restored(&self) -> bool {
        self.restored
    }

    /// Whether it has been read, in this run.
    pub(super) fn is_set(&self) -> bool {
        self.now > 0.0 && !self.restored
    }

    pub(super) fn read(&mut self, now: f64) -> Reading {
        if now == 0.0 {
            return Reading::Unset;
        }
        let (step, was_restored) = (now - self.now, self.restored);
        self.restored = false;
        if step < -SMALLEST_JUMP {
            tracing::warn!("the clock went back by {:.1} s; stored times move with it", -step);
            self.now = now;
            return Reading::Jumped(step);
        }
        // Between a simulated clock and the system's, no age can be told.
        let age = if is_real(self.now) == is_real(now) { step } else { 0.0 };
        self.now = self.now.max(now);
        if was_restored { Reading::Restarted(age) } else { Reading::Steady }
    }
}

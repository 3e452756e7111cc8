//! Keeps a burst of changes from becoming a burst of work.

use std::time::{Duration, Instant};

/// Work that takes long is followed by a rest this many times as long.
const REST: u32 = 4;

/// Paces a publication. The first change after a quiet spell goes out at once.
pub(super) struct Pace {
    interval: Duration,
    pub is_stale: bool,
    not_before: Instant,
}

impl Pace {
    pub(super) fn new(interval: Duration) -> Self {
        Self { interval, is_stale: true, not_before: Instant::now() }
    }

    pub(super) fn is_due(&self) -> bool {
        self.is_stale && Instant::now() >= self.not_before
    }

    pub(super) fn hurry(&mut self) {
        self.not_before = Instant::now();
    }

    /// Notes that the work begun at `started` is done.
    pub(super) fn done(&mut self, started: Instant) {
        self.is_stale = false;
        self.not_before = Instant::now() + self.interval.max(started.elapsed() * REST);
    }
}

//! Lets lines into the log, but no flood of them. `/diagnostics` counts them all.

use std::time::{Duration, Instant};

const LINES_PER_SECOND: u32 = 20;

pub(super) struct Quota {
    of: &'static str,
    since: Instant,
    count: u32,
}

impl Quota {
    pub(super) fn new(of: &'static str) -> Self {
        Self { of, since: Instant::now(), count: 0 }
    }

    pub(super) fn allows(&mut self) -> bool {
        if self.since.elapsed() >= Duration::from_secs(1) {
            *self = Self::new(self.of);
        }
        self.count = self.count.saturating_add(1);
        if self.count == LINES_PER_SECOND + 1 {
            tracing::info!("no more {} are logged this second", self.of);
        }
        self.count <= LINES_PER_SECOND
    }
}

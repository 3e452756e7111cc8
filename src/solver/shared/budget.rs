//! The limits of one search: time, memory and cancellation.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::solver::{Cancel, Options};

/// Work between two looks at the clock: some tens of microseconds.
const POLL_EVERY: u64 = 256;
/// A late plan is worth more than none, so the first may overrun by this and a sixteenth.
const GRACE: Duration = Duration::from_millis(8);

/// A limit was reached, or the search was cancelled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stopped;

pub(crate) struct Budget {
    started: Instant,
    cancel: Cancel,
    pub time_limit: Cell<Duration>,
    /// A limit in steps, which unlike the clock gives the same result every run.
    work_limit: Cell<u64>,
    pub has_plan: Cell<bool>,
    memory_limit: usize,
    memory_held: Cell<usize>,
    work: Cell<u64>,
    next_poll: Cell<u64>,
    progress: Option<Arc<AtomicU64>>,
}

impl Budget {
    pub fn start(options: &Options) -> Self {
        Self {
            started: Instant::now(),
            cancel: options.cancel.clone(),
            time_limit: Cell::new(options.time_limit),
            work_limit: Cell::new(options.work_limit),
            has_plan: Cell::new(false),
            memory_limit: options.memory_limit,
            memory_held: Cell::new(0),
            work: Cell::new(0),
            next_poll: Cell::new(POLL_EVERY),
            progress: None,
        }
    }

    /// Lets another thread follow the count of steps.
    pub fn showing_progress(self, progress: Arc<AtomicU64>) -> Self {
        Self { progress: Some(progress), ..self }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// Counts steps, each about as costly as settling a vertex.
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<(), Stopped> {
        let work = self.work.get() + steps as u64;
        self.work.set(work);
        if work < self.next_poll.get() { Ok(()) } else { self.poll() }
    }

    /// Looks at the clock now, before work that is not counted in steps.
    pub fn check(&self) -> Result<(), Stopped> {
        self.poll()
    }

    #[cold]
    fn poll(&self) -> Result<(), Stopped> {
        let mut allowed =
            if self.cancel.is_cancelled() { Duration::ZERO } else { self.time_limit.get() };
        if !self.has_plan.get() {
            allowed = allowed.saturating_add(allowed / 16 + GRACE);
        }
        if self.elapsed() > allowed || self.work() > self.work_limit.get() {
            return Err(Stopped);
        }
        self.progress.iter().for_each(|shown| shown.store(self.work(), Ordering::Release));
        self.next_poll.set(self.work() + POLL_EVERY);
        Ok(())
    }

    /// Runs a task that may stop short: after so many steps, or for lack of memory.
    /// Returns whether it finished.
    pub fn within(
        &self,
        steps: u64,
        task: impl FnOnce() -> Result<(), Stopped>,
    ) -> Result<bool, Stopped> {
        let outer = self.work_limit.get();
        self.work_limit.set(outer.min(self.work().saturating_add(steps)));
        let outcome = task();
        self.work_limit.set(outer);
        outcome.map(|()| true).or_else(|Stopped| self.poll().map(|()| false))
    }

    /// The bytes that are not yet held.
    pub fn room(&self) -> usize {
        self.memory_limit - self.memory_held.get()
    }

    /// Claims memory until the [`Held`] is dropped.
    pub fn hold(&self, bytes: usize) -> Result<Held<'_>, Stopped> {
        let mut held = Held { budget: self, bytes: 0 };
        held.resize(bytes)?;
        Ok(held)
    }
}

/// A claim on the memory limit.
pub(crate) struct Held<'a> {
    budget: &'a Budget,
    bytes: usize,
}

impl Held<'_> {
    pub fn resize(&mut self, bytes: usize) -> Result<(), Stopped> {
        if bytes > self.budget.room() + self.bytes {
            return Err(Stopped);
        }
        let held = &self.budget.memory_held;
        held.set(held.get() - self.bytes + bytes);
        self.bytes = bytes;
        Ok(())
    }

    /// Claims enough for containers with this much in them, each of which may be about to double.
    pub fn cover_growing(&mut self, bytes_in_use: usize) -> Result<(), Stopped> {
        self.resize(2 * bytes_in_use)
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.budget.memory_held.set(self.budget.memory_held.get() - self.bytes);
    }
}

//! A node's time, and the check that it agrees with the other nodes'.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use r2r::builtin_interfaces::msg::Time;

use crate::model::clocks::Clocks;
use crate::ros::convert::stamp_from;

/// Seconds that a simulation may take to be heard, before the log complains.
const GRACE: f64 = 5.0;
/// Seconds between complaints in the log about a fault that lasts.
const REMINDER: f64 = 60.0;

/// ROS time: the system's, or with `use_sim_time` that of `/clock`, which is 0 until it is heard.
#[derive(Clone)]
pub(crate) struct Clock {
    source: Arc<Mutex<r2r::Clock>>,
    started: Instant,
    check: Arc<Mutex<Check>>,
}

#[derive(Default)]
struct Check {
    clocks: Clocks,
    complained: Option<f64>,
}

impl Clock {
    pub(super) fn new(source: Arc<Mutex<r2r::Clock>>) -> Self {
        Self { source, started: Instant::now(), check: Arc::default() }
    }

    pub(crate) fn now(&self) -> f64 {
        lock(&self.source).get_now().unwrap_or_default().as_secs_f64()
    }

    /// Checks the stamp of a message that `source` has just made. A latched one may be old.
    pub(crate) fn compare(&self, source: &str, stamp: &Time) {
        if let Some(stamp) = stamp_from(stamp) {
            let now = self.now();
            lock(&self.check).clocks.compare(source, stamp, now, self.uptime());
        }
    }

    /// What is wrong with the clocks, as a sentence. The log has it too.
    pub(crate) fn fault(&self) -> Option<String> {
        let now = self.now();
        lock(&self.check).clocks.fault(now, self.uptime())
    }

    pub(crate) fn note_simulated(&self) {
        lock(&self.check).clocks.is_simulated = true;
    }

    pub(super) fn log_faults(&self) {
        let (fault, uptime) = (self.fault(), self.uptime());
        let complained = &mut lock(&self.check).complained;
        match fault {
            Some(fault) if uptime >= complained.map_or(GRACE, |last| last + REMINDER) => {
                *complained = Some(uptime);
                tracing::warn!("{fault}");
            }
            None if complained.take().is_some() => tracing::info!("the clock problem has ended"),
            _ => {}
        }
    }

    fn uptime(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

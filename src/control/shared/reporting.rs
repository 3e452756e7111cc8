//! When a controller reports its progress.

use crate::model::orders::Progress;

/// Seconds between reports of unchanged progress.
const PERIOD: f64 = 0.5;

#[derive(Debug, Default)]
pub(crate) struct Reporter {
    last: Option<Progress>,
}

impl Reporter {
    /// The report to send now. Without any progress, revision 0 says that the vehicle `is_ready`.
    pub fn due(
        &mut self,
        progress: Option<Progress>,
        is_ready: bool,
        now: f64,
    ) -> Option<Progress> {
        let none = Progress { stamp: now, revision: 0, reached: 0, repair_spent: 0.0 };
        let progress = Progress { stamp: now, ..progress.or(is_ready.then_some(none))? };
        let is_due = self.last.is_none_or(|last| {
            (last.revision, last.reached) != (progress.revision, progress.reached)
                || (now - last.stamp).abs() >= PERIOD
        });
        is_due.then(|| *self.last.insert(progress))
    }
}

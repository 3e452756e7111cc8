//! When a controller reports its progress.

use super::timing::is_due;
use crate::model::orders::Progress;

/// Seconds between reports of unchanged progress.
pub(crate) const REPORT_PERIOD: f64 = 0.5;

/// Revision 0: the vehicle is ready, and has no orders yet.
pub(crate) const NO_PROGRESS: Progress =
    Progress { stamp: 0.0, revision: 0, reached: 0, repair_spent: 0.0 };

#[derive(Debug, Default)]
pub(crate) struct Reporter {
    last: Option<Progress>,
}

impl Reporter {
    /// The report to send now. Without any progress, there is one only if the vehicle `is_ready`.
    pub fn due(
        &mut self,
        progress: Option<Progress>,
        is_ready: bool,
        now: f64,
    ) -> Option<Progress> {
        let progress = Progress { stamp: now, ..progress.or(is_ready.then_some(NO_PROGRESS))? };
        let is_due = self.last.is_none_or(|last| {
            (last.revision, last.reached) != (progress.revision, progress.reached)
                || is_due(Some(last.stamp), REPORT_PERIOD, now)
        });
        is_due.then(|| *self.last.insert(progress))
    }
}

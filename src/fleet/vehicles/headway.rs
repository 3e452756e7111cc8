//! Whether a vehicle is getting anywhere. Each new plan makes it punctual again, so this outlives them.

use std::collections::VecDeque;

use nalgebra::Point2;

use crate::fleet::roads::CORRIDOR;

/// Going back and forth between this many spots is no headway.
const REMEMBERED_SPOTS: usize = 4;

#[derive(Clone, Debug, Default)]
pub(crate) struct Headway {
    /// Where it last got to, the newest first.
    spots: VecDeque<Point2<f64>>,
    /// Seconds that it has been behind its timetable since then.
    overdue: f64,
    checked_at: Option<f64>,
}

impl Headway {
    pub(crate) fn overdue(&self) -> f64 {
        self.overdue
    }

    pub(super) fn note(&mut self, position: Point2<f64>, is_late: bool, now: f64) {
        let passed = now - self.checked_at.replace(now).unwrap_or(now);
        if self.spots.iter().all(|spot| (spot - position).norm() > CORRIDOR) {
            self.spots.truncate(REMEMBERED_SPOTS - 1);
            self.spots.push_front(position);
            self.overdue = 0.0;
        } else if is_late {
            self.overdue += passed;
        }
    }
}

//! Whether a controller knows where its vehicle is.

use super::diagnosis;
use super::jumps::Jumps;
use super::motion::Odometry;
use crate::model::condition::Condition;

#[derive(Debug, Default)]
pub(crate) struct Localisation {
    /// `None` also while the newest is not a number.
    odometry: Option<Odometry>,
    jumps: Jumps,
}

impl Localisation {
    /// Says whether this pose is a jump, for a vehicle that drives no faster than `top_speed`.
    pub fn take(&mut self, odometry: Odometry, top_speed: f64) -> bool {
        self.odometry = Some(odometry).filter(Odometry::is_finite);
        self.odometry.is_some_and(|it| self.jumps.watch(it, top_speed))
    }

    /// The odometry, if it is fit to drive by.
    pub fn fresh(&self, timeout: f64, now: f64) -> Option<Odometry> {
        self.odometry.filter(|seen| (now - seen.stamp).abs() <= timeout)
    }

    /// Why none is.
    pub fn fault(&self, now: f64) -> Condition {
        diagnosis::no_odometry(self.odometry, now)
    }

    /// Why the vehicle must stand after a jump, until its position has settled.
    pub fn unsettled(&self) -> Option<Condition> {
        self.jumps.unsettled()
    }
}

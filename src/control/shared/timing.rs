//! Periods, on a clock that may be set back.

/// Whether `period` has passed since `last`. A clock that was set back counts as that too.
pub(crate) fn is_due(last: Option<f64>, period: f64, now: f64) -> bool {
    last.is_none_or(|last| (now - last).abs() >= period)
}

/// The time between a controller's steps.
#[derive(Debug, Default)]
pub(crate) struct Stopwatch {
    last: Option<f64>,
}

impl Stopwatch {
    /// Seconds since the last call, from 0 to `longest` however the clock has jumped.
    pub fn lap(&mut self, longest: f64, now: f64) -> f64 {
        (now - self.last.replace(now).unwrap_or(now)).clamp(0.0, longest)
    }
}

//! Periods, on a clock that may be set back.

/// Whether `period` has passed since `last`. A clock that was set back counts as that too.
pub(crate) fn is_due(last: Option<f64>, period: f64, now: f64) -> bool {
    last.is_none_or(|last| (now - last).abs() >= period)
}

//! Time in whole ticks.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};

const TICKS_PER_SECOND: f64 = 1e6;

/// A moment, duration or cost, counted in whole microseconds so that ties are exact.
// A float holds whole numbers exactly for 285 years of ticks, cannot overflow and has an infinity.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Time(f64);

impl Time {
    /// No time at all.
    pub const ZERO: Self = Self(0.0);
    /// What a leg of no time takes in single file.
    pub(crate) const TICK: Self = Self(1.0);
    pub(crate) const NEVER: Self = Self(f64::INFINITY);
    /// The longest single time that input may give, in seconds.
    pub(crate) const MAX_SECONDS: f64 = 1e9;

    /// Rounds to the nearest microsecond. NaN becomes zero.
    pub fn from_seconds(seconds: f64) -> Self {
        if seconds.is_nan() {
            return Self::ZERO;
        }
        // Adding zero turns a negative zero positive.
        Self((seconds * TICKS_PER_SECOND).round() + 0.0)
    }

    /// This time in seconds.
    pub fn seconds(self) -> f64 {
        self.0 / TICKS_PER_SECOND
    }

    pub(crate) fn ticks(self) -> f64 {
        self.0
    }

    pub(crate) fn is_finite(self) -> bool {
        self.0 < f64::INFINITY
    }

    /// Weighs a time. The result is not rounded, so that weighted sums keep their order.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        if self.is_finite() { Self(self.0 * factor) } else { self }
    }

    /// An integer that sorts as this time does, if it is not negative.
    pub(crate) fn sort_key(self) -> u64 {
        self.max(Self::ZERO).0.to_bits()
    }

    pub(crate) fn from_sort_key(key: u64) -> Self {
        Self(f64::from_bits(key))
    }

    /// Whether this cost is lower by more than the rounding error of a weighted sum.
    pub(crate) fn beats(self, other: Self) -> bool {
        self.0 + 1e-3 < other.0 * (1.0 - 1e-14)
    }
}

impl Eq for Time {}

impl Ord for Time {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.partial_cmp(&other.0).unwrap_or(Ordering::Equal)
    }

    fn max(self, other: Self) -> Self {
        if self.0 > other.0 { self } else { other }
    }

    fn min(self, other: Self) -> Self {
        if self.0 < other.0 { self } else { other }
    }
}

impl PartialOrd for Time {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    // The searches spend their time comparing: skip the detour through `Ordering`.
    fn lt(&self, other: &Self) -> bool {
        self.0 < other.0
    }

    fn le(&self, other: &Self) -> bool {
        self.0 <= other.0
    }

    fn gt(&self, other: &Self) -> bool {
        self.0 > other.0
    }

    fn ge(&self, other: &Self) -> bool {
        self.0 >= other.0
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Time {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Sum for Time {
    fn sum<I: Iterator<Item = Self>>(times: I) -> Self {
        times.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} s", self.seconds())
    }
}

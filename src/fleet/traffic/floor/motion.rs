//! What a vehicle's poses say: where it is, and whether it stands.

use nalgebra::Point2;

/// Metres that the pose of a standing vehicle may wander.
const JITTER: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    pub position: Point2<f64>,
    pub stamp: f64,
    /// Where it has been since `still_since`.
    anchor: Point2<f64>,
    pub still_since: f64,
}

impl Motion {
    /// After a gap of more than `timeout`, nothing is known of the time between.
    pub(crate) fn after(
        last: Option<Self>,
        position: Point2<f64>,
        stamp: f64,
        timeout: f64,
    ) -> Self {
        let stands = |last: &Self| {
            (position - last.anchor).norm() <= JITTER && stamp - last.stamp <= timeout
        };
        let (anchor, still_since) =
            last.filter(stands).map_or((position, stamp), |it| (it.anchor, it.still_since));
        Self { position, stamp, anchor, still_since }
    }

    /// Seconds that it has been seen to stand, counted from `since` at the earliest.
    pub(crate) fn stood_after(&self, since: f64) -> f64 {
        self.stamp - self.still_since.max(since)
    }
}

//! Where on the roads a vehicle is.

use std::fmt;

use nalgebra::Point2;
use serde::{Deserialize, Serialize};

/// Metres beside a centre line within which a vehicle counts as being on that lane.
pub(crate) const CORRIDOR: f64 = 1.5;

/// By the names of vertices, so that it outlives any one graph.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Place {
    At(String),
    /// An impediment on this road is taken to lie between the vehicle and `ahead`.
    OnLane {
        behind: String,
        ahead: String,
        fraction: f64,
    },
}

impl Place {
    /// The vertices behind and ahead; at a vertex, that one twice.
    pub(crate) fn ends(&self) -> (&str, &str) {
        match self {
            Self::At(vertex) => (vertex, vertex),
            Self::OnLane { behind, ahead, .. } => (behind, ahead),
        }
    }

    pub(crate) fn nearest_vertex(&self) -> &str {
        match self {
            Self::OnLane { behind, fraction, .. } if *fraction <= 0.5 => behind,
            Self::At(vertex) | Self::OnLane { ahead: vertex, .. } => vertex,
        }
    }

    /// The same spot, facing the other way.
    pub(crate) fn turned(self) -> Self {
        match self {
            Self::At(_) => self,
            Self::OnLane { behind, ahead, fraction } => {
                Self::OnLane { behind: ahead, ahead: behind, fraction: 1.0 - fraction }
            }
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(vertex) => write!(f, "at {vertex}"),
            Self::OnLane { behind, ahead, .. } => write!(f, "between {behind} and {ahead}"),
        }
    }
}

/// The spot on a segment that is nearest to a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    pub fraction: f64,
    /// From the point to the spot.
    pub distance: f64,
    /// Of the segment.
    pub length: f64,
}

impl Projection {
    pub(crate) fn of(point: Point2<f64>, from: Point2<f64>, to: Point2<f64>) -> Self {
        let (along, length) = (to - from, (to - from).norm());
        let fraction = if length > 1e-9 {
            ((point - from).dot(&along) / (length * length)).clamp(0.0, 1.0)
        } else {
            0.0
        };
        Self { fraction, distance: (point - (from + along * fraction)).norm(), length }
    }
}

/// The share of a lane at each end that counts as its vertex. A short lane keeps a middle.
pub(crate) fn end_share(length: f64, tolerance: f64) -> f64 {
    (tolerance / length).min(1.0 / 3.0)
}

//! The turn and shift that best lay a robot's map over the site's drawing.

use nalgebra::Isometry2;

use crate::control::shared::geometry::{Point, Vector};

/// Metres from their middle, on average. Points that lie closer say little about the turn.
const SMALLEST_SPREAD: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Alignment {
    /// Takes the robot's coordinates to the site's.
    pub transform: Isometry2<f64>,
    /// Metres, as the root of the mean square over the pairs.
    pub error: f64,
    /// The index of the pair that fits worst, and its error in metres.
    pub worst: (usize, f64),
    /// How much larger the site's drawing is. TF cannot scale, so it counts towards the error.
    pub scale: f64,
}

/// Fits pairs of a point in the robot's map and the same point on the site, by least squares.
/// `None` without two points that lie apart in both.
pub(crate) fn align(pairs: &[(Point, Point)]) -> Option<Alignment> {
    let count = pairs.len() as f64;
    let robot_middle = pairs.iter().map(|pair| pair.0.coords).sum::<Vector>() / count;
    let site_middle = pairs.iter().map(|pair| pair.1.coords).sum::<Vector>() / count;
    let mean = |term: fn(Vector, Vector) -> f64| {
        let terms =
            pairs.iter().map(|(a, b)| term(a.coords - robot_middle, b.coords - site_middle));
        terms.sum::<f64>() / count
    };
    let spreads = [mean(|a, _| a.norm_squared()).sqrt(), mean(|_, b| b.norm_squared()).sqrt()];
    if !spreads.iter().all(|spread| (SMALLEST_SPREAD..f64::INFINITY).contains(spread)) {
        return None;
    }
    let turn = mean(|a, b| a.perp(&b)).atan2(mean(|a, b| a.dot(&b)));
    let transform = Isometry2::new(site_middle - Isometry2::rotation(turn) * robot_middle, turn);
    let errors = pairs.iter().map(|(robot, site)| (transform * robot - site).norm());
    Some(Alignment {
        transform,
        error: (errors.clone().map(|error| error * error).sum::<f64>() / count).sqrt(),
        worst: errors.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?,
        scale: spreads[1] / spreads[0],
    })
}

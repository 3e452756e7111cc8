//! For how long Nav2 has got nowhere, and whether one of our own vehicles is the cause.

use crate::control::shared::geometry::{Point, Segment, Vector};
use crate::control::shared::polyline::Polyline;
use crate::control::shared::timing;

/// Metres along the route that count as getting somewhere.
const HEADWAY: f64 = 0.25;
/// Metres between centres at which another vehicle may be what Nav2 stops for.
const IN_THE_WAY: f64 = 1.0;

#[derive(Debug)]
pub(super) struct Blockage {
    place: Point,
    direction: Vector,
    since: f64,
    /// Nav2 itself has said that it finds no way forward.
    pub is_confirmed: bool,
    /// When the road was last reported, or one of our vehicles last stood in the way.
    explained: Option<f64>,
}

impl Blockage {
    /// Goes on with `old` while the robot stays at the same point of the same way.
    pub fn watch(old: Option<Self>, ahead: &Polyline, now: f64) -> Option<Self> {
        let piece = ahead.pieces().next()?;
        let (place, direction) = (piece.from, Segment::direction(&piece)?);
        let lasts = |old: &Self| {
            direction.dot(&old.direction) > 0.7 && direction.dot(&(place - old.place)) < HEADWAY
        };
        let new = Self { place, direction, since: now, is_confirmed: false, explained: None };
        Some(old.filter(|old| lasts(old) && old.since <= now).unwrap_or(new))
    }

    pub fn has_lasted(&self, seconds: f64, now: f64) -> bool {
        self.is_confirmed && now - self.since >= seconds
    }

    /// Whether to report the road now, which is once in each `period`.
    pub fn is_due(&mut self, period: f64, now: f64) -> bool {
        let is_due = period > 0.0 && timing::is_due(self.explained, period, now);
        if is_due {
            self.postpone(now);
        }
        is_due
    }

    pub fn postpone(&mut self, now: f64) {
        self.explained = Some(now);
    }
}

/// The vehicle that stands on the first `metres` of the line, if any.
pub(super) fn vehicle_in_the_way<'a>(
    others: &'a [(String, Point)],
    ahead: &Polyline,
    metres: f64,
) -> Option<&'a str> {
    let (near, start) = (ahead.cut(metres + IN_THE_WAY / 2.0), ahead.points()[0]);
    // One that is nearest to the line's start stands behind the robot, or beside it.
    let is_ahead = |at: Point| near.distance(at) < IN_THE_WAY.min((at - start).norm() - 1e-6);
    others.iter().find(|(_, position)| is_ahead(*position)).map(|(name, _)| name.as_str())
}

//! The vehicles' routes. In single file each release is a new revision, but the way is sent only once.

use std::collections::BTreeMap;

use serde::Serialize;

use super::board::Board;
use super::records::{VehicleRecord, rounded};
use crate::model::orders::{Orders, Stop};

/// x, y, level, and whether the leg to it repairs.
type Point = (f64, f64, String, bool);

/// The part of a route that is still to be driven.
#[derive(Clone, Copy, Debug, Default, Serialize)]
struct Stretch {
    /// The last point that the vehicle has passed.
    passed: usize,
    /// The number of points that are released.
    released: usize,
}

#[derive(Debug, Default)]
struct Shown {
    points: Vec<Point>,
    vertices: Vec<Option<String>>,
    stretch: Stretch,
}

#[derive(Debug, Default)]
pub(super) struct Routes(BTreeMap<String, Shown>);

impl Routes {
    pub(super) fn set(&mut self, orders: &Orders, released: usize, board: &mut Board) {
        let point = |stop: &Stop| {
            let repairs = stop.passage.repaired().is_some();
            (rounded(stop.position.x, 3), rounded(stop.position.y, 3), stop.level.clone(), repairs)
        };
        let points: Vec<_> = orders.stops.iter().map(point).collect();
        let (name, shown) = (&orders.vehicle, self.0.entry(orders.vehicle.clone()).or_default());
        if points.is_empty() || !shown.points.ends_with(&points) {
            board.set(format!("route/{name}"), &points);
            shown.vertices = orders.stops.iter().map(|stop| stop.vertex.clone()).collect();
            shown.points = points;
        }
        let passed = shown.points.len() - orders.stops.len();
        shown.stretch = Stretch { passed, released: passed + released };
        board.set(format!("stretch/{name}"), &shown.stretch);
    }

    /// Shortens the routes as their vehicles drive, and drops those of vehicles that are gone.
    pub(super) fn follow(&mut self, vehicles: &[VehicleRecord], board: &mut Board) {
        let by_name: BTreeMap<_, _> = vehicles.iter().map(|it| (it.name.as_str(), it)).collect();
        self.0.retain(|name, shown| {
            let Some(vehicle) = by_name.get(name.as_str()) else { return false };
            let Stretch { passed, released } = &mut shown.stretch;
            let mut ahead = shown.vertices.iter().take(*released).skip(*passed);
            *passed += ahead.position(|it| it.is_some() && *it == vehicle.vertex).unwrap_or(0);
            board.set(format!("stretch/{name}"), &shown.stretch);
            true
        });
        for kind in ["route", "stretch"] {
            board.retain(kind, |name| self.0.contains_key(name));
        }
    }
}

//! What passes between the planner and a vehicle's controller. Times are seconds on their shared clock.

use nalgebra::Point2;

use super::Role;

/// An impediment by the names of its vertices, so that it outlives any one graph.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct NamedImpediment {
    pub from: String,
    pub to: String,
    pub convoy_delay: f64,
    pub service_delay: f64,
    pub blocks_convoy: bool,
    pub blocks_service: bool,
    pub kind: Option<String>,
    pub reported: f64,
    pub expires: Option<f64>,
}

/// What a leg has to do with an impediment.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Passage {
    Free,
    /// The vehicle spends `seconds` repairing it.
    Repairs {
        impediment: NamedImpediment,
        seconds: f64,
    },
    /// The vehicle may enter only once it is reported cleared.
    NeedsCleared(NamedImpediment),
}

/// A stop, and the leg that ends at it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stop {
    /// `None` for a start in mid-lane.
    pub vertex: Option<String>,
    pub position: Point2<f64>,
    pub level: String,
    pub arrive: f64,
    pub depart: f64,
    pub speed_limit: Option<f64>,
    pub passage: Passage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Drive,
    /// Stand still until the mission resumes.
    Hold,
    /// Stand still: there is no mission any more.
    Stop,
}

/// What one vehicle is to do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Orders {
    pub vehicle: String,
    pub role: Role,
    pub command: Command,
    pub mission_id: String,
    /// Only grows, across missions too.
    pub revision: u64,
    pub issued: f64,
    pub stops: Vec<Stop>,
}

/// How far a vehicle has come with its orders.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Progress {
    pub stamp: f64,
    pub revision: u64,
    /// The index of the last stop reached.
    pub reached: usize,
    /// Seconds already spent on the repair of the current leg.
    pub repair_spent: f64,
}

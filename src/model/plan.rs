//! The planner's answer.

use std::time::Duration;

use super::{EdgeId, Time, VertexId};

/// A stop on a route, and the leg that ends at it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Waypoint {
    /// Where.
    pub vertex: VertexId,
    /// The edge of the leg; `None` at the start.
    pub edge: Option<EdgeId>,
    /// When the vehicle gets here; at the start, when it is free.
    pub arrive: Time,
    /// When it leaves; later than `arrive` for a wait.
    pub depart: Time,
    /// Whether the leg repairs its road.
    pub repairs: bool,
}

/// One vehicle's timed way. A vehicle that stays put has one waypoint.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The first is the start.
    pub waypoints: Vec<Waypoint>,
}

impl Route {
    /// The route of a vehicle that stays put.
    pub(crate) fn standing(vertex: VertexId, ready: Time) -> Self {
        let start = Waypoint { vertex, edge: None, arrive: ready, depart: ready, repairs: false };
        Self { waypoints: vec![start] }
    }

    /// The two ends of each leg.
    pub fn legs(&self) -> impl Iterator<Item = (&Waypoint, &Waypoint)> {
        self.waypoints.iter().zip(self.waypoints.iter().skip(1))
    }

    /// When the last waypoint is reached.
    pub fn arrival(&self) -> Time {
        self.waypoints.last().map_or(Time::ZERO, |last| last.arrive)
    }

    /// The time spent driving and repairing.
    pub fn busy_time(&self) -> Time {
        self.legs().map(|(from, to)| to.arrive - from.depart).sum()
    }
}

/// How much is known about a plan's quality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Proven: no plan costs less.
    Optimal,
    /// A limit came first; [`Plan::lower_bound`] is proven.
    Feasible,
}

impl Status {
    /// `optimal` or `feasible`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
        }
    }
}

/// Timed routes that have passed [`replay`](super::replay()).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// Whether the plan is proven optimal.
    pub status: Status,
    /// The sum of the convoys' arrivals, plus the weighted time that service vehicles drive and repair.
    pub cost: Time,
    /// No plan costs less.
    pub lower_bound: Time,
    /// The sum of the convoys' arrivals if each had the site to itself and no help; `None` when one
    /// cannot get through alone. In single file, `cost` can be higher.
    pub unassisted_cost: Option<Time>,
    /// One for each of [`Problem::vehicles`](super::Problem::vehicles), in that order.
    pub routes: Vec<Route>,
    /// The wall-clock time of the search, set-up included.
    pub solve_time: Duration,
    /// How many labels the search extended.
    pub labels_extended: u64,
}

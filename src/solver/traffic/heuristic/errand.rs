//! What one vehicle is asked to do next.

use super::marks::Marks;
use crate::model::Time;
use crate::solver::traffic::scene::End;

/// A road to repair.
#[derive(Clone, Copy, Debug)]
pub(super) struct Job {
    pub road: usize,
    /// The end from which to enter it; `None` for either.
    pub from: Option<u32>,
    pub deadline: Time,
}

#[derive(Clone, Copy)]
pub(super) enum Finish<'a> {
    At(u32),
    /// Where it may park, and holds none of these resources.
    Aside(&'a Marks),
    Anywhere,
}

impl<'a> Finish<'a> {
    /// At a vehicle's end if it has a fixed one, and otherwise aside.
    pub fn of(end: End, keep_clear: &'a Marks) -> Self {
        if let End::At(vertex) = end { Self::At(vertex) } else { Self::Aside(keep_clear) }
    }
}

/// The jobs in order, then the finish.
pub(super) struct Errand<'a> {
    pub vehicle: usize,
    pub jobs: &'a [Job],
    pub finish: Finish<'a>,
    pub latest_arrival: Time,
    pub most_driving: Time,
    /// Whether to drive as little as possible, rather than be as early as possible.
    pub is_thrifty: bool,
    /// By what share the way ahead is overstated, for a quicker search and a worse route.
    pub haste: f64,
}

impl<'a> Errand<'a> {
    pub fn new(vehicle: usize, jobs: &'a [Job], finish: Finish<'a>) -> Self {
        let (latest_arrival, most_driving) = (Time::NEVER, Time::NEVER);
        Self { vehicle, jobs, finish, latest_arrival, most_driving, is_thrifty: false, haste: 0.0 }
    }
}

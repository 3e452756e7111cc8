//! A route's first crossing of an impeded road.

use crate::model::Time;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// The convoy repairs the road.
    Own,
    /// A service vehicle does.
    Assisted,
    /// The convoy relies on a repair that is already under way.
    Underway,
    /// No crossing, but the end of the route.
    Goal,
}

#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub parent: u32,
    pub kind: Kind,
    pub road: u32,
    pub entry: u32,
    pub exit: u32,
    /// When the convoy enters and leaves the road, if it never waits.
    pub due: Time,
    pub done: Time,
    /// The least that it has waited by the time it leaves.
    pub waited: Time,
}

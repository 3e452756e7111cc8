//! What the follower and the adapters have in common.

pub(super) mod diagnosis;
pub(super) mod geometry;
mod jumps;
pub(super) mod localisation;
pub(super) mod motion;
pub(super) mod obstacles;
pub(super) mod polyline;
pub(super) mod repairs;
pub(super) mod reporting;
pub(super) mod revisions;
pub(super) mod roads;
pub(super) mod store;
pub(super) mod timing;

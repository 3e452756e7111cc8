//! The road graph, impediments, problem and plan, and the replay that checks a plan.
//!
//! Units are metres and seconds.

#[cfg_attr(not(feature = "ros"), allow(dead_code))]
pub(crate) mod clocks;
#[cfg_attr(not(feature = "ros"), allow(dead_code))]
pub(crate) mod condition;
mod elements;
mod error;
mod graph;
mod hint;
mod impediment;
pub(crate) mod layout;
#[cfg_attr(not(feature = "ros"), allow(dead_code))]
pub(crate) mod lif;
mod lists;
mod mid_lane;
mod names;
mod occupancy;
#[cfg_attr(not(feature = "ros"), allow(dead_code))]
pub(crate) mod orders;
mod plan;
mod problem;
mod replay;
mod role;
mod spurs;
mod time;
mod traffic;
mod vehicle;
mod waits;

pub(crate) use elements::Road;
pub use elements::{Edge, EdgeId, Vertex, VertexId};
pub use error::ModelError;
pub use graph::{GraphBuilder, RoadGraph};
pub(crate) use hint::nearest_match;
pub use impediment::Impediment;
pub(crate) use lists::Lists;
pub use plan::{Plan, Route, Status, Waypoint};
pub use problem::Problem;
pub use replay::{Violation, replay};
pub use role::Role;
pub use time::Time;
pub use traffic::Traffic;
pub use vehicle::Vehicle;
pub(crate) use waits::{Cause, Wait, waits};

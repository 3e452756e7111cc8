//! The search for several convoys, and for single file.
//!
//! `heuristic` finds plans and `exact` proves things of them; `tandem` runs both for [`solve`].
//! [`replan`] uses the first alone, for vehicles that are already driving.

mod aisles;
mod bounds;
mod draft;
mod duty;
mod exact;
mod heuristic;
mod limits;
mod refusal;
mod relaxation;
mod replan;
mod run;
mod scene;
mod scout;
mod solve;
mod tandem;
#[cfg(test)]
mod tests;
mod timing;

pub(crate) use aisles::{Aisles, Overlap, Resource, first_overlaps};
pub(crate) use duty::{Aim, Duty};
pub(crate) use replan::{Effort, Stuck, replan};
pub(super) use solve::solve;

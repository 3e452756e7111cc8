//! The proofs: that a plan is optimal, or that there is none.

mod choices;
mod estimator;
mod groups;
mod joint;
mod knots;
mod optimum;
mod scope;
mod sets;
mod state;
mod tour;
mod untimed;

pub(super) use groups::{FEW_VEHICLES, Groups};
pub(super) use knots::{Finding, Knots};
#[cfg(test)]
pub(super) use optimum::optimum_unaided;

//! The searches and their bounds: a problem in, a plan out.

mod error;
mod options;
pub mod staging;

pub use error::SolveError;
pub use options::{Cancel, Options, Solver, UnknownSolver};

use crate::model::{Plan, Problem};

/// Finds the cheapest plan, or the best one within the limits and a proven lower bound.
///
/// # Errors
/// When no plan exists, or none was found within the limits.
pub fn solve(_problem: &Problem, _options: &Options) -> Result<Plan, SolveError> {
    Err(SolveError::Stopped)
}

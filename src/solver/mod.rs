//! The searches and their bounds: a problem in, a plan out.

mod error;
mod gpla;
mod local_search;
mod options;
mod route_first;
mod shared;
mod solve;
pub mod staging;

pub use error::SolveError;
pub use options::{Cancel, Options, Solver, UnknownSolver};
pub use solve::solve;

//! The searches and their bounds: a problem in, a plan out.

mod error;
mod gpla;
mod local_search;
mod one_convoy;
mod options;
mod relay;
mod route_first;
#[cfg(test)]
mod samples;
mod shared;
mod sideline;
mod solve;
pub mod staging;
#[cfg(test)]
mod tests;
#[cfg_attr(not(feature = "ros"), allow(dead_code, unused_imports))]
pub(crate) mod traffic;

pub use error::SolveError;
pub use options::{Cancel, Options, Solver, UnknownSolver};
pub use solve::solve;

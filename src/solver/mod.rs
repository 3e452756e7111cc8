//! The searches and their bounds: a problem in, a plan out.

mod budget;
mod cut_off;
mod dispatch;
mod earliest;
mod error;
mod gpla;
mod improve;
mod incumbent;
mod labels;
mod network;
mod options;
mod paths;
mod route_first;
mod site;
mod solve;
pub mod staging;
mod timing;

pub use error::SolveError;
pub use options::{Cancel, Options, Solver, UnknownSolver};
pub use solve::solve;

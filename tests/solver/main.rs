//! The planner through its public interface.

mod exactness;
mod exhaustive;
mod limits;
mod paper;
mod rough;
mod rules;
mod sketch;

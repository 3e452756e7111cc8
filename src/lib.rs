//! Optimal timed routes for a convoy and the service vehicles that clear its way.
//!
//! Describe a [`model::Problem`], or read one with [`formats`], and pass it to [`solver::solve`].

// Unit tests share the problem generators of the integration tests, which name the crate.
#[cfg(test)]
extern crate self as assisted_planner;

pub mod formats;
pub mod instances;
pub mod model;
pub mod solver;

// Only the nodes use these, but their tests need no ROS.
#[cfg_attr(not(feature = "ros"), allow(dead_code, unused_imports))]
mod console;
#[cfg_attr(not(feature = "ros"), allow(dead_code, unused_imports))]
mod control;
#[cfg_attr(not(feature = "ros"), allow(dead_code, unused_imports))]
mod fleet;
#[cfg_attr(not(feature = "ros"), allow(dead_code))]
mod storage;

#[cfg(feature = "ros")]
#[doc(hidden)]
pub mod ros;

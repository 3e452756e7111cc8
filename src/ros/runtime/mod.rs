//! What every node needs, with the cures for r2r's faults.

mod clock;
mod context;
mod endpoints;
mod error;
mod logging;
mod node;
mod pending;
mod rcl;

pub(crate) use clock::Clock;
pub(crate) use context::parameter_files;
pub(crate) use endpoints::{Inbox, Outlet, respond};
pub(crate) use error::NodeError;
pub(crate) use node::{Runtime, run};
pub(crate) use pending::Pending;
pub(crate) use rcl::parameter_sections;

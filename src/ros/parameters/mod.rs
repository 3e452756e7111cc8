//! Typed, validated parameters.
//!
//! A node describes its parameters once, as a function from a [`Reader`] to its settings.
//! That function runs at start and again for every change, so both get the same checks.

mod files;
mod paths;
mod plan_topic;
mod reader;
mod services;

pub(crate) use files::given_to;
pub(crate) use paths::{in_home, state_path};
pub(crate) use plan_topic::read_plan_topic;
pub(crate) use reader::{Reader, invalid};
pub(crate) use services::Parameters;

//! The operator's tools: the console and the terminal client. Both use only the planner's public names.

mod client;
mod console;
mod feeds;
mod health;
mod records;
mod services;

pub use client::fleet_client;
pub use console::console_node;

//! The yardstick of `bench_round_trip.py`: an r2r service that does nothing. It is not installed.

use std::time::Duration;

use futures::{FutureExt, StreamExt};
use r2r::QosProfile;
use r2r::assisted_planner::srv::PlanAssisted::{Response, Service};

fn main() -> r2r::Result<()> {
    let mut node = r2r::Node::create(r2r::Context::create()?, "empty_service", "")?;
    let mut calls = node.create_service::<Service>("empty", QosProfile::services_default())?;
    loop {
        node.spin_once(Duration::from_millis(100));
        while let Some(call) = calls.next().now_or_never().flatten() {
            call.respond(Response::default())?;
        }
    }
}

//! Simulates a scenario's vehicles, and publishes the clock.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::simulator_node()
}

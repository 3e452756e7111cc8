//! The terminal client of a running planner.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::fleet_client()
}

//! The operator's page.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::console_node()
}

//! Plans convoy missions, and keeps the plans current.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::planner_node()
}

//! Drives one vehicle along its plan.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::follower_node()
}

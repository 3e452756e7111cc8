//! Drives one robot along its plan, through Nav2.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::nav2_adapter()
}

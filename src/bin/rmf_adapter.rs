//! Keeps closed roads and an Open-RMF fleet's closed lanes in step.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::rmf_adapter()
}

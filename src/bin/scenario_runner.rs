//! Reports a scenario's impediments and starts its mission.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::scenario_runner()
}

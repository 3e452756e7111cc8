//! Commands a fleet of VDA 5050 vehicles.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::vda5050_adapter()
}

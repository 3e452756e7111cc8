//! Lays a robot's map over the site's drawing.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::map_alignment()
}

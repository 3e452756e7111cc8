//! Latches a map file on `road_graph`.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::map_publisher()
}

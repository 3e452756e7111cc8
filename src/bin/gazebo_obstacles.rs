//! Shows the impediments in force as obstacles in Gazebo.

fn main() -> std::process::ExitCode {
    assisted_planner::ros::gazebo_obstacles()
}

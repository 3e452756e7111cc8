//! A pilot's limits and time-outs.

use crate::control::shared::obstacles::ObstacleTerms;

/// Metres and seconds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    /// How far ahead a goal reaches, and so how far the robot drives on if the adapter is killed.
    pub goal_horizon: f64,
    /// From its route, beyond which the robot stands.
    pub max_deviation: f64,
    pub odometry_timeout: f64,
    /// Of silence from Nav2 about a goal.
    pub nav2_timeout: f64,
    /// Until a lane on which Nav2 gets nowhere is reported; 0 for never.
    pub blocked_time: f64,
    /// From the robot's centre to an obstacle that it has stopped for.
    pub obstacle_distance: f64,
    pub obstacle_terms: ObstacleTerms,
    /// Whether the robot is called to do a repair. If not, it stands for the repair's time.
    pub has_repair_service: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            goal_horizon: 6.0,
            max_deviation: 1.0,
            odometry_timeout: 1.0,
            nav2_timeout: 3.0,
            blocked_time: 10.0,
            obstacle_distance: 0.8,
            obstacle_terms: ObstacleTerms::default(),
            has_repair_service: false,
        }
    }
}

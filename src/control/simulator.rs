//! Differential-drive robots that do exactly as they are told, and pass through everything.

use super::shared::motion::{Odometry, Twist};
use crate::model::Problem;
use crate::model::layout::{Pose, start_poses};

/// Seconds after which a robot that hears no command stops, as a real base does.
const COMMAND_TIMEOUT: f64 = 0.5;

#[derive(Clone, Debug)]
struct Robot {
    pose: Pose,
    twist: Twist,
    commanded: f64,
}

/// Robots are numbered like the vehicles of the problem.
#[derive(Clone, Debug)]
pub(crate) struct Simulator {
    steps: u32,
    robots: Vec<Robot>,
}

impl Simulator {
    /// Seconds per step.
    pub(crate) const STEP: f64 = 0.05;

    pub(crate) fn new(problem: &Problem) -> Self {
        let robot = |pose| Robot { pose, twist: Twist::default(), commanded: 0.0 };
        // The clock starts one step in, since ROS reads a time of zero as "not set".
        Self { steps: 1, robots: start_poses(problem).into_iter().map(robot).collect() }
    }

    pub(crate) fn now(&self) -> f64 {
        f64::from(self.steps) * Self::STEP
    }

    /// A command that is not a number stops the robot.
    pub(crate) fn command(&mut self, robot: usize, twist: Twist) {
        let is_valid = twist.forward.is_finite() && twist.turn.is_finite();
        self.robots[robot].twist = if is_valid { twist } else { Twist::default() };
        self.robots[robot].commanded = self.now();
    }

    pub(crate) fn odometry(&self, robot: usize) -> Odometry {
        let Robot { pose, twist, .. } = self.robots[robot];
        Odometry { stamp: self.now(), pose, speed: twist.forward }
    }

    pub(crate) fn twist(&self, robot: usize) -> Twist {
        self.robots[robot].twist
    }

    pub(crate) fn step(&mut self) {
        let now = self.now();
        for Robot { pose, twist, commanded } in &mut self.robots {
            if now - *commanded > COMMAND_TIMEOUT {
                *twist = Twist::default();
            }
            let half_turn = twist.turn * Self::STEP / 2.0;
            pose.heading += half_turn;
            pose.position += pose.facing() * twist.forward * Self::STEP;
            pose.heading += half_turn;
        }
        self.steps += 1;
    }
}

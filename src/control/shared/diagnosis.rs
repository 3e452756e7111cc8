//! A follower's condition, in words.

use std::fmt::Display;

use super::motion::Odometry;
use crate::model::condition::{Condition, ConditionState};

/// Seconds. Stamps this far apart come from a simulated clock and a real one.
const A_YEAR: f64 = 3e7;

/// `last` is the newest odometry, which is too old or too new to drive by.
pub(crate) fn no_odometry(last: Option<Odometry>, now: f64) -> Condition {
    let cause = match last.map(|odometry| now - odometry.stamp) {
        None => "it hears no valid odometry on its topic odom",
        Some(_) if now == 0.0 => "use_sim_time is set, but it hears no /clock",
        Some(age) if age.abs() > A_YEAR => {
            "its odometry is on another clock: use_sim_time is set on one side only"
        }
        Some(age) if age < 0.0 => "its odometry is stamped ahead of its clock",
        Some(_) => "its odometry has stopped, or is stamped behind its clock",
    };
    Condition::new(ConditionState::Fault, cause)
}

pub(crate) fn off_route() -> Condition {
    Condition::new(ConditionState::Fault, "it is too far from its route")
}

pub(crate) fn refused(refusal: &impl Display) -> Condition {
    Condition::new(ConditionState::Refused, refusal.to_string())
}

/// `clock_offset` is the age of its plan on arrival, where that was far from 0.
pub(crate) fn ready(clock_offset: Option<f64>) -> Condition {
    let remark = match clock_offset {
        None => String::new(),
        Some(offset) if offset.abs() > A_YEAR => {
            "the planner is on another clock: use_sim_time is set on one side only".to_owned()
        }
        Some(offset) if offset < 0.0 => {
            format!("its clock is {:.0} s behind the planner's", -offset)
        }
        Some(offset) => format!(
            "its clock is {offset:.0} s ahead of the planner's, or its plan came that much late"
        ),
    };
    Condition::new(ConditionState::Ready, remark)
}

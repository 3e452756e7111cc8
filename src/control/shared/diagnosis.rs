//! A follower's condition, in words.

use std::fmt::Display;

use super::motion::Odometry;
use crate::model::clocks::{UNHEARD_CLOCK, describe_lead, spans_two_clocks};
use crate::model::condition::{Condition, ConditionState};

/// `last` is the newest odometry, which is too old or too new to drive by.
pub(crate) fn no_odometry(last: Option<Odometry>, now: f64) -> Condition {
    let cause = match last.map(|odometry| now - odometry.stamp) {
        None => "it hears no valid odometry on its topic odom",
        Some(_) if now == 0.0 => UNHEARD_CLOCK,
        Some(age) if spans_two_clocks(age) => {
            &describe_lead("its odometry", "its controller", -age)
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
    let remark = clock_offset.map(|age| describe_lead("the planner", "its controller", -age));
    Condition::new(ConditionState::Ready, remark.unwrap_or_default())
}

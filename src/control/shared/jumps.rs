//! Jumps in a vehicle's localisation, after which it is not where it thought it was.

use std::collections::VecDeque;

use super::motion::Odometry;
use crate::model::condition::{Condition, ConditionState};

/// Metres, beyond what driving explains. Localisation corrects less than this all the time.
const SMALLEST_JUMP: f64 = 0.5;
/// Seconds over which a jump may be spread, as TF interpolates.
const WINDOW: f64 = 0.5;
/// Seconds to stand after a jump, in case the next pose takes it back.
const SETTLING: f64 = 1.0;

#[derive(Debug, Default)]
pub(super) struct Jumps {
    recent: VecDeque<Odometry>,
    /// The stamp and the metres of the last one.
    last: Option<(f64, f64)>,
}

impl Jumps {
    /// Says whether this pose is a jump, for a vehicle that drives no faster than `top_speed`.
    pub fn watch(&mut self, new: Odometry, top_speed: f64) -> bool {
        let last_stamp = self.recent.back().map_or(new.stamp, |last| last.stamp);
        self.recent.retain(|old| (0.0..=WINDOW).contains(&(last_stamp - old.stamp)));
        let metres = |old: &Odometry| (new.pose.position - old.pose.position).norm();
        let is_too_far = |old: &&Odometry| {
            metres(old) > SMALLEST_JUMP + top_speed * (new.stamp - old.stamp).abs()
        };
        let jump = self.recent.iter().rev().find(is_too_far).map(metres);
        if let Some(metres) = jump {
            self.last = Some((new.stamp, metres));
            self.recent.clear();
        }
        self.recent.retain(|old| old.stamp < new.stamp);
        self.recent.push_back(new);
        jump.is_some()
    }

    /// Why the vehicle must stand, until its position has settled.
    pub fn unsettled(&self) -> Option<Condition> {
        let ((stamp, metres), newest) = self.last.zip(self.recent.back())?;
        let cause = format!("its position has jumped by {metres:.1} m");
        // Ready, since so short a stop is no reason to plan without the vehicle.
        (0.0..SETTLING)
            .contains(&(newest.stamp - stamp))
            .then(|| Condition::new(ConditionState::Ready, cause))
    }
}

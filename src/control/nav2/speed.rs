//! A lane's speed limit, passed on so that it never raises the robot's own.
//!
//! Nav2 takes a limit in metres per second as the new speed, even if that is higher. A percentage
//! can only lower it. The robot's own filters publish on the same topic, and the last word counts.

/// Seconds between repeats of our limit, for a Nav2 that has restarted.
const REPEAT: f64 = 1.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct SpeedLimit {
    pub is_percentage: bool,
    /// 0 for none.
    pub value: f64,
}

#[derive(Debug, Default)]
pub(super) struct Limiter {
    /// Metres per second, as Nav2 is configured.
    pub max_speed: Option<f64>,
    robots_own: SpeedLimit,
    /// The percentage that we have set, and when, unless the robot has spoken since.
    ours: Option<(f64, f64)>,
}

impl Limiter {
    pub fn hear(&mut self, robots_own: SpeedLimit) {
        self.robots_own = robots_own;
        // It may have crossed one of ours, so whichever is due is sent again.
        self.ours = self.ours.map(|(percentage, _)| (percentage, f64::NEG_INFINITY));
    }

    /// What to publish, given the lane's limit in metres per second.
    pub fn update(&mut self, lane: Option<f64>, now: f64) -> Option<SpeedLimit> {
        let wanted = lane.zip(self.max_speed).and_then(|(lane, max_speed)| {
            let own = match self.robots_own {
                SpeedLimit { value, .. } if value <= 0.0 => 100.0,
                SpeedLimit { is_percentage: true, value } => value,
                SpeedLimit { value, .. } => 100.0 * value / max_speed,
            };
            Some(100.0 * lane / max_speed)
                .filter(|&percentage| percentage < own && percentage < 100.0)
        });
        let Some(value) = wanted else { return self.ours.take().map(|_| self.robots_own) };
        if self
            .ours
            .is_some_and(|(sent, at)| (sent - value).abs() < 1e-9 && (now - at).abs() < REPEAT)
        {
            return None;
        }
        self.ours = Some((value, now));
        Some(SpeedLimit { is_percentage: true, value })
    }
}

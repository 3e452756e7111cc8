//! Where one vehicle is in the graph's frame, by its odometry and TF, or by TF alone.

use nalgebra::{Isometry3, Point2, Vector3};

use super::tree::{FrameError, FrameTree, Lookup};
use crate::control::shared::motion::Odometry;
use crate::model::layout::Pose;

/// Seconds without odometry after which TF alone says where the vehicle is.
const ODOMETRY_GAP: f64 = 0.2;
/// Seconds between poses from a chain of static transforms, which has no stamps of its own.
const STATIC_PERIOD: f64 = 0.1;
/// Seconds by which a stale transform ages before its fault is worded anew.
const REWORDING: f64 = 10.0;

/// A pose as a vehicle gives it.
#[derive(Clone, Debug)]
pub(crate) struct Measurement<'a> {
    /// Empty for the graph's.
    pub frame: &'a str,
    /// The vehicle's own frame, or empty.
    pub base_frame: &'a str,
    pub stamp: f64,
    pub pose: Isometry3<f64>,
    pub speed: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Locator {
    /// From the TF topics in the vehicle's namespace. It comes before the tree that all share.
    pub own: FrameTree,
    /// Seconds after which a transform is stale.
    pub timeout: f64,
    configured_base: Option<String>,
    heard_base: Option<String>,
    /// The stamp of the last measurement.
    measured: Option<f64>,
    last: Option<Odometry>,
    fault: Option<FrameError>,
}

impl Locator {
    pub(crate) fn new(base_frame: Option<String>, timeout: f64) -> Self {
        Self { configured_base: base_frame, timeout, ..Self::default() }
    }

    /// Why the vehicle cannot be placed, if that is for want of a transform.
    pub(crate) fn fault(&self) -> Option<&FrameError> {
        self.fault.as_ref()
    }

    /// The newest transform that takes coordinates in `from` to `to`.
    pub(crate) fn transform(
        &self,
        shared: &FrameTree,
        (from, to): (&str, &str),
        now: f64,
    ) -> Result<Isometry3<f64>, FrameError> {
        self.fresh(shared, from, to, now).map(|found| found.isometry)
    }

    /// Brings a measurement into `frame`.
    pub(crate) fn place(
        &mut self,
        shared: &FrameTree,
        measurement: &Measurement,
        frame: &str,
        now: f64,
    ) -> Option<Odometry> {
        let &Measurement { base_frame, stamp, mut pose, speed, .. } = measurement;
        // A vehicle that gives the graph's frame may have no TF, and another may use its frame's name.
        let uses_tf = ![frame, ""].contains(&measurement.frame) && !base_frame.is_empty();
        self.heard_base = uses_tf.then(|| base_frame.to_owned());
        let found = self.transform(shared, (measurement.frame, frame), now);
        let into_frame = self.note(found)?;
        // Odometry may be that of another part of the vehicle, such as a sensor.
        if let Some(base) = self.configured_base.as_deref().filter(|_| !base_frame.is_empty()) {
            let found = self.transform(shared, (base, base_frame), now);
            pose *= self.note(found)?;
        }
        self.measured = Some(stamp);
        Some(*self.last.insert(Odometry { stamp, pose: on_the_floor(&(into_frame * pose)), speed }))
    }

    /// A new pose from TF alone, while no measurements come.
    pub(crate) fn follow(&mut self, shared: &FrameTree, frame: &str, now: f64) -> Option<Odometry> {
        let base = self.configured_base.as_ref().or(self.heard_base.as_ref())?;
        if frame.is_empty() || self.measured.is_some_and(|at| (now - at).abs() < ODOMETRY_GAP) {
            return None;
        }
        let found = self.fresh(shared, base, frame, now);
        // A fault with its odometry is already noted, and names the frame that the user knows.
        if self.configured_base.is_none() && matches!(found, Err(FrameError::Missing { .. })) {
            return None;
        }
        let Lookup { isometry, stamp } = self.note(found)?;
        let (gap, stamp) = stamp.map_or((STATIC_PERIOD, now), |stamp| (1e-6, stamp));
        // A stamp far before the last one means that the clock was set back.
        if self.last.is_some_and(|last| (-self.timeout..gap).contains(&(stamp - last.stamp))) {
            return None;
        }
        let pose = on_the_floor(&isometry);
        let speed = self.last.map_or(0.0, |last| {
            pose.facing().dot(&(pose.position - last.pose.position)) / (stamp - last.stamp)
        });
        Some(*self.last.insert(Odometry { stamp, pose, speed }))
    }

    /// The frame in which to give the robot's own stack a path that is in `frame`: the top of
    /// its own tree, if it is only the shared tree that joins that to `frame`.
    pub(crate) fn robots_frame<'a>(&'a self, frame: &'a str) -> &'a str {
        match self.configured_base.as_ref().or(self.heard_base.as_ref()) {
            Some(base) if self.own.lookup(base, frame).is_none() && self.own.root(base) != base => {
                self.own.root(base)
            }
            _ => frame,
        }
    }

    fn fresh(
        &self,
        shared: &FrameTree,
        from: &str,
        to: &str,
        now: f64,
    ) -> Result<Lookup, FrameError> {
        let (from, to) = if from.is_empty() || to.is_empty() { ("", "") } else { (from, to) };
        let across = || {
            let (top, bottom) = (self.own.root(from), self.own.root(to));
            let between = self.own.lookup(from, top)?.then(shared.lookup(top, bottom)?);
            Some(between.then(self.own.lookup(bottom, to)?))
        };
        let found = self.own.lookup(from, to).or_else(across).or_else(|| shared.lookup(from, to));
        let names = || (from.chars().take(80).collect(), to.chars().take(80).collect());
        let Some(found) = found else {
            let (from, to) = names();
            return Err(FrameError::Missing { from, to });
        };
        match found.stamp.map(|stamp| now - stamp) {
            Some(age) if age > self.timeout => {
                let (from, to) = names();
                Err(FrameError::Stale { from, to, age })
            }
            _ => Ok(found),
        }
    }

    fn note<T>(&mut self, result: Result<T, FrameError>) -> Option<T> {
        use FrameError::Stale;
        let is_the_same = matches!((&self.fault, &result),
            (Some(Stale { age: old, .. }), Err(Stale { age, .. })) if (age - old).abs() < REWORDING);
        if !is_the_same {
            self.fault = result.as_ref().err().cloned();
        }
        result.ok()
    }
}

pub(crate) fn off_the_floor(pose: Pose) -> Isometry3<f64> {
    Isometry3::new(pose.position.coords.push(0.0), Vector3::z() * pose.heading)
}

pub(crate) fn on_the_floor(pose: &Isometry3<f64>) -> Pose {
    let ahead = pose.rotation * Vector3::x();
    Pose {
        position: Point2::new(pose.translation.x, pose.translation.y),
        heading: ahead.y.atan2(ahead.x),
    }
}

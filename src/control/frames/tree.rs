//! The transforms heard on one pair of TF topics.

use std::collections::HashMap;
use std::time::Duration;

use nalgebra::{Isometry3, Quaternion, Translation3, UnitQuaternion};
use transforms::errors::RegistryError;
use transforms::geometry::{self, Transform};
use transforms::time::{Stamp, Timestamp};

/// Seconds of transforms that are kept.
const HISTORY: f64 = 5.0;
const MOST_FRAMES: usize = 10_000;

/// Where `child` lies in `parent`.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub parent: String,
    pub child: String,
    pub translation: [f64; 3],
    pub rotation: Quaternion<f64>,
    /// `None` for a static transform.
    pub stamp: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FrameError {
    #[error("no transform from {from:?} to {to:?} has been heard on TF")]
    Missing { from: String, to: String },
    #[error("the transform from {from:?} to {to:?} is {age:.1} s old")]
    Stale { from: String, to: String, age: f64 },
}

/// The newest transform between two frames.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lookup {
    pub isometry: Isometry3<f64>,
    /// `None` when every link is static.
    pub stamp: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct FrameTree {
    registry: transforms::Registry,
    /// Each frame's parent, and the stamp of its newest transform.
    newest: HashMap<String, (String, Option<f64>)>,
}

impl Default for FrameTree {
    fn default() -> Self {
        let registry = transforms::Registry::with_max_age(Duration::from_secs_f64(HISTORY));
        Self { registry, newest: HashMap::new() }
    }
}

impl FrameTree {
    /// Takes a transform, or says what is wrong with it.
    pub(crate) fn insert(&mut self, link: &Link) -> Result<(), String> {
        let (parent, child) = (bare(&link.parent), bare(&link.child));
        let refused = |cause: &dyn std::fmt::Display| {
            format!("the transform from {child:.80?} to {parent:.80?} is refused: {cause}")
        };
        // As in tf2, a rotation that was typed with few digits is accepted.
        if (link.rotation.norm() - 1.0).abs() > 0.01 {
            return Err(refused(&"its rotation is not a unit quaternion"));
        }
        let ([x, y, z], turn) = (link.translation, link.rotation.normalize());
        let rotation = geometry::Quaternion::from_wxyz(turn.w, turn.i, turn.j, turn.k);
        let stamp = link.stamp.map_or(Stamp::Static, |stamp| Stamp::At(timestamp(stamp)));
        let transform =
            Transform::new(parent, child, geometry::Vector3::new(x, y, z), rotation, stamp)
                .map_err(|error| refused(&error))?;
        let known = self.newest.get(child);
        if known.is_none() && self.newest.len() >= MOST_FRAMES {
            return Err(refused(&format!("there are {MOST_FRAMES} frames already")));
        }
        // A new parent, a new kind or a clock that was set back: the frame's history is void.
        let goes_on = known.is_some_and(|(old_parent, old)| {
            let was_set_back = old.zip(link.stamp).is_some_and(|(old, new)| new < old - HISTORY);
            old_parent == parent && old.is_some() == link.stamp.is_some() && !was_set_back
        });
        let before = known.filter(|_| goes_on).and_then(|known| known.1);
        if !goes_on {
            self.registry.remove_frame(child);
            self.newest.remove(child);
        }
        self.registry.add_transform(transform).map_err(|error| refused(&error))?;
        let newest = link.stamp.map(|stamp| before.map_or(stamp, |before| before.max(stamp)));
        self.newest.insert(child.to_owned(), (parent.to_owned(), newest));
        Ok(())
    }

    pub(super) fn lookup(&self, from: &str, to: &str) -> Option<Lookup> {
        let (from, to) = (bare(from), bare(to));
        let at = match self.registry.latest_common_time(to, from) {
            Ok(stamp) => stamp.at(),
            // One link has fallen further behind than the others' history reaches.
            Err(RegistryError::NoCommonTime { .. }) => return self.link_by_link(from, to),
            Err(_) => return None,
        };
        let found = self.registry.get_transform(to, from, at.unwrap_or(Timestamp::zero())).ok()?;
        let (shift, turn) = (found.translation(), found.rotation());
        let isometry = Isometry3::from_parts(
            Translation3::new(shift.x, shift.y, shift.z),
            UnitQuaternion::from_quaternion(Quaternion::new(turn.w, turn.x, turn.y, turn.z)),
        );
        Some(Lookup { isometry, stamp: at.map(|at| at.as_seconds_lossy()) })
    }

    /// The topmost frame above this one, or itself.
    pub(super) fn root<'a>(&'a self, frame: &'a str) -> &'a str {
        self.ancestry(bare(frame)).last().unwrap_or(frame)
    }

    fn ancestry<'a>(&'a self, frame: &'a str) -> impl Iterator<Item = &'a str> {
        std::iter::successors(Some(frame), |&frame| Some(self.newest.get(frame)?.0.as_str()))
    }

    /// Chains the newest transform of each link, and is as old as the oldest.
    fn link_by_link(&self, from: &str, to: &str) -> Option<Lookup> {
        let shared = self.ancestry(from).find(|&above| self.ancestry(to).any(|it| it == above))?;
        let climb = |start| {
            let mut below = self.ancestry(start).take_while(|&frame| frame != shared);
            below.try_fold(Lookup::IDENTITY, |so_far, frame| {
                let (parent, stamp) = self.newest.get(frame)?;
                // A link alone always has a common time, so this goes no deeper.
                Some(so_far.then(Lookup { stamp: *stamp, ..self.lookup(frame, parent)? }))
            })
        };
        let (up, down) = (climb(from)?, climb(to)?);
        Some(up.then(Lookup { isometry: down.isometry.inverse(), ..down }))
    }
}

impl Lookup {
    const IDENTITY: Self = Self {
        isometry: Isometry3 {
            rotation: UnitQuaternion::new_unchecked(Quaternion::new(1.0, 0.0, 0.0, 0.0)),
            translation: Translation3::new(0.0, 0.0, 0.0),
        },
        stamp: None,
    };

    pub(super) fn then(self, next: Self) -> Self {
        let stamp = [self.stamp, next.stamp].into_iter().flatten().reduce(f64::min);
        Self { isometry: next.isometry * self.isometry, stamp }
    }
}

/// tf2 ignores the leading slash that ROS 1 wrote.
fn bare(frame: &str) -> &str {
    frame.strip_prefix('/').unwrap_or(frame)
}

fn timestamp(seconds: f64) -> Timestamp {
    Timestamp::from_nanos((seconds * 1e9) as u64)
}

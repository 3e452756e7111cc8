//! One vehicle as single file knows it, but for its itinerary.

use std::collections::VecDeque;

use nalgebra::Point2;

use super::motion::Motion;
use crate::fleet::missions::Member;
use crate::fleet::request::Refusal;
use crate::fleet::settings::Settings;
use crate::model::Role;
use crate::model::orders::{Orders, Progress};
use crate::solver::traffic::Resource;

/// Revisions that a report of progress may lag by, and still count.
const REMEMBERED_REVISIONS: usize = 32;
/// Seconds that a vehicle must be seen to stand once it has confirmed a halt. A controller
/// written for free traffic confirms at once, and brakes afterwards.
const SETTLING: f64 = 0.5;
/// The same for one that never reports progress, counted from the halt.
const SETTLING_UNCONFIRMED: f64 = 2.0;
/// Seconds after its confirmation at which a vehicle stands, however its pose wanders.
const LONGEST_BRAKING: f64 = 5.0;

/// A vehicle has been told to stand. Its stretch stays its own until it is seen to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Halt {
    pub since: f64,
    /// When it reported progress with the halt's revision.
    pub confirmed: Option<f64>,
    /// It may be on a stretch that this planner knows nothing of.
    pub is_blind: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Phase {
    /// It drives its stretch, or stands on a vertex.
    #[default]
    Following,
    Halting(Halt),
    /// It stands in mid-lane or too close to another, so no route can begin where it is.
    Stranded,
    /// Likewise, but its stretch is a way out that it has not been sent yet.
    Poised,
}

#[derive(Debug)]
pub(crate) struct Occupant {
    pub role: Role,
    /// Its name, with what the last request that named it said of it.
    pub member: Member,
    pub phase: Phase,
    /// Grows whenever a route planned for it may no longer fit.
    pub epoch: u64,
    /// The newest that it was sent.
    pub orders: Option<Orders>,
    /// Each revision since the last halt that it may be on, with the number of its first step.
    pub revisions: VecDeque<(u64, usize)>,
    pub motion: Option<Motion>,
    /// When it last reported progress.
    pub reported_at: Option<f64>,
    pub has_ever_reported: bool,
    /// When a request last gave its start, which counts as hearing from it.
    pub vouched_at: Option<f64>,
    /// When it was last known to reach a vertex, or was sent off from one.
    pub passed_at: f64,
    /// When it last moved, or got on with a repair.
    pub headway_at: f64,
    pub repair_spent: f64,
    /// Metres of all the legs that it has finished.
    pub driven: f64,
    /// Where it was last taken to stand.
    pub placed_at: Option<Point2<f64>>,
    /// Why it cannot be sent along a lane from there.
    pub astray: Option<Refusal>,
    /// What it holds beside its stretch, for having been seen there.
    pub seen_on: Vec<Resource>,
    /// It was halted on a way that it still wants to go.
    pub is_on_course: bool,
    /// The mission that it next repairs for.
    pub serves: Option<String>,
    /// The level that it drove to, or else the one that it is configured on.
    pub level: Option<String>,
}

impl Occupant {
    pub(crate) fn new(name: &str, role: Role, level: Option<String>) -> Self {
        Self {
            role,
            member: Member::named(name),
            phase: Phase::Following,
            epoch: 0,
            orders: None,
            revisions: VecDeque::new(),
            motion: None,
            reported_at: None,
            has_ever_reported: false,
            vouched_at: None,
            passed_at: f64::MIN,
            headway_at: 0.0,
            repair_spent: 0.0,
            driven: 0.0,
            placed_at: None,
            astray: None,
            seen_on: Vec::new(),
            is_on_course: false,
            serves: None,
            level,
        }
    }

    pub(crate) fn name(&self) -> &String {
        &self.member.name
    }

    pub(crate) fn speed(&self, settings: &Settings) -> f64 {
        self.member.speed(self.role, settings)
    }

    /// Its next pose places it anew, on that level.
    pub(crate) fn put_on_level(&mut self, level: Option<String>) {
        (self.level, self.placed_at) = (level, None);
    }

    pub(crate) fn is_following(&self) -> bool {
        matches!(self.phase, Phase::Following)
    }

    pub(crate) fn halt(&self) -> Option<Halt> {
        if let Phase::Halting(halt) = self.phase { Some(halt) } else { None }
    }

    pub(crate) fn reports_progress(&self, settings: &Settings, now: f64) -> bool {
        self.reported_at.is_some_and(|at| now - at <= settings.pose_timeout)
    }

    /// Whether its pose must tell how far it has come.
    pub(crate) fn is_led_by_its_pose(&self, settings: &Settings, now: f64) -> bool {
        !self.reports_progress(settings, now) && self.fresh_motion(settings, now).is_some()
    }

    /// Its newest pose, unless that is stale or older than what its progress has told.
    pub(crate) fn fresh_motion(&self, settings: &Settings, now: f64) -> Option<Motion> {
        self.motion
            .filter(|it| now - it.stamp <= settings.pose_timeout && it.stamp >= self.passed_at)
    }

    pub(crate) fn note_revision(&mut self, revision: u64, first_step: usize) {
        if self.revisions.len() == REMEMBERED_REVISIONS {
            self.revisions.pop_front();
        }
        self.revisions.push_back((revision, first_step));
    }

    /// The number of the step that the report says is reached, if its revision still counts.
    pub(crate) fn confirm(&mut self, progress: &Progress) -> Option<usize> {
        let index = self.revisions.iter().position(|&(known, _)| known == progress.revision)?;
        self.revisions.drain(..index);
        self.revisions[0].1.checked_add(progress.reached)
    }

    /// Where it has come to a stand after a halt, once that is certain.
    pub(crate) fn halted_at(&self, settings: &Settings, now: f64) -> Option<Point2<f64>> {
        let (halt, motion) = (self.halt()?, self.fresh_motion(settings, now)?);
        let stands = match halt.confirmed {
            Some(at) => {
                let is_seen_since = motion.stamp >= at;
                (is_seen_since && motion.stood_after(halt.since) >= SETTLING)
                    || motion.stamp - at >= LONGEST_BRAKING
            }
            // It has a controller that has not taken the halt, and may yet drive on.
            None if self.reports_progress(settings, now) => false,
            None if self.has_ever_reported => {
                motion.stood_after(halt.since) >= settings.pose_timeout.max(SETTLING_UNCONFIRMED)
            }
            None => motion.stood_after(halt.since) >= SETTLING_UNCONFIRMED,
        };
        stands.then_some(motion.position)
    }

    /// After a jump of the clock. What it has said is forgotten, and every age is kept.
    pub(crate) fn shift(&mut self, seconds: f64) {
        (self.motion, self.reported_at) = (None, None);
        (self.passed_at, self.headway_at) = (self.passed_at + seconds, self.headway_at + seconds);
        self.vouched_at = self.vouched_at.map(|at| at + seconds);
        self.member.shift(seconds);
        if let Phase::Halting(halt) = &mut self.phase {
            (halt.since, halt.confirmed) = (halt.since + seconds, None);
        }
        self.orders.iter_mut().for_each(|orders| orders.shift(seconds));
    }
}

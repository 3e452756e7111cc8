//! The goals that Nav2 has been given, and what has become of them.
//!
//! A dead server sends no result and still seems available, so all waiting has a limit.

use crate::control::shared::geometry::Point;
use crate::control::shared::polyline::Polyline;
use crate::model::condition::{Condition, ConditionState};

/// Seconds between a result and the next goal. Nav2 may accept and then forget one that comes sooner.
const PAUSE: f64 = 0.1;
/// The same after a goal has failed.
const RETRY: f64 = 1.0;
/// The same after another client's goal has displaced ours, and for how long a failure is told.
const LONG_RETRY: f64 = 5.0;
/// Metres within which a point lies on a line.
const ON_LINE: f64 = 0.01;
/// Goals that a dead server will never end are forgotten beyond this many.
pub(crate) const MOST_GOALS: usize = 16;

pub(crate) type GoalId = u64;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Request {
    /// With no line, the goal's path is empty. A working Nav2 refuses that at once, without moving.
    Send(GoalId, Option<Polyline>),
    Cancel(GoalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GoalEvent {
    Accepted,
    Rejected,
    Feedback,
    Succeeded,
    Cancelled,
    /// With its error code, which Humble does not have.
    Aborted(Option<u16>),
}

impl GoalEvent {
    pub(crate) const LACKS_TRANSFORM: Self = Self::Aborted(Some(102));
}

#[derive(Debug)]
struct Goal {
    id: GoalId,
    line: Option<Polyline>,
    is_accepted: bool,
    is_cancelled: bool,
    /// When it was sent, heard of or cancelled.
    last_news: f64,
}

#[derive(Debug, Default)]
pub(super) struct Goals {
    /// Those without a result, oldest first.
    open: Vec<Goal>,
    /// The one that Nav2 is meant to follow.
    current: Option<GoalId>,
    count: GoalId,
    /// From when until when no goal is sent.
    rest: (f64, f64),
    pub requests: Vec<Request>,
    /// Where the last goal ended, if it succeeded.
    pub arrived: Option<Point>,
    /// Nav2 has given a goal up for want of a way forward.
    pub has_met_obstacle: bool,
    absence: Option<&'static str>,
    failure: Option<(String, f64)>,
}

impl Goals {
    /// Keeps Nav2 on `line`, and says whether it is. A goal is replaced `lead` metres before its end.
    pub fn drive(&mut self, line: &Polyline, lead: f64, timeout: f64, now: f64) -> bool {
        self.notice_silence(timeout, now);
        match self.current() {
            Some(goal) if !goal.is_accepted => return false,
            Some(Goal { line: Some(sent), .. }) if serves(sent, line, lead) => return true,
            // A new goal takes over without a dip in speed.
            Some(Goal { line: Some(_), .. }) => self.send(Some(line.clone()), now),
            None if self.may_send(timeout, now) => self.send(Some(line.clone()), now),
            _ => {}
        }
        false
    }

    /// Cancels all driving. Meanwhile it finds out when an absent Nav2 is back.
    pub fn stop(&mut self, timeout: f64, now: f64) {
        self.notice_silence(timeout, now);
        if self.current().is_none_or(|goal| goal.line.is_some()) {
            self.cancel_all(now);
            if self.absence.is_some() && self.may_send(timeout, now) {
                self.send(None, now);
            }
        }
    }

    /// Whether Nav2 may be driving the robot for us.
    pub fn is_driving(&self, timeout: f64, now: f64) -> bool {
        self.open.iter().any(|goal| goal.line.is_some() && (now - goal.last_news).abs() < timeout)
    }

    pub fn hear(&mut self, id: GoalId, event: GoalEvent, now: f64) {
        let Some(index) = self.open.iter().position(|goal| goal.id == id) else { return };
        let goal = &mut self.open[index];
        if matches!(event, GoalEvent::Accepted | GoalEvent::Feedback) {
            goal.last_news = now;
            if !std::mem::replace(&mut goal.is_accepted, true) && goal.is_cancelled {
                self.requests.push(Request::Cancel(id));
            }
            // A server that hangs may still accept goals.
            self.absence.take_if(|_| event == GoalEvent::Feedback);
            return;
        }
        let goal = self.open.remove(index);
        self.absence = (event == GoalEvent::Rejected)
            .then_some("Nav2 rejects goals; is its controller server active?");
        let pause = match (self.current.take_if(|current| *current == id), goal.line) {
            (Some(_), Some(line)) => self.conclude(event, line.end(), now),
            (Some(_), None) => RETRY,
            (None, _) => PAUSE,
        };
        if !self.is_resting(now) || now + pause > self.rest.1 {
            self.rest = (now, now + pause);
        }
    }

    /// What is wrong with Nav2, if anything.
    pub fn trouble(&self, now: f64) -> Option<Condition> {
        let failure = self.failure.as_ref().filter(|(_, at)| (now - at).abs() < LONG_RETRY);
        let absent = self.absence.map(|cause| Condition::new(ConditionState::Disconnected, cause));
        absent.or_else(|| Some(Condition::new(ConditionState::Fault, &failure?.0)))
    }

    /// Takes the result of the current goal, and returns the pause before the next.
    fn conclude(&mut self, result: GoalEvent, end: Point, now: f64) -> f64 {
        let (cause, pause) = match result {
            GoalEvent::Succeeded => {
                (self.arrived, self.failure) = (Some(end), None);
                return PAUSE;
            }
            GoalEvent::Aborted(None | Some(104..=106)) => {
                self.has_met_obstacle = true;
                return RETRY;
            }
            GoalEvent::Aborted(Some(0)) => (
                "another client has given Nav2 a goal, or Nav2 is shutting down".into(),
                LONG_RETRY,
            ),
            GoalEvent::Aborted(Some(code)) => {
                let meaning = match code {
                    101 => "it has no such controller; set controller_id and goal_checker_id",
                    102 => "it lacks a transform",
                    103 => "it finds the path invalid",
                    107 => "its controller or costmap timed out",
                    _ => "its log has the cause",
                };
                (format!("Nav2 failed with error {code}: {meaning}"), RETRY)
            }
            _ => return RETRY,
        };
        self.failure = Some((cause, now));
        pause
    }

    fn current(&self) -> Option<&Goal> {
        self.open.iter().find(|goal| Some(goal.id) == self.current)
    }

    fn notice_silence(&mut self, timeout: f64, now: f64) {
        if self.current().is_some_and(|goal| (now - goal.last_news).abs() > timeout) {
            self.absence = Some("Nav2 does not answer; its controller server has died or hangs");
            self.cancel_all(now);
        }
    }

    fn cancel_all(&mut self, now: f64) {
        self.current = None;
        for goal in self.open.iter_mut().filter(|goal| !goal.is_cancelled) {
            (goal.is_cancelled, goal.last_news) = (true, now);
            self.requests.extend(goal.is_accepted.then_some(Request::Cancel(goal.id)));
        }
    }

    fn is_resting(&self, now: f64) -> bool {
        (self.rest.0..self.rest.1).contains(&now)
    }

    /// Nav2 ends every goal that it has when it acts on a cancellation, a newer one too.
    fn may_send(&self, timeout: f64, now: f64) -> bool {
        !self.is_resting(now) && !self.is_driving(timeout.min(RETRY), now)
    }

    fn send(&mut self, line: Option<Polyline>, now: f64) {
        self.count += 1;
        let id = *self.current.insert(self.count);
        self.arrived.take_if(|_| line.is_some());
        self.requests.push(Request::Send(id, line.clone()));
        self.open.drain(..self.open.len().saturating_sub(MOST_GOALS));
        self.open.push(Goal { id, line, is_accepted: false, is_cancelled: false, last_news: now });
    }
}

/// Whether what is left of a goal is the start of the line that is wanted, and enough of it.
fn serves(sent: &Polyline, wanted: &Polyline, lead: f64) -> bool {
    let mut metres = 0.0;
    for piece in wanted.pieces() {
        if sent.distance(piece.from) > ON_LINE {
            return false;
        }
        if piece.distance(sent.end()) < ON_LINE {
            let left = metres + piece.along(sent.end());
            return left >= lead || wanted.length() - left < ON_LINE;
        }
        metres += piece.length();
    }
    false
}

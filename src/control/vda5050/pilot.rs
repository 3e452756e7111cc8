//! One vehicle: what it has said, what it is told, and what the planner hears of it.

use super::address::Channel;
use super::blockage::Blockage;
use super::hindrance::hindrance;
use super::incoming::STATE_REQUEST;
use super::memory::{Confirmed, Failure, Memory};
use super::order::Stage;
use super::outgoing::{Headers, Message};
use super::permit::{Permit, ReleasedRoute};
use super::profile::Profile;
use super::reception::Reception;
use super::reconciler::{Ids, Reconciler, Situation};
use super::repeat::Repeat;
use super::whereabouts::Whereabouts;
use crate::control::shared::reporting::REPORT_PERIOD;
use crate::control::shared::revisions::{Refusal, Revisions};
use crate::control::shared::roads::{RoadName, Roads};
use crate::control::shared::timing::is_due;
use crate::model::condition::{Condition, ConditionState, FailedRepair};
use crate::model::layout::Pose;
use crate::model::orders::{Command, Progress, Report};

/// Seconds that a vehicle gets to answer, before it is called disconnected for no known cause.
const GRACE: f64 = 3.0;
/// What a state shows after a longer gap may have happened at any time in that gap.
const IN_TOUCH: f64 = 5.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Output {
    Mqtt { topic: String, payload: String },
    Progress(Progress),
    Pose(Pose),
    Condition(Condition),
    Report(Report),
}

/// What the planner was told last.
#[derive(Debug, Default)]
struct Told {
    at: Option<f64>,
    confirmed: Option<Confirmed>,
    pose: Option<Pose>,
    condition: Option<Condition>,
}

#[derive(Debug)]
pub(super) struct Pilot {
    pub profile: Profile,
    pub memory: Memory,
    revisions: Revisions,
    route: Option<ReleasedRoute>,
    reception: Reception,
    reconciler: Reconciler,
    blockage: Option<Blockage>,
    headers: Headers,
    state_requests: Repeat,
    last_state_at: Option<f64>,
    unheard_since: Option<f64>,
    told: Told,
}

impl Pilot {
    pub fn new(profile: Profile, memory: Memory, run: u64) -> Self {
        Self {
            profile,
            memory,
            revisions: Revisions::default(),
            route: None,
            reception: Reception::default(),
            reconciler: Reconciler::new(Ids { run, count: 0 }),
            blockage: None,
            headers: Headers::default(),
            state_requests: Repeat::default(),
            last_state_at: None,
            unheard_since: None,
            told: Told::default(),
        }
    }

    pub fn take_route(&mut self, route: ReleasedRoute) {
        let flaw = route.is_misshapen().then_some(Refusal::Misshapen);
        let Ok(orders) = self.revisions.admit_with(route.orders, flaw) else { return };
        if self.revisions.verdict().is_err() {
            let name = &self.profile.name;
            tracing::error!("{name}: revision {} is broken, so the vehicle holds", orders.revision);
        }
        self.route = Some(ReleasedRoute { orders, ..route });
    }

    /// Whatever the vehicle said before the broker came or went may be outdated.
    pub fn start_afresh(&mut self, trouble: Option<&str>) {
        self.reception.lose(trouble);
        self.state_requests = Repeat::default();
    }

    pub fn receive(&mut self, channel: Channel, payload: &[u8], now: f64) {
        let is_new_state = self.reception.receive(channel, payload, &self.profile, now);
        if is_new_state || channel == Channel::Connection {
            self.state_requests = Repeat::default();
        }
        let Some(state) = self.reception.state().filter(|_| is_new_state) else { return };
        let before = self.last_state_at.replace(now);
        let at = if is_due(before, IN_TOUCH, now) { before.unwrap_or(0.0).min(now) } else { now };
        let Memory { standing, repairs, failure } = &mut self.memory;
        if let Some(order) = &mut standing.order
            && let Some(road) = order.follow(state, repairs, at)
        {
            let [from, to] = &road;
            tracing::warn!("{}: the repair of {from} - {to} has failed", self.profile.name);
            let revision = self.revisions.newest().max(order.revision);
            *failure = Some(Failure { at: now, road, revision });
        }
        let stands_at = |node: &str| {
            let (profile, vehicle) = (&self.profile, Whereabouts::of(state, &self.profile));
            state.is_idle()
                && vehicle.is_ok_and(|it| it.is_at(node, profile.node_tolerance, &profile.layout))
        };
        repairs.arrive(|node| node == state.last_node_id || stands_at(node));
        standing.confirm_order();
        let (known, errors) = (self.blockage.take(), &self.profile.obstacle_errors);
        self.blockage = Blockage::follow(known, state, standing.lane_ahead(), errors);
    }

    pub fn step(&mut self, roads: &Roads, online: bool, now: f64) -> Vec<Output> {
        self.reception.expire(self.profile.state_timeout, now);
        let messages = [self.command(roads, now), self.request_state(online, now)];
        let mut outputs = Vec::new();
        for message in messages.into_iter().flatten() {
            let (to, version) = (&self.profile.address, self.reception.version());
            let (topic, payload) = self.headers.complete(message, to, version);
            outputs.push(Output::Mqtt { topic, payload });
        }
        self.tell_planner(roads, now, &mut outputs);
        outputs
    }

    fn command(&mut self, roads: &Roads, now: f64) -> Option<Message> {
        let (route, state) = (self.route.as_ref()?, self.reception.state()?);
        let Memory { standing, repairs, failure } = &mut self.memory;
        if roads.has_had_a_list() {
            repairs.prune(roads, &route.orders.stops);
        } else if route.orders.command == Command::Drive {
            return None;
        }
        let failed = failure.as_ref().filter(|failure| failure.revision >= route.orders.revision);
        let failed = failed.map(|Failure { road: [from, to], .. }| RoadName::new(from, to));
        let permit = Permit { route, roads, repairs, failed: failed.as_ref(), now };
        let at =
            Situation { profile: &self.profile, version: self.reception.version(), state, permit };
        self.reconciler.decide(standing, &at)
    }

    /// A vehicle at work may report only at nodes, and the state that ends its work may be lost.
    fn request_state(&mut self, online: bool, now: f64) -> Option<Message> {
        let is_wanted = self.reception.state().is_none_or(|state| {
            let is_at_work = state.driving || self.memory.standing.lane_ahead().is_some();
            is_at_work
                && !self.reception.has_fresh_state(now)
                && hindrance(state, &self.profile).is_none()
        });
        (online && is_wanted && self.state_requests.attempt(now)).then(|| {
            let id = format!("{STATE_REQUEST}.{}", self.reconciler.ids.fresh());
            Message::InstantAction { action_type: STATE_REQUEST, id }
        })
    }

    fn tell_planner(&mut self, roads: &Roads, now: f64, outputs: &mut Vec<Output>) {
        let confirmed = self.memory.standing.confirmed;
        let has_moved_on = self.told.confirmed.replace(confirmed) != Some(confirmed);
        let repeats = has_moved_on || is_due(self.told.at, REPORT_PERIOD, now);
        if repeats {
            self.told.at = Some(now);
            // Before the progress, so that the planner never sees the far node with the road still impeded.
            outputs.extend(self.memory.repairs.reports(roads).map(Output::Report));
        }
        if let Some(blockage) = &mut self.blockage {
            let (ahead, terms) = (self.memory.standing.lane_ahead(), &self.profile.obstacle_terms);
            outputs.extend(blockage.report(ahead, roads, terms, now).map(Output::Report));
        }
        if let Some(condition) = self.condition(now) {
            let is_new = self.told.condition.as_ref() != Some(&condition);
            if is_new {
                self.log(&condition);
                self.told.condition = Some(condition.clone());
            }
            outputs.extend((is_new || repeats).then_some(Output::Condition(condition)));
        }
        // Silence tells the planner that the vehicle is lost.
        let Some(state) = self.reception.state() else { return };
        let Ok(vehicle) = Whereabouts::of(state, &self.profile) else { return };
        if repeats && roads.has_had_a_list() {
            let Confirmed { revision, reached } = confirmed;
            let repair_spent = self.repair_spent(now).unwrap_or(0.0);
            outputs.push(Output::Progress(Progress {
                stamp: now,
                revision,
                reached,
                repair_spent,
            }));
        }
        // A standing vehicle is still where it was. A driving one is not.
        if self.told.pose.replace(vehicle.pose) != Some(vehicle.pose) || (repeats && !state.driving)
        {
            outputs.push(Output::Pose(vehicle.pose));
        }
    }

    fn repair_spent(&self, now: f64) -> Option<f64> {
        let (order, route) = (self.memory.standing.running_order()?, &self.route.as_ref()?.orders);
        let stop = order.stop_of(order.passed + 1).filter(|_| order.revision == route.revision)?;
        let planned = route.stops.get(stop)?.passage.repair_seconds()?;
        match order.base.get(order.passed + 1)?.repair?.stage {
            Stage::Running { since } => Some((now - since.max(route.issued)).clamp(0.0, planned)),
            Stage::Finished => Some(planned),
            Stage::Waiting | Stage::Failed => None,
        }
    }

    fn condition(&mut self, now: f64) -> Option<Condition> {
        let mut condition = if let Some(state) = self.reception.state() {
            self.unheard_since = None;
            let ahead = self.memory.standing.lane_ahead();
            hindrance(state, &self.profile)
                .or_else(|| self.blockage.as_ref()?.condition(ahead))
                .or_else(|| self.revisions.complaint())
                .or_else(|| self.reconciler.complaint())
                .unwrap_or_default()
        } else {
            let since = *self.unheard_since.get_or_insert(now);
            let topic = self.profile.address.topic("state");
            let silence =
                is_due(Some(since), GRACE, now).then(|| format!("nothing comes on {topic}"));
            let cause = self.reception.trouble().map(str::to_owned).or(silence)?;
            Condition::new(ConditionState::Disconnected, cause)
        };
        condition.failed_repair = (self.memory.failure.clone())
            .map(|Failure { at, road: [from, to], .. }| FailedRepair { at, from, to });
        Some(condition)
    }

    fn log(&self, condition: &Condition) {
        let name = &self.profile.name;
        if self.told.condition.as_ref().is_some_and(|told| told.message == condition.message) {
            return;
        }
        if condition.state == ConditionState::Ready {
            tracing::info!("{name} is ready");
        } else {
            tracing::warn!("{name} cannot drive: {}", condition.message);
        }
    }
}

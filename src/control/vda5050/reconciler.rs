//! Decides which order, update or cancel brings one vehicle in line with its route.

use super::hindrance::hindrance;
use super::incoming::State;
use super::memory::{Confirmed, Standing};
use super::order::{Order, Step, cancel_prefix};
use super::outgoing::{Message, Writer};
use super::permit::Permit;
use super::profile::Profile;
use super::repeat::Repeat;
use super::start::{self, Start};
use super::whereabouts::Whereabouts;
use crate::control::shared::timing::is_due;
use crate::model::condition::{Condition, ConditionState};
use crate::model::orders::Command;

/// Seconds after a refusal at which the order is given up for a new one.
const RETRY_DELAY: f64 = 5.0;
/// Metres that a vehicle may drive along an impeded road to the start of its route.
const LAST_METRE: f64 = 1.0;

/// All that a decision depends on.
pub(super) struct Situation<'a> {
    pub profile: &'a Profile,
    pub version: &'a str,
    pub state: &'a State,
    pub permit: Permit<'a>,
}

/// Ids that no earlier run of the adapter has used.
#[derive(Debug)]
pub(super) struct Ids {
    pub run: u64,
    pub count: u64,
}

impl Ids {
    pub fn fresh(&mut self) -> String {
        self.count += 1;
        format!("{:x}-{}", self.run, self.count)
    }
}

#[derive(Debug)]
struct RefusedOrder {
    cause: String,
    order_id: String,
    at: f64,
}

#[derive(Debug)]
pub(super) struct Reconciler {
    pub ids: Ids,
    orders: Repeat,
    cancels: Repeat,
    refusal: Option<RefusedOrder>,
    /// Why the last decision could not serve the route.
    impasse: Option<String>,
}

impl Reconciler {
    pub fn new(ids: Ids) -> Self {
        let (orders, cancels) = Default::default();
        Self { ids, orders, cancels, refusal: None, impasse: None }
    }

    /// What keeps an able vehicle from its route.
    pub fn complaint(&self) -> Option<Condition> {
        let refused = self.refusal.as_ref().map(|it| format!("it refused its order: {}", it.cause));
        let unheeded = [(&self.cancels, "confirm cancelOrder"), (&self.orders, "answer its order")]
            .into_iter()
            .find_map(|(sent, what)| sent.is_in_vain().then(|| format!("it does not {what}")));
        let cause = self.impasse.clone().or(refused).or(unheeded)?;
        Some(Condition::new(ConditionState::Refused, cause))
    }

    pub fn decide(&mut self, standing: &mut Standing, at: &Situation) -> Option<Message> {
        let now = at.permit.now;
        self.refusal.take_if(|refusal| is_due(Some(refusal.at), 2.0 * RETRY_DELAY, now));
        let decision = match standing.order.as_mut().filter(|order| !order.over) {
            Some(order) => self.carry_on(order, at),
            // Someone else's order, or one from before the state file was lost.
            None if !at.state.is_idle() => Ok(self.cancel(&at.state.order_id, at)),
            None => {
                (self.orders, self.cancels) = Default::default();
                self.set_off(standing, at)
            }
        };
        standing.confirm_order();
        self.impasse = decision.as_ref().err().cloned();
        decision.ok().flatten()
    }

    fn cancel(&mut self, order_id: &str, at: &Situation) -> Option<Message> {
        let prefix = cancel_prefix(order_id);
        let mut actions = at.state.action_states.iter();
        let is_stopping = actions.any(|it| it.id.starts_with(&prefix) && !it.status.has_ended());
        (at.state.takes_orders() && !is_stopping && self.cancels.attempt(at.permit.now)).then(
            || Message::InstantAction {
                action_type: "cancelOrder",
                id: prefix + &self.ids.fresh(),
            },
        )
    }

    fn carry_on(&mut self, order: &mut Order, at: &Situation) -> Result<Option<Message>, String> {
        let (permit, now) = (&at.permit, at.permit.now);
        self.note_refusal(order, at);
        let is_refused =
            |it: &RefusedOrder| it.order_id == order.id && is_due(Some(it.at), RETRY_DELAY, now);
        let is_given_up = order.cancelling || self.refusal.as_ref().is_some_and(is_refused);
        let route = &permit.route.orders;
        let offset = if order.revision == route.revision {
            Some(order.offset)
        } else {
            permit.offset_of(order, order.base.len() - 1)
        };
        let is_wanted = route.command == Command::Drive && !is_given_up;
        let Some(offset) = offset.filter(|&offset| is_wanted && permit.admits(order, offset))
        else {
            // Until the order is over, its progress counts against the old revision.
            order.cancelling = true;
            return Ok(self.cancel(&order.id, at));
        };
        (order.revision, order.offset) = (route.revision, offset);
        if order.unanswered.is_none() {
            self.orders = Repeat::default();
            Self::extend(order, at)?;
        }
        Ok(self.send(order, at))
    }

    fn note_refusal(&mut self, order: &Order, at: &Situation) {
        let is_known = self.refusal.as_ref().is_some_and(|known| known.order_id == order.id);
        if order.unanswered.is_none() {
            self.refusal = None;
        } else if !is_known && let Some(error) = order.refusal(at.state, self.orders.has_repeated())
        {
            let (cause, order_id) = (error.text(), order.id.clone());
            self.refusal = Some(RefusedOrder { cause, order_id, at: at.permit.now });
        }
    }

    fn send(&mut self, order: &Order, at: &Situation) -> Option<Message> {
        let message = order.unanswered.as_ref().filter(|_| at.state.takes_orders())?;
        self.orders.attempt(at.permit.now).then(|| Message::Order(message.clone()))
    }

    /// Releases more of the route, or changes the horizon.
    fn extend(order: &mut Order, at: &Situation) -> Result<(), String> {
        let (permit, stitch) = (&at.permit, order.base.len() - 1);
        // A vehicle that has finished its order may drop its action states when it takes an update.
        let may_lose_result = order.horizon.is_empty() && order.has_open_repair();
        let Some(stop) = order.stop_of(stitch) else { return Ok(()) };
        if may_lose_result || hindrance(at.state, at.profile).is_some() {
            return Ok(());
        }
        let (released, horizon) = steps_after(stop, &order.base[stitch].vertex, permit);
        if released.is_empty() && horizon.iter().map(|step| &step.vertex).eq(&order.horizon) {
            return Ok(());
        }
        let mut updated = Order { update_id: order.update_id + 1, ..order.clone() };
        updated.base.extend(released);
        updated.horizon = vertices(&horizon);
        updated.unanswered = Some(writer(&updated, at)?.update(stitch, &horizon)?);
        *order = updated;
        Ok(())
    }

    /// For a vehicle that stands with no order.
    fn set_off(
        &mut self,
        standing: &mut Standing,
        at: &Situation,
    ) -> Result<Option<Message>, String> {
        let (permit, revision) = (&at.permit, at.permit.route.orders.revision);
        if permit.route.orders.command != Command::Drive {
            standing.confirm(Confirmed { revision, reached: 0 });
            return Ok(None);
        }
        let start = locate(standing, at)?;
        if let Some(reached) = start.reached() {
            standing.confirm(Confirmed { revision, reached });
        }
        if hindrance(at.state, at.profile).is_some() {
            return Ok(None);
        }
        let (from, offset) = match start {
            Start::At { stop } => (permit.step_to(stop).vertex, -stop.cast_signed()),
            Start::Before { stop, edge } => (edge.from.clone(), 1 - stop.cast_signed()),
        };
        let mut base = vec![Step { vertex: from, repair: None }];
        if start.reached().is_none() {
            base.push(Step { repair: None, ..permit.step_to(0) });
            check_approach(&base, standing, at)?;
        }
        let (released, horizon) =
            steps_after(start.reached().unwrap_or(0), &base[base.len() - 1].vertex, permit);
        base.extend(released);
        if base.len() == 1 {
            return Ok(None);
        }
        let mut order = Order::new(self.ids.fresh(), revision, offset, base, vertices(&horizon));
        order.unanswered = Some(writer(&order, at)?.first(start, &horizon)?);
        Ok(self.send(standing.order.insert(order), at))
    }
}

/// The steps after a stop: those that may be released, and the rest.
fn steps_after(stop: usize, vertex: &str, permit: &Permit) -> (Vec<Step>, Vec<Step>) {
    let mut steps: Vec<_> = (stop + 1..permit.stops().len()).map(|it| permit.step_to(it)).collect();
    let horizon = steps.split_off(permit.legs_open_after(stop, vertex));
    (steps, horizon)
}

fn vertices(steps: &[Step]) -> Vec<String> {
    steps.iter().map(|step| step.vertex.clone()).collect()
}

fn writer<'a>(order: &'a Order, at: &'a Situation) -> Result<Writer<'a>, String> {
    let Situation { profile, version, state, .. } = *at;
    Ok(Writer {
        profile,
        version,
        vehicle: Whereabouts::of(state, profile)?,
        stops: at.permit.stops(),
        order,
    })
}

/// A route may pass a place twice, so the search starts from what the vehicle has reported.
fn locate<'a>(standing: &Standing, at: &Situation<'a>) -> Result<Start<'a>, String> {
    let (permit, vehicle) = (&at.permit, Whereabouts::of(at.state, at.profile)?);
    let stops = &permit.stops()[..permit.route.released];
    let find = |first| start::find(vehicle, stops, first, at.profile);
    let found = if standing.confirmed.revision == permit.route.orders.revision {
        find(standing.confirmed.reached)
    } else {
        let by_last_order = standing.order.as_ref().and_then(|order| {
            order.passed.checked_add_signed(-permit.offset_of(order, order.passed)?)
        });
        by_last_order.and_then(find).or_else(|| find(0))
    };
    found.ok_or_else(|| {
        let position = vehicle.pose.position;
        format!("it stands at ({:.1}, {:.1}), off its route", position.x, position.y)
    })
}

/// The planner has not judged the way to a route's start. Going back is safe: an impediment lies ahead.
fn check_approach(base: &[Step], standing: &Standing, at: &Situation) -> Result<(), String> {
    let (from, to) = (&base[0].vertex, &base[1].vertex);
    let goes_back =
        standing.order.as_ref().is_some_and(|last| last.base[last.passed].vertex == *to);
    let position = Whereabouts::of(at.state, at.profile)?.pose.position;
    let is_near = (at.permit.stops()[0].position - position).norm() <= LAST_METRE;
    if goes_back || is_near || !at.permit.roads.is_impeded(from, to) {
        return Ok(());
    }
    Err(format!("its route starts at {to:?}, beyond the impediment on its road"))
}

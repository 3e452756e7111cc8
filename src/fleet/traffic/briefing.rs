//! The missions' new revisions and ends, which wait until their vehicles have their orders.

use super::floor::Floor;
use super::release::whole_route;
use crate::fleet::dispatch::Dispatch;
use crate::fleet::missions::{Mission, MissionPlan, MissionState};
use crate::fleet::request::Ticket;
use crate::model::orders::Orders;

#[derive(Debug, Default)]
pub(super) struct Briefing {
    /// The convoys whose missions have a new plan, each with the request that it answers.
    revised: Vec<(String, Option<Ticket>)>,
    ended: Vec<(Mission, MissionState, Option<f64>)>,
}

impl Briefing {
    pub(super) fn is_empty(&self) -> bool {
        self.revised.is_empty() && self.ended.is_empty()
    }

    pub(super) fn has_news_of(&self, convoy: &str) -> bool {
        self.revised.iter().any(|(revised, _)| revised == convoy)
    }

    pub(super) fn revise(&mut self, convoy: &str, answers: Option<Ticket>) {
        self.revised.push((convoy.to_owned(), answers));
    }

    pub(super) fn end(
        &mut self,
        convoy: &str,
        state: MissionState,
        message: String,
        dispatch: &mut Dispatch,
    ) {
        let Some(mut mission) = dispatch.missions.remove(convoy) else { return };
        let arrival = (state == MissionState::Arrived).then_some(dispatch.now);
        (mission.message, mission.costs) = (message, None);
        mission.progress = arrival.map_or(mission.progress, |_| 1.0);
        self.ended.push((mission, state, arrival));
    }

    /// The topic of plans gets only what is released, and a caller the whole routes.
    pub(super) fn send(&mut self, floor: Option<&Floor>, revision: u64, dispatch: &mut Dispatch) {
        let now = dispatch.now;
        for (mut mission, state, arrival) in self.ended.drain(..) {
            mission.revision = revision;
            mission.crew.truncate(1);
            dispatch.outbox.plans.push(plan_of(&mission, floor, released, now));
            dispatch.missions.archive(&mission, state, arrival);
        }
        for (convoy, ticket) in self.revised.drain(..) {
            let Some(mission) = dispatch.missions.edit(&convoy) else { continue };
            mission.revision = revision;
            dispatch.outbox.plans.push(plan_of(mission, floor, released, now));
            let answer =
                ticket.map(|ticket| (ticket, Ok(plan_of(mission, floor, whole_route, now))));
            dispatch.outbox.answers.extend(answer);
        }
    }
}

fn released(floor: &Floor, vehicle: usize) -> Option<Orders> {
    floor.occupants[vehicle].orders.clone()
}

fn plan_of(
    mission: &Mission,
    floor: Option<&Floor>,
    orders: fn(&Floor, usize) -> Option<Orders>,
    now: f64,
) -> MissionPlan {
    let orders = |name: &String| floor.and_then(|floor| orders(floor, floor.number_of(name)?));
    mission.plan(now, mission.crew.iter().filter_map(orders).collect())
}

//! Service calls, from their arrival until their answers may be sent.

use std::collections::HashMap;

use r2r::assisted_planner::srv::PlanAssisted;
use r2r::{ServiceRequest, WrappedServiceTypeSupport};

use super::messages::response;
use crate::fleet::{MissionPlan, Refusal, Ticket};
use crate::ros::runtime::respond;

pub(super) type PlanCall = ServiceRequest<PlanAssisted::Service>;

#[derive(Default)]
pub(super) struct Calls {
    searching: HashMap<Ticket, PlanCall>,
    /// Each sends one answer.
    answered: Vec<Box<dyn FnOnce() + Send>>,
}

impl Calls {
    pub(super) fn any_is_searching(&self) -> bool {
        !self.searching.is_empty()
    }

    pub(super) fn await_plan(&mut self, ticket: Ticket, call: PlanCall) {
        self.searching.insert(ticket, call);
    }

    pub(super) fn answer_plan(
        &mut self,
        ticket: Ticket,
        answer: Result<MissionPlan, Refusal>,
        frame: &str,
    ) {
        if let Some(call) = self.searching.remove(&ticket) {
            self.answer(call, response(answer, frame));
        }
    }

    /// The answer waits for [`Self::send`], so that what it tells of can be stored first.
    pub(super) fn answer<S>(&mut self, call: ServiceRequest<S>, response: S::Response)
    where
        S: WrappedServiceTypeSupport<Request: Send, Response: Send> + Clone + 'static,
    {
        self.answered.push(Box::new(move || respond(call, response)));
    }

    pub(super) fn send(&mut self) {
        self.answered.drain(..).for_each(|send| send());
    }
}

//! Requests that wait for the next search.

use std::collections::BTreeMap;

use crate::fleet::dispatch::Dispatch;
use crate::fleet::intake::Admitted;
use crate::fleet::request::{Refusal, Ticket};
use crate::fleet::traffic::floor::Floor;
use crate::model::VertexId;

#[derive(Debug, Default)]
pub(crate) struct Requests(BTreeMap<Ticket, Admitted>);

impl Requests {
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (Ticket, &Admitted)> {
        self.0.iter().map(|(&ticket, request)| (ticket, request))
    }

    pub(crate) fn insert(&mut self, ticket: Ticket, request: Admitted) {
        self.0.insert(ticket, request);
    }

    pub(crate) fn take(&mut self, ticket: Ticket) -> Option<Admitted> {
        self.0.remove(&ticket)
    }

    /// By vehicle, the goal of its oldest request.
    pub(crate) fn goals(&self, floor: &Floor) -> Vec<Option<VertexId>> {
        let mut goals = vec![None; floor.occupants.len()];
        for Admitted { task, .. } in self.0.values().rev() {
            if let Some(vehicle) = floor.number_of(&task.convoy.name) {
                goals[vehicle] = floor.graph().lookup(&task.goal);
            }
        }
        goals
    }

    /// Refuses those for which `why` has a reason, and returns their convoys.
    pub(crate) fn refuse(
        &mut self,
        why: impl Fn(&Admitted) -> Option<Refusal>,
        dispatch: &mut Dispatch,
    ) -> Vec<String> {
        let mut convoys = Vec::new();
        self.0.retain(|&ticket, request| {
            let Some(refusal) = why(request) else { return true };
            convoys.push(request.task.convoy.name.clone());
            dispatch.outbox.answers.push((ticket, Err(refusal)));
            false
        });
        convoys
    }

    pub(crate) fn shift(&mut self, seconds: f64) {
        self.0.values_mut().for_each(|request| request.task.shift(seconds));
    }
}

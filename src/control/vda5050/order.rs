//! The order that a vehicle was sent last, and what its states say of it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::incoming::{ActionStatus, OperatingMode, State, VehicleError};
use super::repairs::FinishedRepairs;

/// A node of an order, and the edge that ends at it. Step n has the `sequenceId`s 2n and 2n - 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Step {
    /// For a start in mid-lane, the vertex at which that lane begins.
    pub vertex: String,
    pub repair: Option<RepairAction>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct RepairAction {
    /// The stamp of its impediment.
    pub reported: f64,
    pub stage: Stage,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Stage {
    Waiting,
    Running { since: f64 },
    Finished,
    Failed,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Order {
    pub id: String,
    pub update_id: u32,
    /// The revision of the route that it was last found to lie on.
    pub revision: u64,
    /// Step number `offset` is that route's first stop.
    pub offset: isize,
    /// All that any message has released, whether or not the vehicle has answered.
    pub base: Vec<Step>,
    /// The vertices after that.
    pub horizon: Vec<String>,
    /// The last step that the vehicle has reported.
    pub passed: usize,
    /// The last message, until a state shows its ids.
    pub unanswered: Option<Value>,
    /// Some state has shown its id.
    pub accepted: bool,
    /// A cancel has been sent, so it can only end.
    pub cancelling: bool,
    /// The vehicle will drive no more of it.
    pub over: bool,
}

/// The start of the `actionId` of every cancel for this order.
pub(super) fn cancel_prefix(order_id: &str) -> String {
    format!("cancel.{order_id}.")
}

pub(super) fn repair_action_id(order_id: &str, step: usize) -> String {
    format!("repair.{order_id}.{step}")
}

impl Order {
    pub fn new(
        id: String,
        revision: u64,
        offset: isize,
        base: Vec<Step>,
        horizon: Vec<String>,
    ) -> Self {
        Self { id, revision, offset, base, horizon, ..Self::default() }
    }

    /// Whether one from a file can be followed without a panic.
    pub fn is_sound(&self) -> bool {
        self.passed < self.base.len()
            && self.offset.unsigned_abs() < 1 << 30
            && self.unanswered.as_ref().is_none_or(Value::is_object)
    }

    /// The route's stop that a step is; `None` for one before the route's start.
    pub fn stop_of(&self, step: usize) -> Option<usize> {
        step.checked_add_signed(-self.offset)
    }

    /// The ends of the edge that leads to a step.
    pub fn lane_to(&self, step: usize) -> Option<[&str; 2]> {
        Some([&self.base.get(step.checked_sub(1)?)?.vertex, &self.base.get(step)?.vertex])
    }

    pub fn has_open_repair(&self) -> bool {
        let mut repairs = self.base[self.passed + 1..].iter().filter_map(|step| step.repair);
        repairs.any(|repair| matches!(repair.stage, Stage::Waiting | Stage::Running { .. }))
    }

    /// Takes in a state. `at` is no later than what is new in it. Returns the road of a failed repair.
    pub fn follow(
        &mut self,
        state: &State,
        repairs: &mut FinishedRepairs,
        at: f64,
    ) -> Option<[String; 2]> {
        if self.over {
            return None;
        }
        let mut failed = None;
        if state.order_id == self.id {
            self.accepted = true;
            if state.order_update_id == self.update_id {
                self.unanswered = None;
            }
            let before = self.passed;
            self.passed = self.passed.max(self.step_reported(state).unwrap_or(0));
            failed = self.follow_actions(state, repairs, at);
            for step in before + 1..=self.passed {
                let has_finished =
                    self.base[step].repair.is_some_and(|it| it.stage == Stage::Finished);
                if let Some(lane) = self.lane_to(step).filter(|_| has_finished) {
                    repairs.cross(lane, at);
                }
            }
        }
        self.over = self.has_ended(state);
        if self.over {
            self.unanswered = None;
        }
        failed
    }

    /// A vehicle that has just taken an order may still show the last node of the one before.
    fn step_reported(&self, state: &State) -> Option<usize> {
        let sequence = state.last_node_sequence_id;
        let is_behind = state.node_states.iter().all(|node| node.sequence_id > sequence);
        let is_ours = self.base.get(sequence / 2)?.vertex == state.last_node_id;
        (is_behind && is_ours).then_some(sequence / 2)
    }

    fn follow_actions(
        &mut self,
        state: &State,
        repairs: &mut FinishedRepairs,
        at: f64,
    ) -> Option<[String; 2]> {
        let mut failed = None;
        for step in 1..self.base.len() {
            let Some(RepairAction { reported, stage: known }) = self.base[step].repair else {
                continue;
            };
            let Some(action) = state.action(&repair_action_id(&self.id, step)) else { continue };
            let lane = self.lane_to(step)?;
            let next = match (known, action.status) {
                (Stage::Finished | Stage::Failed, _) => continue,
                (_, ActionStatus::Finished) => {
                    let at = if let Stage::Running { since } = known { at.max(since) } else { at };
                    repairs.finish(lane, reported, at);
                    Stage::Finished
                }
                (_, ActionStatus::Failed) => {
                    // Cancelling or wiping an order fails its actions too.
                    let was_wiped = state.node_states.is_empty() && self.passed < step;
                    if !self.cancelling && !was_wiped {
                        failed = Some(lane.map(str::to_owned));
                    }
                    Stage::Failed
                }
                (Stage::Waiting, ActionStatus::Running) => Stage::Running { since: at },
                _ => continue,
            };
            self.base[step].repair = Some(RepairAction { reported, stage: next });
        }
        failed
    }

    fn has_ended(&self, state: &State) -> bool {
        if state.operating_mode == OperatingMode::Manual {
            return true;
        }
        if self.accepted && state.order_id != self.id {
            // The vehicle has restarted, so no update can continue the order.
            return true;
        }
        // While a message may be on its way, only the answer to a later one shows that it is not.
        state.is_idle() && (self.unanswered.is_none() || self.cancel_is_answered(state))
    }

    fn cancel_is_answered(&self, state: &State) -> bool {
        let prefix = cancel_prefix(&self.id);
        let actions = state.action_states.iter().map(|action| action.id.as_str());
        let errors = state.errors.iter().filter(|error| error.name == "noOrderToCancel");
        let mut named = actions.chain(errors.filter_map(|error| error.reference("actionId")));
        self.cancelling && named.any(|id| id.starts_with(&prefix))
    }

    /// The error with which the unanswered message was refused. Such errors stay until an order is
    /// taken, so one that names no order counts only once the message has had its chance.
    pub fn refusal<'a>(&self, state: &'a State, was_repeated: bool) -> Option<&'a VehicleError> {
        self.unanswered.as_ref()?;
        let update = self.update_id.to_string();
        state.errors.iter().filter(|error| error.is_refusal()).rfind(|error| {
            error.reference("orderId").map_or(was_repeated, |id| id == self.id)
                && error.reference("orderUpdateId").is_none_or(|id| id == update)
        })
    }
}

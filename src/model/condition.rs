//! What a controller says of its vehicle's ability to drive.

/// The states of `VehicleCondition`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ConditionState {
    #[default]
    Ready,
    Blocked,
    Paused,
    Manual,
    Fault,
    Refused,
    Disconnected,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FailedRepair {
    /// Each new value counts as one failure.
    pub at: f64,
    pub from: String,
    pub to: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Condition {
    pub state: ConditionState,
    /// The cause, as a sentence. May be empty.
    pub message: String,
    /// The last one, however long ago.
    pub failed_repair: Option<FailedRepair>,
}

impl Condition {
    pub(crate) fn new(state: ConditionState, message: impl Into<String>) -> Self {
        Self { state, message: message.into(), failed_repair: None }
    }
}

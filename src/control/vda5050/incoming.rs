//! The messages that a vehicle sends, as far as they are used.

use nalgebra::Point2;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};

use super::address::Address;
use crate::model::layout::Pose;

pub(crate) const MAX_MESSAGE_BYTES: usize = 1 << 20;
/// The `actionType` that asks for a state, and the start of its `actionId`.
pub(super) const STATE_REQUEST: &str = "stateRequest";
/// The `errorType`s with which a vehicle refuses an order.
const REFUSALS: [&str; 4] = ["validationError", "orderError", "orderUpdateError", "noRouteError"];

/// Why a message is refused.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum BadMessage {
    #[error("it has more than {MAX_MESSAGE_BYTES} bytes")]
    Oversized,
    #[error("it is malformed: {0}")]
    Malformed(String),
    #[error("it speaks VDA 5050 {0}, but only 2.0 and 2.1 are supported")]
    Version(String),
    #[error("its header names another vehicle, {0}")]
    OtherVehicle(String),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Header {
    #[serde(rename = "headerId")]
    pub id: u64,
    pub timestamp: String,
    pub version: String,
    manufacturer: String,
    serial_number: String,
}

pub(super) fn parse<T: DeserializeOwned>(
    payload: &[u8],
    address: &Address,
) -> Result<(Header, T), BadMessage> {
    if payload.len() > MAX_MESSAGE_BYTES {
        return Err(BadMessage::Oversized);
    }
    let header: Header = from_json(payload)?;
    let Header { version, manufacturer, serial_number, .. } = &header;
    if version.split('.').next() != Some("2") || version.len() > 20 {
        return Err(BadMessage::Version(printable(version)));
    }
    if (manufacturer, serial_number) != (&address.manufacturer, &address.serial_number) {
        let named = printable(&format!("{manufacturer}/{serial_number}"));
        return Err(BadMessage::OtherVehicle(named));
    }
    Ok((header, from_json(payload)?))
}

fn from_json<T: DeserializeOwned>(payload: &[u8]) -> Result<T, BadMessage> {
    serde_json::from_slice(payload).map_err(|e| BadMessage::Malformed(printable(&e.to_string())))
}

/// A vehicle's text for a log or a status: on one line, cut short, and with no NUL for ROS.
pub(super) fn printable(text: &str) -> String {
    text.chars().take(200).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Some vehicles write null for an optional field.
fn or_default<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    from: D,
) -> Result<T, D::Error> {
    Ok(Option::deserialize(from)?.unwrap_or_default())
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Connection {
    pub connection_state: ConnectionState,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum ConnectionState {
    Online,
    Offline,
    ConnectionBroken,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Visualization {
    pub agv_position: Option<Position>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Position {
    x: f64,
    y: f64,
    theta: f64,
    pub map_id: String,
    #[serde(rename = "positionInitialized")]
    pub is_initialized: bool,
}

impl Position {
    pub fn pose(&self) -> Pose {
        Pose { position: Point2::new(self.x, self.y), heading: self.theta }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct State {
    pub order_id: String,
    pub order_update_id: u32,
    pub last_node_id: String,
    pub last_node_sequence_id: usize,
    pub node_states: Vec<NodeState>,
    pub agv_position: Option<Position>,
    pub driving: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub paused: bool,
    pub action_states: Vec<ActionState>,
    pub operating_mode: OperatingMode,
    pub errors: Vec<VehicleError>,
    #[serde(rename = "safetyState")]
    pub safety: Safety,
}

impl State {
    /// Whether it stands, with nothing left to do.
    pub fn is_idle(&self) -> bool {
        let is_at_work = |action: &ActionState| {
            // The very state that answers a request may show it as running.
            !action.status.has_ended() && !action.id.starts_with(STATE_REQUEST)
        };
        self.node_states.is_empty() && !self.driving && !self.action_states.iter().any(is_at_work)
    }

    pub fn action(&self, id: &str) -> Option<&ActionState> {
        self.action_states.iter().find(|action| action.id == id)
    }

    pub fn takes_orders(&self) -> bool {
        matches!(self.operating_mode, OperatingMode::Automatic | OperatingMode::SemiAutomatic)
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct NodeState {
    pub sequence_id: usize,
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct ActionState {
    #[serde(rename = "actionId")]
    pub id: String,
    #[serde(rename = "actionStatus")]
    pub status: ActionStatus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum ActionStatus {
    Waiting,
    Initializing,
    Running,
    Paused,
    Finished,
    Failed,
}

impl ActionStatus {
    pub fn has_ended(self) -> bool {
        matches!(self, Self::Finished | Self::Failed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum OperatingMode {
    Automatic,
    SemiAutomatic,
    Manual,
    Service,
    TeachIn,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Safety {
    pub e_stop: String,
    pub field_violation: bool,
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct VehicleError {
    #[serde(rename = "errorType")]
    pub name: String,
    #[serde(rename = "errorLevel")]
    level: String,
    #[serde(rename = "errorDescription", default, deserialize_with = "or_default")]
    description: String,
    #[serde(rename = "errorReferences", default, deserialize_with = "or_default")]
    references: Vec<Reference>,
}

#[derive(Clone, Debug, Deserialize)]
struct Reference {
    #[serde(rename = "referenceKey")]
    key: String,
    #[serde(rename = "referenceValue")]
    value: String,
}

impl VehicleError {
    /// A level that the standard does not know counts as the worse one.
    pub fn is_fatal(&self) -> bool {
        self.level != "WARNING"
    }

    pub fn is_refusal(&self) -> bool {
        REFUSALS.contains(&self.name.as_str())
            && self.reference("topic").is_none_or(|topic| topic.ends_with("order"))
    }

    pub fn reference(&self, key: &str) -> Option<&str> {
        self.references.iter().find(|it| it.key == key).map(|it| it.value.as_str())
    }

    pub fn text(&self) -> String {
        let colon = if self.description.is_empty() { "" } else { ": " };
        printable(&format!("{}{colon}{}", self.name, self.description))
    }
}

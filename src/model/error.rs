//! Why a graph or a problem is refused, and the checks that say so.

use super::Time;

const MAX_NAME_BYTES: usize = 1024;

/// Why a graph or a problem is refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message shows what its fields mean")]
pub enum ModelError {
    #[error("unknown vertex {id:?}{}", did_you_mean(.hint.as_deref()))]
    #[non_exhaustive]
    UnknownVertex { id: String, hint: Option<String> },
    #[error("several vertices are named {name:?}; give one of their ids, such as {ids:?}")]
    #[non_exhaustive]
    AmbiguousName { name: String, ids: Vec<String> },
    #[error("vertex {0:?} is defined twice")]
    DuplicateVertex(String),
    #[error("two vehicles are named {0:?}")]
    DuplicateVehicle(String),
    #[error("the road between {0:?} and {1:?} has two impediments; give it one")]
    DuplicateImpediment(String, String),
    #[error("no lane joins {0:?} and {1:?}")]
    NoSuchRoad(String, String),
    #[error("{field} is {value}, but a time must be from 0 to {} seconds", Time::MAX_SECONDS)]
    #[non_exhaustive]
    InvalidTime { field: &'static str, value: f64 },
    #[error("{field} is {value}, but must be {expected}")]
    #[non_exhaustive]
    InvalidNumber { field: &'static str, value: f64, expected: &'static str },
    #[error("{field} {name:?} {fault}")]
    #[non_exhaustive]
    InvalidName { field: &'static str, name: String, fault: &'static str },
    #[error("a vertex handle belongs to another graph")]
    ForeignVertex,
    #[error("the graph has no vertices")]
    EmptyGraph,
}

fn did_you_mean(hint: Option<&str>) -> String {
    hint.map(|hint| format!("; did you mean {hint:?}?")).unwrap_or_default()
}

impl ModelError {
    pub(crate) fn check_time(field: &'static str, value: f64) -> Result<(), Self> {
        if (0.0..=Time::MAX_SECONDS).contains(&value) {
            return Ok(());
        }
        Err(Self::InvalidTime { field, value })
    }

    pub(crate) fn check_speed(field: &'static str, value: f64) -> Result<(), Self> {
        Self::check_range(field, value, 1e-6..=f64::MAX, "a speed above 0, in metres per second")
    }

    pub(crate) fn check_range(
        field: &'static str,
        value: f64,
        range: std::ops::RangeInclusive<f64>,
        expected: &'static str,
    ) -> Result<(), Self> {
        if range.contains(&value) {
            return Ok(());
        }
        Err(Self::InvalidNumber { field, value, expected })
    }

    /// Names end up in ROS strings, XML and terminals, none of which can carry control characters.
    pub(crate) fn check_name(field: &'static str, name: &str) -> Result<(), Self> {
        let fault = if name.is_empty() {
            "is empty"
        } else if name.len() > MAX_NAME_BYTES {
            "is longer than 1024 bytes"
        } else if name.chars().any(char::is_control) {
            "contains a control character"
        } else {
            return Ok(());
        };
        Err(Self::InvalidName { field, name: name.chars().take(80).collect(), fault })
    }
}

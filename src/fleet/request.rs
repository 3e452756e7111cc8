//! What a caller asks for, and why it may be refused.

use nalgebra::Point2;

use crate::model::ModelError;
use crate::solver::{SolveError, Solver};

/// Pairs a request with its answer, and a search with its result.
pub(crate) type Ticket = u64;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pose {
    pub frame: String,
    pub position: Point2<f64>,
    /// Radians anticlockwise from the x axis.
    pub yaw: f64,
    /// `None` for the moment of receipt.
    pub stamp: Option<f64>,
    /// Why it could not be brought into the graph's frame.
    pub frame_fault: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Location {
    Vertex(String),
    Pose {
        pose: Pose,
        level: Option<String>,
    },
    /// Where the vehicle is now.
    #[default]
    Current,
}

/// A vehicle of a request. What is left out comes from the settings.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct VehicleRequest {
    pub name: Option<String>,
    pub start: Location,
    pub speed: Option<f64>,
    /// Seconds after the request.
    pub available_at: f64,
    pub repairs: Option<Vec<String>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Request {
    pub convoy: VehicleRequest,
    pub goal: Location,
    /// With none, the idle configured ones are offered.
    pub service_vehicles: Vec<VehicleRequest>,
    pub unassisted: bool,
    /// `None` for 1.
    pub service_weight: Option<f64>,
    pub time_limit: Option<f64>,
    pub solver: Option<Solver>,
    pub dry_run: bool,
}

/// The result codes of `PlanAssisted` and `ReportImpediment` that refuse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    NoGraph,
    UnknownVertex,
    Unreachable,
    InvalidTime,
    InvalidRequest,
    OffGraph,
    WrongFrame,
    StalePose,
    VehicleBusy,
    LimitExceeded,
    SearchStopped,
    Internal,
    NoSuchRoad,
    HindersNobody,
}

/// Why a request or a report is refused, or why a mission holds.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Refusal {
    pub cause: Cause,
    pub message: String,
}

impl Cause {
    pub(crate) fn because(self, message: impl Into<String>) -> Refusal {
        Refusal { cause: self, message: message.into() }
    }
}

impl Refusal {
    /// Says which vehicle or field the refusal is about.
    pub(super) fn about(self, subject: &str) -> Self {
        self.cause.because(format!("{subject}: {}", self.message))
    }
}

impl From<ModelError> for Refusal {
    fn from(error: ModelError) -> Self {
        let cause = match error {
            ModelError::UnknownVertex { .. } | ModelError::AmbiguousName { .. } => {
                Cause::UnknownVertex
            }
            ModelError::NoSuchRoad(..) => Cause::NoSuchRoad,
            ModelError::InvalidTime { .. } => Cause::InvalidTime,
            _ => Cause::InvalidRequest,
        };
        cause.because(error.to_string())
    }
}

impl From<SolveError> for Refusal {
    fn from(error: SolveError) -> Self {
        let cause = match error {
            SolveError::Unreachable { .. }
            | SolveError::TooClose { .. }
            | SolveError::Deadlock { .. } => Cause::Unreachable,
            SolveError::Stopped | SolveError::NotFound { .. } => Cause::SearchStopped,
            SolveError::Invalid(_) => Cause::Internal,
        };
        cause.because(error.to_string())
    }
}

pub(super) fn check_limit(what: &str, count: usize, limit: usize) -> Result<(), Refusal> {
    if count <= limit {
        return Ok(());
    }
    Err(Cause::LimitExceeded
        .because(format!("that makes {count} {what}, and the limit is {limit}")))
}

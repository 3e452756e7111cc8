//! The ways a command fails, and their exit statuses.

use std::process::ExitCode;

use assisted_planner::formats::FormatError;
use assisted_planner::model::ModelError;
use assisted_planner::solver::SolveError;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("no plan: {0}")]
    NoPlan(String),
    #[error("error: {0}")]
    BadInput(String),
}

impl Failure {
    pub fn status(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::NoPlan(_) => 1,
            Self::BadInput(_) => 2,
        })
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        Self::NoPlan(error.to_string())
    }
}

impl From<FormatError> for Failure {
    fn from(error: FormatError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl From<ModelError> for Failure {
    fn from(error: ModelError) -> Self {
        Self::BadInput(error.to_string())
    }
}

//! Why a node cannot run.

#[derive(Debug, thiserror::Error)]
pub(crate) enum NodeError {
    /// A bad argument, parameter or file: exit status 2.
    #[error("{0}")]
    BadInput(String),
    #[error("cannot open {name:?}: {source}")]
    Endpoint { name: String, source: r2r::Error },
    #[error("ROS 2 failed: {0}")]
    Ros(#[from] r2r::Error),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

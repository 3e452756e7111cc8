//! How a search is run.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Which search to run. All are exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// The fastest there is.
    #[default]
    Auto,
    /// The paper's best-first labelling, with its heuristic and upper-bound filter.
    GplaStar,
    /// The paper's plain labelling.
    Gpla,
}

impl Solver {
    /// Every solver.
    pub const ALL: &[Self] = &[Self::Auto, Self::GplaStar, Self::Gpla];

    /// The name that users type.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::GplaStar => "gpla-star",
            Self::Gpla => "gpla",
        }
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that is not a [`Solver`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown solver {0:?}; use auto, gpla-star or gpla")]
pub struct UnknownSolver(String);

impl FromStr for Solver {
    type Err = UnknownSolver;

    fn from_str(name: &str) -> Result<Self, UnknownSolver> {
        let found = Self::ALL.iter().find(|solver| solver.name() == name);
        found.copied().ok_or_else(|| UnknownSolver(name.to_owned()))
    }
}

/// Stops a search from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Makes the search return its best plan so far.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The search to run and its limits. At a limit it returns its best plan and a proven bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// [`Solver::Auto`] by default.
    pub solver: Solver,
    /// Wall-clock time, set-up included; 1 s by default.
    pub time_limit: Duration,
    /// Bytes for labels and distance tables; 256 MB by default.
    pub memory_limit: usize,
    /// Stops the search early.
    pub cancel: Cancel,
    /// Whether a long search may use a second thread. Callers that fill the cores turn it off.
    pub(crate) second_thread: bool,
    /// A limit in steps, which unlike the clock gives the same result every run.
    pub(crate) work_limit: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            solver: Solver::Auto,
            time_limit: Duration::from_secs(1),
            memory_limit: 256_000_000,
            cancel: Cancel::default(),
            second_thread: true,
            work_limit: u64::MAX,
        }
    }
}

//! Why there is no plan.

use crate::model::Violation;

/// Why there is no plan.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Proven: no plan exists.
    #[error("the convoy cannot reach {goal:?} from {start:?}: {}", cause(.closed_roads))]
    #[non_exhaustive]
    Unreachable {
        /// The convoy's start.
        start: String,
        /// Its goal.
        goal: String,
        /// The ends of the roads that cut the goal off; none when no lane leads there at all.
        closed_roads: Vec<(String, String)>,
    },
    /// A limit or a cancellation came before any plan was found. One may exist.
    #[error("the search was stopped before it found a plan; allow it more time or memory")]
    Stopped,
    /// The search made a plan that breaks the rules: a bug in this library.
    #[error("internal error, please report it: the plan failed its replay ({0})")]
    Invalid(#[from] Violation),
}

fn cause(closed_roads: &[(String, String)]) -> String {
    const NAMED: usize = 10;
    if closed_roads.is_empty() {
        return "no lane that it may use leads there".to_owned();
    }
    let names: Vec<_> =
        closed_roads.iter().take(NAMED).map(|(a, b)| format!("{a} - {b}")).collect();
    let more = match closed_roads.len().saturating_sub(NAMED) {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    format!("it is cut off by closed roads that no vehicle can clear: {}{more}", names.join(", "))
}

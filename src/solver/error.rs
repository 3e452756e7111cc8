//! Why there is no plan.

use crate::model::Violation;

/// Why there is no plan.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Proven: no plan exists.
    #[error("the convoy cannot reach {goal:?} from {start:?}: {}", cause(.closed_roads, .one_way_lanes, .barred_lanes))]
    #[non_exhaustive]
    Unreachable {
        /// The convoy's start.
        start: String,
        /// Its goal.
        goal: String,
        /// The ends of the roads that cut the goal off; none when no lane leads there at all.
        closed_roads: Vec<(String, String)>,
        /// When no lane leads there: the one-way lanes, each from and to, that point against it
        /// on the way with the fewest such faults.
        one_way_lanes: Vec<(String, String)>,
        /// Likewise the lanes that are barred to it.
        barred_lanes: Vec<(String, String)>,
    },
    /// A limit or a cancellation came before any plan was found. One may exist.
    #[error("the search was stopped before it found a plan; allow it more time or memory")]
    Stopped,
    /// The search made a plan that breaks the rules: a bug in this library.
    #[error("internal error, please report it: the plan failed its replay ({0})")]
    Invalid(#[from] Violation),
}

fn cause(
    closed_roads: &[(String, String)],
    one_way_lanes: &[(String, String)],
    barred_lanes: &[(String, String)],
) -> String {
    if !closed_roads.is_empty() {
        let roads = some_of(closed_roads, "-");
        return format!("it is cut off by closed roads that no vehicle can clear: {roads}");
    }
    let mut causes = vec!["no lane that it may use leads there".to_owned()];
    if !one_way_lanes.is_empty() {
        causes
            .push(format!("one-way, and pointing the other way: {}", some_of(one_way_lanes, "->")));
    }
    if !barred_lanes.is_empty() {
        causes.push(format!("barred to the convoy: {}", some_of(barred_lanes, "-")));
    }
    causes.join("; ")
}

fn some_of(roads: &[(String, String)], joint: &str) -> String {
    const NAMED: usize = 10;
    let names: Vec<_> = roads.iter().take(NAMED).map(|(a, b)| format!("{a} {joint} {b}")).collect();
    match roads.len().saturating_sub(NAMED) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

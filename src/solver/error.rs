//! Why there is no plan.

use crate::model::Violation;

/// Why there is no plan.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Proven: no plan exists.
    #[error("{} cannot reach {goal:?} from {start:?}: {}", .convoy.as_deref().unwrap_or("the convoy"), cause(.closed_roads, .one_way_lanes, .barred_lanes))]
    #[non_exhaustive]
    Unreachable {
        /// The convoy's name, where there are several.
        convoy: Option<Box<str>>,
        /// The convoy's start.
        start: String,
        /// Its goal.
        goal: String,
        /// The ends of the roads that cut the goal off; none when no lane leads there at all.
        closed_roads: Vec<(String, String)>,
        /// When no lane leads there: the one-way lanes, each from and to, that point against it
        /// on the way with the fewest such faults.
        one_way_lanes: Box<[(String, String)]>,
        /// Likewise the lanes that are barred to it.
        barred_lanes: Box<[(String, String)]>,
    },
    /// Proven: no plan exists, because two starts or two goals cannot be occupied at once.
    #[error("the {ends} of {} and {}, {:?} and {:?}, are {fault}", .vehicles[0], .vehicles[1], .vertices[0], .vertices[1])]
    #[non_exhaustive]
    TooClose {
        /// `starts` or `goals`.
        ends: &'static str,
        /// The names of the two vehicles.
        vehicles: Box<[String; 2]>,
        /// The ids of their vertices.
        vertices: Box<[String; 2]>,
        /// The rule of single file that they break.
        fault: String,
    },
    /// Proven: no plan exists, because some vehicles cannot get past each other.
    #[error("none exists: {} block each other at {place:?}, whatever they do", listed(.vehicles))]
    #[non_exhaustive]
    Deadlock {
        /// Their names.
        vehicles: Vec<String>,
        /// The id of a vertex at which one is in another's way.
        place: String,
    },
    /// A limit came while some vehicles still blocked each other. A plan may exist.
    #[error("none was found within the limits, though one may exist: {} got stuck at {place:?}; allow the search more time, or add a siding there", listed(.vehicles))]
    #[non_exhaustive]
    NotFound {
        /// Their names; first the one that did not arrive.
        vehicles: Vec<String>,
        /// The id of the vertex at which it was stopped.
        place: String,
    },
    /// A limit or a cancellation came before any plan was found. One may exist.
    #[error("the search was stopped before it found a plan; allow it more time or memory")]
    Stopped,
    /// The search made a plan that breaks the rules: a bug in this library.
    #[error("internal error, please report it: the plan failed its replay ({0})")]
    Invalid(#[from] Violation),
}

impl SolveError {
    /// Whether it is proven that no plan exists, rather than that none was found.
    pub fn is_proven(&self) -> bool {
        matches!(self, Self::Unreachable { .. } | Self::TooClose { .. } | Self::Deadlock { .. })
    }
}

fn listed(names: &[String]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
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

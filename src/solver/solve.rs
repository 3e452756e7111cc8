//! Chooses the search for a problem.

use super::{Options, SolveError, one_convoy, traffic};
use crate::model::{Plan, Problem};

/// Finds the cheapest plan, or the best one within the limits and a proven lower bound.
///
/// ```
/// use assisted_planner::model::{Edge, GraphBuilder, Impediment, Problem, Status, Vehicle, Vertex};
/// use assisted_planner::solver::{Options, solve};
///
/// let mut graph = GraphBuilder::new();
/// let dock = graph.add_vertex(Vertex::new("dock", 0.0, 0.0))?;
/// let bay = graph.add_vertex(Vertex::new("bay", 3.0, 0.0))?;
/// graph.add_edge(Edge::new(dock, bay))?;
///
/// let mut problem = Problem::new(graph.build()?, Vehicle::convoy(dock), bay)?;
/// problem.add_impediment(Impediment::new(dock, bay, 30.0, 1.0))?;
/// problem.add_service_vehicle(Vehicle::service("sweeper", bay))?;
///
/// let plan = solve(&problem, &Options::default())?;
/// assert_eq!(plan.status, Status::Optimal);
/// // The sweeper works for 3 s. The convoy waits for it, then drives for 6 s.
/// assert_eq!(plan.cost.seconds(), 12.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// When no plan exists, or none was found within the limits.
pub fn solve(problem: &Problem, options: &Options) -> Result<Plan, SolveError> {
    if problem.shares_the_site() {
        traffic::solve(problem, options)
    } else {
        one_convoy::solve(problem, options)
    }
}

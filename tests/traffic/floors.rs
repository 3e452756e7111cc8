//! Problems drawn as text.

use std::collections::HashMap;

use assisted_planner::model::{
    Edge, GraphBuilder, Impediment, Plan, Problem, Status, Traffic, Vehicle, Vertex,
};
use assisted_planner::solver::{Options, SolveError, solve};

/// A single-file problem on one-metre cells, named `COLUMN_ROW`. `#` is a wall, `A` to `P` are
/// convoys at 1 m/s with their goals `a` to `p`, `S` is a sweeper at 1 m/s, `!` forbids parking,
/// and the cells `=` are one zone.
pub fn floor(rows: &[&str]) -> Problem {
    let (mut graph, mut cells, mut marks) = (GraphBuilder::new(), HashMap::new(), Vec::new());
    for (y, row) in rows.iter().enumerate() {
        for (x, mark) in row.chars().enumerate().filter(|&(_, mark)| mark != '#') {
            let mut vertex = Vertex::new(format!("{x}_{y}"), x as f64, y as f64);
            (vertex.no_parking, vertex.zone) =
                (mark == '!', (mark == '=').then(|| "door".to_owned()));
            let here = graph.add_vertex(vertex).unwrap();
            for &other in [(x.wrapping_sub(1), y), (x, y.wrapping_sub(1))]
                .iter()
                .filter_map(|it| cells.get(it))
            {
                graph.add_edge(Edge::new(other, here)).unwrap();
            }
            cells.insert((x, y), here);
            marks.push((mark, here));
        }
    }
    let find =
        |wanted: char| marks.iter().find(|(mark, _)| *mark == wanted).map(|&(_, vertex)| vertex);
    let vehicle = |mut vehicle: Vehicle, name: String| {
        (vehicle.name, vehicle.speed) = (name, 1.0);
        vehicle
    };
    let mut convoys = ('A'..='P').filter_map(|name| {
        let start = find(name)?;
        Some((
            vehicle(Vehicle::convoy(start), name.to_string()),
            find(name.to_ascii_lowercase()).unwrap_or(start),
        ))
    });
    let (first, goal) = convoys.next().unwrap();
    let mut problem = Problem::new(graph.build().unwrap(), first, goal).unwrap();
    convoys.for_each(|(convoy, goal)| problem.add_convoy(convoy, goal).unwrap());
    if let Some(start) = find('S') {
        problem
            .add_service_vehicle(vehicle(Vehicle::service("", start), "sweeper".to_owned()))
            .unwrap();
    }
    problem.set_traffic(Traffic::default());
    problem
}

/// Adds a road that blocks convoys, and takes a sweeper so many seconds.
pub fn block(problem: &mut Problem, [from, to]: [&str; 2], seconds: f64) {
    let [from, to] = [from, to].map(|id| problem.graph().find(id).unwrap());
    let mut impediment = Impediment::new(from, to, 0.0, seconds);
    impediment.blocks_convoy = true;
    problem.add_impediment(impediment).unwrap();
}

pub fn untimed() -> Options {
    let mut options = Options::default();
    options.time_limit = std::time::Duration::MAX;
    options
}

pub fn optimal(problem: &Problem) -> Plan {
    let plan = solve(problem, &untimed()).unwrap();
    assert_eq!((plan.status, plan.lower_bound), (Status::Optimal, plan.cost));
    plan
}

pub fn refusal(problem: &Problem) -> SolveError {
    solve(problem, &untimed()).unwrap_err()
}

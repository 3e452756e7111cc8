//! A plan as JSON.

use serde::Serialize;

use super::story::{Story, Wait};
use crate::model::{Cause, Plan, Problem, Route, Time, Traffic, Vehicle};
use crate::solver::SolveError;

#[derive(Serialize)]
struct PlanFields<'a> {
    status: &'a str,
    cost: f64,
    lower_bound: f64,
    unassisted_cost: Option<f64>,
    solve_seconds: f64,
    frame: &'a str,
    vehicles: Vec<VehicleFields<'a>>,
    #[serde(flatten)]
    shared: Option<SharedFields<'a>>,
}

/// For several convoys, or single file.
#[derive(Serialize)]
struct SharedFields<'a> {
    clearance: Option<f64>,
    waits: Vec<WaitFields<'a>>,
}

#[derive(Serialize)]
struct WaitFields<'a> {
    vehicle: &'a str,
    waypoint: usize,
    vertex: &'a str,
    start: f64,
    end: f64,
    cause: Option<&'a str>,
    waits_for: Option<&'a str>,
}

#[derive(Default, Serialize)]
struct NoPlanFields<'a> {
    status: &'a str,
    reason: &'a str,
    message: String,
    cost: Option<f64>,
    vehicles: [(); 0],
    involved: Vec<&'a str>,
    places: Vec<&'a str>,
    closed_roads: &'a [(String, String)],
    one_way_lanes: &'a [(String, String)],
    barred_lanes: &'a [(String, String)],
}

#[derive(Serialize)]
struct VehicleFields<'a> {
    name: &'a str,
    role: &'a str,
    waypoints: Vec<WaypointFields<'a>>,
}

#[derive(Serialize)]
struct WaypointFields<'a> {
    vertex: &'a str,
    x: f64,
    y: f64,
    level: &'a str,
    arrive: f64,
    depart: f64,
    repairs: bool,
}

/// A plan for `problem`, as `plan --json` prints it.
pub fn plan_json(problem: &Problem, plan: &Plan) -> String {
    let routes = problem.vehicles().iter().zip(&plan.routes);
    json_text(&PlanFields {
        status: plan.status.name(),
        cost: plan.cost.seconds(),
        lower_bound: plan.lower_bound.seconds(),
        unassisted_cost: plan.unassisted_cost.map(Time::seconds),
        solve_seconds: plan.solve_time.as_secs_f64(),
        frame: problem.graph().frame(),
        vehicles: routes.map(|(vehicle, route)| vehicle_fields(problem, vehicle, route)).collect(),
        shared: problem.shares_the_site().then(|| SharedFields {
            clearance: problem.traffic().map(Traffic::clearance),
            waits: Story::of(problem, plan)
                .waits
                .iter()
                .map(|it| wait_fields(problem, it))
                .collect(),
        }),
    })
}

/// Why `problem` has no plan, as `plan --json` prints it.
pub fn no_plan_json(problem: &Problem, error: &SolveError) -> String {
    let mut fields = NoPlanFields {
        status: if error.is_proven() { "infeasible" } else { "unsolved" },
        message: error.to_string(),
        ..NoPlanFields::default()
    };
    fields.reason = match error {
        SolveError::Unreachable {
            convoy,
            start,
            goal,
            closed_roads,
            one_way_lanes,
            barred_lanes,
        } => {
            fields.involved = vec![convoy.as_deref().unwrap_or(&problem.convoy().name)];
            fields.places = vec![start, goal];
            fields.closed_roads = closed_roads;
            (fields.one_way_lanes, fields.barred_lanes) = (one_way_lanes, barred_lanes);
            "unreachable"
        }
        SolveError::TooClose { vehicles, vertices, .. } => {
            fields.involved.extend(vehicles.iter().map(String::as_str));
            fields.places.extend(vertices.iter().map(String::as_str));
            "too_close"
        }
        SolveError::Deadlock { vehicles, place } | SolveError::NotFound { vehicles, place } => {
            fields.involved.extend(vehicles.iter().map(String::as_str));
            fields.places.push(place);
            "blocked"
        }
        SolveError::Stopped => "stopped",
        SolveError::Invalid(_) => "internal_error",
    };
    json_text(&fields)
}

fn wait_fields<'a>(problem: &'a Problem, wait: &Wait) -> WaitFields<'a> {
    let name = |vehicle: usize| problem.vehicles()[vehicle].name.as_str();
    WaitFields {
        vehicle: name(wait.vehicle),
        waypoint: wait.waypoint,
        vertex: &problem.graph().vertex(wait.vertex).id,
        start: wait.start.seconds(),
        end: wait.end.seconds(),
        cause: wait.cause.map(|cause| match cause {
            Cause::RepairBy(_) => "repair",
            Cause::RepairUnderWay => "repair_under_way",
            Cause::Passing(_) => "passing",
        }),
        waits_for: wait.whom().map(name),
    }
}

fn vehicle_fields<'a>(
    problem: &'a Problem,
    vehicle: &'a Vehicle,
    route: &Route,
) -> VehicleFields<'a> {
    let waypoints = route.waypoints.iter().map(|waypoint| {
        let vertex = problem.graph().vertex(waypoint.vertex);
        WaypointFields {
            vertex: &vertex.id,
            x: vertex.x,
            y: vertex.y,
            level: &vertex.level,
            arrive: waypoint.arrive.seconds(),
            depart: waypoint.depart.seconds(),
            repairs: waypoint.repairs,
        }
    });
    VehicleFields {
        name: &vehicle.name,
        role: vehicle.role().name(),
        waypoints: waypoints.collect(),
    }
}

/// Indented, with a line end.
pub(super) fn json_text(fields: &impl Serialize) -> String {
    serde_json::to_string_pretty(fields).expect("our reports have text keys only") + "\n"
}

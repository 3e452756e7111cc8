//! A plan as JSON.

use serde::Serialize;

use crate::model::{Plan, Problem, Route, Time, Vehicle};

#[derive(Serialize)]
struct PlanFields<'a> {
    status: &'a str,
    cost: f64,
    lower_bound: f64,
    unassisted_cost: Option<f64>,
    solve_seconds: f64,
    frame: &'a str,
    vehicles: Vec<VehicleFields<'a>>,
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
    })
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

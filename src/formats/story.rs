//! What happens in a plan: its repairs, and who waits for whom. Text and pictures both tell it.

use std::collections::HashSet;

use super::words::{decimal, seconds};
use crate::model::{self, Cause, Plan, Problem, Route, Status, Time, VertexId};

pub(super) struct Repair {
    pub vehicle: usize,
    pub from: VertexId,
    pub to: VertexId,
    pub start: Time,
    pub end: Time,
}

pub(super) struct Wait {
    pub vehicle: usize,
    /// Its place in the vehicle's route.
    pub waypoint: usize,
    pub vertex: VertexId,
    pub start: Time,
    pub end: Time,
    pub cause: Option<Cause>,
    /// Such as `waits 3 s for sweeper`.
    pub text: String,
}

impl Wait {
    /// The vehicle that it is for.
    pub fn whom(&self) -> Option<usize> {
        match self.cause? {
            Cause::RepairBy(other) | Cause::Passing(other) => Some(other),
            Cause::RepairUnderWay => None,
        }
    }
}

pub(super) struct Story {
    /// In the order in which they end.
    pub repairs: Vec<Repair>,
    /// By vehicle, then in order.
    pub waits: Vec<Wait>,
}

impl Story {
    pub fn of(problem: &Problem, plan: &Plan) -> Self {
        let legs = (plan.routes.iter().enumerate())
            .flat_map(|(vehicle, route)| route.legs().map(move |(from, to)| (vehicle, from, to)));
        let repairs = legs.filter(|(.., to)| to.repairs).map(|(vehicle, from, to)| Repair {
            vehicle,
            from: from.vertex,
            to: to.vertex,
            start: from.depart,
            end: to.arrive,
        });
        let mut repairs: Vec<_> = repairs.collect();
        repairs.sort_by_key(|repair| repair.end);
        let waits = model::waits(problem, &plan.routes).into_iter().map(|wait| {
            let model::Wait { vehicle, waypoint, cause } = wait;
            let at = &plan.routes[vehicle].waypoints[waypoint];
            let name = |other: usize| &problem.vehicles()[other].name;
            let why = match cause {
                Some(Cause::RepairBy(other)) => format!(" for {}", name(other)),
                Some(Cause::Passing(other)) => format!(" for {} to pass", name(other)),
                Some(Cause::RepairUnderWay) => " for a repair under way".to_owned(),
                None => String::new(),
            };
            let text = format!("waits {}{why}", seconds(at.depart - at.arrive));
            let (vertex, start, end) = (at.vertex, at.arrive, at.depart);
            Wait { vehicle, waypoint, vertex, start, end, cause, text }
        });
        Self { waits: waits.collect(), repairs }
    }

    pub fn waits_of(&self, vehicle: usize) -> &[Wait] {
        let place = |vehicle| self.waits.partition_point(|wait| wait.vehicle < vehicle);
        &self.waits[place(vehicle)..place(vehicle + 1)]
    }

    /// The names of those that a vehicle waits for, each once.
    pub fn awaited_by<'p>(&self, vehicle: usize, problem: &'p Problem) -> Vec<&'p str> {
        let mut seen = HashSet::new();
        let others = self.waits_of(vehicle).iter().filter_map(Wait::whom);
        others
            .filter(|&it| seen.insert(it))
            .map(|it| problem.vehicles()[it].name.as_str())
            .collect()
    }
}

/// A sentence on the cost and how good it is.
pub(super) fn verdict(problem: &Problem, plan: &Plan) -> String {
    let cost = seconds(plan.cost);
    let quality = match plan.status {
        Status::Optimal => format!("Optimal plan, cost {cost}"),
        Status::Feasible => {
            let bound = seconds(plan.lower_bound);
            format!("Feasible plan, cost {cost} (a limit came first; none costs less than {bound})")
        }
    };
    let (convoys, service) = plan.routes.split_at(problem.convoys().len());
    let service: Time = service.iter().map(Route::busy_time).sum();
    let work = match (service > Time::ZERO, problem.service_weight().to_string().as_str()) {
        (false, _) => String::new(),
        (true, "1") => format!(", with {} of service work", seconds(service)),
        (true, weight) => format!(", with {} of service work at weight {weight}", seconds(service)),
    };
    let last = seconds(convoys.iter().map(Route::arrival).fold(Time::ZERO, Time::max));
    let arrivals = match convoys.len() {
        1 => format!("the convoy arrives at {last}"),
        count => {
            let sum = seconds(convoys.iter().map(Route::arrival).sum());
            format!("{count} convoys arrive by {last}, after {sum} in all")
        }
    };
    format!("{quality}: {arrivals}{work}.")
}

/// Whether there are so many vehicles that each gets less room.
pub(super) fn is_crowded(problem: &Problem) -> bool {
    const FEW_VEHICLES: usize = 12;
    problem.vehicles().len() > FEW_VEHICLES
}

/// The unassisted cost is no plan here, since it leaves out the other vehicles.
fn comparison(problem: &Problem, plan: &Plan) -> String {
    let rules = problem.traffic().map_or("Vehicles may pass through each other".to_owned(), |it| {
        format!("Single file, with a clearance of {} m", decimal(it.clearance()))
    });
    let alone = match (plan.unassisted_cost.map(seconds), problem.convoys().len()) {
        (None, 1) => "Without assistance the convoy cannot get through".to_owned(),
        (None, _) => "Not every convoy could get through on its own".to_owned(),
        (Some(time), 1) => format!("Alone on the site, the convoy would need {time}"),
        (Some(time), _) => format!("Each alone on the site, the convoys would need {time} in all"),
    };
    format!("{rules}. {alone}.")
}

/// A sentence on what the service vehicles gain.
pub(super) fn saving(problem: &Problem, plan: &Plan) -> String {
    match plan.unassisted_cost {
        _ if problem.shares_the_site() => comparison(problem, plan),
        None => "Without assistance the convoy cannot get through.".to_owned(),
        Some(alone) if plan.cost < alone => format!(
            "Assistance saves {} ({}%) of the {} that the convoy needs alone.",
            seconds(alone - plan.cost),
            decimal((1000.0 * (1.0 - plan.cost.seconds() / alone.seconds())).round() / 10.0),
            seconds(alone)
        ),
        Some(_) if problem.vehicles().len() == 1 => "No service vehicle is on offer.".to_owned(),
        Some(_) if plan.status == Status::Optimal => "Assistance would save nothing.".to_owned(),
        Some(_) => "No assistance that saves time was found.".to_owned(),
    }
}

//! What happens in a plan: its repairs, and who waits for whom. Text and pictures both tell it.

use rustc_hash::FxHashMap;

use super::words::{decimal, seconds};
use crate::model::{Plan, Problem, Road, Route, Status, Time, VertexId};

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
    /// The repair of the road ahead that ends the wait, by its place in `Story::repairs`.
    pub repair: Option<usize>,
    /// Such as `waits 3 s for sweeper`.
    pub text: String,
}

pub(super) struct Story {
    /// In the order in which they end.
    pub repairs: Vec<Repair>,
    pub waits: Vec<Wait>,
}

impl Story {
    pub fn of(problem: &Problem, plan: &Plan) -> Self {
        let legs = || {
            plan.routes.iter().enumerate().flat_map(|(vehicle, route)| {
                route.legs().enumerate().map(move |(at, (from, to))| (vehicle, at, from, to))
            })
        };
        let repairs = legs().filter(|(.., to)| to.repairs).map(|(vehicle, _, from, to)| Repair {
            vehicle,
            from: from.vertex,
            to: to.vertex,
            start: from.depart,
            end: to.arrive,
        });
        let mut repairs: Vec<_> = repairs.collect();
        repairs.sort_by_key(|repair| repair.end);
        let earliest: FxHashMap<_, _> = (repairs.iter().enumerate().rev())
            .map(|(index, repair)| (Road::between(repair.from, repair.to), index))
            .collect();
        let waits = legs().filter(|(_, _, from, _)| from.depart > from.arrive);
        let waits = waits.map(|(vehicle, waypoint, from, to)| {
            let ahead = earliest.get(&Road::between(from.vertex, to.vertex)).copied();
            let repair = ahead.filter(|&index| repairs[index].end <= from.depart);
            let cause = match (repair, problem.impediment_between(from.vertex, to.vertex)) {
                (Some(index), _) => {
                    format!(" for {}", problem.vehicles()[repairs[index].vehicle].name)
                }
                (None, Some(_)) if !to.repairs => " for a repair under way".to_owned(),
                (None, _) => String::new(),
            };
            let text = format!("waits {}{cause}", seconds(from.depart - from.arrive));
            let (vertex, start, end) = (from.vertex, from.arrive, from.depart);
            Wait { vehicle, waypoint, vertex, start, end, repair, text }
        });
        Self { waits: waits.collect(), repairs }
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
    let service: Time = plan.routes.iter().skip(1).map(Route::busy_time).sum();
    let work = match (service > Time::ZERO, problem.service_weight().to_string().as_str()) {
        (false, _) => String::new(),
        (true, "1") => format!(", with {} of service work", seconds(service)),
        (true, weight) => format!(", with {} of service work at weight {weight}", seconds(service)),
    };
    format!("{quality}: the convoy arrives at {}{work}.", seconds(plan.routes[0].arrival()))
}

/// A sentence on what the service vehicles gain.
pub(super) fn saving(problem: &Problem, plan: &Plan) -> String {
    match plan.unassisted_cost {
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

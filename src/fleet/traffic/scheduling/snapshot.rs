//! The floor as a question for the search: everyone starts where their stretch ends.

use std::sync::Arc;
use std::time::Duration;

use super::search::{Entry, TrafficJob};
use crate::fleet::missions::{Member, Task};
use crate::fleet::request::Ticket;
use crate::fleet::traffic::floor::{Floor, Itinerary, Step};
use crate::fleet::view::View;
use crate::model::orders::NamedImpediment;
use crate::model::{Role, Route, Time, Vehicle, Waypoint};
use crate::solver::Options;
use crate::solver::traffic::{Aim, Duty, Effort};

/// Steps of the search for better routes, for each vehicle that has somewhere to go.
const STEPS_PER_VEHICLE: u64 = 1500;
/// More of them for a thorough search, at a time limit of a second or more. Some 30 ms.
const THOROUGH_STEPS: f64 = 100_000.0;

/// `requests` has at most one for each convoy. The floor's forecast must be of now.
pub(super) fn snapshot<'a>(
    floor: &Floor,
    (ticket, is_thorough): (Ticket, bool),
    requests: &[(Ticket, &Task)],
    unreported: impl Iterator<Item = &'a NamedImpediment>,
    view: View,
) -> TrafficJob {
    let settings = view.settings;
    let mut running: Vec<_> = view.missions.iter().map(|it| (it.serial, &it.task)).collect();
    running.retain(|(_, task)| requests.iter().all(|(_, new)| new.convoy.name != task.convoy.name));
    running.extend(requests);
    let newest = running.iter().max_by_key(|(serial, _)| serial).map(|(_, task)| *task);
    let wants_help = |task: &Task| task.service_vehicles.as_ref().is_none_or(|it| !it.is_empty());
    let is_help_wanted = running.iter().any(|(_, task)| wants_help(task));

    let mut under_way: Vec<_> = unreported.map(|it| (it.clone(), 0.0)).collect();
    let mut pairs: Vec<(Entry, Duty)> = Vec::new();
    for number in floor.vehicles() {
        let Some((mut entry, duty)) = enter(floor, number, requests, view) else { continue };
        if entry.vehicle.role() == Role::Service && !is_help_wanted {
            entry.vehicle.repairs = Some(Vec::new());
        }
        let stretch = floor.itineraries[number].iter().flat_map(Itinerary::stretch);
        let repairs = stretch.filter_map(|step| {
            Some((step.repair.as_ref()?.impediment.clone(), seconds(step.arrives())))
        });
        under_way.extend(repairs.filter(|_| duty.aim != Aim::Stay));
        pairs.push((entry, duty));
    }
    pairs.sort_by_key(|(entry, _)| entry.vehicle.role() == Role::Service);
    if let Some((first, _)) = pairs.first().filter(|(it, _)| it.vehicle.role() == Role::Service) {
        pairs.insert(0, placeholder(floor, first));
    }
    let movers = pairs.iter().filter(|(_, duty)| duty.aim != Aim::Stay).count() as u64;
    let (entries, duties) = pairs.into_iter().unzip();
    let asked = requests.iter().filter_map(|(_, task)| task.time_limit).reduce(f64::max);
    let time_limit = Duration::from_secs_f64(asked.unwrap_or(0.0).max(settings.time_limit));
    let more = if is_thorough { THOROUGH_STEPS * time_limit.as_secs_f64().min(1.0) } else { 0.0 };
    TrafficJob {
        ticket,
        aisles: Arc::clone(&floor.aisles),
        traffic: settings.traffic.unwrap_or_default(),
        entries,
        duties,
        impediments: view.roads.in_force().clone(),
        under_way,
        service_weight: newest.map_or(1.0, |task| task.service_weight),
        effort: Effort {
            steps: STEPS_PER_VEHICLE * movers + more as u64,
            min_gain: settings.min_gain,
            seed: ticket,
        },
        options: Options { time_limit, memory_limit: settings.memory_limit, ..Options::default() },
    }
}

fn seconds(time: Time) -> f64 {
    time.seconds().clamp(0.0, Time::MAX_SECONDS)
}

/// `None` for a vehicle that holds nothing.
fn enter(
    floor: &Floor,
    number: usize,
    requests: &[(Ticket, &Task)],
    view: View,
) -> Option<(Entry, Duty)> {
    let (occupant, itinerary) = (&floor.occupants[number], floor.itineraries[number].as_ref());
    let held = floor.holders.of(number);
    let start = itinerary
        .map(|it| it.stretch_end().vertex)
        .or_else(|| floor.graph().vertex_ids().next().filter(|_| !held.is_empty()))?;
    let request = requests.iter().find(|(_, task)| task.convoy.name == *occupant.name());
    let named = requests
        .iter()
        .flat_map(|(_, task)| task.members())
        .filter(|it| it.name == *occupant.name())
        .last();
    let member: &Member = named.unwrap_or(&occupant.member);
    let mut vehicle = match occupant.role {
        Role::Convoy => Vehicle::convoy(start),
        Role::Service => Vehicle::service("", start),
    };
    vehicle.name.clone_from(&member.name);
    vehicle.speed = member.speed(occupant.role, view.settings);
    vehicle.repairs = member.repairs(view.settings);

    let home = floor.home(number, view);
    let is_home = itinerary.is_some_and(Itinerary::is_finished) && home == Some(start);
    let goal = match request {
        Some((_, task)) => floor.graph().lookup(&task.goal),
        None => floor.goal(number, view).or(home.filter(|_| !is_home)),
    };
    let aim = match (occupant.role, goal, home) {
        _ if floor.immobility(number, view).is_some() => Aim::Stay,
        (Role::Convoy, Some(_), _) => Aim::Arrive,
        (Role::Convoy, None, _) => Aim::Stay,
        (Role::Service, _, Some(home)) => Aim::ServeAndReturn(home),
        (Role::Service, _, None) => Aim::Serve,
    };
    let duty = match itinerary.filter(|_| aim != Aim::Stay) {
        None => Duty {
            aim: Aim::Stay,
            claims: held.iter().map(|&it| (it, Time::NEVER)).collect(),
            route: None,
        },
        Some(itinerary) => {
            let free_in = member.free_in(view.now).min(Time::MAX_SECONDS);
            vehicle.available_at = seconds(itinerary.stretch_end().arrives()).max(free_in);
            let legs = itinerary.stretch().skip(1);
            let claims =
                legs.flat_map(|step| step.resources(&floor.aisles).map(|it| (it, step.arrives())));
            Duty { aim, claims: claims.collect(), route: Some(route_of(itinerary)) }
        }
    };
    let entry = Entry {
        number,
        epoch: occupant.epoch,
        base: itinerary.map_or(0, |it| it.passed + it.released),
        vehicle,
        goal: goal.unwrap_or(start),
        request: request.map(|&(ticket, _)| ticket),
    };
    Some((entry, duty))
}

fn route_of(itinerary: &Itinerary) -> Route {
    let waypoint = |step: &Step| {
        let (arrive, repairs) = (step.arrives(), step.repair.is_some());
        Waypoint { vertex: step.vertex, edge: step.edge, arrive, depart: arrive, repairs }
    };
    let mut waypoints =
        vec![Waypoint { edge: None, repairs: false, ..waypoint(itinerary.stretch_end()) }];
    for (index, step) in itinerary.unreleased().enumerate() {
        waypoints[index].depart = step.sets_off;
        waypoints.push(waypoint(step));
    }
    Route { waypoints }
}

/// A problem must have a convoy. This one holds nothing, and its number is no vehicle's.
fn placeholder(floor: &Floor, beside: &Entry) -> (Entry, Duty) {
    let (start, number) = (beside.vehicle.start, floor.occupants.len());
    let mut vehicle = Vehicle::convoy(start);
    "no convoy".clone_into(&mut vehicle.name);
    let claims = floor.aisles.of_vertex(start).iter().map(|&it| (it, Time::ZERO)).collect();
    (
        Entry { number, epoch: 0, base: 0, vehicle, goal: start, request: None },
        Duty { aim: Aim::Stay, claims, route: None },
    )
}

//! What the operator is told in single file: who waits for whom, and what is wrong.

use std::collections::BTreeMap;

use super::floor::{Floor, Itinerary};
use super::release::{Wait, wait_of};
use super::scheduling::Obstacle;
use super::tracking::stalled_for;
use crate::fleet::dispatch::Dispatch;
use crate::fleet::status::{Activity, VehicleStatus};
use crate::fleet::vehicles::Vehicle;
use crate::fleet::view::View;
use crate::model::Role;
use crate::model::orders::NamedImpediment;

fn ends(road: &NamedImpediment) -> (String, String) {
    (road.from.clone(), road.to.clone())
}

/// `obstacles` has what the last search found in each convoy's way.
pub(super) fn vehicle_status(
    floor: &Floor,
    vehicle: usize,
    obstacles: &BTreeMap<usize, Obstacle>,
    view: View,
) -> VehicleStatus {
    let (occupant, itinerary) = (&floor.occupants[vehicle], floor.itineraries[vehicle].as_ref());
    let (name, known) = (occupant.name(), view.vehicles.get(occupant.name()));
    let mission = view.missions.of(name);
    let mut status = VehicleStatus {
        name: name.clone(),
        role: occupant.role,
        activity: Activity::Idle,
        message: "idle".to_owned(),
        pose: known
            .and_then(|it| it.last_pose(&floor.map))
            .or(occupant.placed_at.map(|at| (at, 0.0))),
        level: occupant.level.clone().unwrap_or_default(),
        vertex: itinerary.map(|it| floor.id(it.steps[0].vertex).clone()),
        heard: known.and_then(Vehicle::heard),
        condition: known.map(|it| it.ability.state()).unwrap_or_default(),
        mission_id: mission.map(|it| it.id.clone()).or(occupant.serves.clone()),
        waits_for: None,
        road: None,
    };
    (status.activity, status.message) =
        if let Some(fault) = known.and_then(|it| it.ability.fault(name)) {
            (Activity::Unable, fault)
        } else if floor.is_silent(vehicle, view) {
            let timeout = view.settings.pose_timeout;
            let never = || "it has sent no position".to_owned();
            (
                Activity::Silent,
                status.heard.map_or_else(never, |_| {
                    format!("not heard for over {timeout} s; it keeps what it holds")
                }),
            )
        } else if let Some(itinerary) = floor.driving(vehicle) {
            under_way(floor, vehicle, itinerary, &mut status, view)
        } else if let Some(wait) = wait_of(floor, vehicle, view) {
            (Activity::Waiting, waiting(floor, vehicle, wait, &mut status, view))
        } else if let Some(mission) = mission {
            let obstacle = obstacles.get(&vehicle);
            let blocker = obstacle
                .and_then(|it| it.vehicle)
                .map(|(other, _)| other)
                .filter(|&other| other != vehicle)
                .or(floor.holders.too_close_to(vehicle).next());
            status.waits_for =
                blocker.and_then(|other| floor.occupants.get(other)).map(|it| it.name().clone());
            status.road = obstacle.and_then(|it| it.road.as_ref()).map(ends);
            (Activity::Waiting, mission.message.clone())
        } else {
            (
                Activity::Idle,
                floor
                    .immobility(vehicle, view)
                    .map_or(status.message.clone(), |cause| format!("idle: {cause}")),
            )
        };
    status
}

fn under_way(
    floor: &Floor,
    vehicle: usize,
    itinerary: &Itinerary,
    status: &mut VehicleStatus,
    view: View,
) -> (Activity, String) {
    let (occupant, end) = (&floor.occupants[vehicle], itinerary.end().vertex);
    let has_begun = occupant.repair_spent > 0.0 || !occupant.has_ever_reported;
    if let Some(repair) =
        itinerary.current().and_then(|leg| leg.repair.as_ref()).filter(|_| has_begun)
    {
        let (from, to) = status.road.insert(ends(&repair.impediment));
        return (Activity::Repairing, format!("repairs {from} - {to}"));
    }
    let repair = itinerary
        .steps
        .iter()
        .find_map(|step| step.repair.as_ref())
        .filter(|_| occupant.role == Role::Service);
    let mission = view.missions.of(occupant.name()).filter(|it| !it.is_holding());
    match (mission, repair) {
        (Some(mission), _) => (Activity::Driving, format!("drives to {}", mission.task.goal)),
        (_, Some(it)) => (
            Activity::Driving,
            format!("drives to repair {} - {}", it.impediment.from, it.impediment.to),
        ),
        _ if floor.home(vehicle, view) == Some(end) => {
            (Activity::GoingHome, format!("goes home to {}", floor.id(end)))
        }
        _ => (Activity::MakingWay, format!("makes way, to {}", floor.id(end))),
    }
}

/// Also fills in for whom and for which road.
fn waiting(
    floor: &Floor,
    vehicle: usize,
    wait: Wait,
    status: &mut VehicleStatus,
    view: View,
) -> String {
    let itinerary = floor.itineraries[vehicle].as_ref();
    let leg = itinerary.and_then(|it| Some((it.stretch_end().vertex, it.unreleased().next()?)));
    let Some((from, step)) = leg else { return "waits".to_owned() };
    let road = view
        .roads
        .in_force()
        .between(floor.id(from), floor.id(step.vertex))
        .filter(|_| step.repair.is_none());
    status.road = road.map(ends);
    match (wait, road) {
        (Wait::For(other), road) => {
            let other = status.waits_for.insert(floor.name(other).clone());
            let passes = || format!("waits for {other} to pass {}", floor.id(step.vertex));
            road.map_or_else(passes, |it| {
                format!("waits for {other}, and for {} - {} to be cleared", it.from, it.to)
            })
        }
        (Wait::Road(it), _) => format!("waits for {} - {} to be reported clear", it.from, it.to),
        (Wait::Time, _) => "waits until it is free".to_owned(),
    }
}

/// What keeps a convoy that has a route from following it: itself, or whoever it ends up waiting for.
fn trouble_of(floor: &Floor, convoy: usize, view: View) -> Option<String> {
    let mut vehicle = convoy;
    for _ in floor.vehicles() {
        let (name, stalled) = (floor.name(vehicle), stalled_for(floor, vehicle, view));
        let stall = (stalled > view.settings.stall_timeout).then(|| {
            let last =
                floor.itineraries[vehicle].as_ref().map_or("", |it| floor.id(it.steps[0].vertex));
            format!("{name} is {stalled:.0} s overdue, and makes no headway past {last}")
        });
        if let Some(cause) = view.vehicles.get(name).and_then(|it| it.ability.fault(name)).or(stall)
        {
            return Some(if vehicle == convoy {
                cause
            } else {
                format!("it waits for {name}; {cause}")
            });
        }
        let Some(Wait::For(other)) =
            wait_of(floor, vehicle, view).filter(|_| floor.driving(vehicle).is_none())
        else {
            break;
        };
        vehicle = other;
    }
    None
}

/// Brings each running mission's progress and trouble up to date.
pub(super) fn note_missions(floor: &Floor, dispatch: &mut Dispatch) {
    for vehicle in floor.vehicles() {
        let (occupant, view) = (&floor.occupants[vehicle], dispatch.view());
        let Some(mission) = view.missions.of(occupant.name()) else { continue };
        let trouble = trouble_of(floor, vehicle, view).filter(|_| !mission.is_holding());
        let route = floor.itineraries[vehicle]
            .as_ref()
            .filter(|it| Some(it.end().vertex) == floor.goal(vehicle, view));
        let progress = route.map(|itinerary| {
            let spot = floor
                .driving(vehicle)
                .zip(occupant.motion)
                .map(|(it, at)| it.project(1, at.position, floor.graph()));
            let behind = occupant.driven + spot.map_or(0.0, |spot| spot.fraction * spot.length);
            (behind / (occupant.driven + itinerary.metres(floor.graph())).max(1e-9)).min(1.0)
        });
        if mission.trouble != trouble {
            dispatch.missions.set_trouble(occupant.name(), trouble);
        }
        if let Some(progress) = progress
            && let Some(mission) = dispatch.missions.edit(occupant.name())
        {
            mission.progress = progress;
        }
    }
}

/// What makes single file less safe or less useful than it should be, a sentence each.
pub(super) fn warnings(floor: &Floor, view: View) -> impl Iterator<Item = String> {
    floor.vehicles().filter_map(move |vehicle| {
        let (name, occupant) = (floor.name(vehicle), &floor.occupants[vehicle]);
        let home = view.settings.homes.get(name).and_then(|home| floor.graph().find(home).err());
        let other = floor
            .holders
            .too_close_to(vehicle)
            .find(|&other| other > vehicle && floor.stands(vehicle));
        if floor.holders.of(vehicle).is_empty() {
            let cause = occupant.astray.as_ref().map_or("it has sent no pose", |it| &it.message);
            Some(format!("nobody is kept apart from {name}: {cause}"))
        } else if let Some(other) = other {
            Some(format!(
                "{name} and {} stand too close, and may only move apart",
                floor.name(other)
            ))
        } else if view.missions.of(name).is_none()
            && (floor.is_silent(vehicle, view) || occupant.astray.is_some())
        {
            floor.immobility(vehicle, view)
        } else {
            home.map(|error| format!("vehicles.{name}.home: {error}"))
        }
    })
}

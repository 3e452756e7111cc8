//! A search's result for one convoy: its mission starts, is replanned or holds.

use super::briefing::{costs, explain, helpers};
use super::floor::Floor;
use super::itinerary::Itinerary;
use super::search::{Entry, Proposal, Schedule, TrafficJob};
use crate::fleet::dispatch::Dispatch;
use crate::fleet::intake::Admitted;
use crate::fleet::missions::{Mission, MissionPlan, MissionState};
use crate::fleet::request::{Cause, Refusal, Ticket};
use crate::fleet::view::View;
use crate::model::orders::{Command, Orders};

pub(super) struct News<'a> {
    pub proposal: &'a Proposal,
    /// The search was to bring it to a goal.
    pub moves: bool,
    /// That the search took.
    pub seconds: f64,
    pub reason: &'a str,
    /// The mission has only just started.
    pub is_first: bool,
}

/// Starts the mission and returns its ticket, or refuses the request.
pub(super) fn start(
    floor: &mut Floor,
    entry: &Entry,
    proposal: &Proposal,
    ticket: Ticket,
    request: Admitted,
    dispatch: &mut Dispatch,
) -> Option<Ticket> {
    let proof = proposal.obstacle.as_ref().and_then(|it| it.proof.clone());
    if let Some(refusal) =
        proof.or(dispatch.missions.check_room_for(&request.task.convoy.name).err())
    {
        dispatch.outbox.answers.push((ticket, Err(refusal)));
        floor.drop_route(entry.number, "was refused a new mission");
        return None;
    }
    for member in request.task.members() {
        if let Some(vehicle) = floor.number_of(&member.name) {
            floor.occupants[vehicle].member = member.clone();
        }
    }
    let mut mission = Mission::new(ticket, request.task);
    if let Some(mut old) = dispatch.missions.remove(mission.convoy()) {
        old.message = format!("replaced by the mission {}", mission.id);
        dispatch.missions.archive(&old, MissionState::Replaced, None);
    }
    mission.crew = vec![mission.convoy().clone()];
    floor.occupants[entry.number].driven = 0.0;
    dispatch.missions.insert(mission);
    Some(ticket)
}

/// Brings the convoy's mission, if it has one, up to date. Returns whether that is a new revision.
pub(super) fn brief(floor: &Floor, convoy: usize, news: &News, dispatch: &mut Dispatch) -> bool {
    let (name, view) = (floor.name(convoy), dispatch.view());
    let Some(mission) = view.missions.of(name).filter(|it| !it.suspended) else { return false };
    let obstacle = news.proposal.obstacle.as_ref().map(|it| explain(floor, convoy, it, view));
    let (None, true, Some(itinerary)) = (&obstacle, news.moves, &floor.itineraries[convoy]) else {
        let unknown =
            || floor.graph().find(&mission.task.goal).err().map(|error| format!("goal: {error}"));
        let cause = obstacle.or_else(|| floor.immobility(convoy, view)).or_else(unknown);
        return hold(name, cause.as_deref().unwrap_or("it is being planned for"), dispatch)
            || news.is_first;
    };
    let helpers = helpers(floor, &floor.itineraries, convoy);
    let crew: Vec<_> = [convoy].iter().chain(&helpers).map(|&it| floor.name(it).clone()).collect();
    let is_news = news.is_first || news.proposal.is_new || mission.is_holding();
    if !is_news && crew == mission.crew {
        return false;
    }
    let helpers: Vec<_> = helpers.iter().filter_map(|&it| floor.itineraries[it].as_ref()).collect();
    let arrival = itinerary.end().arrives().seconds();
    let costs = costs(arrival, &helpers, mission.task.service_weight, news.proposal, news.seconds);
    let message = match (news.is_first, mission.is_holding()) {
        (true, _) => describe(name, &mission.task.goal, arrival, costs.lower_bound),
        (_, true) => format!("resumed, as {}", news.reason),
        (_, false) => format!("replanned, as {}", news.reason),
    };
    let Some(mission) = dispatch.missions.edit(name) else { return false };
    mission.crew = crew;
    if is_news {
        (mission.costs, mission.message) = (Some(costs), message);
    }
    is_news
}

fn describe(convoy: &str, goal: &str, arrival: f64, soonest: f64) -> String {
    format!(
        "{convoy} reaches {goal} in {arrival:.1} s, in single file; no plan is sooner than {soonest:.1} s"
    )
}

/// Returns whether the mission did not hold before.
pub(super) fn hold(convoy: &str, cause: &str, dispatch: &mut Dispatch) -> bool {
    let message = format!("holding: {cause}");
    let is_known = |it: &Mission| it.suspended || (it.is_holding() && it.message == message);
    if dispatch.missions.of(convoy).is_none_or(is_known) {
        return false;
    }
    let Some(mission) = dispatch.missions.edit(convoy) else { return false };
    mission.message = message;
    mission.crew.truncate(1);
    mission.costs.take().is_some()
}

/// The plan that a request would get, as orders that nobody gets.
pub(super) fn dry_run(
    floor: &Floor,
    job: &TrafficJob,
    schedule: &Schedule,
    request: &Admitted,
    view: View,
) -> Result<MissionPlan, Refusal> {
    let pairs = || job.entries.iter().zip(&schedule.proposals);
    let (entry, proposal) = pairs()
        .find(|(it, _)| it.request.is_some())
        .ok_or_else(|| Cause::StalePose.because("the convoy is on no lane"))?;
    let mut routes = vec![None; floor.occupants.len()];
    for (entry, proposal) in pairs().filter(|(it, _)| it.number < floor.occupants.len()) {
        let steps = proposal.steps.iter().cloned().collect();
        routes[entry.number] = Some(Itinerary {
            steps,
            leaves_at: view.now + entry.vehicle.available_at,
            ..Itinerary::at(entry.goal)
        });
    }
    let helpers = helpers(floor, &routes, entry.number);
    let orders = |&vehicle: &usize, command| {
        let route = routes[vehicle].as_ref().filter(|_| command == Command::Drive);
        let mut stops = route.map(|it| it.released_stops(floor.graph())).unwrap_or_default();
        route.inspect(|it| it.continue_stops(&mut stops, view.now, floor.graph()));
        let (vehicle, role) = (floor.name(vehicle).clone(), floor.occupants[vehicle].role);
        Orders {
            vehicle,
            role,
            command,
            mission_id: String::new(),
            revision: 0,
            issued: view.now,
            stops,
        }
    };
    let mut plan = MissionPlan {
        mission_id: String::new(),
        revision: 0,
        issued: view.now,
        costs: None,
        orders: Vec::new(),
        message: String::new(),
    };
    if let Some(proof) = proposal.obstacle.as_ref().and_then(|it| it.proof.clone()) {
        return Err(proof);
    }
    if let Some(cause) = proposal
        .obstacle
        .as_ref()
        .map(|it| explain(floor, entry.number, it, view))
        .or_else(|| floor.immobility(entry.number, view))
    {
        (plan.message, plan.orders) =
            (format!("it would hold: {cause}"), vec![orders(&entry.number, Command::Hold)]);
        return Ok(plan);
    }
    plan.orders =
        [entry.number].iter().chain(&helpers).map(|it| orders(it, Command::Drive)).collect();
    let arrival = plan.orders[0].stops.last().map_or(0.0, |goal| goal.arrive - view.now);
    let helpers: Vec<_> = helpers.iter().filter_map(|&it| routes[it].as_ref()).collect();
    let costs = costs(arrival, &helpers, request.task.service_weight, proposal, schedule.seconds);
    plan.message = describe(&entry.vehicle.name, &request.task.goal, arrival, costs.lower_bound);
    Ok(MissionPlan { costs: Some(costs), ..plan })
}

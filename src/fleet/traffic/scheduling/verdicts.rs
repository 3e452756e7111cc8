//! A search's result for one convoy: its mission starts, is replanned or holds.

use super::account::{costs, describe, explain, helpers};
use super::search::{Entry, ProposedRoute};
use crate::fleet::dispatch::Dispatch;
use crate::fleet::intake::Admitted;
use crate::fleet::missions::Mission;
use crate::fleet::request::Ticket;
use crate::fleet::traffic::floor::Floor;

pub(crate) struct News<'a> {
    pub proposal: &'a ProposedRoute,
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
    proposal: &ProposedRoute,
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
    if let Some(old) = dispatch.missions.remove(mission.convoy()) {
        dispatch.missions.archive_replaced(old, &mission);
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

/// Returns whether the mission did not hold before.
pub(crate) fn hold(convoy: &str, cause: &str, dispatch: &mut Dispatch) -> bool {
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

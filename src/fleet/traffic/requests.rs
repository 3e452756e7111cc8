//! Requests that wait for the next search, and the checks that only single file makes.

use std::collections::BTreeMap;

use super::floor::Floor;
use super::placing::place_as_told;
use super::watch::locate;
use crate::fleet::dispatch::Dispatch;
use crate::fleet::intake::Admitted;
use crate::fleet::missions::{Member, Task};
use crate::fleet::request::{Cause, Refusal, Ticket};
use crate::fleet::view::View;
use crate::model::{Role, VertexId};

#[derive(Debug, Default)]
pub(super) struct Requests(BTreeMap<Ticket, Admitted>);

impl Requests {
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = (Ticket, &Admitted)> {
        self.0.iter().map(|(&ticket, request)| (ticket, request))
    }

    pub(super) fn insert(&mut self, ticket: Ticket, request: Admitted) {
        self.0.insert(ticket, request);
    }

    pub(super) fn take(&mut self, ticket: Ticket) -> Option<Admitted> {
        self.0.remove(&ticket)
    }

    /// By vehicle, the goal of its oldest request.
    pub(super) fn goals(&self, floor: &Floor) -> Vec<Option<VertexId>> {
        let mut goals = vec![None; floor.occupants.len()];
        for Admitted { task, .. } in self.0.values().rev() {
            if let Some(vehicle) = floor.number_of(&task.convoy.name) {
                goals[vehicle] = floor.graph().lookup(&task.goal);
            }
        }
        goals
    }

    /// Refuses those for which `why` has a reason, and returns their convoys.
    pub(super) fn refuse(
        &mut self,
        why: impl Fn(&Admitted) -> Option<Refusal>,
        dispatch: &mut Dispatch,
    ) -> Vec<String> {
        let mut convoys = Vec::new();
        self.0.retain(|&ticket, request| {
            let Some(refusal) = why(request) else { return true };
            convoys.push(request.task.convoy.name.clone());
            dispatch.outbox.answers.push((ticket, Err(refusal)));
            false
        });
        convoys
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        self.0.values_mut().for_each(|request| request.task.shift(seconds));
    }
}

/// One bad request must not fail the search that all share, so everything is checked here.
pub(super) fn check_task(task: &Task, view: View) -> Result<(), Refusal> {
    task.check_weight()?;
    for (index, member @ Member { name, .. }) in task.members().enumerate() {
        if !view.settings.vehicles.contains_key(name) {
            let list = if index == 0 { "convoys" } else { "service_vehicles" };
            return Err(Cause::InvalidRequest.because(format!(
                "{name}: its place is not followed, so single file cannot keep it apart from the others. \
                 List it in the planner's parameter {list}, and publish {name}/odom or {name}/pose"
            )));
        }
        member.check().map_err(|error| Refusal::from(error).about(name))?;
    }
    Ok(())
}

/// Takes the request's word for the vehicles that send no pose. Fails for one whose place stays unknown.
pub(super) fn locate_members(
    floor: &mut Floor,
    request: &Admitted,
    view: View,
) -> Result<(), Refusal> {
    for name in request.task.members().map(|member| &member.name) {
        let Some(vehicle) = floor.number_of(name) else { continue };
        if floor.occupants[vehicle].level.is_none()
            && let Some(level) =
                request.starts.get(name).and_then(|start| floor.map.level_of(start))
        {
            let occupant = &mut floor.occupants[vehicle];
            (occupant.level, occupant.placed_at) = (Some(level.to_owned()), None);
        }
        locate(floor, vehicle, view);
        let occupant = &floor.occupants[vehicle];
        let has_stopped =
            floor.stands(vehicle) || occupant.halt().is_some_and(|it| it.confirmed.is_some());
        if let Some(start) = request.starts.get(name)
            && occupant.motion.is_none()
            && has_stopped
            && !request.dry_run
        {
            place_as_told(floor, vehicle, start, view);
        }
        let occupant = &floor.occupants[vehicle];
        let given =
            request.starts.get(name).and_then(|start| Some((start, floor.map.pose_of(start)?.0)));
        if let Some(((start, there), motion)) = given.zip(occupant.motion)
            && occupant.role == Role::Convoy
            && (there - motion.position).norm() > view.settings.max_snap_distance
        {
            tracing::warn!(
                "{name} is not {start}, as its request says: it starts from where it is"
            );
        }
        if let Some(refusal) = &occupant.astray {
            return Err(refusal.clone().about(name));
        }
        if floor.holders.of(vehicle).is_empty()
            || (occupant.role == Role::Convoy && floor.is_silent(vehicle, view))
        {
            let located = view
                .vehicles
                .get(name)
                .map(|it| it.locate(name, occupant.role, &floor.map, view.settings, view.now));
            let advice = format!(
                "no pose has been received, and single file must follow it; publish {name}/odom or {name}/pose"
            );
            return Err(located
                .and_then(Result::err)
                .unwrap_or_else(|| Cause::StalePose.because(advice))
                .about(name));
        }
    }
    Ok(())
}

/// Why a request that was taken in can no longer be searched for.
pub(super) fn fault_of(floor: &Floor, request: &Admitted) -> Option<Refusal> {
    let (name, goal) = (&request.task.convoy.name, &request.task.goal);
    if floor.graph().lookup(goal).is_none() {
        return Some(
            Cause::UnknownVertex.because(format!("goal: the new graph has no vertex {goal:?}")),
        );
    }
    let vehicle = floor.number_of(name).filter(|&it| floor.holders.of(it).is_empty())?;
    let lost = || Cause::StalePose.because("its place is no longer known");
    Some(floor.occupants[vehicle].astray.clone().unwrap_or_else(lost).about(name))
}

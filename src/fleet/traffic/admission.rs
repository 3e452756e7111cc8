//! The checks of a request that only single file makes.

use super::floor::Floor;
use super::tracking::{locate, place_as_told};
use crate::fleet::intake::Admitted;
use crate::fleet::missions::{Member, Task};
use crate::fleet::request::{Cause, Refusal};
use crate::fleet::roads::Place;
use crate::fleet::view::View;
use crate::model::Role;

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
        let start = request.starts.get(name);
        if let Some(level) = start.and_then(|start| floor.map.level_of(start)).map(str::to_owned)
            && floor.occupants[vehicle].level.is_none()
        {
            floor.occupants[vehicle].put_on_level(Some(level));
        }
        locate(floor, vehicle, view);
        if let Some(start) = start {
            take_start(floor, vehicle, start, request.dry_run, view);
        }
        check_followed(floor, vehicle, view).map_err(|refusal| refusal.about(name))?;
    }
    Ok(())
}

fn take_start(floor: &mut Floor, vehicle: usize, start: &Place, dry_run: bool, view: View) {
    let occupant = &floor.occupants[vehicle];
    let has_stopped =
        floor.stands(vehicle) || occupant.halt().is_some_and(|it| it.confirmed.is_some());
    if occupant.motion.is_none() && has_stopped && !dry_run {
        place_as_told(floor, vehicle, start, view);
    } else if let Some(((there, _), motion)) = floor.map.pose_of(start).zip(occupant.motion)
        && occupant.role == Role::Convoy
        && (there - motion.position).norm() > view.settings.max_snap_distance
    {
        let name = occupant.name();
        tracing::warn!("{name} is not {start}, as its request says: it starts from where it is");
    }
}

fn check_followed(floor: &Floor, vehicle: usize, view: View) -> Result<(), Refusal> {
    let (occupant, name) = (&floor.occupants[vehicle], floor.name(vehicle));
    if let Some(refusal) = &occupant.astray {
        return Err(refusal.clone());
    }
    let is_silent_convoy = occupant.role == Role::Convoy && floor.is_silent(vehicle, view);
    if !floor.holders.of(vehicle).is_empty() && !is_silent_convoy {
        return Ok(());
    }
    if let Some(known) = view.vehicles.get(name) {
        known.locate(name, occupant.role, &floor.map, view.settings, view.now)?;
    }
    Err(Cause::StalePose.because(format!(
        "no pose has been received, and single file must follow it; publish {name}/odom or {name}/pose"
    )))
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

//! Watches a running mission for reasons to replan.

use super::queue::Queue;
use super::replan::Replan;
use super::roster::present;
use crate::fleet::dispatch::Dispatch;
use crate::fleet::missions::Mission;
use crate::fleet::roads::CORRIDOR;
use crate::fleet::unreported::{GIVEN_UP, Overdue};
use crate::fleet::vehicles::{Execution, Vehicle};
use crate::fleet::view::View;
use crate::model::Role;

/// Seconds that vehicles get to take up a revision, before they can be late or off its route.
const GRACE: f64 = 1.0;
/// A service vehicle that stands for this many times `late_tolerance` is given up on.
const LONGEST_STANDSTILL: f64 = 6.0;

pub(super) fn watch(convoy: &str, replan: &mut Replan, queue: &mut Queue, dispatch: &mut Dispatch) {
    watch_repairs(convoy, replan, queue, dispatch);
    let view = dispatch.view();
    let Some(mission) = view.missions.of(convoy) else { return };
    watch_standstills(mission, replan, view);
    if replan.changes_seen != queue.changes {
        replan.changes_seen = queue.changes;
        replan.want(queue.last_change, view.now);
    }
    if !replan.is_idle() {
        return;
    }
    let present = present(&mission.task, view);
    let newcomer = present.iter().find(|name| !replan.present.contains(name));
    let newcomer = newcomer.map(|name| format!("{name} became available"));
    replan.present = present;
    if let Some(reason) =
        complaint(mission, view).or(newcomer).or_else(|| retry(mission, replan, view))
    {
        replan.want(reason, view.now);
    }
}

fn watch_repairs(convoy: &str, replan: &mut Replan, queue: &mut Queue, dispatch: &mut Dispatch) {
    let Some(mission) = dispatch.missions.of(convoy) else { return };
    let (now, in_force) = (dispatch.now, dispatch.roads.in_force());
    let until = now + dispatch.settings.late_tolerance;
    for name in &mission.crew {
        let execution = dispatch.vehicles.execution_mut(name);
        if let Some(execution) = execution.filter(|it| it.orders.mission_id == mission.id) {
            execution.note_clearings(in_force);
            let by = execution.orders.role;
            for impediment in execution.take_finished_repairs() {
                replan.unreported.add(impediment.clone(), by, until);
            }
        }
    }
    for Overdue { impediment, was_last_try } in replan.unreported.take_overdue(dispatch) {
        let (from, to) = (&impediment.from, &impediment.to);
        replan.want(format!("the repair of {from} - {to} was not reported"), now);
        if was_last_try {
            queue.note_change(GIVEN_UP);
        }
    }
}

/// Each replan would otherwise expect a stuck vehicle to set off, and the convoy wait for ever.
fn watch_standstills(mission: &Mission, replan: &mut Replan, view: View) {
    let service = mission.at_work(view.vehicles).skip(1);
    let standing = service
        .filter(|(_, it, execution)| {
            it.is_tracked() && !execution.is_at_work(view.settings, view.now)
        })
        .filter_map(|(name, _, execution)| {
            let due = execution.due_to_move(view.settings.goal_tolerance)?;
            Some((name.clone(), *replan.due_to_move.get(name).unwrap_or(&due)))
        });
    replan.due_to_move = standing.collect();
    let overdue = view.now - LONGEST_STANDSTILL * view.settings.late_tolerance;
    let stuck = replan.due_to_move.iter().find(|&(_, &due)| due < overdue);
    if let Some(name) = stuck.map(|(name, _)| name.clone()) {
        replan.due_to_move.remove(&name);
        replan.want(format!("{name} does not move"), view.now);
        replan.given_up_on.insert(name);
    }
}

/// What is wrong with a vehicle that drives for the mission.
pub(super) fn complaint(mission: &Mission, view: View) -> Option<String> {
    let View { settings, now, vehicles, .. } = view;
    let at_work = mission.at_work(vehicles);
    let mut watched = at_work.filter(|(_, _, execution)| execution.has_begun(now));
    watched.find_map(|(name, vehicle, execution)| {
        let late = execution.lateness(now);
        if execution.has_failed() {
            Some(format!("a repair by {name} failed"))
        } else if execution.orders.role == Role::Service && vehicle.is_out_of_service(settings, now)
        {
            vehicle.ability.fault(name)
        } else if vehicle.is_silent(settings, now) {
            Some(format!("{name} fell silent"))
        } else if !vehicle.is_tracked() || now - execution.orders.issued < GRACE {
            None
        } else if execution.stray > settings.max_snap_distance
            || is_on_another_lane(name, vehicle, execution, view)
        {
            Some(format!("{name} is {:.1} m off its route", execution.stray))
        } else {
            (late > settings.late_tolerance).then(|| format!("{name} is {late:.1} s late"))
        }
    })
}

/// From there, the way to its next stop may lead through a rack.
fn is_on_another_lane(name: &str, vehicle: &Vehicle, execution: &Execution, view: View) -> bool {
    let place = || {
        vehicle.locate(name, execution.orders.role, view.roads.map()?, view.settings, view.now).ok()
    };
    execution.stray > CORRIDOR && place().is_some_and(|place| !execution.is_about_to_pass(&place))
}

/// A vehicle that is off the graph may come back, and a search that ran out of time may not again.
fn retry(mission: &Mission, replan: &Replan, view: View) -> Option<String> {
    (mission.is_holding()
        && view.now - replan.searched_at >= view.settings.late_tolerance
        && (replan.timed_out || replan.present.iter().any(|name| view.vehicles.is_tracked(name))))
    .then(|| "a plan was found again".to_owned())
}

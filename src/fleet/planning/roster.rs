//! Which vehicles a search may use, and where they are.

use std::sync::Arc;
use std::time::Duration;

use super::replan::Replan;
use super::search::{LeftOut, Participant, SearchJob};
use crate::fleet::intake::Starts;
use crate::fleet::missions::{Member, Task};
use crate::fleet::request::{Cause, Refusal, Ticket};
use crate::fleet::roads::{Place, SiteMap};
use crate::fleet::vehicles::Vehicle;
use crate::fleet::view::View;
use crate::model::Role;
use crate::solver::Options;

/// What a search is for.
#[derive(Clone, Copy)]
pub(super) enum Occasion<'a> {
    Request(&'a Starts),
    Replan(&'a Replan),
}

pub(super) struct Roster<'a> {
    pub view: View<'a>,
    pub task: &'a Task,
    pub occasion: Occasion<'a>,
}

impl Roster<'_> {
    /// A snapshot of all that a search for the task needs.
    pub(super) fn snapshot(&self, ticket: Ticket, changes: u64) -> Result<SearchJob, Refusal> {
        let Self { view: View { settings, roads, .. }, task, occasion } = *self;
        let map = roads.map_or_refusal()?;
        let enlist = |member: &Member, role| {
            self.enlist(member, role, map).map_err(|it| it.about(&member.name))
        };
        let mut participants = vec![enlist(&task.convoy, Role::Convoy)?];
        let mut left_out = Vec::new();
        let insists = matches!(occasion, Occasion::Request(_)) && task.service_vehicles.is_some();
        for member in task.pool(settings) {
            match enlist(&member, Role::Service) {
                Ok(participant) => participants.push(participant),
                Err(refusal) if insists => return Err(refusal),
                Err(refusal) => {
                    left_out.push(LeftOut { refusal, repairs: member.repairs(settings) });
                }
            }
        }
        let unreported = match occasion {
            Occasion::Replan(replan) => replan.unreported.iter().cloned().collect(),
            Occasion::Request(_) => Vec::new(),
        };
        let solver = task.solver.as_ref().and_then(|name| name.parse().ok());
        let options = Options {
            solver: solver.unwrap_or(settings.solver),
            time_limit: Duration::from_secs_f64(task.time_limit.unwrap_or(settings.time_limit)),
            memory_limit: settings.memory_limit,
            // Each convoy has a search of its own, and they run at once.
            second_thread: false,
            ..Options::default()
        };
        Ok(SearchJob {
            ticket,
            changes,
            map: Arc::clone(map),
            impediments: roads.in_force().clone(),
            unreported,
            participants,
            left_out,
            goal: task.goal.clone(),
            service_weight: task.service_weight,
            min_gain: settings.min_gain,
            options,
        })
    }

    fn enlist(&self, member: &Member, role: Role, map: &SiteMap) -> Result<Participant, Refusal> {
        let Self { view, task, occasion } = *self;
        let (name, settings) = (&member.name, view.settings);
        if let Some(other) = view.employer(name, &task.convoy.name) {
            return Err(
                Cause::VehicleBusy.because(format!("it works for the mission {}", other.id))
            );
        }
        let unknown = Vehicle::default();
        let vehicle = view.vehicles.get(name).unwrap_or(&unknown);
        if role == Role::Service && vehicle.is_out_of_service(settings, view.now) {
            return Err(Cause::VehicleBusy.because(vehicle.ability.fault("it").unwrap_or_default()));
        }
        let free_in = member.free_in(view.now);
        let given = match occasion {
            Occasion::Request(starts) => starts.get(name).cloned(),
            Occasion::Replan(replan) if replan.has_given_up_on(name) => {
                return Err(Cause::VehicleBusy.because("it does not move"));
            }
            Occasion::Replan(_) => {
                let is_named = task.members().any(|named| named.name == *name);
                let stays = is_named && (!vehicle.is_tracked() || free_in > 0.0);
                vehicle.last_place(settings).filter(|_| stays)
            }
        };
        let place =
            given.map_or_else(|| vehicle.locate(name, role, map, settings, view.now), Ok)?;
        map.check_place(&place)?;
        let remaining = match occasion {
            Occasion::Replan(_) => {
                vehicle.driving().map(|execution| execution.remaining().to_vec())
            }
            Occasion::Request(_) => None,
        };
        Ok(Participant {
            name: name.clone(),
            role,
            speed: member.speed(role, settings),
            repairs: member.repairs(settings),
            free_in,
            repair_left: self.repair_left(vehicle, &place).filter(|_| free_in == 0.0),
            place,
            remaining,
        })
    }

    /// Work on an impediment that has changed since counts for nothing.
    fn repair_left(&self, vehicle: &Vehicle, place: &Place) -> Option<f64> {
        let (execution, tolerance) = (vehicle.driving()?, self.view.settings.goal_tolerance);
        let (impediment, seconds) = execution.repair_under_way(tolerance)?;
        (execution.place(tolerance) == *place && self.view.roads.in_force().has(impediment))
            .then_some(seconds)
    }
}

/// The vehicles that the task could use now.
pub(super) fn present(task: &Task, view: View) -> Vec<String> {
    let convoy = &task.convoy.name;
    let pool = task.pool(view.settings).into_iter().map(|member| member.name);
    let is_present = |name: &String| {
        let is_named = task.members().any(|member| member.name == *name);
        let vehicle = view.vehicles.get(name).filter(|it| is_named || it.is_tracked());
        let is_out = |it: &Vehicle| name != convoy && it.is_out_of_service(view.settings, view.now);
        vehicle.is_some_and(|it| !it.is_silent(view.settings, view.now) && !is_out(it))
            && view.employer(name, convoy).is_none()
    };
    std::iter::once(convoy.clone()).chain(pool).filter(is_present).collect()
}

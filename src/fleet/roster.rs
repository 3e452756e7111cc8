//! Which vehicles a search may use, and where they are.

use std::sync::Arc;
use std::time::Duration;

use super::Fleet;
use super::intake::Starts;
use super::mission::{Member, Mission, Task};
use super::place::Place;
use super::request::{Cause, Refusal, Ticket};
use super::search::{Participant, Search};
use super::site::Site;
use super::trip::Trip;
use super::vehicle::Vehicle;
use crate::model::Role;
use crate::solver::Options;

/// What a search is for.
#[derive(Clone, Copy)]
pub(super) enum Occasion<'a> {
    Request(&'a Starts),
    Replan(&'a Mission),
}

impl Fleet {
    /// The mission that the vehicle works for, unless that is the mission of `convoy`.
    pub(super) fn employer(&self, name: &str, convoy: &str) -> Option<&Mission> {
        let mission = self.missions.get(name).or_else(|| {
            let id = &self.vehicles.get(name)?.driving()?.orders.mission_id;
            self.missions.values().find(|mission| mission.id == *id)
        });
        mission.filter(|mission| mission.task.convoy.name != convoy)
    }

    /// The vehicles that are driving for a mission.
    pub(super) fn at_work<'a>(
        &'a self,
        mission: &'a Mission,
    ) -> impl Iterator<Item = (&'a String, &'a Vehicle, &'a Trip)> {
        mission.crew.iter().filter_map(|name| {
            let vehicle = self.vehicles.get(name)?;
            let trip = vehicle.driving().filter(|trip| trip.orders.mission_id == mission.id)?;
            Some((name, vehicle, trip))
        })
    }

    pub(super) fn site(&self) -> Result<&Arc<Site>, Refusal> {
        self.site.as_ref().ok_or_else(|| {
            Cause::NoGraph.because("no road graph has been received; publish one on road_graph")
        })
    }

    /// A snapshot of all that a search for the task needs.
    pub(super) fn snapshot(
        &self,
        ticket: Ticket,
        task: &Task,
        occasion: Occasion,
    ) -> Result<Search, Refusal> {
        let site = self.site()?;
        let enlist = |member: &Member, role| {
            self.enlist(member, role, task, occasion, site).map_err(|it| it.about(&member.name))
        };
        let mut participants = vec![enlist(&task.convoy, Role::Convoy)?];
        let mut left_out = Vec::new();
        let insists = matches!(occasion, Occasion::Request(_)) && task.service_vehicles.is_some();
        for member in task.pool(&self.settings) {
            match enlist(&member, Role::Service) {
                Ok(participant) => participants.push(participant),
                Err(refusal) if insists => return Err(refusal),
                Err(refusal) => left_out.push(refusal),
            }
        }
        let unreported = match occasion {
            Occasion::Replan(mission) => mission.unreported.iter().map(|it| it.0.clone()).collect(),
            Occasion::Request(_) => Vec::new(),
        };
        let solver = task.solver.as_ref().and_then(|name| name.parse().ok());
        let options = Options {
            solver: solver.unwrap_or(self.settings.solver),
            time_limit: Duration::from_secs_f64(
                task.time_limit.unwrap_or(self.settings.time_limit),
            ),
            memory_limit: self.settings.memory_limit,
            ..Options::default()
        };
        Ok(Search {
            ticket,
            changes: self.changes,
            site: Arc::clone(site),
            impediments: self.impediments.in_force.clone(),
            unreported,
            participants,
            left_out,
            goal: task.goal.clone(),
            service_weight: task.service_weight,
            min_gain: self.settings.min_gain,
            options,
        })
    }

    fn enlist(
        &self,
        member: &Member,
        role: Role,
        task: &Task,
        occasion: Occasion,
        site: &Site,
    ) -> Result<Participant, Refusal> {
        let (name, settings) = (&member.name, &self.settings);
        if let Some(other) = self.employer(name, &task.convoy.name) {
            return Err(
                Cause::VehicleBusy.because(format!("it works for the mission {}", other.id))
            );
        }
        let unknown = Vehicle::default();
        let vehicle = self.vehicles.get(name).unwrap_or(&unknown);
        let free_in = member.free_from.map_or(0.0, |from| (from - self.now).max(0.0));
        let given = match occasion {
            Occasion::Request(starts) => starts.get(name).cloned(),
            Occasion::Replan(mission) if mission.replan.has_given_up_on(name) => {
                return Err(Cause::VehicleBusy.because("it does not move"));
            }
            Occasion::Replan(_) => {
                let is_named = task.members().any(|named| named.name == *name);
                let stays = is_named && (!vehicle.is_tracked() || free_in > 0.0);
                vehicle.last_place(settings).filter(|_| stays)
            }
        };
        let place =
            given.map_or_else(|| vehicle.locate(name, role, site, settings, self.now), Ok)?;
        site.check_place(&place)?;
        let remaining = match occasion {
            Occasion::Replan(_) => vehicle.driving().map(|trip| trip.remaining().to_vec()),
            Occasion::Request(_) => None,
        };
        let usual_repairs = || settings.vehicles.get(name)?.repairs.clone();
        Ok(Participant {
            name: name.clone(),
            role,
            speed: member.speed.unwrap_or_else(|| settings.speed_of(name, role)),
            repairs: member.repairs.clone().or_else(usual_repairs),
            free_in,
            repair_left: self.repair_left(vehicle, &place).filter(|_| free_in == 0.0),
            place,
            remaining,
        })
    }

    /// Work on an impediment that has changed since counts for nothing.
    fn repair_left(&self, vehicle: &Vehicle, place: &Place) -> Option<f64> {
        let (trip, tolerance) = (vehicle.driving()?, self.settings.goal_tolerance);
        let (impediment, seconds) = trip.repair_under_way(tolerance)?;
        (trip.place(tolerance) == *place && self.impediments.in_force.has(impediment))
            .then_some(seconds)
    }
}

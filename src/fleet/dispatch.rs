//! Gives vehicles their orders: a new revision, a hold, or the end of a mission.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Fleet;
use super::mission::{Mission, MissionPlan, MissionState};
use super::search::{Course, Proposal, Search};
use super::trip::Trip;
use crate::model::orders::{Command, Orders, Passage};

const REMEMBERED_MISSIONS: usize = 20;
/// Of those that are neither configured nor part of a mission.
const REMEMBERED_VEHICLES: usize = 50;
/// Searches that may be thrown away in a row, so that a stream of reports cannot starve a mission.
const MOST_RETRIES: u32 = 2;

pub(super) enum Verdict {
    Issue,
    SearchAgain,
}

impl Fleet {
    /// Holds a proposal against what has happened since its snapshot.
    pub(super) fn review(&self, proposal: &mut Proposal, search: &Search, retries: u32) -> Verdict {
        let convoy = &search.participants[0].name;
        let is_taken = |course: &Course| self.employer(&course.name, convoy).is_some();
        if proposal.courses.iter().any(|course| !course.stops.is_empty() && is_taken(course)) {
            return Verdict::SearchAgain;
        }
        proposal.courses.retain(|course| !is_taken(course));
        if search.changes == self.changes {
            return Verdict::Issue;
        }
        let mut amended = false;
        for course in &mut proposal.courses {
            amended |= self.guard_new_impediments(course);
        }
        proposal.is_as_before &= !amended;
        let same_graph = self.site.as_ref().is_some_and(|site| Arc::ptr_eq(site, &search.site));
        if (amended || !same_graph) && retries < MOST_RETRIES {
            Verdict::SearchAgain
        } else {
            Verdict::Issue
        }
    }

    /// Makes the vehicle wait before any impediment that the search did not know as it is now.
    fn guard_new_impediments(&self, course: &mut Course) -> bool {
        let (behind, ahead) = course.start.ends();
        let mut amended = false;
        for index in 1..course.stops.len() {
            let Some(to) = course.stops[index].vertex.as_deref() else { continue };
            // A vehicle that backs out of its lane does not pass what lies on it.
            let from =
                course.stops[index - 1].vertex.as_deref().or((to == ahead).then_some(behind));
            let Some(found) = from.and_then(|from| self.impediments.in_force.between(from, to))
            else {
                continue;
            };
            let passage = &mut course.stops[index].passage;
            if !passage.impediment().is_some_and(|known| known.same_terms(found)) {
                (*passage, amended) = (Passage::NeedsCleared(found.clone()), true);
            }
        }
        amended
    }

    /// A proposal as orders that count from now. Nobody gets them.
    pub(super) fn plan_of(
        &self,
        proposal: Proposal,
        id: &str,
        revision: u64,
        message: String,
    ) -> MissionPlan {
        let orders = |course: Course| {
            let mut stops = course.stops;
            for stop in &mut stops {
                (stop.arrive, stop.depart) = (self.now + stop.arrive, self.now + stop.depart);
            }
            Orders {
                vehicle: course.name,
                role: course.role,
                command: if stops.is_empty() { Command::Stop } else { Command::Drive },
                mission_id: id.to_owned(),
                revision,
                issued: self.now,
                stops,
            }
        };
        MissionPlan {
            mission_id: id.to_owned(),
            revision,
            issued: self.now,
            costs: Some(proposal.costs),
            orders: proposal.courses.into_iter().map(orders).collect(),
            message,
        }
    }

    /// Those whose newest orders come from this mission, the convoy first.
    pub(super) fn owned_by(&self, mission: &Mission) -> Vec<String> {
        let owns = |name: &&String| {
            self.trip_of(name).is_some_and(|it| it.orders.mission_id == mission.id)
        };
        mission.crew.iter().filter(owns).cloned().collect()
    }

    pub(super) fn trip_of(&self, name: &str) -> Option<&Trip> {
        self.vehicles.get(name)?.trip.as_ref()
    }

    /// Starts a revision. Those of `former` that have no part in it are told to stop.
    pub(super) fn issue(
        &mut self,
        mission: &mut Mission,
        proposal: Proposal,
        former: &[String],
    ) -> MissionPlan {
        self.begin_revision(mission);
        let starts: Vec<_> =
            proposal.courses.iter().map(|it| (it.start.clone(), it.speed)).collect();
        let mut plan =
            self.plan_of(proposal, &mission.id, mission.revision, mission.message.clone());
        for (orders, (start, speed)) in plan.orders.iter().zip(starts) {
            let vehicle = self.vehicles.entry(orders.vehicle.clone()).or_default();
            vehicle.trip = Some(Trip::new(orders.clone(), start, speed));
            vehicle.level_overridden = false;
        }
        (mission.costs, mission.crew) =
            (plan.costs, plan.orders.iter().map(|it| it.vehicle.clone()).collect());
        for name in former.iter().filter(|name| !mission.crew.contains(name)) {
            plan.orders.extend(self.halt(name, &mission.id, mission.revision, Command::Stop));
        }
        self.outputs.plans.push(plan.clone());
        plan
    }

    /// Starts a revision in which every vehicle stands still.
    pub(super) fn halt_all(&mut self, mission: &mut Mission, command: Command) {
        self.begin_revision(mission);
        (mission.costs, mission.crew) = (None, self.owned_by(mission));
        let orders = mission
            .crew
            .iter()
            .filter_map(|name| self.halt(name, &mission.id, mission.revision, command))
            .collect();
        self.outputs.plans.push(MissionPlan {
            mission_id: mission.id.clone(),
            revision: mission.revision,
            issued: self.now,
            costs: None,
            orders,
            message: mission.message.clone(),
        });
    }

    /// Frees the service vehicles that are at the end of their routes. The others drive on undisturbed.
    pub(super) fn release_finished(&mut self, mission: &Mission) {
        let finished =
            self.at_work(mission).skip(1).filter(|(.., trip)| trip.finished_at().is_some());
        for name in finished.map(|(name, ..)| name.clone()).collect::<Vec<_>>() {
            let revision = self.next_serial();
            let orders = self.halt(&name, &mission.id, revision, Command::Stop);
            self.outputs.releases.extend(orders);
            self.outputs.missions_changed = true;
        }
    }

    fn begin_revision(&mut self, mission: &mut Mission) {
        mission.progress = self.progress_of(mission);
        let driven = self.at_work(mission).next().map_or(0.0, |(.., convoy)| convoy.distances().0);
        mission.travelled += driven;
        mission.revision = self.next_serial();
        self.outputs.missions_changed = true;
    }

    fn halt(&mut self, name: &str, id: &str, revision: u64, command: Command) -> Option<Orders> {
        let trip = self.vehicles.get_mut(name)?.trip.as_mut()?;
        let orders = Orders {
            vehicle: name.to_owned(),
            role: trip.orders.role,
            command,
            mission_id: id.to_owned(),
            revision,
            issued: self.now,
            stops: Vec::new(),
        };
        *trip = Trip::new(orders.clone(), trip.place(self.settings.goal_tolerance), 0.0);
        Some(orders)
    }

    pub(super) fn end(
        &mut self,
        mut mission: Mission,
        state: MissionState,
        message: &str,
        arrival: Option<f64>,
    ) {
        message.clone_into(&mut mission.message);
        self.halt_all(&mut mission, Command::Stop);
        if arrival.is_some() {
            mission.progress = 1.0;
        }
        self.archive(&mission, state, arrival);
        self.forget_idle_vehicles();
    }

    pub(super) fn archive(&mut self, mission: &Mission, state: MissionState, arrival: Option<f64>) {
        mission.replan.stop_search();
        let mut status = mission.bare_status(state);
        (status.progress, status.expected_arrival) = (self.progress_of(mission), arrival);
        self.ended.push_back(status);
        if self.ended.len() > REMEMBERED_MISSIONS {
            self.ended.pop_front();
        }
        self.outputs.missions_changed = true;
    }

    /// Callers may make up new names for ever.
    pub(super) fn forget_idle_vehicles(&mut self) {
        if self.vehicles.len() <= REMEMBERED_VEHICLES {
            return;
        }
        let members = self.missions.values().flat_map(|mission| mission.task.members());
        let needed: BTreeSet<_> =
            members.map(|member| &member.name).chain(self.settings.vehicles.keys()).collect();
        let revision = |name| self.trip_of(name).map(|trip| trip.orders.revision);
        let idle = self.vehicles.keys().filter(|name| !needed.contains(name));
        let mut idle: Vec<_> = idle.map(|name| (revision(name), name.clone())).collect();
        idle.sort_unstable();
        idle.truncate(idle.len().saturating_sub(REMEMBERED_VEHICLES));
        for (_, name) in idle {
            self.vehicles.remove(&name);
        }
    }
}

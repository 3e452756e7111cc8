//! Watches the running missions: their progress, their arrival, and reasons to replan.

use super::Fleet;
use super::mission::{Mission, MissionPlan, MissionState, MissionStatus};
use super::vehicle::Vehicle;

/// Seconds between reports of progress.
const PROGRESS_PERIOD: f64 = 1.0;
/// Seconds that vehicles get to take up a revision, before they can be late or off its route.
const GRACE: f64 = 1.0;
/// A service vehicle that stands for this many times `late_tolerance` is given up on.
const LONGEST_STANDSTILL: f64 = 6.0;

impl Fleet {
    /// Those that ended most recently, in that order, then the running ones by age.
    pub(crate) fn statuses(&self) -> Vec<MissionStatus> {
        let mut running: Vec<_> = self.missions.values().collect();
        running.sort_by_key(|mission| mission.serial);
        self.ended.iter().cloned().chain(running.into_iter().map(|it| self.status_of(it))).collect()
    }

    /// The newest revision of any running mission.
    pub(crate) fn newest_plan(&self) -> Option<MissionPlan> {
        let mission = self.missions.values().max_by_key(|mission| mission.revision)?;
        let trips = self.owned_by(mission).into_iter().filter_map(|name| self.trip_of(&name));
        let orders: Vec<_> = trips.map(|trip| trip.orders.clone()).collect();
        Some(MissionPlan {
            mission_id: mission.id.clone(),
            revision: mission.revision,
            issued: orders.first()?.issued,
            costs: mission.costs,
            orders,
            message: mission.message.clone(),
        })
    }

    fn status_of(&self, mission: &Mission) -> MissionStatus {
        let mut at_work = self.at_work(mission);
        let Some((_, convoy, trip)) = at_work.next() else {
            return mission.bare_status(MissionState::Holding);
        };
        let late = if convoy.is_tracked() { trip.lateness(self.now) } else { 0.0 };
        MissionStatus {
            service_vehicles: at_work.map(|(name, ..)| name.clone()).collect(),
            progress: self.progress_of(mission),
            expected_arrival: trip.orders.stops.last().map(|goal| goal.arrive + late),
            ..mission.bare_status(MissionState::Active)
        }
    }

    pub(super) fn progress_of(&self, mission: &Mission) -> f64 {
        let Some((.., convoy)) = self.at_work(mission).next() else { return mission.progress };
        let (behind, ahead) = convoy.distances();
        let behind = behind + mission.travelled;
        if behind > 0.0 { behind / (behind + ahead) } else { 0.0 }
    }

    pub(super) fn supervise(&mut self) {
        let convoys: Vec<_> = self.missions.keys().cloned().collect();
        let progress_is_due = self.now - self.progress_reported_at >= PROGRESS_PERIOD;
        for convoy in convoys {
            let Some(mut mission) = self.missions.remove(&convoy) else { continue };
            let vehicle = self.vehicles.get(&convoy);
            if progress_is_due
                && vehicle.is_some_and(|it| it.is_tracked() && it.driving().is_some())
            {
                (self.outputs.missions_changed, self.progress_reported_at) = (true, self.now);
            }
            if let Some(at) = vehicle.and_then(|it| it.arrived_at(&self.settings, self.now)) {
                let message = format!("{convoy} has reached {}", mission.task.goal);
                self.end(mission, MissionState::Arrived, &message, Some(at));
                continue;
            }
            if self.can_replan(&mission) {
                self.watch(&mut mission);
                if mission
                    .replan
                    .due_at(self.settings.replan_delay)
                    .is_some_and(|due| due <= self.now)
                {
                    self.launch_replan(&mut mission);
                }
            }
            self.missions.insert(convoy, mission);
        }
    }

    fn watch(&mut self, mission: &mut Mission) {
        self.watch_repairs(mission);
        self.watch_standstills(mission);
        if mission.replan.changes_seen != self.changes {
            mission.replan.changes_seen = self.changes;
            mission.replan.want(self.last_change, self.now);
        }
        if !mission.replan.is_idle() {
            return;
        }
        let present = self.present(mission);
        let newcomer = present.iter().find(|name| !mission.replan.present.contains(name));
        let newcomer = newcomer.map(|name| format!("{name} became available"));
        mission.replan.present = present;
        if let Some(reason) = self.complaint(mission).or(newcomer).or_else(|| self.retry(mission)) {
            mission.replan.want(reason, self.now);
        }
    }

    /// A repair counts only when it is reported, but its report may trail the vehicle a little.
    fn watch_repairs(&mut self, mission: &mut Mission) {
        let (now, patience) = (self.now, self.settings.late_tolerance);
        for name in &mission.crew {
            let trip = self.vehicles.get_mut(name).and_then(|vehicle| vehicle.trip.as_mut());
            if let Some(trip) = trip.filter(|trip| trip.orders.mission_id == mission.id) {
                trip.note_clearings(&self.impediments.in_force);
                mission
                    .unreported
                    .extend(trip.take_finished_repairs().map(|it| (it.clone(), now + patience)));
            }
        }
        mission.unreported.retain(|(impediment, until)| {
            let stands = self.impediments.in_force.has(impediment);
            if stands && *until <= now {
                let (from, to) = (&impediment.from, &impediment.to);
                mission.replan.want(format!("the repair of {from} - {to} was not reported"), now);
            }
            stands && *until > now
        });
    }

    /// Each replan would otherwise expect a stuck vehicle to set off, and the convoy wait for ever.
    fn watch_standstills(&self, mission: &mut Mission) {
        let tracked = self.at_work(mission).skip(1).filter(|(_, vehicle, _)| vehicle.is_tracked());
        let standing = tracked.filter_map(|(name, _, trip)| {
            let due = trip.due_to_move(self.settings.goal_tolerance)?;
            Some((name.clone(), *mission.replan.due_to_move.get(name).unwrap_or(&due)))
        });
        let standing = standing.collect();
        let replan = &mut mission.replan;
        replan.due_to_move = standing;
        let overdue = self.now - LONGEST_STANDSTILL * self.settings.late_tolerance;
        let stuck = replan.due_to_move.iter().find(|&(_, &due)| due < overdue);
        if let Some(name) = stuck.map(|(name, _)| name.clone()) {
            replan.due_to_move.remove(&name);
            replan.want(format!("{name} does not move"), self.now);
            replan.given_up_on.insert(name);
        }
    }

    /// What is wrong with a vehicle that drives for the mission.
    pub(super) fn complaint(&self, mission: &Mission) -> Option<String> {
        let (settings, now) = (&self.settings, self.now);
        let mut watched =
            self.at_work(mission).filter(|(_, it, trip)| it.is_tracked() && trip.has_begun(now));
        watched.find_map(|(name, vehicle, trip)| {
            let late = trip.lateness(now);
            if vehicle.is_silent(settings, now) {
                Some(format!("{name} fell silent"))
            } else if now - trip.orders.issued < GRACE {
                None
            } else if trip.stray > settings.max_snap_distance {
                Some(format!("{name} is {:.1} m off its route", trip.stray))
            } else {
                (late > settings.late_tolerance).then(|| format!("{name} is {late:.1} s late"))
            }
        })
    }

    /// A vehicle that is off the graph may come back, and a search that ran out of time may not again.
    fn retry(&self, mission: &Mission) -> Option<String> {
        let replan = &mission.replan;
        let is_tracked = |name| self.vehicles.get(name).is_some_and(Vehicle::is_tracked);
        (mission.is_holding()
            && self.now - replan.searched_at >= self.settings.late_tolerance
            && (replan.timed_out || replan.present.iter().any(is_tracked)))
        .then(|| "a plan was found again".to_owned())
    }

    /// The vehicles that the mission could use now.
    pub(super) fn present(&self, mission: &Mission) -> Vec<String> {
        let convoy = &mission.task.convoy.name;
        let pool = mission.task.pool(&self.settings).into_iter().map(|member| member.name);
        let is_present = |name: &String| {
            let is_named = mission.task.members().any(|member| member.name == *name);
            let vehicle = self.vehicles.get(name).filter(|it| is_named || it.is_tracked());
            vehicle.is_some_and(|it| !it.is_silent(&self.settings, self.now))
                && self.employer(name, convoy).is_none()
        };
        std::iter::once(convoy.clone()).chain(pool).filter(is_present).collect()
    }
}

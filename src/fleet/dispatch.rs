//! Gives vehicles their orders: a mission's start, a new revision, a hold, or its end.
//!
//! This is all that a way of planning may do to the missions and the vehicles.

use super::missions::{Costs, Mission, MissionPlan, MissionState, Missions};
use super::request::{Refusal, Ticket};
use super::roads::{Place, Roads};
use super::settings::Settings;
use super::vehicles::{HaltOrders, Vehicles};
use super::view::View;
use crate::model::Role;
use crate::model::orders::{Command, Orders, Stop};

/// One vehicle's orders before they are issued. Their times count from 0.
#[derive(Clone, Debug)]
pub(crate) struct DraftOrders {
    pub name: String,
    pub role: Role,
    pub speed: f64,
    pub start: Place,
    /// None for a service vehicle that is not needed.
    pub stops: Vec<Stop>,
}

impl DraftOrders {
    /// As orders that count from `now`.
    pub(crate) fn orders(&self, mission_id: &str, revision: u64, now: f64) -> Orders {
        let timed = |stop: &Stop| Stop {
            arrive: now + stop.arrive,
            depart: now + stop.depart,
            ..stop.clone()
        };
        Orders {
            vehicle: self.name.clone(),
            role: self.role,
            command: if self.stops.is_empty() { Command::Stop } else { Command::Drive },
            mission_id: mission_id.to_owned(),
            revision,
            issued: now,
            stops: self.stops.iter().map(timed).collect(),
        }
    }
}

/// What is to be sent, and the numbers that put it in order.
#[derive(Debug, Default)]
pub(crate) struct Outbox {
    /// The last ticket or revision given out.
    pub serial: u64,
    pub answers: Vec<(Ticket, Result<MissionPlan, Refusal>)>,
    pub plans: Vec<MissionPlan>,
    pub releases: Vec<Orders>,
}

impl Outbox {
    pub(crate) fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }
}

pub(crate) struct Dispatch<'a> {
    pub settings: &'a Settings,
    pub now: f64,
    /// Without one, `now` stands still.
    pub has_clock: bool,
    pub roads: &'a mut Roads,
    pub vehicles: &'a mut Vehicles,
    pub missions: &'a mut Missions,
    pub outbox: &'a mut Outbox,
}

impl Dispatch<'_> {
    pub(crate) fn view(&self) -> View<'_> {
        let (settings, now, roads) = (self.settings, self.now, &*self.roads);
        View { settings, now, roads, vehicles: self.vehicles, missions: self.missions }
    }

    /// Starts a mission with its first plan, in place of any other of its convoy.
    pub(crate) fn start(
        &mut self,
        mut mission: Mission,
        drafts: Vec<DraftOrders>,
        costs: Costs,
    ) -> MissionPlan {
        let mut former = Vec::new();
        if let Some(mut old) = self.missions.remove(mission.convoy()) {
            former = old.owned(self.vehicles);

            old.progress = old.progress_now(self.vehicles);
            self.missions.archive_replaced(old, &mission);
        }
        let plan = self.issue(&mut mission, drafts, costs, &former);
        self.missions.insert(mission);
        self.forget_idle_vehicles();
        plan
    }

    /// Gives a running mission a new plan.
    pub(crate) fn revise(
        &mut self,
        convoy: &str,
        drafts: Vec<DraftOrders>,
        costs: Costs,
        message: String,
    ) {
        let Some(mut mission) = self.missions.remove(convoy) else { return };
        mission.message = message;
        let former = mission.owned(self.vehicles);
        self.issue(&mut mission, drafts, costs, &former);
        self.missions.insert(mission);
    }

    /// Makes a mission's vehicles stand still until it is revised.
    pub(crate) fn hold(&mut self, convoy: &str, cause: &str) {
        let message = format!("holding: {cause}");
        if self.missions.of(convoy).is_some_and(|it| it.is_holding() && it.message == message) {
            return;
        }
        let Some(mut mission) = self.missions.remove(convoy) else { return };
        mission.message = message;
        if !mission.is_holding() {
            self.halt_all(&mut mission, Command::Hold);
        }
        self.missions.insert(mission);
    }

    /// Holds every mission until it is requested again. Whoever asked for it may be long gone.
    pub(crate) fn suspend_all(&mut self, age: f64) {
        let cause = format!(
            "it was stored {age:.0} s ago, and resume_within is {} s. Request it again, or cancel it",
            self.settings.resume_within
        );
        let running = self.missions.iter().filter(|mission| !mission.suspended);
        for convoy in running.map(|mission| mission.convoy().clone()).collect::<Vec<_>>() {
            self.hold(&convoy, &cause);
            if let Some(mission) = self.missions.edit(&convoy) {
                mission.suspended = true;
            }
        }
    }

    pub(crate) fn end(
        &mut self,
        convoy: &str,
        state: MissionState,
        message: &str,
        arrival: Option<f64>,
    ) {
        let Some(mut mission) = self.missions.remove(convoy) else { return };
        message.clone_into(&mut mission.message);
        self.halt_all(&mut mission, Command::Stop);
        if arrival.is_some() {
            mission.progress = 1.0;
        }
        self.missions.archive(&mission, state, arrival);
        self.forget_idle_vehicles();
    }

    /// Frees the service vehicles that are at the end of their routes. The others drive on undisturbed.
    pub(crate) fn release_finished(&mut self, convoy: &str) {
        let Some(mission) = self.missions.of(convoy) else { return };
        let service = mission.at_work(self.vehicles).skip(1);
        let finished = service.filter(|(.., execution)| execution.finished_at().is_some());
        for name in finished.map(|(name, ..)| name.clone()).collect::<Vec<_>>() {
            let Some(mission) = self.missions.edit(convoy) else { return };
            let (mission_id, revision) = (&mission.id, self.outbox.next_serial());
            let halt =
                HaltOrders { command: Command::Stop, mission_id, revision, issued: self.now };
            self.outbox.releases.extend(self.vehicles.halt(&name, halt, self.settings));
        }
    }

    /// Starts a revision. Those of `former` that have no part in it are told to stop.
    fn issue(
        &mut self,
        mission: &mut Mission,
        drafts: Vec<DraftOrders>,
        costs: Costs,
        former: &[String],
    ) -> MissionPlan {
        mission.begin_revision(self.outbox.next_serial(), self.vehicles);
        mission.costs = Some(costs);
        mission.crew = drafts.iter().map(|draft| draft.name.clone()).collect();
        let mut sent = Vec::new();
        for draft in drafts {
            let orders = draft.orders(&mission.id, mission.revision, self.now);
            self.vehicles.give(orders.clone(), draft.start, draft.speed);
            sent.push(orders);
        }
        let unneeded = former.iter().filter(|name| !mission.crew.contains(name));
        sent.extend(self.halt(unneeded, mission, Command::Stop));
        let plan = mission.plan(self.now, sent);
        self.outbox.plans.push(plan.clone());
        plan
    }

    /// Starts a revision in which every vehicle stands still.
    fn halt_all(&mut self, mission: &mut Mission, command: Command) {
        mission.begin_revision(self.outbox.next_serial(), self.vehicles);
        (mission.costs, mission.crew) = (None, mission.owned(self.vehicles));
        let orders = self.halt(mission.crew.iter(), mission, command);
        self.outbox.plans.push(mission.plan(self.now, orders));
    }

    fn halt<'a>(
        &mut self,
        names: impl Iterator<Item = &'a String>,
        mission: &Mission,
        command: Command,
    ) -> Vec<Orders> {
        let halt = HaltOrders {
            command,
            mission_id: &mission.id,
            revision: mission.revision,
            issued: self.now,
        };
        names.filter_map(|name| self.vehicles.halt(name, halt, self.settings)).collect()
    }

    fn forget_idle_vehicles(&mut self) {
        let members = self.missions.iter().flat_map(|mission| mission.task.members());
        let names = members.map(|member| &member.name);
        self.vehicles.forget_idle(names.chain(self.settings.vehicles.keys()));
    }
}

//! The problem in the form that every search uses, and the travel-and-repair rule.

use std::sync;

use super::budget::{Budget, Held, Stopped};
use super::network::{Arc, Network};
use crate::model::{Impediment, Problem, Time};

/// The convoy's place among the movers.
pub(crate) const CONVOY: usize = 0;

/// A vehicle that takes part in the search.
#[derive(Clone)]
pub(crate) struct Mover {
    /// Its place in [`Problem::vehicles`].
    pub vehicle: usize,
    pub start: u32,
    pub ready: Time,
    /// The first mover with the same network.
    pub class: usize,
    pub network: sync::Arc<Network>,
    /// By road; [`Time::NEVER`] where it cannot repair.
    pub delay: Vec<Time>,
}

impl Mover {
    /// The arrival if it enters at `now` and repairs the road.
    pub fn repairing(&self, arc: &Arc, now: Time) -> Time {
        now + arc.travel + self.delay[arc.road as usize]
    }

    /// The arrival if it lets the road become free first.
    pub fn waiting(arc: &Arc, now: Time, free_at: Time) -> Time {
        now.max(free_at) + arc.travel
    }

    /// The earliest arrival over an arc, and whether that takes a repair.
    pub fn soonest(&self, arc: &Arc, now: Time, free_at: &[Time]) -> (Time, bool) {
        let Some(road) = arc.impeded() else { return (now + arc.travel, false) };
        let (repairing, waiting) =
            (self.repairing(arc, now), Self::waiting(arc, now, free_at[road]));
        (repairing.min(waiting), repairing < waiting)
    }
}

pub(crate) struct Instance<'a> {
    pub problem: &'a Problem,
    pub budget: &'a Budget,
    pub weight: f64,
    pub goal: u32,
    pub vertex_count: usize,
    /// The convoy, then the service vehicles once they are added.
    pub movers: Vec<Mover>,
    /// By road: when a repair that is already under way ends, or [`Time::NEVER`].
    pub underway: Vec<Time>,
    /// By vertex: the convoy's time to the goal if nothing were impeded.
    pub clear_to_goal: Vec<Time>,
    memory: Vec<Held<'a>>,
}

/// An instance's tables without its budget, which can go to another thread.
pub(crate) struct InstanceTables {
    movers: Vec<Mover>,
    clear_to_goal: Vec<Time>,
}

impl<'a> Instance<'a> {
    /// The convoy alone. Many problems need no more.
    pub fn new(problem: &'a Problem, budget: &'a Budget) -> Result<Self, Stopped> {
        let mut instance = Self::without_movers(problem, budget);
        instance.add_mover(0)?;
        Ok(instance)
    }

    fn without_movers(problem: &'a Problem, budget: &'a Budget) -> Self {
        Self {
            problem,
            budget,
            weight: problem.service_weight(),
            goal: problem.goal().0,
            vertex_count: problem.graph().vertex_count(),
            movers: Vec::new(),
            underway: problem.impediments().iter().map(Impediment::free_at).collect(),
            clear_to_goal: Vec::new(),
            memory: Vec::new(),
        }
    }

    pub fn tables(&self) -> InstanceTables {
        InstanceTables { movers: self.movers.clone(), clear_to_goal: self.clear_to_goal.clone() }
    }

    /// The same instance under another budget. The networks are shared.
    pub fn from_tables(
        problem: &'a Problem,
        budget: &'a Budget,
        tables: InstanceTables,
    ) -> Result<Self, Stopped> {
        let InstanceTables { movers, clear_to_goal } = tables;
        let delays = movers.iter().map(|mover| size_of_val(&*mover.delay)).sum::<usize>();
        let memory = vec![budget.hold(delays + size_of_val(&*clear_to_goal))?];
        Ok(Self { movers, clear_to_goal, memory, ..Self::without_movers(problem, budget) })
    }

    /// The same instance with just one of its service vehicles.
    pub fn with_only(&self, mover: usize) -> Result<Self, Stopped> {
        Ok(Self {
            movers: vec![self.convoy().clone(), Mover { class: 1, ..self.movers[mover].clone() }],
            underway: self.underway.clone(),
            clear_to_goal: self.clear_to_goal.clone(),
            memory: vec![self.hold_tables(1)?],
            ..*self
        })
    }

    pub fn add_service_vehicles(&mut self) -> Result<(), Stopped> {
        (1..self.problem.vehicles().len()).try_for_each(|vehicle| self.add_mover(vehicle))
    }

    fn add_mover(&mut self, index: usize) -> Result<(), Stopped> {
        let vehicles = self.problem.vehicles();
        let vehicle = &vehicles[index];
        let impediments = self.problem.impediments().iter();
        let delay: Vec<Time> =
            impediments.map(|i| i.delay_for(vehicle).unwrap_or(Time::NEVER)).collect();
        self.budget.spend(delay.len() / 8)?;
        if index != CONVOY && !delay.iter().any(|delay| delay.is_finite()) {
            return Ok(());
        }
        let same_speed =
            |mover: &Mover| vehicles[mover.vehicle].speed.to_bits() == vehicle.speed.to_bits();
        let twin = self.crew().find(|&other| same_speed(&self.movers[other]));
        let network = match twin {
            Some(twin) => sync::Arc::clone(&self.movers[twin].network),
            None => sync::Arc::new(Network::new(self.problem, vehicle, self.budget)?),
        };
        // The convoy's own network is outside the limit, so that even a tiny one gives a plan.
        if index != CONVOY {
            let own = if twin.is_some() { 0 } else { network.bytes() };
            self.memory.push(self.budget.hold(own + size_of_val(&*delay))?);
        }
        self.movers.push(Mover {
            vehicle: index,
            start: vehicle.start.0,
            ready: Time::from_seconds(vehicle.available_at),
            class: twin.unwrap_or(self.movers.len()),
            network,
            delay,
        });
        Ok(())
    }

    pub fn convoy(&self) -> &Mover {
        &self.movers[CONVOY]
    }

    /// The service vehicles' places among the movers.
    pub fn crew(&self) -> std::ops::Range<usize> {
        1..self.movers.len().max(1)
    }

    /// The service vehicle that is nowhere slower than another.
    pub fn fastest(&self) -> usize {
        let speed = |mover: usize| self.problem.vehicles()[self.movers[mover].vehicle].speed;
        self.crew().max_by(|&a, &b| speed(a).total_cmp(&speed(b))).unwrap_or(CONVOY)
    }

    /// [`Time::NEVER`] if no service vehicle can repair the road.
    pub fn least_service_delay(&self, road: usize) -> Time {
        self.crew().map(|mover| self.movers[mover].delay[road]).fold(Time::NEVER, Time::min)
    }

    pub fn road_count(&self) -> usize {
        self.underway.len()
    }

    /// The directions in which a mover can drive a road: each start and its arc.
    pub fn ways(&self, mover: usize, road: usize) -> impl Iterator<Item = (u32, &Arc)> {
        let impediment = &self.problem.impediments()[road];
        self.movers[mover].network.ways((impediment.from, impediment.to))
    }

    /// What service time adds to the cost.
    pub fn weigh(&self, service_time: Time) -> Time {
        service_time.scaled(self.weight)
    }

    /// Claims memory for so many times per vertex.
    pub fn hold_tables(&self, count: usize) -> Result<Held<'a>, Stopped> {
        self.budget.hold(count * self.vertex_count * size_of::<Time>())
    }
}

//! The way that a convoy would like, given what the repairs on it would cost.

use rand::Rng;

use super::agenda::Agenda;
use super::neighbourhood::Neighbourhood;
use super::worker::{Worker, noise};
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::traffic::aisles::Link;
use crate::solver::traffic::scene::Surface;
use crate::solver::traffic::scout::{Repair, Stride, Visit};

/// What it costs to count on passing a convoy that may be standing in the way, in legs.
const TOLL: f64 = 100.0;

impl Worker<'_> {
    /// Finds the way, and puts the repairs that it needs on the agenda. Prices are guesses, and
    /// differ from call to call, so that different ways get tried.
    pub(super) fn wish(
        &mut self,
        vehicle: usize,
        goal: u32,
        agenda: &mut Agenda,
        neighbourhood: &Neighbourhood,
    ) -> Result<Option<Vec<Stride>>, Stopped> {
        let (scene, mover) = (self.scene, &self.scene.movers[vehicle]);
        let (dearness, remoteness) = (self.factor(0.5, 3.0), self.factor(0.3, 2.0));
        let (seed, spread) = (self.random.random(), self.factor(0.1, 1.0));
        let patience = if self.random.random_bool(0.2) { 0.0 } else { 1.0 };
        let position = |vertex: u32| scene.aisles.graph().vertices()[vertex as usize].position();
        let haunts: Vec<_> = agenda.haunts().map(position).collect();
        let crew: Vec<_> =
            scene.movers.iter().zip(scene.problem.vehicles()).filter(|it| it.0.serves()).collect();
        let with_help = |visit: &Visit, from: u32, link, road: usize| {
            let (helper, details) = crew.iter().find(|it| it.0.can_repair(road))?;
            let work = scene.ways(road).map(|way| helper.repairing(way.1, road)).min()?;
            let metres = haunts
                .iter()
                .map(|it| (it - position(from)).norm_squared())
                .fold(f64::MAX, f64::min);
            let from_haunt = Time::from_seconds(metres.sqrt() / details.speed);
            let speeds = scene.problem.vehicles()[vehicle].speed / details.speed;
            let approach = if visit.helped_at.is_finite() {
                from_haunt.min((visit.time - visit.helped_at).scaled(speeds))
            } else {
                from_haunt
            };
            // Even where service time is free, a repair keeps its vehicle from others.
            let weight = (scene.problem.service_weight() + 0.05)
                * dearness
                * (1.0 + spread * noise(seed, road));
            let price = visit.price + (work + approach.scaled(remoteness)).scaled(weight);
            let time =
                visit.time.max(scene.soonest[road].scaled(patience)) + mover.pace.travel(link);
            Some(Visit { time, price, repair: Some(Repair::Wanted), helped_at: time })
        };
        let cheapest = |visit: &Visit, from, link| {
            let alone = visit.then(scene.cross(mover, link, visit.time, &agenda.free_at));
            match scene.surface(link) {
                Surface::Impeded(road) if neighbourhood.shunned == Some(road) => {
                    visit.then((Time::NEVER, false))
                }
                Surface::Impeded(road) if agenda.free_at[road] == scene.underway[road] => {
                    let helped = with_help(visit, from, link, road);
                    helped.filter(|helped| helped.cost() < alone.cost()).unwrap_or(alone)
                }
                _ => alone,
            }
        };
        let (draft, toll) = (&self.draft, self.leg_time(vehicle).scaled(TOLL));
        let is_parked_by = |other: usize, time: Time| {
            let part = &draft.parts()[other];
            let is_planned = part.is_done && !neighbourhood.vehicles.contains(&other);
            other != vehicle
                && (neighbourhood.is_cautious
                    || time >= if is_planned { part.cost } else { scene.movers[other].floor })
        };
        let cross = |visit: &Visit, from: u32, link: Link| {
            let mut next = cheapest(visit, from, link);
            let (owner, is_start) = scene.ends[link.to as usize];
            // A helper needs both ends of its road, so one that stands there must first step back.
            let is_cramped = next.repair == Some(Repair::Wanted)
                && from == mover.start
                && scene.ends[from as usize].1;
            if owner.is_some_and(|it| is_parked_by(it.into(), next.time))
                || (neighbourhood.is_cautious && (is_start || is_cramped))
            {
                next.price += toll;
            }
            next
        };
        let to_goal = scene.distances(mover, goal, &self.budget)?;
        let (within, start) = ((scene.aisles, &self.budget), (mover.start, mover.ready));
        let way = self.scout.way(
            within,
            start,
            |it| it == goal,
            |it| to_goal.from(it).scaled(1.0 + neighbourhood.haste()),
            cross,
        )?;
        // Its own waits do not make a repair any less urgent.
        let mut due = mover.ready;
        for stride in way.iter().flatten() {
            if let Surface::Impeded(road) = scene.surface(stride.link) {
                match stride.visit.repair {
                    Some(Repair::Wanted) => {
                        agenda.add(road, vec![(vehicle, due)], &mut self.random, &self.budget)?;
                    }
                    Some(Repair::Own) => {
                        agenda.free_at[road] = stride.visit.time;
                        due += mover.delays[road];
                    }
                    None => agenda.rely_on(road, (vehicle, due)),
                }
            }
            due += mover.pace.travel(stride.link);
        }
        Ok(way)
    }
}

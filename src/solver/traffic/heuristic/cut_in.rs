//! Lets a delayed convoy take a better way at the expense of a few others, which may do the same.

use rand::Rng;

use super::errand::{Errand, Finish};
use super::marks::Marks;
use super::worker::{Worker, noise};
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::traffic::aisles::Link;
use crate::solver::traffic::scene::End;
use crate::solver::traffic::scout::Visit;

/// The most vehicles that one attempt displaces.
const MAX_CHAIN: f64 = 24.0;

impl Worker<'_> {
    /// Gives up as soon as the draft must cost more than `limit`, and leaves it to be rolled back.
    pub(super) fn cut_in(&mut self, first: usize, limit: Time) -> Result<bool, Stopped> {
        let most = self.factor(2.0, MAX_CHAIN) as usize;
        let mut chain = vec![(first, self.draft.parts()[first].clone())];
        self.draft.cut(first, 0, Time::ZERO);
        let (mut turn, nothing) = (0, Marks::default());
        while let Some((vehicle, old)) = chain.get(turn).cloned() {
            let (mover, jobs) = (&self.scene.movers[vehicle], self.promised(&old.route));
            let owed: Time = chain[turn + 1..]
                .iter()
                .map(|(it, old)| old.cost - self.draft.parts()[*it].cost)
                .sum();
            let allowed = self.allowance(vehicle, limit);
            let mut errand = Errand::new(vehicle, &jobs, Finish::of(mover.end, &nothing));
            turn += 1;
            if let Some(goal) = mover.goal() {
                let may_push = chain.len() < most;
                errand.latest_arrival = if may_push { allowed - owed } else { allowed };
                if turn > 1 && self.send(&errand)? {
                    continue;
                }
                if !may_push {
                    return Ok(false);
                }
                let pushed: Vec<usize> = chain.iter().map(|(it, _)| *it).collect();
                let Some(others) = self.least_in_way(
                    vehicle,
                    goal,
                    &pushed,
                    allowed.min(if turn == 1 { old.cost } else { Time::NEVER }),
                )?
                else {
                    return Ok(false);
                };
                for other in others {
                    chain.push((other, self.draft.parts()[other].clone()));
                    self.draft.cut(other, 0, self.leg_time(other));
                }
                errand.latest_arrival = self.allowance(vehicle, limit);
            }
            if !self.send(&errand)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The vehicles on a way to the goal that weighs a wait against each one that it meets.
    fn least_in_way(
        &mut self,
        vehicle: usize,
        goal: u32,
        spared: &[usize],
        latest: Time,
    ) -> Result<Option<Vec<usize>>, Stopped> {
        let toll = self.leg_time(vehicle).scaled(self.factor(0.4, 3.5));
        let (scene, draft, mover) = (self.scene, &self.draft, &self.scene.movers[vehicle]);
        let (seed, to_goal) = (self.random.random(), scene.distances(mover, goal, &self.budget)?);
        let met = |from: u32, link: Link, (since, depart, arrive): (Time, Time, Time)| {
            let until = if link.to == goal { Time::NEVER } else { arrive };
            let behind = scene.aisles.at(from).iter().map(move |&it| (it, since, arrive));
            let spans = behind.chain(scene.aisles.ahead(link).map(move |it| (it, depart, until)));
            spans.flat_map(|span| draft.holds.holders(span, vehicle))
        };
        let price = |other: usize| {
            let is_fixed = spared.contains(&other)
                || !draft.parts()[other].is_done
                || scene.movers[other].end == End::Unmoved;
            if is_fixed { Time::NEVER } else { toll.scaled(0.5 + noise(seed, other)) }
        };
        let cross = |visit: &Visit, from: u32, link: Link| {
            let (arrive, _) = scene.cross(mover, link, visit.time, draft.free_at());
            let travel = mover.pace.travel(link);
            let leg = |arrive: Time| {
                if arrive + to_goal.from(link.to) > latest || !arrive.is_finite() {
                    return visit.then((Time::NEVER, false));
                }
                let tolls: Time =
                    met(from, link, (visit.time, arrive - travel, arrive)).map(price).sum();
                Visit { time: arrive, price: visit.price + tolls, ..*visit }
            };
            let at_once = leg(arrive);
            if at_once.price == visit.price {
                return at_once;
            }
            let resources = (scene.aisles.along(link.edge), scene.aisles.at(link.to));
            let waiting =
                leg(draft.holds.window(resources, arrive - travel, travel, vehicle).0 + travel);
            if waiting.cost() < at_once.cost() { waiting } else { at_once }
        };
        let (within, start) = ((scene.aisles, &self.budget), (mover.start, mover.ready));
        let Some(way) =
            self.scout.way(within, start, |it| it == goal, |it| to_goal.from(it), cross)?
        else {
            return Ok(None);
        };
        let (mut others, mut since) = (Vec::new(), mover.ready);
        for stride in way {
            let arrive = stride.visit.time;
            for other in met(
                stride.from,
                stride.link,
                (since, arrive - mover.pace.travel(stride.link), arrive),
            ) {
                others.extend((!others.contains(&other)).then_some(other));
            }
            since = arrive;
        }
        Ok(Some(others))
    }
}

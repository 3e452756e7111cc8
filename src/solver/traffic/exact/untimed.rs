//! Decides whether a few vehicles can reach their ends at all, by moving one at a time.
//!
//! Safe: the legs of any plan, driven one after another in the order of their departures, are a plan too.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scope::Scope;
use super::sets::{RoadSets, SetId};
use crate::model::Time;
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::traffic::aisles::{Distances, Link};
use crate::solver::traffic::scene::{Mover, Scene, Surface};
use crate::solver::traffic::timing::Move;

pub(super) const MAX_VEHICLES: usize = 6;
/// Marks a vehicle that still stands at its start, where it may stay but not come back to.
const UNMOVED: u32 = 1 << 31;

type Positions = [u32; MAX_VEHICLES];

struct State {
    positions: Positions,
    repaired: SetId,
    came: Option<(u32, Move)>,
}

pub(super) enum Verdict {
    Possible(Vec<Move>),
    Impossible,
}

pub(super) struct Untimed {
    pub scope: Scope,
    to_goals: Vec<Option<Arc<Distances>>>,
    sets: RoadSets,
    states: Vec<State>,
    /// Safe: repairs last, so more of them are never worse. Only the largest sets are kept.
    reached: FxHashMap<Positions, Vec<SetId>>,
    queue: BinaryHeap<(usize, Reverse<Time>, u32)>,
}

impl Untimed {
    pub fn new(scene: &Scene, scope: Scope, budget: &Budget) -> Result<Self, Stopped> {
        let to_goal = |mover: &Mover| {
            mover.goal().map(|goal| scene.distances(mover, goal, budget)).transpose()
        };
        let to_goals = scope.movers(scene).map(to_goal).collect::<Result<_, _>>()?;
        let mut positions = [0; MAX_VEHICLES];
        for (position, mover) in positions.iter_mut().zip(scope.movers(scene)) {
            *position =
                mover.start | if scene.may_park(mover, mover.start, true) { 0 } else { UNMOVED };
        }
        let (states, reached, queue) = (Vec::new(), FxHashMap::default(), BinaryHeap::new());
        let mut search = Self { scope, to_goals, sets: RoadSets::new(), states, reached, queue };
        search.offer(State { positions, repaired: RoadSets::EMPTY, came: None });
        Ok(search)
    }

    /// Works until the budget has counted so many steps.
    pub fn advance(
        &mut self,
        scene: &Scene,
        budget: &Budget,
        until: u64,
    ) -> Result<Option<Verdict>, Stopped> {
        let mut memory = budget.hold(0)?;
        while budget.work() < until {
            memory
                .cover_growing(self.states.len() * (size_of::<State>() + 100) + self.sets.bytes)?;
            budget.spend(2 * self.scope.vehicles.len())?;
            let Some((.., index)) = self.queue.pop() else { return Ok(Some(Verdict::Impossible)) };
            let State { positions, repaired, .. } = self.states[index as usize];
            if !self.reached[&positions].contains(&repaired) {
                continue;
            }
            let is_end =
                |(mover, at): (&Mover, u32)| scene.is_end(mover, at & !UNMOVED, at & UNMOVED == 0);
            if self.scope.movers(scene).zip(positions).all(is_end) {
                return Ok(Some(Verdict::Possible(self.moves_to(index))));
            }
            for (seat, at) in positions.into_iter().enumerate().take(self.scope.vehicles.len()) {
                for &link in scene.aisles.out_of(at & !UNMOVED) {
                    self.try_move(scene, index, seat, link);
                }
            }
        }
        Ok(None)
    }

    fn try_move(&mut self, scene: &Scene, index: u32, seat: usize, link: Link) {
        let State { mut positions, mut repaired, .. } = self.states[index as usize];
        let (vehicle, count) = (self.scope.vehicles[seat], self.scope.vehicles.len());
        let is_in_way = |other: usize| {
            let held = scene.aisles.at(positions[other] & !UNMOVED);
            other != seat && scene.aisles.ahead(link).any(|it| held.contains(&it))
        };
        if !scene.movers[vehicle].pace.travel(link).is_finite() || (0..count).any(is_in_way) {
            return;
        }
        match scene.surface(link) {
            Surface::Walled => return,
            Surface::Impeded(road)
                if self.scope.needs_repair(road) && !self.sets.has(repaired, road) =>
            {
                if !scene.movers[vehicle].can_repair(road) {
                    return;
                }
                repaired = self.sets.with(repaired, road);
            }
            _ => {}
        }
        positions[seat] = link.to;
        self.offer(State {
            positions,
            repaired,
            came: Some((index, Move { vehicle, link, repairs: true })),
        });
    }

    fn offer(&mut self, state: State) {
        let ways = self.to_goals.iter().zip(state.positions);
        let ahead: Time =
            ways.filter_map(|(table, at)| Some(table.as_ref()?.from(at & !UNMOVED))).sum();
        let known = self.reached.entry(state.positions).or_default();
        if !ahead.is_finite() || known.iter().any(|&set| self.sets.covers(set, state.repaired)) {
            return;
        }
        known.retain(|&set| !self.sets.covers(state.repaired, set));
        known.push(state.repaired);
        self.queue.push((
            self.sets.roads(state.repaired).len(),
            Reverse(ahead),
            self.states.len() as u32,
        ));
        self.states.push(state);
    }

    fn moves_to(&self, index: u32) -> Vec<Move> {
        let came = |index: u32| self.states[index as usize].came;
        let mut moves: Vec<_> =
            std::iter::successors(came(index), |&(it, _)| came(it)).map(|it| it.1).collect();
        moves.reverse();
        moves
    }
}

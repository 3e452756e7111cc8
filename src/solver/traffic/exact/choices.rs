//! Lists the sets of impeded roads that the convoys might take, the most promising first.
//!
//! Every plan has one such set. Once it is known, so is what must be repaired, and the joint
//! search has a bound that keeps the service vehicles from wandering.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::Setting;
use super::sets::{RoadSets, SetId};
use super::tour::Tour;
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::paths::Table;
use crate::solver::traffic::bounds::{costs_to, repair_price};
use crate::solver::traffic::scene::{Mover, Surface};

/// The convoys' ways, one after another, up to where one has first crossed a road.
#[derive(Clone, Copy)]
struct Choice {
    taken: SetId,
    /// Those of them that are not repaired by a convoy as it leaves its start.
    owed: SetId,
    /// The place of that convoy in the scope; past the last convoy, the set is whole.
    convoy: usize,
    vertex: u32,
    /// The sum of the arrivals of the convoys before it.
    arrivals: Time,
    time: Time,
    /// From here to the last convoy's goal.
    ahead: Time,
    /// Of the roads taken. At first a rough figure, since most choices are never looked at.
    repairs: Time,
    is_toured: bool,
}

impl Choice {
    /// Safe: each convoy needs its way, and each road that is taken is paid for once on top of that.
    fn bound(&self) -> Time {
        self.arrivals + self.time + self.ahead + self.repairs
    }
}

/// A choice without its times.
type Stand = (SetId, SetId, usize, u32);

pub(super) struct Choices {
    sets: RoadSets,
    all: Vec<Choice>,
    queue: BinaryHeap<Reverse<(Time, usize)>>,
    /// The least sum of times with which each choice was reached.
    least: FxHashMap<Stand, Vec<(Time, Time)>>,
    listed: FxHashSet<SetId>,
    /// By road. A lone service vehicle's tour may already drive along it, so then just its delay.
    prices: Vec<Time>,
    /// By convoy: the least sum of the arrivals of those after it.
    later: Vec<Time>,
    /// A convoy's own repairs can fill its waits, so waits count only where it makes none.
    counts_waits: bool,
}

impl Choices {
    pub fn new(setting: Setting) -> Result<Self, Stopped> {
        let Setting { scene, scope, budget } = setting;
        let convoys: Vec<&Mover> = scope.movers(scene).filter(|mover| !mover.serves()).collect();
        let roads = 0..scene.road_count();
        let counts_waits = !roads.clone().any(|road| convoys.iter().any(|it| it.can_repair(road)));
        let with_travel = !Tour::is_lone(scene, scope);
        let price = |road| match scope.needs_repair(road) {
            false => Time::ZERO,
            true if scene.soonest[road].is_finite() => {
                repair_price(scene, road, scope.movers(scene), with_travel)
            }
            true => Time::NEVER,
        };
        let mut later = vec![Time::ZERO];
        for mover in convoys.iter().skip(1).rev() {
            let to_goal = scene.distances(mover, mover.goal().unwrap_or(mover.start), budget)?;
            let alone =
                if counts_waits { mover.floor } else { mover.ready + to_goal.from(mover.start) };
            later.insert(0, later[0] + alone);
        }
        let mut choices = Self {
            sets: RoadSets::new(),
            all: Vec::new(),
            queue: BinaryHeap::new(),
            least: FxHashMap::default(),
            listed: FxHashSet::default(),
            prices: roads.map(price).collect(),
            later,
            counts_waits,
        };
        let (none, zero) = (RoadSets::EMPTY, Time::ZERO);
        let nothing = Choice {
            taken: none,
            owed: none,
            convoy: 0,
            vertex: 0,
            arrivals: zero,
            time: zero,
            ahead: zero,
            repairs: zero,
            is_toured: true,
        };
        choices.set_off(setting, nothing, zero, Time::NEVER);
        Ok(choices)
    }

    /// No plan whose set is still to be listed costs less.
    pub fn bound(&self) -> Time {
        self.queue.peek().map_or(Time::NEVER, |Reverse((bound, _))| *bound)
    }

    pub fn bytes(&self) -> usize {
        self.all.len() * (size_of::<Choice>() + 100) + self.sets.bytes
    }

    /// Works on the most promising choice, and returns its set if that is whole and new.
    /// After [`Stopped`], only an earlier [`Self::bound`] holds.
    pub fn step(
        &mut self,
        setting: Setting,
        cost_to_beat: Time,
    ) -> Result<Option<&[u32]>, Stopped> {
        let Some(Reverse((bound, index))) = self.queue.pop() else { return Ok(None) };
        let choice = self.all[index];
        setting.budget.spend(2)?;
        if !choice.is_toured {
            let Setting { scene, scope, budget } = setting;
            let tour = Tour::new(scene, scope, self.sets.roads(choice.owed), budget)?;
            let repairs = tour.cost(tour.all(), |seat| scene.movers[scope.vehicles[seat]].start);
            self.all[index] = Choice { repairs, is_toured: true, ..choice };
            self.queue.push(Reverse((bound.max(self.all[index].bound()), index)));
        } else if choice.convoy < self.later.len() {
            self.extend(setting, choice, bound, cost_to_beat)?;
        } else if self.listed.insert(choice.taken) {
            return Ok(Some(self.sets.roads(choice.taken)));
        }
        Ok(None)
    }

    /// Drives on over what is clear or already taken, to each further road and to the goal.
    fn extend(
        &mut self,
        setting: Setting,
        choice: Choice,
        bound: Time,
        cost_to_beat: Time,
    ) -> Result<(), Stopped> {
        let Setting { scene, scope, budget } = setting;
        let mover = &scene.movers[scope.vehicles[choice.convoy]];
        let goal = mover.goal().unwrap_or(mover.start);
        let price =
            |road| if self.sets.has(choice.taken, road) { Time::ZERO } else { self.prices[road] };
        let to_goal = costs_to(scene, mover, goal, price, budget)?;
        let later = self.later[choice.convoy];
        let mut table = Table::new(scene.aisles.vertex_count());
        table.offer(choice.vertex, choice.time);
        while let Some((time, vertex)) = table.settle(budget)? {
            let ahead = to_goal[vertex as usize] + later;
            if !(Choice { time, ahead, ..choice }).bound().beats(cost_to_beat) {
                continue;
            }
            if vertex == goal {
                let (convoy, arrivals) = (choice.convoy + 1, choice.arrivals + time);
                let next = Choice {
                    convoy,
                    arrivals,
                    time: Time::ZERO,
                    ahead: later,
                    vertex: 0,
                    ..choice
                };
                self.set_off(setting, next, bound, cost_to_beat);
            }
            for &link in scene.aisles.out_of(vertex) {
                let travel = mover.pace.travel(link);
                match scene.surface(link) {
                    Surface::Walled => {}
                    Surface::Impeded(road)
                        if scope.needs_repair(road) && !self.sets.has(choice.taken, road) =>
                    {
                        let time = travel
                            + if self.counts_waits { time.max(scene.soonest[road]) } else { time };
                        // Safe: if it comes back over this road, which is then paid for, it goes on from here.
                        let ahead = later + to_goal[link.to as usize].min(to_goal[vertex as usize]);
                        let repairs = choice.repairs + self.prices[road];
                        let next = Choice {
                            vertex: link.to,
                            time,
                            ahead,
                            repairs,
                            is_toured: false,
                            ..choice
                        };
                        if next.bound().beats(cost_to_beat) {
                            let (taken, owed) = (
                                self.sets.with(choice.taken, road),
                                self.sets.with(choice.owed, road),
                            );
                            self.offer(Choice { taken, owed, ..next }, bound, cost_to_beat);
                        }
                    }
                    _ => _ = table.offer(link.to, time + travel),
                }
            }
        }
        Ok(())
    }

    /// Starts the way of a choice's convoy, if there is one left.
    fn set_off(&mut self, setting: Setting, choice: Choice, floor: Time, cost_to_beat: Time) {
        let Setting { scene, scope, .. } = setting;
        let Some(&later) = self.later.get(choice.convoy) else {
            return self.offer(choice, floor, cost_to_beat);
        };
        let mover = &scene.movers[scope.vehicles[choice.convoy]];
        let floor = floor.max(choice.bound());
        let at_start = Choice { vertex: mover.start, time: mover.ready, ahead: later, ..choice };
        if !scene.aisles.is_single_file() || mover.goal() == Some(mover.start) {
            return self.offer(at_start, floor, cost_to_beat);
        }
        for (link, takes, road) in scene.first_legs(mover, &scope.free_at) {
            let mut first = Choice { vertex: link.to, time: mover.ready + takes, ..at_start };
            match road {
                // An earlier convoy's way has paid for it, by whoever repairs it.
                Some(road) if self.sets.has(choice.taken, road) => {
                    first.time = mover.ready + mover.pace.travel(link);
                }
                Some(road) => first.taken = self.sets.with(choice.taken, road),
                None => {}
            }
            self.offer(first, floor, cost_to_beat);
        }
    }

    fn offer(&mut self, choice: Choice, floor: Time, cost_to_beat: Time) {
        let known = self
            .least
            .entry((choice.taken, choice.owed, choice.convoy, choice.vertex))
            .or_default();
        let is_known = known
            .iter()
            .any(|&(arrivals, time)| arrivals <= choice.arrivals && time <= choice.time);
        if !is_known && choice.bound().beats(cost_to_beat) {
            known.push((choice.arrivals, choice.time));
            self.queue.push(Reverse((choice.bound().max(floor), self.all.len())));
            self.all.push(choice);
        }
    }
}

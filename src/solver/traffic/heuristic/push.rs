//! Unties knots by adding to the ends of routes: whoever is parked in the way moves aside first.
//!
//! The vehicles then take turns, which is slow. But every step leaves a sound draft, and it lets
//! two vehicles back away together, or open roads for each other, as no order of planning can.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::errand::{Errand, Finish, Job};
use super::marks::Marks;
use super::way_past::Target;
use super::worker::Worker;
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::traffic::scene::End;
use crate::solver::traffic::scout::Stride;

/// How many vehicles may wait for each other's moves.
const MAX_DEPTH: usize = 7;
/// How many ways one attempt may look for, on top of some for each road that it opens.
const MAX_TRIES: usize = 300;

impl Worker<'_> {
    /// Tries to bring a vehicle to its end, and then all that this has displaced back to theirs.
    /// Leaves the draft as it was unless more vehicles are done afterwards.
    pub(super) fn push_through(&mut self, vehicle: usize) -> Result<bool, Stopped> {
        let (mark, before) = (self.draft.mark(), self.draft.score());
        let mut is_owed: Vec<bool> = self.draft.parts().iter().map(|part| part.is_done).collect();
        is_owed[vehicle] = true;
        let (mut tries, nothing) = (MAX_TRIES, Marks::default());
        let mut next = Some(vehicle);
        while let Some(pushed) = next {
            let mover = &self.scene.movers[pushed];
            let (finish, target) =
                (Finish::of(mover.end, &nothing), Target::of(mover.end, &nothing));
            tries = tries.saturating_sub(4);
            // Nobody is pushed for a vehicle that only goes home.
            let goes_home = mover.serves() && mover.end != End::Parked;
            is_owed[pushed] = !goes_home;
            let has_gone = self.send(&Errand::new(pushed, &[], finish))?
                || goes_home
                || self.go(pushed, target, 0, &mut tries)?;
            let displaced: Vec<usize> =
                self.undone().into_iter().filter(|&it| is_owed[it]).collect();
            next = displaced.choose(&mut self.random).copied();
            if !has_gone || tries == 0 {
                break;
            }
        }
        let is_better = next.is_none() && self.draft.score().undone < before.undone;
        if !is_better {
            self.draft.roll_back(mark);
        }
        Ok(is_better)
    }

    fn go(
        &mut self,
        vehicle: usize,
        target: Target,
        depth: usize,
        tries: &mut usize,
    ) -> Result<bool, Stopped> {
        let (mut whims, mut failures) = (self.whims(), 0);
        while *tries > 0 && failures < if depth == 0 { 6 } else { 2 } && depth < MAX_DEPTH {
            *tries -= 1;
            let Some(way) = self.way_past_others(vehicle, target, whims)? else { break };
            let mark = self.draft.mark();
            let has_worked = if let Some(road) = self.first_closed_road(&way) {
                let is_open = self.open(road, vehicle, depth, tries)?;
                *tries += if is_open { 12 } else { 0 };
                is_open
            } else if let Some(other) = self.pick_blocker(vehicle, &way) {
                let keep_clear = self.room_for(other, &way, target);
                self.go(other, Target::Aside(&keep_clear), depth + 1, tries)?
            } else {
                return self.drive(vehicle, target, &way);
            };
            if !has_worked {
                self.draft.roll_back(mark);
                (whims, failures) = (self.whims(), failures + 1);
            }
        }
        Ok(false)
    }

    /// Nobody is parked on the way, so the vehicle can at worst wait until all have passed.
    fn drive(&mut self, vehicle: usize, target: Target, way: &[Stride]) -> Result<bool, Stopped> {
        match target {
            Target::Vertex(goal) => self.send(&Errand::new(vehicle, &[], Finish::At(goal))),
            Target::Repair(road) => {
                let jobs = [Job { road, from: None, deadline: Time::NEVER }];
                self.send(&Errand::new(vehicle, &jobs, Finish::Anywhere))
            }
            Target::Aside(_) => {
                let spot =
                    way.last().map_or(self.draft.last(vehicle).vertex.0, |last| last.link.to);
                self.send(&Errand::new(vehicle, &[], Finish::At(spot)))
            }
        }
    }

    fn open(
        &mut self,
        road: usize,
        user: usize,
        depth: usize,
        tries: &mut usize,
    ) -> Result<bool, Stopped> {
        let mut helpers = self.helpers(road, user)?;
        if self.random.random_bool(0.3) {
            helpers.shuffle(&mut self.random);
        }
        for &helper in helpers.iter().take(3) {
            let mark = self.draft.mark();
            if self.go(helper, Target::Repair(road), depth + 1, tries)? {
                return Ok(self.draft.free_at()[road].is_finite());
            }
            self.draft.roll_back(mark);
        }
        Ok(false)
    }

    fn pick_blocker(&mut self, vehicle: usize, way: &[Stride]) -> Option<usize> {
        let blockers: Vec<_> = self.blockers(vehicle, way).collect();
        let chosen = if self.random.random_bool(0.7) { blockers.last() } else { blockers.first() };
        chosen.map(|&(other, _)| other)
    }

    /// Where a blocker must not stop: on the way, or mostly where it would be shut in afterwards.
    fn room_for(&mut self, blocker: usize, way: &[Stride], target: Target) -> Marks {
        let aisles = self.scene.aisles;
        let mut keep_clear = match target {
            Target::Aside(outer) if self.random.random_bool(0.5) => outer.clone(),
            _ => Marks::default(),
        };
        keep_clear.add_way(aisles, way);
        let mover = &self.scene.movers[blocker];
        let (Some(last), true) = (way.last(), self.random.random_bool(0.6)) else {
            return keep_clear;
        };
        let wanted = mover.goal().unwrap_or(way[0].from);
        let mut is_outside = vec![false; aisles.vertex_count()];
        let mut pending = vec![wanted];
        while let Some(vertex) = pending.pop() {
            if vertex != last.link.to && !std::mem::replace(&mut is_outside[vertex as usize], true)
            {
                pending.extend(aisles.towards(vertex).iter().map(|link| link.to));
            }
        }
        // A vertex is its own first resource.
        let shut_in = (0..aisles.vertex_count() as u32).filter(|&it| !is_outside[it as usize]);
        shut_in.for_each(|vertex| keep_clear.add(&aisles.at(vertex)[..1]));
        keep_clear
    }
}

//! One service vehicle's repairs in their order, and what a further one would add.

use crate::model::Time;
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::traffic::aisles::Link;
use crate::solver::traffic::scene::{Mover, Scene};

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub road: usize,
    pub from: u32,
    pub to: u32,
    /// From the end of the entry before to the end of this one.
    pub takes: Time,
    /// Where it ends in the vehicle's route; 0 for a new one.
    pub waypoint: usize,
    /// Each vehicle that relies on it, and when that wants to enter. None for a repair made in passing.
    pub users: Vec<(usize, Time)>,
}

/// A place in a list for a new entry.
pub(super) struct Slot {
    place: usize,
    way: (u32, Link),
    takes: Time,
    /// To the whole list's time.
    pub added: Time,
}

pub(super) struct List<'a> {
    scene: &'a Scene<'a>,
    /// How much longer than the unimpeded time the vehicle is taken to drive.
    detour: f64,
    pub vehicle: usize,
    pub entries: Vec<Entry>,
    /// How many entries at the front are as in the draft; `None` when the whole route is.
    pub kept: Option<usize>,
}

impl<'a> List<'a> {
    pub fn new(scene: &'a Scene<'a>, vehicle: usize, detour: f64) -> Self {
        Self { scene, detour, vehicle, entries: Vec::new(), kept: None }
    }

    pub fn mover(&self) -> &'a Mover {
        &self.scene.movers[self.vehicle]
    }

    /// Has the route made anew from this entry on.
    pub fn reopen_from(&mut self, place: usize) {
        self.kept = Some(self.kept.map_or(place, |kept| kept.min(place)));
    }

    /// Brings the estimates up to date where entries were taken out.
    pub fn close_gaps(&mut self, budget: &Budget) -> Result<(), Stopped> {
        for place in self.kept.map_or(0..0, |kept| kept..self.entries.len()) {
            let Entry { road, from, takes, .. } = self.entries[place];
            let direct = self.estimate(self.position_before(place), road, from, budget)?;
            self.entries[place].takes = takes.min(direct);
        }
        Ok(())
    }

    /// Writes down when each of its roads will be free.
    pub fn note_times(&self, free_at: &mut [Time]) {
        let mut ends = self.mover().ready;
        for entry in &self.entries {
            ends += entry.takes;
            free_at[entry.road] = ends.min(self.scene.underway[entry.road]);
        }
    }

    /// `None` when the vehicle cannot get there, or on from there.
    pub fn slot(
        &self,
        place: usize,
        road: usize,
        way: (u32, Link),
        budget: &Budget,
    ) -> Result<Option<Slot>, Stopped> {
        let position = self.position_before(place);
        let takes = self.estimate(position, road, way.0, budget)?;
        let mut added = takes;
        if let Some(next) = self.entries.get(place) {
            added += self.estimate(way.1.to, next.road, next.from, budget)?;
            if added.is_finite() {
                let direct = self.estimate(position, next.road, next.from, budget)?;
                added = (added - direct).max(Time::ZERO);
            }
        }
        Ok(added.is_finite().then_some(Slot { place, way, takes, added }))
    }

    pub fn insert(&mut self, slot: &Slot, road: usize, users: Vec<(usize, Time)>) {
        let &Slot { place, way: (from, link), takes, added } = slot;
        if let Some(next) = self.entries.get_mut(place) {
            next.takes = (next.takes + added - takes).max(Time::ZERO);
        }
        self.entries.insert(place, Entry { road, from, to: link.to, takes, waypoint: 0, users });
        self.reopen_from(place);
    }

    /// A vehicle is as late as the latest repair that it relies on.
    pub fn added_waiting(&self, slot: &Slot, users: &[(usize, Time)]) -> Time {
        let &Slot { place, takes, added, .. } = slot;
        let mut late: Vec<(usize, Time, Time)> = Vec::new();
        let mut note = |user: usize, before: Time, after: Time| {
            if after <= Time::ZERO {
                return;
            }
            match late.iter_mut().find(|it| it.0 == user) {
                Some(it) => (it.1, it.2) = (it.1.max(before), it.2.max(after)),
                None => late.push((user, before.max(Time::ZERO), after)),
            }
        };
        let mut ends = self.mover().ready;
        let mut new_ends = ends + takes;
        for (index, entry) in self.entries.iter().enumerate() {
            ends += entry.takes;
            let shift = if index < place { Time::ZERO } else { added };
            new_ends = if index < place { ends + takes } else { new_ends };
            entry.users.iter().for_each(|&(user, due)| note(user, ends - due, ends + shift - due));
        }
        for &(user, due) in users {
            note(user, Time::ZERO, new_ends - due);
        }
        late.iter().map(|&(_, before, after)| after - before).sum()
    }

    fn position_before(&self, place: usize) -> u32 {
        place.checked_sub(1).map_or(self.mover().start, |last| self.entries[last].to)
    }

    /// The time to drive to a road and repair it.
    fn estimate(
        &self,
        position: u32,
        road: usize,
        from: u32,
        budget: &Budget,
    ) -> Result<Time, Stopped> {
        let mover = self.mover();
        let links = self.scene.ways(road).filter(|way| way.0 == from);
        let work = links.map(|(_, link)| mover.repairing(link, road)).fold(Time::NEVER, Time::min);
        Ok(self.scene.distances(mover, from, budget)?.from(position).scaled(self.detour) + work)
    }
}

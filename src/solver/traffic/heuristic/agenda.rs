//! Which service vehicle repairs what, in which order. Its times are estimates.

use rand::Rng;

use super::errand::Job;
use crate::model::Time;
use crate::solver::shared::budget::{Budget, Stop};
use crate::solver::traffic::aisles::Link;
use crate::solver::traffic::draft::Draft;
use crate::solver::traffic::scene::Scene;

#[derive(Clone, Debug)]
struct Entry {
    road: usize,
    from: u32,
    to: u32,
    /// From the end of the entry before to the end of this one.
    takes: Time,
    /// Where it ends in the vehicle's route; 0 for a new one.
    waypoint: usize,
    /// Each vehicle that relies on it, and when that wants to enter. None for a repair made in passing.
    users: Vec<(usize, Time)>,
}

#[derive(Clone, Debug)]
struct List {
    vehicle: usize,
    entries: Vec<Entry>,
    /// How many entries at the front are as in the draft; `None` when the whole route is.
    kept: Option<usize>,
}

/// A place in a list for a new entry.
struct Slot {
    list: usize,
    place: usize,
    way: (u32, Link),
    takes: Time,
    /// To the whole list's time.
    added: Time,
}

/// A service vehicle that needs a new route.
pub(super) struct Change {
    pub vehicle: usize,
    /// Its route stays up to this waypoint.
    pub keep: usize,
    pub jobs: Vec<Job>,
}

pub(super) struct Agenda<'a> {
    scene: &'a Scene<'a>,
    lists: Vec<List>,
    /// By road: when it will be free.
    pub free_at: Vec<Time>,
    /// How much longer than the unimpeded time a service vehicle is taken to drive.
    detour: f64,
}

impl<'a> Agenda<'a> {
    /// The draft's repairs, without those that only the `leaving` vehicles rely on.
    pub fn new(scene: &'a Scene<'a>, draft: &Draft, leaving: &[usize], detour: f64) -> Self {
        let free_at = draft.free_at().to_vec();
        let mut agenda = Self { scene, lists: Vec::new(), free_at, detour };
        let users = |road, repairer| {
            let others = draft.users(road).filter(move |user| user.vehicle != repairer);
            others.map(|user| (user.vehicle, user.depart))
        };
        let staying = |road, repairer| users(road, repairer).filter(|it| !leaving.contains(&it.0));
        for &vehicle in leaving {
            for (_, road) in draft.repairs(draft.route(vehicle)) {
                if staying(road, vehicle).next().is_none() {
                    agenda.free_at[road] = scene.underway[road];
                }
            }
        }
        for (vehicle, mover) in scene.movers.iter().enumerate().filter(|(_, it)| it.serves()) {
            let route = draft.route(vehicle);
            let (mut list, mut before) =
                (List { vehicle, entries: Vec::new(), kept: None }, mover.ready);
            for (waypoint, road) in draft.repairs(route) {
                let (from, to) = (&route.waypoints[waypoint - 1], &route.waypoints[waypoint]);
                let needed: Vec<_> = staying(road, vehicle).collect();
                if needed.is_empty()
                    && (list.kept.is_some() || users(road, vehicle).next().is_some())
                {
                    agenda.free_at[road] = scene.underway[road];
                    list.kept.get_or_insert(list.entries.len());
                    continue;
                }
                let (from, takes) =
                    (from.vertex.0, to.arrive - std::mem::replace(&mut before, to.arrive));
                list.entries.push(Entry {
                    road,
                    from,
                    to: to.vertex.0,
                    takes,
                    waypoint,
                    users: needed,
                });
            }
            agenda.lists.push(list);
        }
        agenda
    }

    /// Brings the estimates up to date where entries were taken out.
    pub fn close_gaps(&mut self, budget: &Budget) -> Result<(), Stop> {
        for index in 0..self.lists.len() {
            let list = &self.lists[index];
            for place in list.kept.map_or(0..0, |kept| kept..list.entries.len()) {
                let Entry { road, from, takes, .. } = self.lists[index].entries[place];
                let vehicle = self.lists[index].vehicle;
                let direct =
                    self.estimate(vehicle, self.position_before(index, place), road, from, budget)?;
                self.lists[index].entries[place].takes = takes.min(direct);
            }
            self.note_times(index);
        }
        Ok(())
    }

    /// Has a vehicle's whole route made anew.
    pub fn reopen(&mut self, vehicle: usize) {
        if let Some(list) = self.lists.iter_mut().find(|list| list.vehicle == vehicle) {
            list.kept = Some(0);
        }
    }

    /// Notes that a vehicle relies on a road, if a service vehicle is to repair that.
    pub fn rely_on(&mut self, road: usize, user: (usize, Time)) {
        let mut entries = self.lists.iter_mut().flat_map(|list| &mut list.entries);
        if let Some(entry) = entries.find(|entry| entry.road == road) {
            entry.users.push(user);
        }
    }

    /// Where the service vehicles start and work.
    pub fn haunts(&self) -> impl Iterator<Item = u32> {
        self.lists.iter().flat_map(|list| {
            list.entries.iter().map(|entry| entry.to).chain([self.scene.movers[list.vehicle].start])
        })
    }

    /// Gives one of a vehicle's repairs to whoever now seems best for it.
    pub fn move_a_job(
        &mut self,
        vehicle: usize,
        random: &mut impl Rng,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Some(list) =
            self.lists.iter_mut().find(|it| it.vehicle == vehicle && !it.entries.is_empty())
        else {
            return Ok(());
        };
        let first = random.random_range(0..list.entries.len());
        let count = random.random_range(1..=3).min(list.entries.len() - first);
        let taken: Vec<Entry> = list.entries.drain(first..first + count).collect();
        list.kept = Some(list.kept.map_or(first, |kept| kept.min(first)));
        self.close_gaps(budget)?;
        for entry in taken {
            self.free_at[entry.road] = self.scene.underway[entry.road];
            if !entry.users.is_empty() {
                self.add(entry.road, entry.users, random, budget)?;
            }
        }
        Ok(())
    }

    /// Puts a repair where it seems to add least to service time and waiting.
    pub fn add(
        &mut self,
        road: usize,
        users: Vec<(usize, Time)>,
        random: &mut impl Rng,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut best: Option<(Time, Slot)> = None;
        for (index, list) in self.lists.iter().enumerate() {
            let mover = &self.scene.movers[list.vehicle];
            for way in self.scene.ways(road).filter(|way| mover.repairing(way.1, road).is_finite())
            {
                for place in 0..=list.entries.len() {
                    let Some(slot) = self.slot(index, place, road, way, budget)? else { continue };
                    let cost = self.scene.weigh(slot.added) + self.added_waiting(&slot, &users);
                    let cost = cost.scaled(random.random_range(1.0..1.25));
                    if best.as_ref().is_none_or(|best| cost < best.0) {
                        best = Some((cost, slot));
                    }
                }
            }
        }
        let Some((_, Slot { list: index, place, way: (from, link), takes, added })) = best else {
            return Ok(());
        };
        let list = &mut self.lists[index];
        if let Some(next) = list.entries.get_mut(place) {
            next.takes = (next.takes + added - takes).max(Time::ZERO);
        }
        list.entries.insert(place, Entry { road, from, to: link.to, takes, waypoint: 0, users });
        list.kept = Some(list.kept.map_or(place, |kept| kept.min(place)));
        self.note_times(index);
        Ok(())
    }

    /// `None` when the vehicle cannot get there, or on from there.
    fn slot(
        &self,
        list: usize,
        place: usize,
        road: usize,
        way: (u32, Link),
        budget: &Budget,
    ) -> Result<Option<Slot>, Stop> {
        let (vehicle, position) = (self.lists[list].vehicle, self.position_before(list, place));
        let takes = self.estimate(vehicle, position, road, way.0, budget)?;
        let mut added = takes;
        if let Some(next) = self.lists[list].entries.get(place) {
            added += self.estimate(vehicle, way.1.to, next.road, next.from, budget)?;
            if added.is_finite() {
                added = (added - self.estimate(vehicle, position, next.road, next.from, budget)?)
                    .max(Time::ZERO);
            }
        }
        Ok(added.is_finite().then_some(Slot { list, place, way, takes, added }))
    }

    /// A vehicle is as late as the latest repair that it relies on.
    fn added_waiting(&self, slot: &Slot, users: &[(usize, Time)]) -> Time {
        let (&Slot { place, takes, added, .. }, list) = (slot, &self.lists[slot.list]);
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
        let mut ends = self.scene.movers[list.vehicle].ready;
        let mut new_ends = ends + takes;
        for (index, entry) in list.entries.iter().enumerate() {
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

    fn position_before(&self, index: usize, place: usize) -> u32 {
        let list = &self.lists[index];
        place
            .checked_sub(1)
            .map_or(self.scene.movers[list.vehicle].start, |last| list.entries[last].to)
    }

    /// The time to drive to a road and repair it.
    fn estimate(
        &self,
        vehicle: usize,
        position: u32,
        road: usize,
        from: u32,
        budget: &Budget,
    ) -> Result<Time, Stop> {
        let mover = &self.scene.movers[vehicle];
        let links = self.scene.ways(road).filter(|way| way.0 == from);
        let work = links.map(|(_, link)| mover.repairing(link, road)).fold(Time::NEVER, Time::min);
        Ok(self.scene.distances(mover, from, budget)?.from(position).scaled(self.detour) + work)
    }

    fn note_times(&mut self, index: usize) {
        let list = &self.lists[index];
        let mut ends = self.scene.movers[list.vehicle].ready;
        for entry in &list.entries {
            ends += entry.takes;
            self.free_at[entry.road] = ends.min(self.scene.underway[entry.road]);
        }
    }

    /// The vehicles that rely on a repair which will now end too late for them.
    pub fn kept_waiting(&self) -> impl Iterator<Item = usize> {
        let changed =
            self.lists.iter().filter_map(|list| Some(&list.entries[list.kept?..])).flatten();
        changed.flat_map(|entry| {
            entry.users.iter().filter(|user| user.1 < self.free_at[entry.road]).map(|user| user.0)
        })
    }

    pub fn changes(&self, random: &mut impl Rng) -> Vec<Change> {
        let mut changes = Vec::new();
        for list in &self.lists {
            let Some(kept) = list.kept else { continue };
            let (front, rest) = list.entries.split_at(kept);
            let is_needed = |entry: &&Entry| !entry.users.is_empty();
            let job = |entry: &Entry| {
                let from = match random.random_range(0..16) {
                    0 => Some(entry.to),
                    1..8 => Some(entry.from),
                    _ => None,
                };
                Job { road: entry.road, from, deadline: Time::NEVER }
            };
            changes.push(Change {
                vehicle: list.vehicle,
                keep: front.iter().rfind(is_needed).map_or(0, |entry| entry.waypoint),
                jobs: rest.iter().filter(is_needed).map(job).collect(),
            });
        }
        changes
    }
}

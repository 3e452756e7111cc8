//! Which service vehicle repairs what, in which order. Its times are estimates.

mod list;

use rand::Rng;

use self::list::{Entry, List, Slot};
use super::errand::Job;
use crate::model::Time;
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::traffic::draft::Draft;
use crate::solver::traffic::scene::Scene;

/// A service vehicle that needs a new route.
pub(super) struct Reassignment {
    pub vehicle: usize,
    /// Its route stays up to this waypoint.
    pub keep: usize,
    pub jobs: Vec<Job>,
}

pub(super) struct Agenda<'a> {
    scene: &'a Scene<'a>,
    lists: Vec<List<'a>>,
    /// By road: when it will be free.
    pub free_at: Vec<Time>,
}

impl<'a> Agenda<'a> {
    /// The draft's repairs, without those that only the `leaving` vehicles rely on.
    /// A service vehicle is taken to need `detour` times its unimpeded time.
    pub fn new(scene: &'a Scene<'a>, draft: &Draft, leaving: &[usize], detour: f64) -> Self {
        let free_at = draft.free_at().to_vec();
        let mut agenda = Self { scene, lists: Vec::new(), free_at };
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
            let (mut list, mut before) = (List::new(scene, vehicle, detour), mover.ready);
            for (waypoint, road) in draft.repairs(route) {
                let (from, to) = (&route.waypoints[waypoint - 1], &route.waypoints[waypoint]);
                let needed: Vec<_> = staying(road, vehicle).collect();
                if needed.is_empty()
                    && (list.kept.is_some() || users(road, vehicle).next().is_some())
                {
                    agenda.free_at[road] = scene.underway[road];
                    list.reopen_from(list.entries.len());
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
    pub fn close_gaps(&mut self, budget: &Budget) -> Result<(), Stopped> {
        for list in &mut self.lists {
            list.close_gaps(budget)?;
            list.note_times(&mut self.free_at);
        }
        Ok(())
    }

    /// Has a vehicle's whole route made anew.
    pub fn reopen(&mut self, vehicle: usize) {
        if let Some(list) = self.lists.iter_mut().find(|list| list.vehicle == vehicle) {
            list.reopen_from(0);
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
        self.lists
            .iter()
            .flat_map(|list| list.entries.iter().map(|entry| entry.to).chain([list.mover().start]))
    }

    /// Gives one of a vehicle's repairs to whoever now seems best for it.
    pub fn move_a_job(
        &mut self,
        vehicle: usize,
        random: &mut impl Rng,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let Some(list) =
            self.lists.iter_mut().find(|it| it.vehicle == vehicle && !it.entries.is_empty())
        else {
            return Ok(());
        };
        let first = random.random_range(0..list.entries.len());
        let count = random.random_range(1..=3).min(list.entries.len() - first);
        let taken: Vec<Entry> = list.entries.drain(first..first + count).collect();
        list.reopen_from(first);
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
    ) -> Result<(), Stopped> {
        let mut best: Option<(Time, usize, Slot)> = None;
        for (index, list) in self.lists.iter().enumerate() {
            let mover = list.mover();
            for way in self.scene.ways(road).filter(|way| mover.repairing(way.1, road).is_finite())
            {
                for place in 0..=list.entries.len() {
                    let Some(slot) = list.slot(place, road, way, budget)? else { continue };
                    let cost = self.scene.weigh(slot.added) + list.added_waiting(&slot, &users);
                    let cost = cost.scaled(random.random_range(1.0..1.25));
                    if best.as_ref().is_none_or(|best| cost < best.0) {
                        best = Some((cost, index, slot));
                    }
                }
            }
        }
        if let Some((_, index, slot)) = best {
            self.lists[index].insert(&slot, road, users);
            self.lists[index].note_times(&mut self.free_at);
        }
        Ok(())
    }

    /// The vehicles that rely on a repair which will now end too late for them.
    pub fn kept_waiting(&self) -> impl Iterator<Item = usize> {
        let changed =
            self.lists.iter().filter_map(|list| Some(&list.entries[list.kept?..])).flatten();
        changed.flat_map(|entry| {
            entry.users.iter().filter(|user| user.1 < self.free_at[entry.road]).map(|user| user.0)
        })
    }

    pub fn changes(&self, random: &mut impl Rng) -> Vec<Reassignment> {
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
            changes.push(Reassignment {
                vehicle: list.vehicle,
                keep: front.iter().rfind(is_needed).map_or(0, |entry| entry.waypoint),
                jobs: rest.iter().filter(is_needed).map(job).collect(),
            });
        }
        changes
    }
}

//! A* over the joint states of a few vehicles. A step is one vehicle's next leg.
//!
//! Legs are added in the order of their departures, each as early as that order allows. Every plan
//! can be put in that form at no cost, and all that then matters of the past is each one's last leg.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::estimator::Estimator;
use super::scope::Setting;
use super::sets::RoadSets;
use super::state::{Label, NONE, Seat, dominates, first_chance};
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::traffic::aisles::Link;
use crate::solver::traffic::scene::Surface;
use crate::solver::traffic::timing::Move;

/// The cheapest plan that is known for a scope.
pub(super) struct Best {
    pub cost: Time,
    /// Set when an exact search found it.
    pub moves: Option<Vec<Move>>,
}

pub(super) struct Joint {
    estimator: Estimator,
    sets: RoadSets,
    labels: Vec<Label>,
    /// By label, one for each vehicle of the scope.
    seats: Vec<Seat>,
    newest: FxHashMap<u64, u32>,
    queue: BinaryHeap<Reverse<u128>>,
}

impl Joint {
    pub fn new(setting: Setting, taken: Option<&[u32]>, best: &mut Best) -> Result<Self, Stopped> {
        let estimator = Estimator::new(setting.scene, setting.scope, taken, setting.budget)?;
        let start = Label {
            now: Time::ZERO,
            service_cost: Time::ZERO,
            repaired: RoadSets::EMPTY,
            left: estimator.all_repairs(),
            parent: NONE,
            sibling: NONE,
            seat: 0,
            repairs: false,
            is_beaten: false,
        };
        let movers = setting.scope.movers(setting.scene);
        let seats = movers.map(|it| Seat {
            arrive: it.ready,
            vertex: it.start,
            from: NONE,
            edge: NONE,
            opens: NONE,
        });
        let (labels, newest, queue) = (Vec::new(), FxHashMap::default(), BinaryHeap::new());
        let mut joint =
            Self { estimator, sets: RoadSets::new(), labels, seats: Vec::new(), newest, queue };
        joint.offer(setting, start, &seats.collect::<Vec<_>>(), best);
        Ok(joint)
    }

    /// No plan that this search has yet to find costs less.
    pub fn bound(&self) -> Time {
        self.queue
            .peek()
            .map_or(Time::NEVER, |Reverse(rank)| Time::from_sort_key((rank >> 64) as u64))
    }

    pub fn bytes(&self) -> usize {
        let entries = self.labels.len() * (size_of::<Label>() + 2 * size_of::<u128>());
        entries + size_of_val(&*self.seats) + self.sets.bytes + self.estimator.bytes()
    }

    /// Extends the most promising label.
    pub fn step(&mut self, setting: Setting, best: &mut Best) -> Result<(), Stopped> {
        let Some(&Reverse(rank)) = self.queue.peek() else { return Ok(()) };
        let (index, count) = (!(rank as u32), setting.scope.vehicles.len());
        let label = self.labels[index as usize];
        // Paid for first: a label that has left the queue must be extended, or the bound is wrong.
        setting.budget.spend(if label.is_beaten { 1 } else { count * count })?;
        self.queue.pop();
        if label.is_beaten {
            return Ok(());
        }
        let seats = self.seats_of(index, count).to_vec();
        let mut next = seats.clone();
        for seat in 0..count {
            for &link in setting.scene.aisles.out_of(seats[seat].vertex) {
                let depart = first_chance(setting.scene, &seats, seat, link).max(label.now);
                for (depart, takes, repairs) in
                    self.ways_across(setting, (&label, &seats), seat, link, depart)
                {
                    if !(depart + takes).is_finite() {
                        continue;
                    }
                    let (arrive, from) = (depart + takes, seats[seat].vertex);
                    next.copy_from_slice(&seats);
                    next[seat] =
                        Seat { arrive, vertex: link.to, from, edge: link.edge, opens: NONE };
                    let mut child =
                        Label { now: depart, parent: index, seat: seat as u8, repairs, ..label };
                    if setting.scene.movers[setting.scope.vehicles[seat]].serves() {
                        child.service_cost += setting.scene.weigh(takes);
                    }
                    if let Some(road) = setting.scene.road_of(link.edge).filter(|_| repairs) {
                        self.begin_repair(&mut child, &mut next, road);
                    }
                    self.offer(setting, child, &next, best);
                }
            }
        }
        Ok(())
    }

    /// The departure, the duration and whether it repairs: by waiting, and by repairing.
    fn ways_across(
        &self,
        Setting { scene, scope, .. }: Setting,
        (label, seats): (&Label, &[Seat]),
        seat: usize,
        link: Link,
        depart: Time,
    ) -> [(Time, Time, bool); 2] {
        const NO_WAY: (Time, Time, bool) = (Time::NEVER, Time::ZERO, false);
        let mover = &scene.movers[scope.vehicles[seat]];
        let travel = mover.pace.travel(link);
        let road = match scene.surface(link) {
            Surface::Clear => return [(depart, travel, false), NO_WAY],
            Surface::Impeded(road) if mover.serves() || self.estimator.admits(scope, road) => road,
            _ => return [NO_WAY; 2],
        };
        let mut free_at = scope.free_at[road];
        if self.sets.has(label.repaired, road) {
            let under_way = seats.iter().find(|seat| seat.opens == road as u32);
            free_at = free_at.min(under_way.map_or(Time::ZERO, |seat| seat.arrive));
        }
        // Safe: a repair that ends no sooner than waiting would is of use to nobody.
        let repairing = mover.repairing(link, road);
        let pays = depart + repairing < depart.max(free_at) + travel;
        [
            (depart.max(free_at), travel, false),
            if pays { (depart, repairing, true) } else { NO_WAY },
        ]
    }

    /// Where vehicles share roads two may repair one at once, and the first to finish opens it.
    fn begin_repair(&mut self, label: &mut Label, seats: &mut [Seat], road: usize) {
        let repairer = usize::from(label.seat);
        let rival = seats.iter().position(|seat| seat.opens == road as u32);
        if rival.is_some_and(|rival| seats[rival].arrive <= seats[repairer].arrive) {
            return;
        }
        if let Some(rival) = rival {
            seats[rival].opens = NONE;
        }
        seats[repairer].opens = road as u32;
        label.repaired = self.sets.with(label.repaired, road);
        label.left = self.estimator.without(label.left, road);
    }

    fn offer(&mut self, setting: Setting, mut label: Label, seats: &[Seat], best: &mut Best) {
        let Setting { scene, scope, .. } = setting;
        let parts = || scope.movers(scene).zip(seats);
        if parts().all(|(mover, seat)| scene.is_end(mover, seat.vertex, seat.edge != NONE)) {
            let arrivals: Time =
                parts().filter(|(mover, _)| !mover.serves()).map(|(_, seat)| seat.arrive).sum();
            if (arrivals + label.service_cost).beats(best.cost) {
                *best = Best {
                    cost: arrivals + label.service_cost,
                    moves: self.moves_to(setting, label, seats),
                };
            }
        }
        let (to_come, ahead) = self.estimator.estimate(label.now, seats, label.left);
        let bound = to_come + label.service_cost;
        if !bound.beats(best.cost) {
            return;
        }
        let mut hasher = FxHasher::default();
        label.repaired.hash(&mut hasher);
        for seat in seats {
            seat.vertex.hash(&mut hasher);
        }
        let key = hasher.finish();
        let Some(sibling) = self.sift(setting, key, (&label, seats)) else { return };
        let index = self.labels.len() as u32;
        label.sibling = sibling;
        self.newest.insert(key, index);
        self.labels.push(label);
        self.seats.extend_from_slice(seats);
        let tie = (ahead.ticks() as f32).to_bits();
        self.queue.push(Reverse(
            u128::from(bound.sort_key()) << 64 | u128::from(tie) << 32 | u128::from(!index),
        ));
    }

    /// Drops the labels that a new one dominates, and returns the first of the rest. `None` when
    /// it is dominated itself.
    fn sift(&mut self, setting: Setting, key: u64, new: (&Label, &[Seat])) -> Option<u32> {
        let mut first = self.newest.get(&key).copied().unwrap_or(NONE);
        let (mut index, mut before) = (first, NONE);
        while let Some(&other) = self.labels.get(index as usize) {
            let old = (&other, self.seats_of(index, new.1.len()));
            if dominates(setting, old, new) {
                self.newest.insert(key, first);
                return None;
            }
            if dominates(setting, new, old) {
                self.labels[index as usize].is_beaten = true;
                *self.labels.get_mut(before as usize).map_or(&mut first, |it| &mut it.sibling) =
                    other.sibling;
            } else {
                before = index;
            }
            index = other.sibling;
        }
        Some(first)
    }

    fn seats_of(&self, label: u32, count: usize) -> &[Seat] {
        &self.seats[label as usize * count..][..count]
    }

    fn moves_to<'s>(
        &'s self,
        setting: Setting,
        mut label: Label,
        mut seats: &'s [Seat],
    ) -> Option<Vec<Move>> {
        let mut moves = Vec::new();
        while let Some(&parent) = self.labels.get(label.parent as usize) {
            let Seat { from, edge, .. } = seats[usize::from(label.seat)];
            let link = *setting.scene.aisles.out_of(from).iter().find(|link| link.edge == edge)?;
            moves.push(Move {
                vehicle: setting.scope.vehicles[usize::from(label.seat)],
                link,
                repairs: label.repairs,
            });
            (seats, label) = (self.seats_of(label.parent, seats.len()), parent);
        }
        moves.reverse();
        Some(moves)
    }
}

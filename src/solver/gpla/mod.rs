//! The paper's labelling algorithms, GPLA and GPLA*, corrected to obey the model.
//!
//! A label holds each vehicle's vertex and clock, the service time so far, and the repairs with
//! their end times. The vehicle whose clock is earliest is the one extended.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::{CONVOY, Instance, Mover};
use crate::solver::shared::labels::{Label, Labels, Move};
use crate::solver::shared::network::Arc;
use crate::solver::shared::timing::Step;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variant {
    /// Least cost first.
    Plain,
    /// Least cost plus heuristic first, and only labels that can beat the upper bound.
    Star,
}

// A vehicle's mode. One state serves for the paper's "waiting" and "terminated": a service vehicle
// that has stopped may go on once a road beside it is repaired.
const MOVING: u32 = 0;
const PARKED: u32 = 1;
/// Another vehicle has crossed an impeded road beside it: it may take such a road, or park again.
const WOKEN: u32 = 2;

/// Keys are the vertices, then the modes. Values are the clocks, then the service time.
struct Labelling<'a> {
    instance: &'a Instance<'a>,
    variant: Variant,
    labels: Labels<'a>,
    /// Priority, bound and label.
    open: BinaryHeap<Reverse<(u64, Reverse<u32>, Time)>>,
    child: Label,
}

pub(super) fn search(
    instance: &Instance,
    variant: Variant,
    best: &mut Incumbent,
) -> Result<(), Stopped> {
    let movers = &instance.movers;
    let mut label = Label {
        key: movers.iter().map(|m| m.start).chain(movers.iter().map(|_| MOVING)).collect(),
        values: movers.iter().map(|m| m.ready).chain([Time::ZERO]).collect(),
        ..Label::default()
    };
    let labels = Labels::new(instance.budget, &label)?;
    let mut search =
        Labelling { instance, variant, labels, open: BinaryHeap::new(), child: label.clone() };
    search.open.push(Reverse((0, Reverse(0), search.bound(&label))));
    while let Some(Reverse((priority, Reverse(id), bound))) = search.open.pop() {
        if !best.admits(Time::from_sort_key(priority)) {
            break;
        }
        if !search.labels.load(id, &mut label) {
            continue;
        }
        if label.key[CONVOY] == instance.goal {
            if best.admits(bound) {
                best.offer(instance, search.labels.walks(id, movers.len()));
            }
        } else if let Err(stop) = search.extend(id, &label, best) {
            // Every plan not yet seen goes through this label or an open one.
            best.prove(search.open.iter().map(|Reverse(entry)| entry.2).fold(bound, Time::min));
            return Err(stop);
        }
    }
    best.prove(Time::NEVER);
    Ok(())
}

impl Labelling<'_> {
    /// The vehicle that is not parked and whose clock is earliest.
    fn next_mover(&self, label: &Label) -> Option<usize> {
        let count = self.instance.movers.len();
        (0..count).filter(|&m| label.key[count + m] != PARKED).min_by_key(|&m| label.values[m])
    }

    /// The cost so far. A parked convoy waits at least until the next vehicle moves.
    fn cost(&self, label: &Label) -> Time {
        let now = self.next_mover(label).map_or(Time::NEVER, |mover| label.values[mover]);
        label.values[CONVOY].max(now)
            + self.instance.weigh(label.values[self.instance.movers.len()])
    }

    /// The paper's f-cost. Safe: the convoy cannot beat its unimpeded time.
    fn bound(&self, label: &Label) -> Time {
        self.cost(label) + self.instance.clear_to_goal[label.key[CONVOY] as usize]
    }

    fn extend(&mut self, id: u32, label: &Label, best: &mut Incumbent) -> Result<(), Stopped> {
        let instance = self.instance;
        let count = instance.movers.len();
        let Some(mover) = self.next_mover(label) else { return Ok(()) };
        best.labels_extended += 1;
        let (me, now) = (&instance.movers[mover], label.values[mover]);
        let mut may_park = mover != CONVOY;
        for arc in me.network.out.of(label.key[mover]) {
            let woken = label.key[count + mover] == WOKEN;
            let Some(road) = arc.impeded() else {
                if !woken {
                    self.cross(id, label, (mover, arc), (now + arc.travel, false), best)?;
                }
                continue;
            };
            let free_at = label.free_at(arc.road).min(instance.underway[road]);
            let (waiting, repairing) = (Mover::waiting(arc, now, free_at), me.repairing(arc, now));
            may_park |= free_at > now;
            if waiting.is_finite() {
                self.cross(id, label, (mover, arc), (waiting, false), best)?;
            }
            if repairing < waiting && !woken {
                self.cross(id, label, (mover, arc), (repairing, true), best)?;
            }
        }
        if may_park {
            self.child.copy(label);
            self.child.key[count + mover] = PARKED;
            self.add_child(id, None, best)?;
        }
        Ok(())
    }

    /// The paper's resource extension function.
    fn cross(
        &mut self,
        id: u32,
        label: &Label,
        (mover, arc): (usize, &Arc),
        (arrive, repairs): (Time, bool),
        best: &Incumbent,
    ) -> Result<(), Stopped> {
        let count = self.instance.movers.len();
        let child = &mut self.child;
        child.copy(label);
        (child.key[mover], child.key[count + mover], child.values[mover]) =
            (arc.to, MOVING, arrive);
        if mover != CONVOY {
            child.values[count] += if repairs { arrive - label.values[mover] } else { arc.travel };
        }
        if repairs {
            child.record_repair(arc.road, arrive);
        }
        // Any crossing wakes, not only a repair, or a label with more repairs would not dominate.
        for other in (0..count).filter(|_| arc.impeded().is_some()) {
            if child.key[count + other] == PARKED
                && [label.key[mover], arc.to].contains(&child.key[other])
            {
                child.key[count + other] = WOKEN;
            }
        }
        self.add_child(id, Some((mover as u32, Step { to: arc.to, repairs })), best)
    }

    fn add_child(&mut self, parent: u32, made_by: Move, best: &Incumbent) -> Result<(), Stopped> {
        self.instance.budget.spend(1)?;
        let bound = self.bound(&self.child);
        let (worth_keeping, priority) = match self.variant {
            Variant::Plain => (bound.is_finite(), self.cost(&self.child).sort_key()),
            Variant::Star => (best.admits(bound), bound.sort_key()),
        };
        if worth_keeping && let Some(id) = self.labels.insert(&self.child, parent, made_by)? {
            self.open.push(Reverse((priority, Reverse(id), bound)));
        }
        Ok(())
    }
}

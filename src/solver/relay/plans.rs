//! Good plans: A* along the convoy's route over real relays, with the clocks of the convoy and of
//! the one vehicle at work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Relay;
use super::to_come::Team;
use crate::model::Time;
use crate::solver::local_search::Improver;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::{CONVOY, Mover};
use crate::solver::shared::network::{Arc, CLEAR};
use crate::solver::shared::paths::Table;

/// Extending a label takes about as long as settling so many vertices.
const STEPS_PER_LABEL: usize = 24;

/// How widely a search for relays looks.
#[derive(Clone, Copy)]
pub(in crate::solver) struct Breadth {
    /// Seconds: how much further ahead a vehicle must be to be worth a dearer label.
    pub margin: f64,
    /// A plan can turn out dearer or cheaper than its label says, so this many are tried.
    pub tries: usize,
    /// Whether a vehicle on its way may count on others to open the roads that it cannot.
    pub with_help: bool,
}

/// What the vehicle of the present stretch does here.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    Idle,
    /// It will join further on, work back to the start of the stretch, and return.
    BackAndForth,
    /// It has joined, and works ahead of the convoy.
    Forth,
    /// It will join further on, and end at the start of the stretch.
    Back,
    /// It has joined, and comes here before it works back.
    ForthAndBack,
}

#[derive(Clone, Copy)]
struct Label {
    parent: u32,
    vertex: u32,
    /// The road that the vehicle repairs on the step that ends here, or [`CLEAR`].
    repaired: u32,
    phase: Phase,
    mover: usize,
    used: Team,
    /// The convoy's clock.
    clock: Time,
    /// The weighted service time.
    spent: Time,
    /// In [`Phase::Forth`], the vehicle's clock. In [`Phase::ForthAndBack`], the convoy's if the
    /// vehicle holds it up. Before the join, from the vehicle's being here to the convoy's.
    lag: Time,
    /// Before the join: the vehicle's time from here to the start of the stretch and back.
    round_trip: Time,
}

struct RelaySearch<'a> {
    relay: &'a Relay<'a>,
    /// By mover and vertex: when it can be there.
    approaches: Vec<Vec<Time>>,
    margin: Time,
    cap: Time,
    labels: Vec<Label>,
    open: BinaryHeap<(Reverse<u64>, u64, u32)>,
    /// The least cost on the vehicle's clock among the labels extended, which came cheapest first.
    extended: FxHashMap<(u32, Phase, usize, Team), Time>,
}

impl Relay<'_> {
    /// Offers the best relays.
    pub fn plan(&self, breadth: Breadth, best: &mut Incumbent) -> Result<(), Stopped> {
        let (instance, convoy) = (self.instance, self.instance.convoy());
        let mut memory = instance.budget.hold(0)?;
        let approaches = instance.crew().map(|mover| self.approach(mover, breadth.with_help));
        let mut search = RelaySearch {
            relay: self,
            approaches: std::iter::once(Ok(Vec::new()))
                .chain(approaches)
                .collect::<Result<_, _>>()?,
            margin: Time::from_seconds(breadth.margin),
            cap: best.cost,
            labels: Vec::new(),
            open: BinaryHeap::new(),
            extended: FxHashMap::default(),
        };
        search.offer(Label {
            parent: 0,
            vertex: convoy.start,
            repaired: CLEAR,
            phase: Phase::Idle,
            mover: CONVOY,
            used: 0,
            clock: convoy.ready,
            spent: Time::ZERO,
            lag: Time::ZERO,
            round_trip: Time::ZERO,
        });
        let (mut improver, mut tried) = (Improver::new(instance, self.earliest), 0);
        while let Some((Reverse(bound), _, id)) = search.open.pop() {
            if tried == breadth.tries || !best.admits(Time::from_sort_key(bound)) {
                break;
            }
            let label = search.labels[id as usize];
            if label.vertex == instance.goal && label.phase == Phase::Idle {
                improver.cost_of(&search.repairs(id), best)?;
                tried += 1;
            } else if search.is_news(&label) {
                instance.budget.spend(STEPS_PER_LABEL)?;
                memory.cover_growing(search.labels.len() * (size_of::<Label>() + 48))?;
                search.extended.insert(label.state(), label.spent + label.lag);
                search.extend(Label { parent: id, repaired: CLEAR, ..label });
            }
        }
        Ok(())
    }

    fn approach(&self, mover: usize, with_help: bool) -> Result<Vec<Time>, Stopped> {
        let (instance, me) = (self.instance, &self.instance.movers[mover]);
        let mut table = Table::new(instance.vertex_count);
        table.offer(me.start, me.ready);
        while let Some((now, vertex)) = table.settle(instance.budget)? {
            for arc in me.network.out.of(vertex) {
                let mut arrive = me.soonest(arc, now, &instance.underway).0;
                if with_help && !arrive.is_finite() {
                    let road = arc.road as usize;
                    let paid = now + instance.least_service_delay(road);
                    arrive = Mover::waiting(arc, paid, self.earliest.free()[road]);
                }
                table.offer(arc.to, arrive);
            }
        }
        Ok(table.times)
    }
}

impl Label {
    fn state(&self) -> (u32, Phase, usize, Team) {
        (self.vertex, self.phase, self.mover, self.used)
    }
}

impl RelaySearch<'_> {
    fn is_news(&self, label: &Label) -> bool {
        let known = self.extended.get(&label.state());
        known.is_none_or(|&known| label.spent + label.lag + self.margin < known)
    }

    fn extend(&mut self, label: Label) {
        let instance = self.relay.instance;
        if matches!(label.phase, Phase::BackAndForth | Phase::Back) {
            self.offer_and_end(self.joined(label));
        }
        for arc in instance.convoy().network.out.of(label.vertex) {
            let needs_repair = arc.impeded().filter(|&road| !instance.underway[road].is_finite());
            if label.phase != Phase::Idle {
                self.work(label, arc, needs_repair);
                continue;
            }
            let clock = instance.convoy().soonest(arc, label.clock, &instance.underway).0;
            self.offer(Label { vertex: arc.to, clock, ..label });
            let Some(road) = needs_repair else { continue };
            for mover in instance.crew().filter(|&mover| label.used >> mover & 1 == 0) {
                let begun = Label { mover, used: label.used | 1 << mover, ..label };
                let ahead = self.joined(Label { phase: Phase::BackAndForth, ..begun });
                self.work(ahead, arc, needs_repair);
                // Knowing the wait early keeps hopeless stretches out of the queue.
                let clock = label.clock.max(self.relay.earliest.repaired_by(instance, mover, road));
                for phase in [Phase::BackAndForth, Phase::Back] {
                    self.work(Label { phase, clock, ..begun }, arc, needs_repair);
                }
            }
        }
    }

    fn joined(&self, label: Label) -> Label {
        let instance = self.relay.instance;
        let there = self.approaches[label.mover][label.vertex as usize];
        let spent = label.spent + instance.weigh(there - instance.movers[label.mover].ready);
        let (phase, lag) = match label.phase {
            Phase::Back => (Phase::ForthAndBack, there + label.lag),
            _ => (Phase::Forth, there + label.round_trip),
        };
        // A stretch that begins here has held nobody up yet.
        let held_up = if label.lag > Time::ZERO { there + label.lag } else { Time::ZERO };
        Label { phase, spent, lag, clock: label.clock.max(held_up), ..label }
    }

    /// Takes an arc within a stretch.
    fn work(&mut self, label: Label, arc: &Arc, road: Option<usize>) {
        let instance = self.relay.instance;
        let me = &instance.movers[label.mover];
        let travel = |from, to| me.network.out.between(from, to).map_or(Time::NEVER, |a| a.travel);
        let (forth, back) = (|| travel(label.vertex, arc.to), || travel(arc.to, label.vertex));
        let work = road.map_or(Time::ZERO, |road| me.delay[road])
            + match label.phase {
                Phase::Forth => forth(),
                Phase::Back => back(),
                _ => forth() + back(),
            };
        if !work.is_finite() {
            return;
        }
        let mut next = Label {
            vertex: arc.to,
            repaired: road.map_or(CLEAR, |road| road as u32),
            clock: label.clock + arc.travel,
            spent: label.spent + instance.weigh(work),
            lag: label.lag + work + arc.travel,
            round_trip: label.round_trip + work,
            ..label
        };
        match (label.phase, road) {
            (Phase::BackAndForth, _) => next.lag = next.lag - forth(),
            (Phase::ForthAndBack, _) => next.clock = next.clock.max(next.lag),
            (Phase::Forth, None) => next.lag = label.lag + work,
            (Phase::Forth, Some(_)) => {
                (next.clock, next.lag) = (next.clock.max(next.lag), label.lag + work);
            }
            _ => {}
        }
        if road.is_some() && matches!(label.phase, Phase::Forth | Phase::ForthAndBack) {
            self.offer_and_end(next);
        } else {
            self.offer(next);
        }
    }

    /// Offers a label, and the one in which its stretch ends there.
    fn offer_and_end(&mut self, label: Label) {
        self.offer(label);
        let (lag, round_trip) = (Time::ZERO, Time::ZERO);
        let parent = self.labels.len() as u32;
        self.labels.push(label);
        let (phase, mover, repaired) = (Phase::Idle, CONVOY, CLEAR);
        self.offer(Label { parent, repaired, phase, mover, lag, round_trip, ..label });
    }

    fn offer(&mut self, label: Label) {
        let to_come = &self.relay.to_come;
        let cost = label.clock + label.spent;
        let bound = cost
            + match label.phase {
                Phase::Idle => to_come.idle(label.vertex),
                Phase::Forth | Phase::ForthAndBack => to_come.joined(label.vertex),
                Phase::BackAndForth | Phase::Back => to_come.awaiting(label.mover, label.vertex),
            };
        if bound.beats(self.cap) && self.is_news(&label) {
            self.open.push((Reverse(bound.sort_key()), cost.sort_key(), self.labels.len() as u32));
            self.labels.push(label);
        }
    }

    /// Each (mover, road), in the order of that mover's driving.
    fn repairs(&self, mut id: u32) -> Vec<(usize, usize)> {
        let mut chain = Vec::new();
        while id != 0 {
            chain.push(self.labels[id as usize]);
            id = self.labels[id as usize].parent;
        }
        chain.retain(|label| label.repaired != CLEAR);
        chain.reverse();
        let mut repairs = Vec::new();
        for stretch in chain.chunk_by(|a, b| a.mover == b.mover) {
            let within = |phase| stretch.iter().filter(move |label| label.phase == phase);
            let driven = (within(Phase::ForthAndBack).chain(within(Phase::Back).rev()))
                .chain(within(Phase::BackAndForth).rev())
                .chain(within(Phase::Forth));
            repairs.extend(driven.map(|label| (label.mover, label.repaired as usize)));
        }
        repairs
    }
}

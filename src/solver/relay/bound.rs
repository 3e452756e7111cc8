//! The line bound, for plans in which a service vehicle opens the convoy's first road from home.
//!
//! Take the shortest way from that road to the goal over all the roads that a plan drives. The convoy
//! is no faster than that *line*, and no vehicle finds a short cut between two points of it. So a
//! vehicle that repairs roads of the line pays its approach to where it first meets the line, the
//! stretch between its first and its last road, and one side of that stretch again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Relay;
use super::to_come::{Team, approaches};
use crate::model::Time;
use crate::solver::shared::budget::{Held, Stopped};
use crate::solver::shared::network::Arc;

/// Where a point of the line lies for one vehicle.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// Before its stretch.
    Unused,
    /// Before it joins. It drives back over this side and forward again, and then on.
    BackAndForth,
    /// After it joins, on the side that it drives last.
    Forth,
    /// Before it joins, on the side that it drives last.
    Back,
    /// After it joins. It drives forward over this side and back again, and then on.
    ForthAndBack,
    Done,
}

impl Phase {
    const ALL: [Self; 6] =
        [Self::Unused, Self::BackAndForth, Self::Forth, Self::Back, Self::ForthAndBack, Self::Done];
    const OPENING: [Self; 2] = [Self::BackAndForth, Self::Back];

    fn passes(self) -> f64 {
        match self {
            Self::Unused | Self::Done => 0.0,
            Self::Forth | Self::Back => 1.0,
            Self::BackAndForth | Self::ForthAndBack => 2.0,
        }
    }
}

/// Each mover's phase, in three bits.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Phases(u32);

impl Phases {
    fn of(self, mover: usize) -> Phase {
        Phase::ALL[(self.0 >> (3 * mover) & 7) as usize]
    }

    fn with(self, mover: usize, phase: Phase) -> Self {
        Self(self.0 & !(7 << (3 * mover)) | (phase as u32) << (3 * mover))
    }
}

/// Reports rising bounds to `prove`, and returns the last. It does not look beyond `cap`.
pub(super) fn raise(
    relay: &Relay,
    mut cap: Time,
    prove: &mut impl FnMut(Time),
) -> Result<Time, Stopped> {
    let (instance, to_come) = (relay.instance, &relay.to_come);
    let all: Team = (1 << instance.movers.len()) - 2;
    let mut loose = LineSearch::new(relay, all, &to_come.approaches, cap)?;
    // A smaller team pays for more of its approaches, so each team gets a search of its own.
    loop {
        let found = loose.next_team();
        prove(loose.reached.min(cap));
        let Some(team) = found? else { break };
        if team == all {
            cap = loose.reached;
            break;
        }
        let own = approaches(instance, &relay.ground, team, &to_come.payers(instance, team))?;
        let mut tight = LineSearch::new(relay, team, &own, cap)?;
        while let Some(found) = tight.next_team()? {
            if found == team {
                cap = tight.reached;
                break;
            }
        }
        loose.cap = cap;
    }
    prove(cap);
    Ok(cap)
}

/// A* along the line, over every vehicle's phase.
struct LineSearch<'a> {
    relay: &'a Relay<'a>,
    members: Vec<usize>,
    approaches: &'a [Vec<Time>],
    cap: Time,
    /// No relay that is not yet found costs less.
    reached: Time,
    costs: FxHashMap<(u32, Phases), Time>,
    /// By bound, then with the most behind it.
    open: BinaryHeap<(Reverse<u64>, u64, u32, Phases)>,
    memory: Held<'a>,
}

impl<'a> LineSearch<'a> {
    fn new(
        relay: &'a Relay<'a>,
        team: Team,
        approaches: &'a [Vec<Time>],
        cap: Time,
    ) -> Result<Self, Stopped> {
        let mut search = Self {
            relay,
            members: relay.instance.crew().filter(|&mover| team >> mover & 1 == 1).collect(),
            approaches,
            cap,
            reached: Time::ZERO,
            costs: FxHashMap::default(),
            open: BinaryHeap::new(),
            memory: relay.instance.budget.hold(0)?,
        };
        for vertex in (0..relay.instance.vertex_count as u32).filter(|&v| relay.ground.is_home(v)) {
            let arcs = relay.instance.convoy().network.out.of(vertex).iter();
            for arc in arcs.filter(|arc| !relay.ground.is_home(arc.to)) {
                search.leave_home(vertex, arc);
            }
        }
        Ok(search)
    }

    /// Safe: the convoy enters its first road no sooner than that road's vehicle can repair it.
    fn leave_home(&mut self, from: u32, arc: &Arc) {
        let Relay { instance, earliest, ground, .. } = self.relay;
        let road = arc.road as usize;
        for mover in self.members.clone() {
            let enters =
                earliest.repaired_by(instance, mover, road).max(ground.at_home[from as usize]);
            let cost = enters + arc.travel + instance.weigh(ground.delay[road]);
            for phase in Phase::OPENING {
                self.offer(arc.to, Phases::default().with(mover, phase), cost);
            }
        }
    }

    /// The team of the next cheapest relay whose team is new.
    fn next_team(&mut self) -> Result<Option<Team>, Stopped> {
        let instance = self.relay.instance;
        while let Some((Reverse(bound), cost, vertex, phases)) = self.open.pop() {
            let cost = Time::from_sort_key(cost);
            self.reached = self.reached.max(Time::from_sort_key(bound));
            if self.reached >= self.cap {
                return Ok(None);
            }
            if cost > self.costs[&(vertex, phases)] {
                continue;
            }
            instance.budget.spend(6 + 3 * self.members.len())?;
            self.memory.cover_growing(24 * (self.costs.len() + self.open.len()))?;
            let is_idle = self.members.iter().all(|&mover| phases.of(mover).passes() == 0.0);
            if vertex == instance.goal && is_idle {
                let used = self.members.iter().filter(|&&mover| phases.of(mover) == Phase::Done);
                let team = used.fold(0, |team, mover| team | 1 << mover);
                return Ok(Some(team));
            }
            self.change_phases(vertex, phases, cost);
            self.drive_on(vertex, phases, cost);
        }
        self.reached = Time::NEVER;
        Ok(None)
    }

    fn change_phases(&mut self, vertex: u32, phases: Phases, cost: Time) {
        for index in 0..self.members.len() {
            let mover = self.members[index];
            let approach = self.approaches[mover][vertex as usize];
            let (next, price) = match phases.of(mover) {
                Phase::Unused | Phase::BackAndForth => (Phase::Forth, approach),
                Phase::Back => (Phase::ForthAndBack, approach),
                Phase::Forth | Phase::ForthAndBack => (Phase::Done, Time::ZERO),
                Phase::Done => continue,
            };
            self.offer(vertex, phases.with(mover, next), cost + price);
        }
    }

    /// A stretch begins only at a road that no vehicle at work can repair, which shortens it.
    fn drive_on(&mut self, vertex: u32, phases: Phases, cost: Time) {
        let Relay { instance, ground, .. } = self.relay;
        let rate =
            |mover: usize, phase: Phase| instance.weight * ground.pace[mover] * phase.passes();
        let at_work = 1.0 + self.members.iter().map(|&m| rate(m, phases.of(m))).sum::<f64>();
        for arc in ground.of(vertex) {
            let Some(road) = ground.to_pay(vertex, arc.to, arc.road) else {
                self.offer(arc.to, phases, cost + arc.travel.scaled(at_work));
                continue;
            };
            let cost = cost + instance.weigh(ground.delay[road]);
            let is_able = |mover: usize| instance.movers[mover].delay[road].is_finite();
            if self.members.iter().any(|&m| is_able(m) && phases.of(m).passes() > 0.0) {
                self.offer(arc.to, phases, cost + arc.travel.scaled(at_work));
                continue;
            }
            for index in 0..self.members.len() {
                let mover = self.members[index];
                if is_able(mover) && phases.of(mover) == Phase::Unused {
                    for phase in Phase::OPENING {
                        let driving = arc.travel.scaled(at_work + rate(mover, phase));
                        self.offer(arc.to, phases.with(mover, phase), cost + driving);
                    }
                }
            }
        }
    }

    fn offer(&mut self, vertex: u32, phases: Phases, cost: Time) {
        let to_come = &self.relay.to_come;
        let (mut ahead, mut is_idle) = (to_come.joined(vertex), true);
        for &mover in &self.members {
            if Phase::OPENING.contains(&phases.of(mover)) {
                ahead = ahead.max(to_come.awaiting(mover, vertex));
            }
            is_idle &= phases.of(mover).passes() == 0.0;
        }
        let bound = cost + if is_idle { to_come.idle(vertex) } else { ahead };
        if bound >= self.cap {
            return;
        }
        let known = self.costs.entry((vertex, phases)).or_insert(Time::NEVER);
        if cost.beats(*known) {
            *known = cost;
            self.open.push((Reverse(bound.sort_key()), cost.sort_key(), vertex, phases));
        }
    }
}

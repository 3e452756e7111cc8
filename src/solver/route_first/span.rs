//! The span bound: what the rest of a route must cost, service driving included.
//!
//! Each vertex has a *height* that changes no faster than a service vehicle can drive. A vehicle
//! that works on the route must join it somewhere, and then cover the difference in height between
//! its first and its last road. So each [`Phase`] charges the route's fall in height at some rate,
//! and one search back from the goal per phase gives the least cost to come.

use super::phases::{MAX_PHASES, Phase};
use crate::model::Time;
use crate::solver::shared::budget::{Held, Stopped};
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::instance::Instance;
use crate::solver::shared::paths::Table;

/// The least service cost of a route so far, for each phase that it could be in.
#[derive(Clone, Copy)]
pub(super) struct Spent {
    by_phase: [Time; MAX_PHASES],
    height: Time,
}

pub(super) struct Span<'a> {
    phases: &'static [Phase],
    weight: f64,
    crew: usize,
    /// The vehicles that may overlap in a stretch. A rise in height refunds them all. Of three that
    /// overlap, one covers nothing that the others do not, so it need not be counted.
    overlap: usize,
    pub height: Vec<Time>,
    /// By vertex: the least that it costs to bring a vehicle there.
    approach: Vec<Time>,
    /// By road: how long a service repair takes beyond the height that it covers.
    pub repair: Vec<Time>,
    /// By phase and vertex.
    to_come: Vec<Vec<Time>>,
    _memory: Held<'a>,
}

impl<'a> Span<'a> {
    pub fn new(
        instance: &Instance<'a>,
        earliest: &Earliest,
        phases: &'static [Phase],
        approach: Vec<Time>,
    ) -> Result<Self, Stopped> {
        let mut span = Self {
            _memory: instance.hold_tables(phases.len() + 2)?,
            phases,
            weight: instance.weight,
            crew: instance.crew().len(),
            overlap: instance.crew().len().min(2),
            height: Vec::new(),
            approach,
            repair: vec![Time::NEVER; instance.road_count()],
            to_come: Vec::new(),
        };
        span.height = span.heights(instance)?;
        for road in (0..instance.road_count()).filter(|&road| earliest.serviced[road].is_finite()) {
            instance.budget.spend(instance.crew().len())?;
            for mover in instance.crew() {
                for (from, arc) in instance.ways(mover, road) {
                    let (a, b) = (span.height[from as usize], span.height[arc.to as usize]);
                    let beyond_height =
                        instance.movers[mover].repairing(arc, Time::ZERO) - (a.max(b) - a.min(b));
                    span.repair[road] = span.repair[road].min(beyond_height.max(Time::ZERO));
                }
            }
        }
        span.to_come = span.search_back(instance)?;
        Ok(span)
    }

    /// Service times to the goal with every lane two-way, flattened where the refund for a climb
    /// would pay for the convoy's way up and down.
    fn heights(&self, instance: &Instance) -> Result<Vec<Time>, Stopped> {
        let fastest = instance.fastest();
        let steepest = self.phases.iter().map(|&phase| self.rate(phase)).fold(1e-3, f64::max);
        // With several vehicles this also keeps every step of `search_back` from being negative.
        let flattening = if self.overlap == 1 { 2.0 } else { 1.0 / self.overlap as f64 } / steepest;
        let mut table = Table::new(instance.vertex_count);
        table.offer(instance.goal, Time::ZERO);
        while let Some((height, vertex)) = table.settle(instance.budget)? {
            for arc in instance.movers[fastest].network.around(vertex) {
                table.offer(arc.to, height + arc.travel);
            }
            for arc in instance.convoy().network.around(vertex) {
                table.offer(arc.to, height + arc.travel.scaled(flattening));
            }
        }
        Ok(table
            .times
            .into_iter()
            .map(|height| if height.is_finite() { height } else { Time::ZERO })
            .collect())
    }

    fn search_back(&self, instance: &Instance) -> Result<Vec<Vec<Time>>, Stopped> {
        // Each table holds costs plus this lift. It cancels the phase's rate along a path, so that
        // Dijkstra's search sees no negative step.
        let top = self.height.iter().copied().fold(Time::ZERO, Time::max);
        let lift = |phase: usize, vertex: usize| {
            (top - self.height[vertex]).scaled(self.rate(self.phases[phase]))
        };
        let mut tables: Vec<Table> =
            self.phases.iter().map(|_| Table::new(instance.vertex_count)).collect();
        // Phases change only at the ends of impeded roads.
        let mut is_end = vec![false; instance.vertex_count];
        for impediment in instance.problem.impediments() {
            (is_end[impediment.from.index()], is_end[impediment.to.index()]) = (true, true);
        }
        let ends: Vec<usize> =
            (0..instance.vertex_count).filter(|&vertex| is_end[vertex]).collect();
        // Several vehicles' phases form a cycle, which each vehicle can go round once.
        for _ in 0..if self.crew == 1 { 1 } else { self.crew + 1 } {
            let mut improved = false;
            for (index, &phase) in self.phases.iter().enumerate().rev() {
                if phase.next.is_empty() && index + 1 < tables.len() {
                    // Every final phase is the convoy on its own, which is already worked out.
                    let alone = tables[tables.len() - 1].times.clone();
                    tables[index].times = alone;
                    continue;
                }
                if phase.passes == 0 {
                    improved |= tables[index].offer(instance.goal, Time::ZERO);
                }
                for &(next, joins) in phase.next {
                    instance.budget.spend(ends.len() / 4)?;
                    for &vertex in &ends {
                        let cost = tables[next].times[vertex] - lift(next, vertex)
                            + self.joining(vertex, joins);
                        improved |= tables[index].offer(vertex as u32, cost + lift(index, vertex));
                    }
                }
                self.spread(instance, phase, &mut tables[index])?;
            }
            if !improved {
                break;
            }
        }
        let lowered = |(phase, table): (usize, Table)| {
            table
                .times
                .into_iter()
                .enumerate()
                .map(|(vertex, cost)| cost - lift(phase, vertex))
                .collect()
        };
        Ok(tables.into_iter().enumerate().map(lowered).collect())
    }

    fn spread(&self, instance: &Instance, phase: Phase, table: &mut Table) -> Result<(), Stopped> {
        let convoy = instance.convoy();
        let further_refund = self.rate(phase) * (self.overlap - 1) as f64;
        while let Some((cost, vertex)) = table.settle(instance.budget)? {
            for arc in convoy.network.backwards().of(vertex) {
                let repair = match arc.impeded() {
                    Some(road) if !instance.underway[road].is_finite() => {
                        convoy.delay[road].min(self.repairing(phase, road))
                    }
                    _ => Time::ZERO,
                };
                let rise =
                    (self.height[vertex as usize] - self.height[arc.to as usize]).max(Time::ZERO);
                table.offer(
                    arc.to,
                    cost + (arc.travel - rise.scaled(further_refund)).max(Time::ZERO) + repair,
                );
            }
        }
        Ok(())
    }

    fn rate(&self, phase: Phase) -> f64 {
        self.weight * f64::from(phase.passes) + f64::from(phase.urgent_passes)
    }

    fn driving(&self, phase: Phase, fall: Time) -> Time {
        fall.scaled(self.rate(phase) * if fall < Time::ZERO { self.overlap as f64 } else { 1.0 })
    }

    fn repairing(&self, phase: Phase, road: usize) -> Time {
        let rate = self.weight + f64::from(u8::from(phase.urgent_repairs));
        if phase.passes == 0 { Time::NEVER } else { self.repair[road].scaled(rate) }
    }

    fn joining(&self, vertex: usize, joins: bool) -> Time {
        if joins { self.approach[vertex] } else { Time::ZERO }
    }

    /// The first phase begins at this vertex, with this much spent.
    pub fn begin(&self, vertex: u32, cost: Time) -> Spent {
        let mut by_phase = [Time::NEVER; MAX_PHASES];
        by_phase[0] = cost;
        Spent { by_phase, height: self.height[vertex as usize] }
    }

    /// Moves on to an end of an impeded road, where phases may change.
    pub fn reach(&self, spent: &mut Spent, vertex: u32) {
        let height = self.height[vertex as usize];
        for (cost, &phase) in spent.by_phase.iter_mut().zip(self.phases) {
            *cost += self.driving(phase, spent.height - height);
        }
        spent.height = height;
        let round_again = if self.overlap > 1 { self.phases.len() } else { 0 };
        for index in (0..self.phases.len()).chain(0..round_again) {
            for &(next, joins) in self.phases[index].next {
                let cost = spent.by_phase[index] + self.joining(vertex as usize, joins);
                spent.by_phase[next] = spent.by_phase[next].min(cost);
            }
        }
    }

    /// Has a service vehicle repair the road that lies just ahead.
    pub fn assist(&self, spent: &mut Spent, road: usize) {
        for (cost, &phase) in spent.by_phase.iter_mut().zip(self.phases) {
            *cost += self.repairing(phase, road);
        }
    }

    /// By phase: the least service cost, plus the convoy's least time from `vertex` on.
    /// Without a vertex, the route crosses no further impeded road.
    pub fn totals(&self, spent: &Spent, vertex: Option<u32>) -> [Time; MAX_PHASES] {
        let mut totals = spent.by_phase;
        for ((total, &phase), to_come) in totals.iter_mut().zip(self.phases).zip(&self.to_come) {
            *total += match vertex.map(|vertex| vertex as usize) {
                Some(vertex) => {
                    self.driving(phase, spent.height - self.height[vertex]) + to_come[vertex]
                }
                None if phase.passes == 0 => Time::ZERO,
                None => Time::NEVER,
            };
        }
        totals
    }
}

//! The span bound: what the rest of a route must cost, service driving included.
//!
//! Each vertex has a *height*: its weighted service distance to the goal, never steeper than a
//! service vehicle can drive. A vehicle that works on the route must join it somewhere, and then
//! cover the difference in height between its first and its last road. So along the route the cost
//! passes through a few *phases*, each of which charges the fall in height at some rate. One search
//! back from the goal over (vertex, phase) gives the least cost to come.

use crate::model::Time;
use crate::solver::budget::{Held, Stop};
use crate::solver::earliest::Earliest;
use crate::solver::paths::Table;
use crate::solver::site::Site;

const MAX_PHASES: usize = 6;

#[derive(Clone, Copy)]
struct Phase {
    /// How often service vehicles drive this part of the route. At 0 the convoy is on its own.
    passes: u8,
    /// The phases that can follow, and whether a vehicle joins the route at that change.
    next: &'static [(usize, bool)],
}

/// One vehicle joins, and works either back and then ahead (1, 2) or ahead and then back (3, 4).
const ONE_VEHICLE: &[Phase] = &[
    Phase { passes: 0, next: &[(1, false), (3, false)] },
    Phase { passes: 2, next: &[(2, true)] },
    Phase { passes: 1, next: &[(5, false)] },
    Phase { passes: 1, next: &[(4, true)] },
    Phase { passes: 2, next: &[(5, false)] },
    Phase { passes: 0, next: &[] },
];

/// Any number of stretches, each driven at least once and joined by at least one vehicle.
const SEVERAL_VEHICLES: &[Phase] = &[
    Phase { passes: 0, next: &[(1, false)] },
    Phase { passes: 1, next: &[(2, true)] },
    Phase { passes: 1, next: &[(0, false)] },
];

/// The least service cost of a route so far, for each phase that it could be in.
#[derive(Clone, Copy)]
pub(super) struct Spent {
    by_phase: [Time; MAX_PHASES],
    height: Time,
}

pub(super) struct Span<'a> {
    phases: &'static [Phase],
    /// Vehicles that may overlap in a stretch. A rise in height refunds them all.
    overlap: f64,
    height: Vec<Time>,
    /// By vertex: the least that it costs to bring a vehicle there.
    approach: Vec<Time>,
    /// By road: what a service repair costs beyond the height that it covers.
    repair: Vec<Time>,
    /// By vertex and phase.
    to_come: Vec<Time>,
    _memory: Held<'a>,
}

impl<'a> Span<'a> {
    /// `from_starts` holds each service vehicle's unimpeded times from its start.
    pub fn new(
        site: &Site<'a>,
        earliest: &Earliest,
        from_starts: &[Vec<Time>],
    ) -> Result<Self, Stop> {
        let alone = site.crew().len() == 1;
        let phases = if alone { ONE_VEHICLE } else { SEVERAL_VEHICLES };
        let memory = site.hold_tables(phases.len() + 2)?;
        let height = heights(site)?;
        let mut repair = vec![Time::NEVER; site.road_count()];
        for road in (0..site.road_count()).filter(|&road| earliest.serviced[road].is_finite()) {
            site.budget.spend(site.crew().len())?;
            for mover in site.crew() {
                for (from, arc) in site.ways(mover, road) {
                    let (a, b) = (height[from as usize], height[arc.to as usize]);
                    let work = site.weigh(site.movers[mover].repairing(arc, Time::ZERO));
                    repair[road] = repair[road].min((work - (a.max(b) - a.min(b))).max(Time::ZERO));
                }
            }
        }
        let approach = if alone {
            impeded_approach(site)?
        } else {
            // Several vehicles can share the repairs on their way, so those are left out.
            let mut nearest = vec![Time::NEVER; site.vertex_count];
            for times in from_starts {
                site.budget.spend(site.vertex_count / 16)?;
                for (nearest, &time) in nearest.iter_mut().zip(times) {
                    *nearest = site.weigh(time).min(*nearest);
                }
            }
            nearest
        };
        let overlap = site.crew().len() as f64;
        let mut span = Self {
            phases,
            overlap,
            height,
            approach,
            repair,
            to_come: Vec::new(),
            _memory: memory,
        };
        span.to_come = span.search_back(site)?;
        Ok(span)
    }

    fn search_back(&self, site: &Site) -> Result<Vec<Time>, Stop> {
        let count = self.phases.len() as u32;
        let convoy = site.convoy();
        let mut table = Table::new(site.vertex_count * self.phases.len());
        for (index, _) in (0..).zip(self.phases).filter(|(_, phase)| phase.passes == 0) {
            table.offer(site.goal * count + index, Time::ZERO);
        }
        while let Some((cost, node)) = table.settle(site.budget)? {
            let (vertex, index) = (node / count, (node % count) as usize);
            for (before, phase) in (0..).zip(self.phases) {
                if let Some(&(_, joins)) = phase.next.iter().find(|next| next.0 == index) {
                    table.offer(vertex * count + before, cost + self.joining(vertex, joins));
                }
            }
            let phase = self.phases[index];
            for arc in convoy.network.backwards().of(vertex) {
                let repair = match arc.impeded() {
                    Some(road) if site.underway[road].is_finite() => Time::ZERO,
                    Some(road) if phase.passes == 0 => convoy.delay[road],
                    Some(road) => convoy.delay[road].min(self.repair[road]),
                    None => Time::ZERO,
                };
                let fall = self.height[arc.to as usize] - self.height[vertex as usize];
                let drive = (arc.travel + self.driving(phase, fall)).max(Time::ZERO);
                table.offer(arc.to * count + index as u32, cost + drive + repair);
            }
        }
        Ok(table.times)
    }

    fn driving(&self, phase: Phase, fall: Time) -> Time {
        fall.scaled(f64::from(phase.passes) * if fall < Time::ZERO { self.overlap } else { 1.0 })
    }

    fn joining(&self, vertex: u32, joins: bool) -> Time {
        if joins { self.approach[vertex as usize] } else { Time::ZERO }
    }

    pub fn nothing_spent(&self) -> Spent {
        let mut by_phase = [Time::NEVER; MAX_PHASES];
        by_phase[0] = Time::ZERO;
        Spent { by_phase, height: Time::ZERO }
    }

    /// Moves on to an end of an impeded road, where phases may change.
    pub fn reach(&self, spent: &mut Spent, vertex: u32) {
        let height = self.height[vertex as usize];
        for (cost, &phase) in spent.by_phase.iter_mut().zip(self.phases) {
            *cost += self.driving(phase, spent.height - height);
        }
        spent.height = height;
        // Only the last change of several vehicles leads to an earlier phase: that needs a second round.
        let again = if self.overlap > 1.0 { 2 } else { 0 };
        for index in (0..self.phases.len()).chain(0..again) {
            for &(next, joins) in self.phases[index].next {
                let cost = spent.by_phase[index] + self.joining(vertex, joins);
                spent.by_phase[next] = spent.by_phase[next].min(cost);
            }
        }
    }

    /// Has a service vehicle repair the road that lies just ahead.
    pub fn assist(&self, spent: &mut Spent, road: usize) {
        for (cost, phase) in spent.by_phase.iter_mut().zip(self.phases) {
            *cost = if phase.passes == 0 { Time::NEVER } else { *cost + self.repair[road] };
        }
    }

    /// The least that service vehicles cost, plus the convoy's least time from here.
    pub fn beyond_now(&self, spent: &Spent, vertex: u32) -> Time {
        let fall = spent.height - self.height[vertex as usize];
        let to_come = &self.to_come[vertex as usize * self.phases.len()..];
        let phases = self.phases.iter().zip(spent.by_phase).zip(to_come);
        let totals =
            phases.map(|((&phase, spent), &to_come)| spent + self.driving(phase, fall) + to_come);
        totals.fold(Time::NEVER, Time::min)
    }

    /// The least service cost of a route that crosses no further impeded road.
    pub fn finished(&self, spent: &Spent) -> Time {
        let idle = self.phases.iter().zip(spent.by_phase).filter(|(phase, _)| phase.passes == 0);
        idle.map(|(_, cost)| cost).fold(Time::NEVER, Time::min)
    }
}

/// What the approach is charged for an impeded road, and so the most that the convoy's repair of it
/// can take off the bound. Whichever of the two repairs it pays at least this.
pub(super) fn approach_charge(site: &Site, road: usize) -> Time {
    if site.crew().len() > 1 || site.underway[road].is_finite() {
        return Time::ZERO;
    }
    site.weigh(site.movers[1].delay[road]).min(site.convoy().delay[road])
}

/// Until a lone vehicle first takes an impeded road of the route, every repair on its way is extra.
fn impeded_approach(site: &Site) -> Result<Vec<Time>, Stop> {
    let mover = &site.movers[1];
    let mut table = Table::new(site.vertex_count);
    table.offer(mover.start, Time::ZERO);
    while let Some((cost, vertex)) = table.settle(site.budget)? {
        for arc in mover.network.out.of(vertex) {
            let charge = arc.impeded().map_or(Time::ZERO, |road| approach_charge(site, road));
            table.offer(arc.to, cost + site.weigh(arc.travel) + charge);
        }
    }
    Ok(table.times)
}

/// Distances to the goal with every lane two-way. They are flattened where a refund for climbing
/// would exceed the convoy's time, so that no step has a negative cost.
fn heights(site: &Site) -> Result<Vec<Time>, Stop> {
    let speed = |mover: usize| site.problem.vehicles()[site.movers[mover].vehicle].speed;
    let fastest = site.crew().max_by(|&a, &b| speed(a).total_cmp(&speed(b))).unwrap_or(0);
    let flattening = 1.0 / site.crew().len().max(2) as f64;
    let mut table = Table::new(site.vertex_count);
    table.offer(site.goal, Time::ZERO);
    while let Some((height, vertex)) = table.settle(site.budget)? {
        for arc in site.movers[fastest].network.around(vertex) {
            table.offer(arc.to, height + site.weigh(arc.travel));
        }
        for arc in site.convoy().network.around(vertex) {
            table.offer(arc.to, height + arc.travel.scaled(flattening));
        }
    }
    Ok(table
        .times
        .into_iter()
        .map(|height| if height.is_finite() { height } else { Time::ZERO })
        .collect())
}

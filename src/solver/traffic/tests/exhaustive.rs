//! The optimum by Dijkstra over every joint state, one unit of time after another.
//!
//! It follows the rules word for word, and shares nothing with the search or the replay.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rough::Rough;
use crate::model::{Edge, EdgeId, Problem, Role, Vertex, VertexId};

/// Weights are multiples of a quarter.
const QUARTERS: f64 = 4.0;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Motion {
    /// Where it is, or is going.
    vertex: u8,
    /// While it moves: its edge, the units that are left, and whether it repairs.
    leg: Option<(u8, u8, bool)>,
    has_moved: bool,
    /// A convoy that has arrived for good.
    is_finished: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct State {
    motions: [Motion; 4],
    repaired: u8,
    /// It stops once nothing depends on it any more.
    clock: u8,
}

struct Exhaustive<'a> {
    problem: &'a Problem,
    unit: f64,
    last_event: u8,
    /// Pairs of places that cannot be occupied at once: the vertices, then the edges.
    clashes: FxHashSet<(usize, usize)>,
}

/// In seconds; `None` when there is no plan.
pub fn optimum(Rough { problem, unit }: &Rough) -> Option<f64> {
    let mut search = Exhaustive { problem, unit: *unit, last_event: 0, clashes: clashes(problem) };
    let events = problem.vehicles().iter().map(|it| it.available_at);
    let events = events.chain(problem.impediments().iter().filter_map(|it| it.repair_ends));
    search.last_event = events.map(|it| search.units(it)).max().unwrap();
    let mut start = State { motions: [Motion::default(); 4], repaired: 0, clock: 0 };
    for (motion, vehicle) in start.motions.iter_mut().zip(problem.vehicles()) {
        motion.vertex = vehicle.start.0 as u8;
    }
    if !(0..problem.vehicles().len()).all(|it| search.is_apart(&start, it)) {
        return None;
    }
    let (mut queue, mut least) = (BinaryHeap::from([Reverse((0, start))]), FxHashMap::default());
    while let Some(Reverse((cost, state))) = queue.pop() {
        if least.get(&state).is_some_and(|&known| known < cost) {
            continue;
        }
        if search.is_over(&state) {
            return Some(f64::from(cost) / QUARTERS * unit);
        }
        let choices = (0..problem.vehicles().len()).flat_map(|it| search.choices(&state, it));
        for (step, next) in choices.map(|next| (0, next)).chain([search.tick(&state)]) {
            if least.get(&next).is_none_or(|&known| cost + step < known) {
                least.insert(next, cost + step);
                queue.push(Reverse((cost + step, next)));
            }
        }
    }
    None
}

impl Exhaustive<'_> {
    fn units(&self, seconds: f64) -> u8 {
        (seconds / self.unit).round() as u8
    }

    fn is_over(&self, state: &State) -> bool {
        self.problem.vehicles().iter().zip(state.motions).all(|(vehicle, motion)| {
            match vehicle.role() {
                Role::Convoy => motion.is_finished,
                Role::Service => {
                    motion.leg.is_none() && !(motion.has_moved && self.bars_parking(motion.vertex))
                }
            }
        })
    }

    fn bars_parking(&self, vertex: u8) -> bool {
        self.problem.traffic().is_some()
            && self.problem.graph().vertices()[usize::from(vertex)].no_parking
    }

    fn is_apart(&self, state: &State, vehicle: usize) -> bool {
        let vertices = self.problem.graph().vertices().len();
        let place = |it: usize| {
            state.motions[it]
                .leg
                .map_or(state.motions[it].vertex.into(), |leg| vertices + usize::from(leg.0))
        };
        (0..self.problem.vehicles().len())
            .all(|it| it == vehicle || !self.clashes.contains(&(place(vehicle), place(it))))
    }

    /// What one vehicle can begin now.
    fn choices(&self, state: &State, index: usize) -> Vec<State> {
        let (vehicle, motion) = (&self.problem.vehicles()[index], state.motions[index]);
        if motion.leg.is_some()
            || motion.is_finished
            || state.clock < self.units(vehicle.available_at)
        {
            return Vec::new();
        }
        let (graph, here) = (self.problem.graph(), VertexId(motion.vertex.into()));
        let mut choices = Vec::new();
        if self.problem.goals().get(index) == Some(&here) {
            choices.push(*state);
            choices[0].motions[index].is_finished = true;
        }
        for (number, edge) in graph.edges().iter().enumerate() {
            let there = if edge.from == here { edge.to } else { edge.from };
            let travel = graph.travel_time(EdgeId(number as u32), vehicle.role(), vehicle.speed);
            let Some(travel) = travel.filter(|_| edge.leads(here, there)) else { continue };
            let road = self.problem.impediment_index(here, there).filter(|&road| {
                let ends = self.problem.impediments()[road].repair_ends;
                state.repaired >> road & 1 == 0
                    && ends.is_none_or(|ends| state.clock < self.units(ends))
            });
            let delay = road.map_or(Some(0.0), |it| {
                Some(self.problem.impediments()[it].delay_for(vehicle)?.seconds())
            });
            let Some(delay) = delay else { continue };
            let takes =
                self.units(travel.seconds() + delay).max(self.problem.traffic().is_some().into());
            let mut next = *state;
            let has_moved = self.bars_parking(there.0 as u8);
            let leg = Some((number as u8, takes, road.is_some()));
            next.motions[index] =
                Motion { vertex: there.0 as u8, leg, has_moved, is_finished: false };
            if self.is_apart(&next, index) {
                choices.push(self.with_arrivals(next));
            }
        }
        choices
    }

    fn tick(&self, state: &State) -> (u32, State) {
        let (mut next, mut cost) =
            (State { clock: (state.clock + 1).min(self.last_event), ..*state }, 0.0);
        for (vehicle, motion) in self.problem.vehicles().iter().zip(&mut next.motions) {
            cost += match vehicle.role() {
                Role::Convoy => f64::from(!motion.is_finished),
                Role::Service => f64::from(motion.leg.is_some()) * self.problem.service_weight(),
            };
            motion.leg.iter_mut().for_each(|leg| leg.1 -= 1);
        }
        ((cost * QUARTERS) as u32, self.with_arrivals(next))
    }

    fn with_arrivals(&self, mut state: State) -> State {
        for motion in &mut state.motions {
            if let Some((edge, _, true)) = motion.leg.take_if(|leg| leg.1 == 0) {
                let Edge { from, to, .. } = self.problem.graph().edges()[usize::from(edge)];
                state.repaired |= 1 << self.problem.impediment_index(from, to).unwrap();
            }
        }
        state
    }
}

fn clashes(problem: &Problem) -> FxHashSet<(usize, usize)> {
    let (graph, Some(traffic)) = (problem.graph(), problem.traffic()) else {
        return FxHashSet::default();
    };
    let vertices = graph.vertices().iter().map(|it| ([it, it], &None));
    let edges =
        graph.edges().iter().map(|it| ([graph.vertex(it.from), graph.vertex(it.to)], &it.zone));
    let places: Vec<([&Vertex; 2], &Option<String>)> = vertices.chain(edges).collect();
    let clash = |&(a, b): &(usize, usize)| {
        let zones = |([p, q], own): ([&Vertex; 2], &Option<String>)| {
            [p.zone.clone(), q.zone.clone(), own.clone()]
        };
        let shapes = |[p, q]: [&Vertex; 2]| {
            let shape = |p: &Vertex, q: &Vertex| (p.level.clone(), [(p.x, p.y), (q.x, q.y)]);
            if p.level == q.level { [shape(p, q), shape(p, q)] } else { [shape(p, p), shape(q, q)] }
        };
        let is_near = |one: &(String, _)| {
            shapes(places[b].0)
                .iter()
                .any(|it| it.0 == one.0 && gap(one.1, it.1) < traffic.clearance() - 1e-7)
        };
        places[a].0.iter().any(|end| places[b].0.iter().any(|other| other.id == end.id))
            || zones(places[a]).iter().any(|zone| zone.is_some() && zones(places[b]).contains(zone))
            || shapes(places[a].0).iter().any(is_near)
    };
    (0..places.len()).flat_map(|a| (0..places.len()).map(move |b| (a, b))).filter(clash).collect()
}

/// The distance to a line is convex along another, so a ternary search finds its least.
fn gap([a, b]: [(f64, f64); 2], [c, d]: [(f64, f64); 2]) -> f64 {
    let to_other = |share: f64| {
        let point = (a.0 + share * (b.0 - a.0) - c.0, a.1 + share * (b.1 - a.1) - c.1);
        let (dx, dy) = (d.0 - c.0, d.1 - c.1);
        let along =
            ((point.0 * dx + point.1 * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
        ((point.0 - along * dx).powi(2) + (point.1 - along * dy).powi(2)).sqrt()
    };
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..52 {
        let (left, right) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
        if to_other(left) < to_other(right) { high = right } else { low = left }
    }
    to_other(low)
}

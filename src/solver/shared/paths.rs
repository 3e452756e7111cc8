//! Dijkstra's search, in two forms: a table for every node, and a reusable search for one path.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::budget::{Budget, Stopped};
use super::instance::Instance;
use super::network::{Arc, Arcs};
use crate::model::Time;

/// A priority queue of nodes, earliest first. Ties go to the lower node, so runs repeat.
#[derive(Default)]
pub(crate) struct Queue(BinaryHeap<Reverse<u128>>);

impl Queue {
    pub fn push(&mut self, priority: Time, node: u32) {
        self.0.push(Reverse(u128::from(priority.sort_key()) << 64 | u128::from(node)));
    }

    fn earliest(&self) -> Option<Time> {
        self.0.peek().map(|&Reverse(packed)| Time::from_sort_key((packed >> 64) as u64))
    }

    pub fn pop(&mut self) -> Option<(Time, u32)> {
        self.0
            .pop()
            .map(|Reverse(packed)| (Time::from_sort_key((packed >> 64) as u64), packed as u32))
    }
}

/// The least time to every node. The caller offers the sources, then each settled node's neighbours.
pub(crate) struct Table {
    pub times: Vec<Time>,
    /// Offers that came in rising order. Where most lanes take the same time that is nearly all,
    /// and they need no heap.
    rising: VecDeque<(Time, u32)>,
    queue: Queue,
}

impl Table {
    pub fn new(node_count: usize) -> Self {
        Self {
            times: vec![Time::NEVER; node_count],
            rising: VecDeque::new(),
            queue: Queue::default(),
        }
    }

    pub fn from_source(node_count: usize, source: u32) -> Self {
        let mut table = Self::new(node_count);
        table.offer(source, Time::ZERO);
        table
    }

    /// Returns whether the time is an improvement.
    #[inline]
    pub fn offer(&mut self, node: u32, time: Time) -> bool {
        let better = time < self.times[node as usize];
        if better {
            self.times[node as usize] = time;
            while let Some(&(later, other)) = self.rising.back().filter(|last| last.0 > time) {
                self.rising.pop_back();
                self.queue.push(later, other);
            }
            self.rising.push_back((time, node));
        }
        better
    }

    pub fn settle(&mut self, budget: &Budget) -> Result<Option<(Time, u32)>, Stopped> {
        budget.spend(1)?;
        Ok(self.settle_uncounted())
    }

    #[inline]
    pub fn settle_uncounted(&mut self) -> Option<(Time, u32)> {
        while let Some((time, node)) = self.pop() {
            if time <= self.times[node as usize] {
                return Some((time, node));
            }
        }
        None
    }

    /// Settles every node. `steps` gives a node's neighbours, each with the cost of getting there.
    pub fn fill<Steps: Iterator<Item = (u32, Time)>>(
        mut self,
        budget: &Budget,
        steps: impl Fn(u32) -> Steps,
    ) -> Result<Vec<Time>, Stopped> {
        while let Some((cost, node)) = self.settle(budget)? {
            for (next, step) in steps(node) {
                self.offer(next, cost + step);
            }
        }
        Ok(self.times)
    }

    fn pop(&mut self) -> Option<(Time, u32)> {
        match (self.rising.front(), self.queue.earliest()) {
            (Some(first), Some(queued)) if first.0 <= queued => self.rising.pop_front(),
            (_, Some(_)) => self.queue.pop(),
            (_, None) => self.rising.pop_front(),
        }
    }
}

/// Unimpeded times from one vertex.
pub(crate) fn distances(
    instance: &Instance,
    arcs: &Arcs,
    source: u32,
) -> Result<Vec<Time>, Stopped> {
    least_costs(instance, arcs, source, |_, arc| arc.travel)
}

/// From one vertex to each, given the cost of taking an arc from a vertex.
pub(crate) fn least_costs(
    instance: &Instance,
    arcs: &Arcs,
    source: u32,
    cost_of: impl Fn(u32, &Arc) -> Time,
) -> Result<Vec<Time>, Stopped> {
    let cost_of = &cost_of;
    let steps = |vertex| arcs.of(vertex).iter().map(move |arc| (arc.to, cost_of(vertex, arc)));
    Table::from_source(instance.vertex_count, source).fill(instance.budget, steps)
}

#[derive(Clone, Copy)]
struct Visit {
    time: Time,
    from: u32,
    settled: bool,
}

const UNVISITED: Visit = Visit { time: Time::NEVER, from: 0, settled: false };

/// A search from one vertex that costs only what it visits, however often it is restarted.
pub(crate) struct PathSearch {
    source: u32,
    visits: Vec<Visit>,
    touched: Vec<u32>,
    queue: Queue,
}

impl PathSearch {
    pub fn new(instance: &Instance) -> Self {
        let visits = vec![UNVISITED; instance.vertex_count];
        Self { source: 0, visits, touched: Vec::new(), queue: Queue::default() }
    }

    pub fn restart(&mut self, source: u32, time: Time) {
        for vertex in self.touched.drain(..) {
            self.visits[vertex as usize] = UNVISITED;
        }
        self.queue.0.clear();
        self.source = source;
        self.offer(source, source, time, Time::ZERO);
    }

    /// `ahead` is a consistent estimate of the time still needed, or zero.
    #[inline]
    pub fn offer(&mut self, from: u32, to: u32, time: Time, ahead: Time) {
        let visit = &mut self.visits[to as usize];
        if time < visit.time && ahead.is_finite() {
            if !visit.time.is_finite() {
                self.touched.push(to);
            }
            (visit.time, visit.from) = (time, from);
            self.queue.push(time + ahead, to);
        }
    }

    pub fn settle(&mut self, budget: &Budget) -> Result<Option<(Time, u32)>, Stopped> {
        budget.spend(1)?;
        while let Some((_, vertex)) = self.queue.pop() {
            let visit = &mut self.visits[vertex as usize];
            if !std::mem::replace(&mut visit.settled, true) {
                return Ok(Some((visit.time, vertex)));
            }
        }
        Ok(None)
    }

    /// The vertices after the source, up to a settled one.
    pub fn path_to(&self, mut vertex: u32) -> Vec<u32> {
        let mut path = Vec::new();
        while vertex != self.source {
            path.push(vertex);
            vertex = self.visits[vertex as usize].from;
        }
        path.reverse();
        path
    }
}

/// Fills in `clear_to_goal`, which the first plan does not wait for.
pub(crate) fn measure_to_goal(instance: &mut Instance) -> Result<(), Stopped> {
    instance.clear_to_goal =
        distances(instance, instance.convoy().network.backwards(), instance.goal)?;
    Ok(())
}

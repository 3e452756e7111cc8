//! A* for one vehicle that looks at no timetable. The caller says what each link costs.

use super::aisles::{Aisles, Link};
use crate::model::Time;
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::shared::paths::Queue;

/// How a vertex is reached.
#[derive(Clone, Copy, Debug)]
pub(super) struct Visit {
    pub time: Time,
    /// What the way so far costs beyond its time.
    pub price: Time,
    /// Who repairs the road of the last leg, if it is not free.
    pub repair: Option<Repair>,
    /// When the way last needed a new repair by another vehicle.
    pub helped_at: Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Repair {
    Own,
    Wanted,
}

impl Visit {
    pub fn start(time: Time) -> Self {
        Self { time, price: Time::ZERO, repair: None, helped_at: Time::NEVER }
    }

    /// The next visit, by what [`Scene::cross`](super::scene::Scene::cross) says.
    pub fn then(&self, (time, repairs): (Time, bool)) -> Self {
        Self { time, repair: repairs.then_some(Repair::Own), ..*self }
    }

    pub fn cost(&self) -> Time {
        self.time + self.price
    }
}

/// One leg of the way that was found.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stride {
    pub from: u32,
    pub link: Link,
    pub visit: Visit,
}

#[derive(Clone, Copy)]
struct Node {
    visit: Visit,
    came: Option<(u32, Link)>,
    is_settled: bool,
}

const UNSEEN: u32 = u32::MAX;

/// Costs only what it visits, however often it is used.
pub(super) struct Scout {
    /// By vertex: its place in `nodes`.
    places: Vec<u32>,
    nodes: Vec<(u32, Node)>,
}

impl Scout {
    pub fn new(aisles: &Aisles) -> Self {
        Self { places: vec![UNSEEN; aisles.vertex_count()], nodes: Vec::new() }
    }

    /// The cheapest way to a target. `ahead` is a consistent estimate of the cost still to come.
    pub fn way(
        &mut self,
        (aisles, budget): (&Aisles, &Budget),
        (start, ready): (u32, Time),
        is_target: impl Fn(u32) -> bool,
        ahead: impl Fn(u32) -> Time,
        mut cross: impl FnMut(&Visit, u32, Link) -> Visit,
    ) -> Result<Option<Vec<Stride>>, Stopped> {
        for (vertex, _) in self.nodes.drain(..) {
            self.places[vertex as usize] = UNSEEN;
        }
        let mut queue = Queue::default();
        self.offer(&mut queue, start, Visit::start(ready), None, ahead(start));
        while let Some((_, ticket)) = queue.pop() {
            let (vertex, node) = &mut self.nodes[!ticket as usize];
            if std::mem::replace(&mut node.is_settled, true) {
                continue;
            }
            let (vertex, visit) = (*vertex, node.visit);
            budget.spend(1)?;
            if is_target(vertex) {
                return Ok(Some(self.strides_to(vertex)));
            }
            for &link in aisles.out_of(vertex) {
                let next = cross(&visit, vertex, link);
                self.offer(&mut queue, link.to, next, Some((vertex, link)), ahead(link.to));
            }
        }
        Ok(None)
    }

    fn offer(
        &mut self,
        queue: &mut Queue,
        vertex: u32,
        visit: Visit,
        came: Option<(u32, Link)>,
        ahead: Time,
    ) {
        let (place, bound) = (&mut self.places[vertex as usize], visit.cost() + ahead);
        let node = Node { visit, came, is_settled: false };
        match self.nodes.get_mut(*place as usize) {
            _ if !bound.is_finite() => return,
            Some((_, known)) if known.is_settled || known.visit.cost() <= visit.cost() => return,
            Some((_, known)) => *known = node,
            None => {
                *place = self.nodes.len() as u32;
                self.nodes.push((vertex, node));
            }
        }
        // The newest first, so that ties on a grid run straight to the target.
        queue.push(bound, !*place);
    }

    fn strides_to(&self, mut vertex: u32) -> Vec<Stride> {
        let node = |vertex: u32| &self.nodes[self.places[vertex as usize] as usize].1;
        let mut strides = Vec::new();
        while let Some((from, link)) = node(vertex).came {
            strides.push(Stride { from, link, visit: node(vertex).visit });
            vertex = from;
        }
        strides.reverse();
        strides
    }
}

//! The tree of the convoy's routes.
//!
//! A route is its sequence of first crossings of impeded roads, joined by shortest legs. Routes that
//! differ only in equal legs are one node, so the ties of a uniform warehouse cost nothing.

use super::crossing::{Crossing, Kind};
use super::outlook::Bounds;
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::{Instance, Mover};
use crate::solver::shared::network::{Arc, CLEAR};
use crate::solver::shared::paths::PathSearch;
use crate::solver::shared::timing::{Step, Walk};

/// The node of the empty route.
pub(super) const ROOT: u32 = 0;

#[derive(Clone, Copy, PartialEq)]
enum Crossed {
    No,
    /// A loop with no repair by the convoy in it is no better than waiting, so going back is barred.
    Barred,
    Free,
}

pub(super) struct Routes<'a> {
    instance: &'a Instance<'a>,
    earliest: &'a Earliest<'a>,
    pub bounds: Bounds<'a>,
    nodes: Vec<Crossing>,
    search: PathSearch,
    /// By road, for the route in `chain`.
    crossed: Vec<Crossed>,
    chain: Vec<Crossing>,
}

impl<'a> Routes<'a> {
    pub fn new(instance: &'a Instance<'a>, earliest: &'a Earliest<'a>, bounds: Bounds<'a>) -> Self {
        let convoy = instance.convoy();
        let root = Crossing {
            parent: ROOT,
            kind: Kind::Own,
            road: CLEAR,
            entry: convoy.start,
            exit: convoy.start,
            due: convoy.ready,
            done: convoy.ready,
            waited: Time::ZERO,
        };
        Self {
            instance,
            earliest,
            bounds,
            nodes: vec![root],
            search: PathSearch::new(instance),
            crossed: vec![Crossed::No; instance.road_count()],
            chain: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_complete(&self, node: u32) -> bool {
        self.nodes[node as usize].kind == Kind::Goal
    }

    /// No route costs less.
    pub fn root_bound(&self) -> Time {
        let convoy = self.instance.convoy();
        self.bounds.going_on(&self.bounds.at_start(), convoy.start, convoy.ready)
    }

    /// Makes a node's route the current one, and returns its crossings.
    pub fn select(&mut self, mut node: u32) -> &[Crossing] {
        for crossing in self.chain.drain(..).filter(|crossing| crossing.kind != Kind::Goal) {
            self.crossed[crossing.road as usize] = Crossed::No;
        }
        let mut mark = Crossed::Barred;
        while node != ROOT {
            let crossing = self.nodes[node as usize];
            if crossing.kind == Kind::Own {
                mark = Crossed::Free;
            }
            if crossing.kind != Kind::Goal {
                self.crossed[crossing.road as usize] = mark;
            }
            self.chain.push(crossing);
            node = crossing.parent;
        }
        self.chain.reverse();
        &self.chain
    }

    /// Adds the children that could beat the best plan, and lists each with its bound.
    pub fn branch(
        &mut self,
        node: u32,
        best: &Incumbent,
        children: &mut Vec<(Time, u32)>,
    ) -> Result<(), Stopped> {
        let instance = self.instance;
        instance.budget.spend(self.select(node).len())?;
        let bounds = &self.bounds;
        let outlook = self
            .chain
            .iter()
            .fold(bounds.at_start(), |outlook, crossing| bounds.after(outlook, crossing));
        let last = self.nodes[node as usize];
        let mut add = |nodes: &mut Vec<Crossing>, crossing, bound| {
            if best.admits(bound) {
                children.push((bound, nodes.len() as u32));
                nodes.push(crossing);
            }
        };
        self.search.restart(last.exit, last.done);
        while let Some((due, vertex)) = self.search.settle(instance.budget)? {
            let here = Crossing {
                parent: node,
                kind: Kind::Goal,
                road: CLEAR,
                entry: vertex,
                exit: vertex,
                due,
                done: due,
                ..last
            };
            if vertex == instance.goal {
                add(&mut self.nodes, here, bounds.arriving(&outlook, due));
                continue;
            }
            for arc in instance.convoy().network.out.of(vertex) {
                match arc.impeded().map_or(Crossed::Free, |road| self.crossed[road]) {
                    Crossed::Barred => {}
                    Crossed::Free => {
                        if best.admits(bounds.going_on(&outlook, arc.to, due + arc.travel)) {
                            self.search.offer(vertex, arc.to, due + arc.travel, Time::ZERO);
                        }
                    }
                    Crossed::No => {
                        for crossing in self.crossings(here, arc).into_iter().flatten() {
                            let bound = bounds.going_on(
                                &bounds.after(outlook, &crossing),
                                arc.to,
                                crossing.done,
                            );
                            add(&mut self.nodes, crossing, bound);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// The ways to cross an impeded road from `here`.
    fn crossings(&self, here: Crossing, arc: &Arc) -> [Option<Crossing>; 3] {
        let road = arc.road as usize;
        let here = Crossing { road: arc.road, exit: arc.to, ..here };
        let waiting = |kind, free_at: Time| {
            let waited = here.waited.max(free_at - here.due);
            waited.is_finite().then_some(Crossing {
                kind,
                done: Mover::waiting(arc, here.due, Time::ZERO),
                waited,
                ..here
            })
        };
        let (underway, serviced) = (self.instance.underway[road], self.earliest.serviced[road]);
        let done = self.instance.convoy().repairing(arc, here.due);
        let still_impeded = underway > here.due + here.waited;
        [
            (still_impeded && done.is_finite()).then_some(Crossing {
                kind: Kind::Own,
                done,
                ..here
            }),
            waiting(Kind::Assisted, serviced).filter(|_| still_impeded && serviced < underway),
            waiting(Kind::Underway, underway),
        ]
    }

    /// The convoy's steps on a complete route.
    pub fn walk(&mut self, node: u32) -> Result<Walk, Stopped> {
        let (instance, mut walk) = (self.instance, Walk::new());
        for crossing in self.select(node).to_vec() {
            instance.budget.spend(self.select(crossing.parent).len() / 8)?;
            self.search.restart(self.nodes[crossing.parent as usize].exit, Time::ZERO);
            while let Some((time, vertex)) =
                self.search.settle(instance.budget)?.filter(|found| found.1 != crossing.entry)
            {
                for arc in instance.convoy().network.out.of(vertex) {
                    if arc.impeded().is_none_or(|road| self.crossed[road] == Crossed::Free) {
                        self.search.offer(vertex, arc.to, time + arc.travel, Time::ZERO);
                    }
                }
            }
            walk.extend(
                self.search
                    .path_to(crossing.entry)
                    .into_iter()
                    .map(|to| Step { to, repairs: false }),
            );
            if crossing.kind != Kind::Goal {
                walk.push(Step { to: crossing.exit, repairs: crossing.kind == Kind::Own });
            }
        }
        Ok(walk)
    }
}

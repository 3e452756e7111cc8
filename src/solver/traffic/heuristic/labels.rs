//! The labels of one vehicle's search: how soon it can be in each gap at each vertex.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use crate::model::{EdgeId, Route, Time, VertexId, Waypoint};

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Label {
    pub depart: Time,
    pub arrive: Time,
    /// When the vertex must have been left.
    pub until: Time,
    pub driven: Time,
    pub vertex: u32,
    pub edge: u32,
    pub parent: u32,
    /// The newest label on the way here whose leg repairs.
    pub last_repair: u32,
    /// The label before this one at the same vertex.
    pub sibling: u32,
    /// How many jobs are done.
    pub stage: u16,
    pub is_beaten: bool,
}

/// Kept from one search for the next.
pub(super) struct Labels {
    all: Vec<Label>,
    /// By vertex.
    newest: Vec<u32>,
    queue: BinaryHeap<Reverse<u128>>,
    most: usize,
}

impl Labels {
    pub fn new(vertex_count: usize, bytes: usize) -> Self {
        let most = bytes / (2 * (size_of::<Label>() + size_of::<u128>()));
        Self { all: Vec::new(), newest: vec![NONE; vertex_count], queue: BinaryHeap::new(), most }
    }

    pub fn clear(&mut self) {
        for label in self.all.drain(..) {
            self.newest[label.vertex as usize] = NONE;
        }
        self.queue.clear();
    }

    pub fn is_full(&self) -> bool {
        self.all.len() > self.most
    }

    pub fn next_index(&self) -> u32 {
        self.all.len() as u32
    }

    pub fn get(&self, index: u32) -> Option<&Label> {
        self.all.get(index as usize)
    }

    /// How many jobs the last search got done.
    pub fn jobs_reached(&self) -> usize {
        self.all.iter().map(|label| label.stage.into()).max().unwrap_or(0)
    }

    /// Keeps a label unless another beats it. Within one gap a vehicle can wait, so earlier is
    /// never worse. `rank` has 96 bits, and the lowest comes first.
    #[inline]
    pub fn offer(&mut self, mut label: Label, rank: u128, counts_driving: bool) {
        let beats = |a: &Label, b: &Label| {
            a.arrive <= b.arrive && (!counts_driving || a.driven <= b.driven)
        };
        let mut index = self.newest[label.vertex as usize];
        while let Some(other) = self.all.get_mut(index as usize) {
            if other.until == label.until && other.stage == label.stage {
                if beats(other, &label) {
                    return;
                }
                other.is_beaten |= beats(&label, other);
            }
            index = other.sibling;
        }
        let index = self.next_index();
        label.sibling = std::mem::replace(&mut self.newest[label.vertex as usize], index);
        self.all.push(label);
        self.queue.push(Reverse(rank << 32 | u128::from(!index)));
    }

    pub fn pop(&mut self) -> Option<(u32, Label)> {
        loop {
            let index = !(self.queue.pop()?.0 as u32);
            if !self.all[index as usize].is_beaten {
                return Some((index, self.all[index as usize]));
            }
        }
    }

    /// The labels on the way to one whose legs repair, the newest first.
    pub fn repairs_before(&self, label: &Label) -> impl Iterator<Item = &Label> {
        successors(self.get(label.last_repair), |it| self.get(self.get(it.parent)?.last_repair))
    }

    /// The route that the search began with, continued to a label.
    pub fn route_to(&self, last: u32, begun: &Route) -> Route {
        let parent = |&index: &u32| Some(self.all[index as usize].parent).filter(|&it| it != NONE);
        let indices: Vec<u32> = successors(Some(last), parent).collect();
        let mut waypoints = begun.waypoints.clone();
        waypoints.reserve_exact(indices.len() - 1);
        for &index in indices.iter().rev().skip(1) {
            let Label { depart, arrive, vertex, edge, last_repair, .. } = self.all[index as usize];
            if let Some(before) = waypoints.last_mut() {
                before.depart = depart;
            }
            let (vertex, edge) = (VertexId(vertex), Some(EdgeId(edge)));
            waypoints.push(Waypoint {
                vertex,
                edge,
                arrive,
                depart: arrive,
                repairs: last_repair == index,
            });
        }
        Route { waypoints }
    }
}

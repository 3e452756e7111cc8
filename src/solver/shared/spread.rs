//! Lets every vehicle spread over the graph in all directions at once, using the repairs of all.
//!
//! Safe: a real vehicle takes only one of those ways, so no plan beats these times.

use super::budget::{Budget, Stopped};
use super::paths::Table;
use crate::model::Time;

/// How a search's vehicles move. They are numbered from 0.
pub(crate) trait Movement {
    type Arc: Copy;

    fn out_of(&self, mover: usize, vertex: u32) -> &[Self::Arc];

    /// The arcs of a road, each with the vertex that it leaves.
    fn along(&self, mover: usize, road: usize) -> impl Iterator<Item = (u32, Self::Arc)>;

    /// The far end, and the earliest arrival there. `free_at` is by road.
    fn cross(&self, mover: usize, arc: Self::Arc, now: Time, free_at: &[Time]) -> (u32, Time);

    /// For an impeded arc: its road, and when a repair that begins now ends.
    fn repair(&self, mover: usize, arc: Self::Arc, now: Time) -> Option<(usize, Time)>;
}

/// A repair that a vehicle could make.
pub(crate) struct PossibleRepair {
    pub mover: usize,
    pub road: usize,
    pub ends: Time,
    /// Whether it ends before every other of its road so far.
    pub is_soonest: bool,
}

pub(crate) struct Spread {
    movers: usize,
    vertex_count: usize,
    table: Table,
}

impl Spread {
    pub fn new(movers: usize, vertex_count: usize, road_count: usize) -> Self {
        Self { movers, vertex_count, table: Table::new(movers * vertex_count + road_count) }
    }

    pub fn reach(&mut self, mover: usize, (vertex, time): (u32, Time)) {
        self.table.offer((mover * self.vertex_count) as u32 + vertex, time);
    }

    /// The earliest times by mover and vertex, then by road. `underway` is by road.
    pub fn run(
        mut self,
        movement: &impl Movement,
        underway: &[Time],
        budget: &Budget,
        mut note: impl FnMut(PossibleRepair),
    ) -> Result<Vec<Time>, Stopped> {
        let (count, first_road) = (self.vertex_count, self.movers * self.vertex_count);
        for (road, &ends) in underway.iter().enumerate() {
            self.table.offer((first_road + road) as u32, ends);
        }
        while let Some((now, node)) = self.table.settle(budget)? {
            if let Some(road) = (node as usize).checked_sub(first_road) {
                for mover in 0..self.movers {
                    for (from, arc) in movement.along(mover, road) {
                        let times = &self.table.times;
                        let enters = times[mover * count + from as usize].max(now);
                        self.reach(mover, movement.cross(mover, arc, enters, &times[first_road..]));
                    }
                }
                continue;
            }
            let (mover, vertex) = (node as usize / count, node % count as u32);
            for &arc in movement.out_of(mover, vertex) {
                self.reach(mover, movement.cross(mover, arc, now, &self.table.times[first_road..]));
                if let Some((road, ends)) = movement.repair(mover, arc, now) {
                    let is_soonest = self.table.offer((first_road + road) as u32, ends);
                    note(PossibleRepair { mover, road, ends, is_soonest });
                }
            }
        }
        Ok(self.table.times)
    }
}

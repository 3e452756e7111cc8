//! How soon each vehicle can be anywhere, and how soon each road can be free.
//!
//! Every vehicle spreads over the graph in all directions at once, and uses the repairs of all.
//! A real vehicle takes only one of those ways, so no plan beats these times.

use super::budget::{Held, Stop};
use super::instance::{CONVOY, Instance, Mover};
use super::paths::Table;
use crate::model::Time;

pub(crate) struct Earliest<'a> {
    vertex_count: usize,
    /// By mover and vertex, then by road.
    times: Vec<Time>,
    first_road: usize,
    /// By road: the earliest end of a repair by a service vehicle.
    pub serviced: Vec<Time>,
    /// By road: the mover that can repair it soonest.
    pub opener: Vec<usize>,
    _memory: Held<'a>,
}

/// Its tables without their claim on a budget, which can go to another thread.
pub(crate) struct EarliestTables {
    times: Vec<Time>,
    serviced: Vec<Time>,
    opener: Vec<usize>,
}

impl<'a> Earliest<'a> {
    pub fn new(instance: &Instance<'a>) -> Result<Self, Stop> {
        let memory = instance.hold_tables(instance.movers.len())?;
        let vertex_count = instance.vertex_count;
        let node = |mover: usize, vertex: u32| (mover * vertex_count) as u32 + vertex;
        let first_road = instance.movers.len() * vertex_count;
        let mut table = Table::new(first_road + instance.road_count());
        let mut serviced = vec![Time::NEVER; instance.road_count()];
        let mut opener = vec![CONVOY; instance.road_count()];
        for (index, mover) in instance.movers.iter().enumerate() {
            table.offer(node(index, mover.start), mover.ready);
        }
        for (road, &ends) in instance.underway.iter().enumerate() {
            table.offer((first_road + road) as u32, ends);
        }
        while let Some((now, settled)) = table.settle(instance.budget)? {
            if let Some(road) = (settled as usize).checked_sub(first_road) {
                for index in 0..instance.movers.len() {
                    for (from, arc) in instance.ways(index, road) {
                        let there = table.times[node(index, from) as usize];
                        table.offer(node(index, arc.to), Mover::waiting(arc, there, now));
                    }
                }
                continue;
            }
            let (index, vertex) = (settled as usize / vertex_count, settled % vertex_count as u32);
            let mover = &instance.movers[index];
            for arc in mover.network.out.of(vertex) {
                let (arrive, _) = mover.soonest(arc, now, &table.times[first_road..]);
                table.offer(node(index, arc.to), arrive);
                let Some(road) = arc.impeded() else { continue };
                let repaired = mover.repairing(arc, now);
                if table.offer((first_road + road) as u32, repaired) {
                    opener[road] = index;
                }
                if index != CONVOY {
                    serviced[road] = serviced[road].min(repaired);
                }
            }
        }
        Ok(Self { vertex_count, times: table.times, first_road, serviced, opener, _memory: memory })
    }

    pub fn tables(&self) -> EarliestTables {
        let Self { times, serviced, opener, .. } = self;
        EarliestTables { times: times.clone(), serviced: serviced.clone(), opener: opener.clone() }
    }

    pub fn from_tables(instance: &Instance<'a>, tables: EarliestTables) -> Result<Self, Stop> {
        let EarliestTables { times, serviced, opener } = tables;
        let (vertex_count, movers) = (instance.vertex_count, instance.movers.len());
        let (first_road, memory) = (movers * vertex_count, instance.hold_tables(movers)?);
        Ok(Self { vertex_count, times, first_road, serviced, opener, _memory: memory })
    }

    /// By vertex.
    pub fn arrivals(&self, mover: usize) -> &[Time] {
        &self.times[mover * self.vertex_count..][..self.vertex_count]
    }

    /// The earliest that the mover can have repaired the road.
    pub fn repaired_by(&self, instance: &Instance, mover: usize, road: usize) -> Time {
        let (me, arrivals) = (&instance.movers[mover], self.arrivals(mover));
        let ways = instance.ways(mover, road);
        ways.map(|(from, arc)| me.repairing(arc, arrivals[from as usize]))
            .fold(Time::NEVER, Time::min)
    }

    /// By road, whoever repairs it.
    pub fn free(&self) -> &[Time] {
        &self.times[self.first_road..]
    }
}

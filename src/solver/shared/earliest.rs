//! How soon each vehicle can be anywhere, and how soon each road can be free.

use super::budget::{Held, Stopped};
use super::instance::{CONVOY, Instance};
use super::network::Arc;
use super::spread::{Movement, PossibleRepair, Spread};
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
    pub fn new(instance: &Instance<'a>) -> Result<Self, Stopped> {
        let memory = instance.hold_tables(instance.movers.len())?;
        let (vertex_count, movers) = (instance.vertex_count, instance.movers.len());
        let mut spread = Spread::new(movers, vertex_count, instance.road_count());
        for (index, mover) in instance.movers.iter().enumerate() {
            spread.reach(index, (mover.start, mover.ready));
        }
        let mut serviced = vec![Time::NEVER; instance.road_count()];
        let mut opener = vec![CONVOY; instance.road_count()];
        let note = |PossibleRepair { mover, road, ends, is_soonest }| {
            if is_soonest {
                opener[road] = mover;
            }
            if mover != CONVOY {
                serviced[road] = serviced[road].min(ends);
            }
        };
        let times = spread.run(instance, &instance.underway, instance.budget, note)?;
        let first_road = movers * vertex_count;
        Ok(Self { vertex_count, times, first_road, serviced, opener, _memory: memory })
    }

    pub fn tables(&self) -> EarliestTables {
        let Self { times, serviced, opener, .. } = self;
        EarliestTables { times: times.clone(), serviced: serviced.clone(), opener: opener.clone() }
    }

    pub fn from_tables(instance: &Instance<'a>, tables: EarliestTables) -> Result<Self, Stopped> {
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

impl Movement for Instance<'_> {
    type Arc = Arc;

    #[inline]
    fn out_of(&self, mover: usize, vertex: u32) -> &[Arc] {
        self.movers[mover].network.out.of(vertex)
    }

    fn along(&self, mover: usize, road: usize) -> impl Iterator<Item = (u32, Arc)> {
        self.ways(mover, road).map(|(from, &arc)| (from, arc))
    }

    #[inline]
    fn cross(&self, mover: usize, arc: Arc, now: Time, free_at: &[Time]) -> (u32, Time) {
        (arc.to, self.movers[mover].soonest(&arc, now, free_at).0)
    }

    #[inline]
    fn repair(&self, mover: usize, arc: Arc, now: Time) -> Option<(usize, Time)> {
        arc.impeded().map(|road| (road, self.movers[mover].repairing(&arc, now)))
    }
}

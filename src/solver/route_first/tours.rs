//! Unimpeded driving times to and between repairs, from tables made on demand.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::model::Time;
use crate::solver::shared::budget::{Held, Stopped};
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::instance::Instance;
use crate::solver::shared::paths::distances;

/// Times to single vertices, kept from route to route while there is room.
pub(super) struct TourTables<'a> {
    instance: &'a Instance<'a>,
    earliest: &'a Earliest<'a>,
    by_class_and_vertex: FxHashMap<(usize, u32), Rc<[Time]>>,
    memory: Held<'a>,
}

impl<'a> TourTables<'a> {
    pub fn new(instance: &'a Instance<'a>, earliest: &'a Earliest<'a>) -> Result<Self, Stopped> {
        Ok(Self {
            instance,
            earliest,
            by_class_and_vertex: FxHashMap::default(),
            memory: instance.budget.hold(0)?,
        })
    }

    fn times_to(&mut self, mover: usize, vertex: u32) -> Result<Rc<[Time]>, Stopped> {
        let (instance, tables) = (self.instance, &mut self.by_class_and_vertex);
        let mover = &instance.movers[mover];
        if let Some(table) = tables.get(&(mover.class, vertex)) {
            return Ok(Rc::clone(table));
        }
        let each = instance.vertex_count * size_of::<Time>();
        if tables.len() * each > instance.budget.room() / 2 {
            tables.retain(|_, table| Rc::strong_count(table) > 1);
        }
        self.memory.resize((tables.len() + 2) * each)?;
        let table: Rc<[Time]> = distances(instance, mover.network.backwards(), vertex)?.into();
        tables.insert((mover.class, vertex), Rc::clone(&table));
        Ok(table)
    }

    /// A road as a stop on a mover's tour.
    pub fn stop(&mut self, mover: usize, road: usize) -> Result<TourStop, Stopped> {
        let mut stop = TourStop {
            ways: [None, None],
            delay: self.instance.movers[mover].delay[road],
            soonest: self.earliest.repaired_by(self.instance, mover, road),
        };
        if stop.delay.is_finite() {
            for (way, (entry, arc)) in stop.ways.iter_mut().zip(self.instance.ways(mover, road)) {
                *way = Some(Way {
                    to_entry: self.times_to(mover, entry)?,
                    entry,
                    travel: arc.travel,
                    exit: arc.to,
                });
            }
        }
        Ok(stop)
    }
}

struct Way {
    to_entry: Rc<[Time]>,
    entry: u32,
    travel: Time,
    exit: u32,
}

/// A road that one vehicle may repair, in either direction.
#[derive(Default)]
pub(super) struct TourStop {
    ways: [Option<Way>; 2],
    pub delay: Time,
    /// The earliest that the vehicle can have repaired it.
    pub soonest: Time,
}

impl TourStop {
    /// The least driving from a vertex to the far end of this road.
    pub fn driving(&self, from: u32) -> Time {
        let ways = self.ways.iter().flatten();
        ways.map(|way| way.to_entry[from as usize] + way.travel).fold(Time::NEVER, Time::min)
    }

    /// The least driving from the far end of this road to that of another.
    pub fn driving_on(&self, next: &Self) -> Time {
        self.ways.iter().flatten().map(|way| next.driving(way.exit)).fold(Time::NEVER, Time::min)
    }

    /// The least time over this road and then over another, if any, given the times to each vertex.
    pub fn tour(&self, times: &[Time], next: Option<&Self>) -> Time {
        let tours = self.ways.iter().flatten().map(|way| {
            times[way.entry as usize]
                + way.travel
                + next.map_or(Time::ZERO, |it| it.driving(way.exit))
        });
        tours.fold(Time::NEVER, Time::min)
    }

    /// The least driving from a vertex over this road and then over another.
    pub fn driving_then(&self, from: u32, next: &Self) -> Time {
        let ways = self.ways.iter().flatten();
        let tours =
            ways.map(|way| way.to_entry[from as usize] + way.travel + next.driving(way.exit));
        tours.fold(Time::NEVER, Time::min)
    }
}

//! Unimpeded times to single vertices, kept for as long as there is room.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::links::{Link, Pace};
use crate::model::{Lists, Role, Time};
use crate::solver::shared::paths::Table;

const UNREACHED: u16 = u16::MAX;

/// By vertex. Both forms are exact; the first lets a thousand convoys fit on a large grid.
pub(crate) enum Distances {
    Units(Time, Vec<u16>),
    Times(Vec<Time>),
}

impl Distances {
    pub(super) fn to(target: u32, into: &Lists<Link>, vertex_count: usize, pace: &Pace) -> Self {
        let unit = Time::TICK.scaled(pace.unit as f64);
        if pace.is_even && vertex_count < usize::from(UNREACHED) {
            return Self::Units(unit, count_legs(target, into, vertex_count, pace));
        }
        let times = least_times(target, into, vertex_count, pace);
        let units = |time: &Time| {
            let units = (time.ticks() / unit.ticks()).round();
            if time.is_finite() {
                (units < f64::from(UNREACHED)).then_some(units as u16)
            } else {
                Some(UNREACHED)
            }
        };
        match times.iter().map(units).collect() {
            Some(units) => Self::Units(unit, units),
            None => Self::Times(times),
        }
    }

    #[inline]
    pub fn from(&self, vertex: u32) -> Time {
        match self {
            Self::Units(unit, units) => match units[vertex as usize] {
                UNREACHED => Time::NEVER,
                units => unit.scaled(f64::from(units)),
            },
            Self::Times(times) => times[vertex as usize],
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Units(_, units) => units.capacity() * size_of::<u16>(),
            Self::Times(times) => size_of_val(&**times),
        }
    }
}

fn count_legs(target: u32, into: &Lists<Link>, vertex_count: usize, pace: &Pace) -> Vec<u16> {
    let mut legs = vec![UNREACHED; vertex_count];
    legs[target as usize] = 0;
    let mut reached = Vec::with_capacity(vertex_count);
    reached.push(target);
    let mut next = 0;
    while let Some(&vertex) = reached.get(next) {
        next += 1;
        for &link in into.of(vertex) {
            if legs[link.to as usize] == UNREACHED && pace.travel(link).is_finite() {
                legs[link.to as usize] = legs[vertex as usize] + 1;
                reached.push(link.to);
            }
        }
    }
    legs
}

fn least_times(target: u32, into: &Lists<Link>, vertex_count: usize, pace: &Pace) -> Vec<Time> {
    let mut table = Table::from_source(vertex_count, target);
    while let Some((time, vertex)) = table.settle_uncounted() {
        for &link in into.of(vertex) {
            table.offer(link.to, time + pace.travel(link));
        }
    }
    table.times
}

pub(super) type Key = ((Role, u64), u32);

/// Drops the tables that were used longest ago.
#[derive(Default)]
pub(super) struct Cache {
    tables: FxHashMap<Key, (Arc<Distances>, u64)>,
    uses: u64,
    bytes: usize,
    pub most_bytes: usize,
    pub most_tables: usize,
}

impl Cache {
    pub fn get(&mut self, key: Key) -> Option<Arc<Distances>> {
        let (table, used) = self.tables.get_mut(&key)?;
        self.uses += 1;
        *used = self.uses;
        Some(Arc::clone(table))
    }

    pub fn keep(&mut self, key: Key, table: &Arc<Distances>) {
        if self.tables.insert(key, (Arc::clone(table), self.uses)).is_none() {
            self.bytes += table.bytes();
        }
        while self.bytes > self.most_bytes || self.tables.len() > self.most_tables {
            let oldest = self.tables.iter().min_by_key(|(_, (_, used))| *used).map(|(key, _)| *key);
            let Some((dropped, _)) = oldest.and_then(|key| self.tables.remove(&key)) else { break };
            self.bytes -= dropped.bytes();
        }
    }
}

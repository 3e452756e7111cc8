//! A store of partial plans that keeps only those which no other dominates.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::budget::{Budget, Held, Stopped};
use super::timing::{Step, Walk};
use crate::model::Time;

const NONE: u32 = u32::MAX;

/// A partial plan. One dominates another with the same `key` when none of its `values` is larger
/// and it has every repair of the other, no later: whatever the other can still do, so can it.
#[derive(Clone, Default)]
pub(crate) struct Label {
    pub key: Vec<u32>,
    pub values: Vec<Time>,
    /// Roads and when they are free, sorted by road.
    pub repairs: Vec<(u32, Time)>,
    /// Of two labels that dominate each other, the one with less stays.
    pub tie_break: Time,
}

impl Label {
    /// Like `clone_from`, which a derived `Clone` does by allocating.
    pub fn copy(&mut self, other: &Self) {
        self.key.clone_from(&other.key);
        self.values.clone_from(&other.values);
        self.repairs.clone_from(&other.repairs);
        self.tie_break = other.tie_break;
    }

    pub fn free_at(&self, road: u32) -> Time {
        self.repairs.binary_search_by_key(&road, |r| r.0).map_or(Time::NEVER, |i| self.repairs[i].1)
    }

    pub fn record_repair(&mut self, road: u32, ends: Time) {
        match self.repairs.binary_search_by_key(&road, |repair| repair.0) {
            Ok(known) => self.repairs[known].1 = self.repairs[known].1.min(ends),
            Err(place) => self.repairs.insert(place, (road, ends)),
        }
    }
}

/// The step, if any, by which a mover turned one label into the next.
pub(crate) type Move = Option<(u32, Step)>;

struct Entry {
    parent: u32,
    made_by: Move,
    repairs: Range<u32>,
    tie_break: Time,
    /// The next label in its bucket.
    next: u32,
    dominated: bool,
}

pub(crate) struct Labels<'a> {
    budget: &'a Budget,
    memory: Held<'a>,
    key_len: usize,
    value_len: usize,
    keys: Vec<u32>,
    values: Vec<Time>,
    repairs: Vec<(u32, Time)>,
    entries: Vec<Entry>,
    buckets: FxHashMap<u64, u32>,
}

impl<'a> Labels<'a> {
    /// A store whose label 0 is `root`.
    pub fn new(budget: &'a Budget, root: &Label) -> Result<Self, Stopped> {
        let mut labels = Self {
            budget,
            memory: budget.hold(0)?,
            key_len: root.key.len(),
            value_len: root.values.len(),
            keys: Vec::new(),
            values: Vec::new(),
            repairs: Vec::new(),
            entries: Vec::new(),
            buckets: FxHashMap::default(),
        };
        labels.insert(root, NONE, None)?;
        Ok(labels)
    }

    /// Stores a label unless it is dominated, and retires those that it dominates.
    pub fn insert(
        &mut self,
        label: &Label,
        parent: u32,
        made_by: Move,
    ) -> Result<Option<u32>, Stopped> {
        let hash = FxBuildHasher.hash_one(&label.key);
        let mut head = self.buckets.get(&hash).copied().unwrap_or(NONE);
        let (mut previous, mut other) = (NONE, head);
        while other != NONE {
            self.budget.spend(1)?;
            let next = self.entries[other as usize].next;
            let (key, values, repairs) = self.parts(other);
            let comparable = key == label.key;
            let wins = comparable && dominates((&label.values, &label.repairs), (values, repairs));
            if comparable
                && dominates((values, repairs), (&label.values, &label.repairs))
                && !(wins && label.tie_break < self.entries[other as usize].tie_break)
            {
                self.buckets.insert(hash, head);
                return Ok(None);
            }
            if wins {
                self.entries[other as usize].dominated = true;
                *self
                    .entries
                    .get_mut(previous as usize)
                    .map_or(&mut head, |entry| &mut entry.next) = next;
            } else {
                previous = other;
            }
            other = next;
        }
        self.claim_memory(label)?;
        let repairs = if parent != NONE && self.parts(parent).2 == label.repairs {
            self.entries[parent as usize].repairs.clone()
        } else {
            self.repairs.extend_from_slice(&label.repairs);
            (self.repairs.len() - label.repairs.len()) as u32..self.repairs.len() as u32
        };
        let id = self.entries.len() as u32;
        self.keys.extend_from_slice(&label.key);
        self.values.extend_from_slice(&label.values);
        let tie_break = label.tie_break;
        self.entries.push(Entry {
            parent,
            made_by,
            repairs,
            tie_break,
            next: head,
            dominated: false,
        });
        self.buckets.insert(hash, id);
        Ok(Some(id))
    }

    fn claim_memory(&mut self, label: &Label) -> Result<(), Stopped> {
        /// A label's share of the buckets and of the caller's queue.
        const OVERHEAD: usize = 64;
        let each =
            size_of::<Entry>() + size_of_val(&*label.key) + size_of_val(&*label.values) + OVERHEAD;
        let repairs = self.repairs.len() + label.repairs.len();
        if repairs.max(self.entries.len()) >= NONE as usize {
            return Err(Stopped);
        }
        self.memory
            .cover_growing((self.entries.len() + 1) * each + repairs * size_of::<(u32, Time)>())
    }

    fn parts(&self, id: u32) -> (&[u32], &[Time], &[(u32, Time)]) {
        let id = id as usize;
        let repairs = &self.entries[id].repairs;
        (
            &self.keys[id * self.key_len..][..self.key_len],
            &self.values[id * self.value_len..][..self.value_len],
            &self.repairs[repairs.start as usize..repairs.end as usize],
        )
    }

    /// Copies a label out. Returns false if it has been dominated since it was stored.
    pub fn load(&self, id: u32, label: &mut Label) -> bool {
        let entry = &self.entries[id as usize];
        if entry.dominated {
            return false;
        }
        let (key, values, repairs) = self.parts(id);
        key.clone_into(&mut label.key);
        values.clone_into(&mut label.values);
        repairs.clone_into(&mut label.repairs);
        label.tie_break = entry.tie_break;
        true
    }

    /// Each mover's steps up to a label.
    pub fn walks(&self, mut id: u32, movers: usize) -> Vec<Walk> {
        let mut walks = vec![Walk::new(); movers];
        while let Some(entry) = self.entries.get(id as usize) {
            if let Some((mover, step)) = entry.made_by {
                walks[mover as usize].push(step);
            }
            id = entry.parent;
        }
        for walk in &mut walks {
            walk.reverse();
        }
        walks
    }
}

type Resources<'a> = (&'a [Time], &'a [(u32, Time)]);

fn dominates((values, repairs): Resources, (other_values, other_repairs): Resources) -> bool {
    let mut mine = repairs.iter();
    repairs.len() >= other_repairs.len()
        && values.iter().zip(other_values).all(|(value, other)| value <= other)
        && other_repairs.iter().all(|&(road, ends)| {
            mine.find(|repair| repair.0 >= road)
                .is_some_and(|repair| repair.0 == road && repair.1 <= ends)
        })
}

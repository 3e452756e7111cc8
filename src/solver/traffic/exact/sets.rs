//! Sets of roads, each stored once and named by a number.

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(super) type SetId = u32;

pub(super) struct RoadSets {
    /// Each is sorted.
    sets: Vec<Arc<[u32]>>,
    ids: FxHashMap<Arc<[u32]>, SetId>,
    grown: FxHashMap<(SetId, u32), SetId>,
    pub bytes: usize,
}

impl RoadSets {
    pub const EMPTY: SetId = 0;

    pub fn new() -> Self {
        let (ids, grown) = (FxHashMap::default(), FxHashMap::default());
        Self { sets: vec![Arc::from([])], ids, grown, bytes: 0 }
    }

    pub fn roads(&self, set: SetId) -> &[u32] {
        &self.sets[set as usize]
    }

    pub fn has(&self, set: SetId, road: usize) -> bool {
        self.roads(set).binary_search(&(road as u32)).is_ok()
    }

    pub fn covers(&self, set: SetId, other: SetId) -> bool {
        set == other || self.roads(other).iter().all(|&road| self.has(set, road as usize))
    }

    pub fn with(&mut self, set: SetId, road: usize) -> SetId {
        let road = road as u32;
        let Err(place) = self.roads(set).binary_search(&road) else { return set };
        if let Some(&known) = self.grown.get(&(set, road)) {
            return known;
        }
        let mut roads = self.roads(set).to_vec();
        roads.insert(place, road);
        let id = *self.ids.entry(roads.into()).or_insert_with_key(|roads| {
            self.bytes += 64 + size_of_val(&**roads);
            self.sets.push(Arc::clone(roads));
            self.sets.len() as SetId - 1
        });
        self.bytes += 16;
        self.grown.insert((set, road), id);
        id
    }
}

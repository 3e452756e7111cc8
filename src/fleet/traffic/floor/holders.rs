//! Who holds each resource. Nothing is released that another holds, whatever the plan says.

use rustc_hash::FxHashMap;

use crate::solver::traffic::Resource;

#[derive(Debug, Default)]
pub(crate) struct Holders {
    /// Several only where vehicles were found too close.
    by_resource: FxHashMap<Resource, Vec<usize>>,
    /// Sorted.
    by_vehicle: Vec<Vec<Resource>>,
}

impl Holders {
    pub(crate) fn new(vehicles: usize) -> Self {
        Self { by_resource: FxHashMap::default(), by_vehicle: vec![Vec::new(); vehicles] }
    }

    pub(crate) fn of(&self, vehicle: usize) -> &[Resource] {
        &self.by_vehicle[vehicle]
    }

    pub(crate) fn others(&self, vehicle: usize, resource: Resource) -> impl Iterator<Item = usize> {
        self.by_resource
            .get(&resource)
            .into_iter()
            .flatten()
            .copied()
            .filter(move |&it| it != vehicle)
    }

    /// Those that hold something that this vehicle holds too, with repeats.
    pub(crate) fn too_close_to(&self, vehicle: usize) -> impl Iterator<Item = usize> {
        self.of(vehicle).iter().flat_map(move |&resource| self.others(vehicle, resource))
    }

    /// Replaces what a vehicle holds. Returns the others who hold any of what is new to it.
    pub(super) fn set(&mut self, vehicle: usize, mut held: Vec<Resource>) -> Vec<usize> {
        held.sort_unstable();
        held.dedup();
        let old = &self.by_vehicle[vehicle];
        for resource in old.iter().filter(|it| held.binary_search(it).is_err()) {
            let holders = self.by_resource.entry(*resource).or_default();
            holders.retain(|&it| it != vehicle);
            if holders.is_empty() {
                self.by_resource.remove(resource);
            }
        }
        let mut met = Vec::new();
        for resource in held.iter().filter(|it| old.binary_search(it).is_err()) {
            let holders = self.by_resource.entry(*resource).or_default();
            met.extend_from_slice(holders);
            holders.push(vehicle);
        }
        self.by_vehicle[vehicle] = held;
        met
    }
}

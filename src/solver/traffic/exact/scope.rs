//! The part of a problem that an exact search looks at.

use crate::model::Time;
use crate::solver::shared::budget::Budget;
use crate::solver::traffic::scene::{Mover, Scene};

/// Some of the vehicles, alone on the site.
///
/// Safe as a bound: a road that one of the others could repair counts as free from the soonest
/// moment at which it can be. So any real plan, less the others, is a plan here, and costs no more.
pub(super) struct Scope {
    pub vehicles: Vec<usize>,
    /// By road: when it is free without a repair by these vehicles.
    pub free_at: Vec<Time>,
}

impl Scope {
    pub fn new(scene: &Scene, mut vehicles: Vec<usize>) -> Self {
        vehicles.sort_unstable();
        let outside = scene.movers.iter().enumerate().filter(|(it, _)| !vehicles.contains(it));
        let mut others: Vec<&Mover> = outside.map(|(_, mover)| mover).collect();
        others.dedup_by(|a, b| std::sync::Arc::ptr_eq(&a.delays, &b.delays));
        let free_at = |road| {
            let is_helped = others.iter().any(|mover| mover.can_repair(road));
            if is_helped { scene.soonest[road] } else { scene.underway[road] }
        };
        Self { free_at: (0..scene.road_count()).map(free_at).collect(), vehicles }
    }

    pub fn movers<'a>(&self, scene: &'a Scene) -> impl Iterator<Item = &'a Mover> + Clone {
        self.vehicles.iter().map(|&vehicle| &scene.movers[vehicle])
    }

    /// Whether a road is crossed only after one of these vehicles has repaired it.
    pub fn needs_repair(&self, road: usize) -> bool {
        !self.free_at[road].is_finite()
    }
}

/// What every step needs.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub scene: &'a Scene<'a>,
    pub scope: &'a Scope,
    pub budget: &'a Budget,
}

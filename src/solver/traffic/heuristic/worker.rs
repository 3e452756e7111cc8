//! A draft, and all that one thread needs to change it.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::errand::Errand;
use super::labels::Labels;
use super::sipp::continue_route;
use crate::model::Time;
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::traffic::draft::Draft;
use crate::solver::traffic::scene::Scene;
use crate::solver::traffic::scout::Scout;

pub(crate) struct Worker<'a> {
    pub scene: &'a Scene<'a>,
    pub draft: Draft<'a>,
    pub budget: Budget,
    pub(super) random: ChaCha8Rng,
    pub(super) scout: Scout,
    pub(super) labels: Labels,
}

impl<'a> Worker<'a> {
    /// `bytes` is for the labels of one vehicle's search.
    pub fn new(
        draft: Draft<'a>,
        scene: &'a Scene<'a>,
        budget: Budget,
        bytes: usize,
        seed: u64,
    ) -> Self {
        let (scout, labels) =
            (Scout::new(scene.aisles), Labels::new(scene.aisles.vertex_count(), bytes));
        Self { scene, draft, budget, random: ChaCha8Rng::seed_from_u64(seed), scout, labels }
    }

    /// Continues a vehicle's route in the draft. Returns whether there was a way.
    pub(super) fn send(&mut self, errand: &Errand) -> Result<bool, Stopped> {
        let within = (self.scene, &self.draft);
        let route =
            continue_route(&mut self.labels, within, errand, &mut self.random, &self.budget)?;
        let Some(route) = route else { return Ok(false) };
        self.budget.spend(route.waypoints.len() / 2)?;
        self.draft.place(errand.vehicle, route);
        Ok(true)
    }

    /// The time of the first leg that a vehicle can drive from its start: a yardstick for waits.
    pub(super) fn leg_time(&self, vehicle: usize) -> Time {
        let mover = &self.scene.movers[vehicle];
        let legs =
            self.scene.aisles.out_of(mover.start).iter().map(|&link| mover.pace.travel(link));
        legs.filter(|time| time.is_finite()).max().unwrap_or(Time::ZERO)
    }

    /// A factor between the two, as likely to be halved as doubled.
    pub(super) fn factor(&mut self, least: f64, most: f64) -> f64 {
        least * (most / least).powf(self.random.random())
    }
}

/// A number from 0 to 1 that is the same for a thing as long as the seed is.
pub(super) fn noise(seed: u64, thing: usize) -> f64 {
    let mixed = (seed ^ thing as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    (mixed >> 40) as f64 / f64::from(1 << 24)
}

//! Plans and bounds for relays: each service vehicle joins the convoy's route once, and works one
//! stretch of it. Most good plans are relays, and no plan is cheaper than the cheapest relaxed one.
//! `docs/algorithm.md` gives the proofs.

mod bound;
mod ground;
mod lone;
mod plans;
#[cfg(test)]
mod tests;
mod to_come;

use self::ground::Ground;
pub(super) use self::plans::Breadth;
use self::to_come::ToCome;
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::Instance;

/// The searches keep a few bits for each vehicle, and try sets of them.
pub(super) const MAX_CREW: usize = 8;

/// The tables that the plans and the bounds share.
pub(super) struct Relay<'a> {
    instance: &'a Instance<'a>,
    earliest: &'a Earliest<'a>,
    ground: Ground<'a>,
    to_come: ToCome<'a>,
}

impl<'a> Relay<'a> {
    /// For an instance with one to [`MAX_CREW`] service vehicles.
    pub fn new(instance: &'a Instance<'a>, earliest: &'a Earliest<'a>) -> Result<Self, Stopped> {
        let ground = Ground::new(instance, earliest)?;
        let to_come = ToCome::new(instance, &ground)?;
        Ok(Self { instance, earliest, ground, to_come })
    }

    /// A bound on every plan, which takes no further work: no plan beats its relaxed relay.
    pub fn first_bound(&self) -> Time {
        let convoy = self.instance.convoy();
        less_rounding(convoy.ready + self.to_come.idle(convoy.start))
    }

    /// Raises the bound, step by step, as far as relays show.
    pub fn prove(&self, best: &mut Incumbent) -> Result<(), Stopped> {
        // The convoy makes a repair of its own, or it never leaves home, or a service vehicle
        // opens the road by which it first does.
        let with_own_repair = self.to_come.with_own_repair(self.instance, &self.ground)?;
        let others = with_own_repair.min(self.ground.at_home[self.instance.goal as usize]);
        best.prove(self.first_bound());
        let cap = others.min(best.cost);
        let mut prove = |assisted: Time| best.prove(less_rounding(assisted.min(others)));
        let reached = bound::raise(self, cap, &mut prove)?;
        if self.instance.crew().len() == 1 && reached.beats(cap) {
            prove(lone::bound(self)?);
        }
        Ok(())
    }
}

/// Scaled times are not whole ticks, so their sum may be a hair too high.
fn less_rounding(bound: Time) -> Time {
    bound.scaled(1.0 - 1e-14) - Time::from_seconds(1e-6).scaled(2e-4)
}

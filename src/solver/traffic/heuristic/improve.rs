//! Large-neighbourhood search: plans a few vehicles again, and keeps what is no worse.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::errand::{Errand, Finish};
use super::marks::Marks;
use super::worker::Worker;
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::traffic::draft::Part;

/// New parts for some vehicles.
pub(super) type Amendment = Vec<(usize, Part)>;

/// What a change must save.
#[derive(Clone, Copy, Default)]
pub(crate) struct Terms<'a> {
    /// By vehicle: whether it is driving its route already.
    pub is_committed: &'a [bool],
    /// For a change to one of those.
    pub min_gain: Time,
}

impl Worker<'_> {
    /// Works for so many steps, and returns what it has changed. At a limit, the draft is sound.
    pub fn improve(
        &mut self,
        steps: u64,
        terms: Terms,
        amendments: &mut Vec<Amendment>,
    ) -> Result<(), Stopped> {
        let until = self.budget.work().saturating_add(steps);
        while self.budget.work() < until {
            self.draft.commit();
            let outcome = self.try_a_change(terms);
            if !matches!(outcome, Ok(Some(true))) {
                self.draft.roll_back(0);
            }
            if outcome?.is_none() {
                break;
            }
            let changed = self.draft.commit().into_iter();
            let new = |(vehicle, old): (usize, Part)| {
                let new = &self.draft.parts()[vehicle];
                (new.route != old.route).then(|| (vehicle, new.clone()))
            };
            let amendment: Amendment = changed.filter_map(new).collect();
            amendments.extend((!amendment.is_empty()).then_some(amendment));
        }
        Ok(())
    }

    /// Whether the change is to be kept; `None` when there is nothing to try.
    fn try_a_change(&mut self, terms: Terms) -> Result<Option<bool>, Stopped> {
        let before = self.draft.score();
        if !before.is_complete() && self.random.random_bool(0.3) {
            let vehicle = self.undone().choose(&mut self.random).copied();
            return vehicle.map(|vehicle| self.push_through(vehicle)).transpose();
        }
        let is_committed = |vehicle: usize| terms.is_committed.get(vehicle) == Some(&true);
        let strict = before.cost - terms.min_gain - Time::TICK.scaled(2.0);
        let limit = |is_strict| if is_strict { strict } else { before.cost };
        let costly = self.pick_costly(terms.is_committed);
        let has_worked = if let Some(convoy) = costly.filter(|&it| self.is_to_cut_in(it)) {
            self.cut_in(convoy, limit(is_committed(convoy)))?
        } else {
            let Some(neighbourhood) = self.pick_neighbourhood(costly)? else {
                return Ok((!before.is_complete()).then_some(false));
            };
            let members = || neighbourhood.vehicles.iter().copied();
            let may_finish = members().any(|it| !self.draft.parts()[it].is_done);
            self.rebuild(
                &neighbourhood,
                Some(if may_finish { Time::NEVER } else { limit(members().any(is_committed)) }),
            )?
        };
        if !has_worked || !self.draft.is_sound(0) {
            return Ok(Some(false));
        }
        let (after, limit) = (self.draft.score(), limit(self.draft.changed().any(is_committed)));
        Ok(Some(
            after.undone < before.undone || (after.undone == before.undone && after.cost <= limit),
        ))
    }

    /// Cutting in changes no repairs, so it is tried less where there are some.
    fn is_to_cut_in(&mut self, vehicle: usize) -> bool {
        let arrives =
            self.scene.movers[vehicle].goal().is_some() && self.draft.parts()[vehicle].is_done;
        let share = if self.scene.road_count() == 0 { 0.6 } else { 0.15 };
        arrives && self.scene.aisles.is_single_file() && self.random.random_bool(share)
    }

    /// Improves a plan that is being driven. At a limit, the draft is sound.
    pub fn polish(&mut self, steps: u64, terms: Terms) -> Result<(), Stopped> {
        let before = self.draft.parts().to_vec();
        // A repair may have lost its last user.
        for vehicle in (0..before.len()).filter(|&it| self.scene.movers[it].serves()) {
            let mark = self.draft.mark();
            self.repark(vehicle).inspect_err(|Stopped| self.draft.roll_back(mark))?;
        }
        self.improve(steps, terms, &mut Vec::new())?;
        let is_new = |&it: &usize| {
            terms.is_committed.get(it) != Some(&true)
                || !Arc::ptr_eq(&before[it].route, self.draft.route(it))
        };
        let new: Vec<usize> = (0..before.len()).rev().filter(is_new).collect();
        self.spare_driving(new.into_iter())
    }

    /// Takes out driving that gains nothing, such as a loop in place of a wait. No vehicle is later
    /// for it. At a limit, the draft is sound.
    pub fn spare_driving(&mut self, vehicles: impl Iterator<Item = usize>) -> Result<(), Stopped> {
        for vehicle in vehicles {
            self.draft.commit();
            let outcome = self.drive_less(vehicle);
            if !matches!(outcome, Ok(true)) {
                self.draft.roll_back(0);
            }
            outcome?;
        }
        Ok(())
    }

    fn drive_less(&mut self, vehicle: usize) -> Result<bool, Stopped> {
        let (mover, old) = (&self.scene.movers[vehicle], self.draft.parts()[vehicle].clone());
        let busy = old.route.busy_time();
        if !old.is_done
            || busy == Time::ZERO
            || (mover.goal().is_some()
                && busy + mover.ready <= mover.floor
                && self.scene.road_count() == 0)
        {
            return Ok(false);
        }
        self.draft.cut(vehicle, 0, Time::ZERO);
        let (jobs, nothing) = (self.promised(&old.route), Marks::default());
        let errand = Errand {
            latest_arrival: if mover.goal().is_some() { old.route.arrival() } else { Time::NEVER },
            most_driving: busy - Time::TICK,
            is_thrifty: true,
            ..Errand::new(vehicle, &jobs, Finish::of(mover.end, &nothing))
        };
        Ok(self.send(&errand)? && self.draft.is_sound(0))
    }
}

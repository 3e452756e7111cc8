//! The repairs that orders contain: how far each has come, and whether it has failed.

use super::{Execution, repair_seconds};
use crate::fleet::settings::Settings;
use crate::model::Role;
use crate::model::orders::NamedImpediment;

impl Execution {
    /// The repair that it is in the middle of, and the seconds of it that are left.
    pub(crate) fn repair_under_way(&self, tolerance: f64) -> Option<(&NamedImpediment, f64)> {
        let next =
            self.remaining().first().filter(|_| self.has_left(tolerance) && !self.has_failed())?;
        // Past its estimate, a repair is expected to overrun by as much again.
        let left = (repair_seconds(next) - self.repair_spent).max(self.overrun());
        Some((next.passage.repaired()?, left))
    }

    /// Whether its controller says that a repair is going on.
    pub(crate) fn is_at_work(&self, settings: &Settings, now: f64) -> bool {
        self.work.rose_at.is_some_and(|at| now - at <= settings.pose_timeout)
    }

    /// Seconds that it has worked on its repair beyond the reported delay.
    pub(crate) fn overrun(&self) -> f64 {
        let repaired = self.remaining().first().and_then(|stop| stop.passage.repaired());
        let estimate = repaired.map_or(0.0, |it| match self.orders.role {
            Role::Convoy => it.convoy_delay,
            Role::Service => it.service_delay,
        });
        (self.work.done - estimate).max(0.0)
    }

    /// Goes on with the repair that it was making under its last orders, if these have it too.
    pub(crate) fn take_over_from(&mut self, old: &Self) {
        let repaired = |it: &'_ Self| it.remaining().first()?.passage.repaired().cloned();
        if !old.has_failed()
            && repaired(self)
                .zip(repaired(old))
                .is_some_and(|(a, b)| a.same_road(&b) && a.same_terms(&b))
        {
            self.work = old.work.carried_over();
        }
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.failed.is_some()
    }

    /// Notes that its repair of this road has failed. Returns the impediment, if it had such a repair.
    pub(crate) fn fail_repair(&mut self, from: &str, to: &str) -> Option<NamedImpediment> {
        let is_meant =
            |it: &NamedImpediment| [(from, to), (to, from)].contains(&(&it.from, &it.to));
        let stops = &self.orders.stops;
        let index = stops.iter().position(|stop| stop.passage.repaired().is_some_and(is_meant))?;
        self.failed = Some(index);
        stops[index].passage.repaired().cloned()
    }

    /// The impediments of the repair legs that it has finished since the last call.
    pub(crate) fn take_finished_repairs(&mut self) -> impl Iterator<Item = &NamedImpediment> {
        let first = std::mem::replace(&mut self.noted, self.reached) + 1;
        let done = (first..=self.reached).filter(|&index| self.failed != Some(index));
        done.filter_map(|index| self.orders.stops[index].passage.repaired())
    }
}

//! Repairs whose legs have been driven. Each counts only when it is reported, but its report may
//! trail the vehicle a little.

use super::dispatch::Dispatch;
use crate::model::Role;
use crate::model::orders::NamedImpediment;

/// The reason for the replans that follow a repair's last try.
pub(super) const GIVEN_UP: &str = "a repair was given up";

#[derive(Debug)]
struct Awaited {
    impediment: NamedImpediment,
    by: Role,
    until: f64,
}

/// A repair whose report has not come.
pub(super) struct Overdue {
    pub impediment: NamedImpediment,
    pub was_last_try: bool,
}

#[derive(Debug, Default)]
pub(super) struct Unreported(Vec<Awaited>);

impl Unreported {
    pub(super) fn iter(&self) -> impl Iterator<Item = &NamedImpediment> {
        self.0.iter().map(|it| &it.impediment)
    }

    pub(super) fn add(&mut self, impediment: NamedImpediment, by: Role, until: f64) {
        self.0.push(Awaited { impediment, by, until });
    }

    /// Waits no longer for any report about this road. Returns what was to be repaired there.
    pub(super) fn remove(&mut self, road: &NamedImpediment) -> Option<NamedImpediment> {
        self.0.extract_if(.., |it| it.impediment.same_road(road)).last().map(|it| it.impediment)
    }

    /// Drops those that have been reported, and counts the overdue ones as failed tries.
    pub(super) fn take_overdue(&mut self, dispatch: &mut Dispatch) -> Vec<Overdue> {
        let Dispatch { settings, now, roads, .. } = dispatch;
        self.0.retain(|it| roads.in_force().has(&it.impediment));
        let count = |Awaited { impediment, by, .. }| Overdue {
            // A convoy that has come through has not failed, whatever it has left behind.
            was_last_try: by == Role::Service
                && roads.count_failed_repair(&impediment, by, settings.repair_tries),
            impediment,
        };
        self.0.extract_if(.., |it| it.until <= *now).map(count).collect()
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        self.0.iter_mut().for_each(|it| it.until += seconds);
    }
}

//! The sideline's tasks, in their order.

use crate::solver::local_search::Improver;
use crate::solver::relay::{Breadth, MAX_CREW, Relay};
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::Instance;

#[derive(Clone, Copy)]
enum Task {
    Relays(Breadth),
    Bounds,
    Polish,
}

/// Each task with the steps that it may take.
const TASKS: [(Task, u64); 5] = [
    (Task::Relays(Breadth { margin: f64::INFINITY, tries: 6, with_help: false }), 3_000_000),
    (Task::Bounds, 6_000_000),
    (Task::Relays(Breadth { margin: 2.0, tries: 6, with_help: false }), 6_000_000),
    (Task::Relays(Breadth { margin: 2.0, tries: 300, with_help: true }), 2_000_000),
    (Task::Polish, 1_000_000),
];

/// What the tasks work on.
pub(super) struct Workshop<'a> {
    instance: &'a Instance<'a>,
    earliest: &'a Earliest<'a>,
    relay: Option<Relay<'a>>,
    tasks_done: usize,
}

impl<'a> Workshop<'a> {
    pub fn new(instance: &'a Instance<'a>, earliest: &'a Earliest<'a>) -> Self {
        Self { instance, earliest, relay: None, tasks_done: 0 }
    }

    /// Returns whether a task was left to do.
    pub fn do_next(&mut self, best: &mut Incumbent) -> Result<bool, Stopped> {
        let (instance, earliest) = (self.instance, self.earliest);
        let Some(&(task, steps)) = TASKS.get(self.tasks_done).filter(|_| !best.is_proven()) else {
            self.relay = None;
            return Ok(false);
        };
        if self.tasks_done == 0 && instance.crew().len() <= MAX_CREW {
            instance.budget.within(u64::MAX, || {
                best.prove(self.relay.insert(Relay::new(instance, earliest)?).first_bound());
                Ok(())
            })?;
        }
        self.tasks_done += 1;
        instance.budget.within(steps, || match (task, &self.relay) {
            (Task::Relays(breadth), Some(relay)) => relay.plan(breadth, best),
            (Task::Bounds, Some(relay)) => relay.prove(best),
            (Task::Polish, _) => Improver::new(instance, earliest).polish(best),
            (_, None) => Ok(()),
        })?;
        Ok(true)
    }
}

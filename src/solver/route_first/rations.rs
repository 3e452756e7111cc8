//! When the searches for good plans get their turns. They count steps, so that runs repeat.

use crate::model::Time;
use crate::solver::shared::budget::{Budget, Stopped};

/// Holds a search for good plans to a fixed share of all the work.
#[derive(Default)]
pub(super) struct Ration {
    due: u64,
}

impl Ration {
    const REST_PER_WORK: u64 = 8;

    /// Returns whether it was due.
    pub fn run_if_due(
        &mut self,
        budget: &Budget,
        task: impl FnOnce() -> Result<(), Stopped>,
    ) -> Result<bool, Stopped> {
        let before = budget.work();
        if before < self.due {
            return Ok(false);
        }
        task()?;
        self.due = budget.work() + Self::REST_PER_WORK * (budget.work() - before);
        Ok(true)
    }
}

/// Gives the local search a turn whenever the work has doubled, unless it is through with the best plan.
pub(super) struct Polishing {
    due: u64,
    /// The cost that it could not improve.
    polished: Time,
    turns: u32,
}

impl Polishing {
    pub fn first_due_at(due: u64) -> Self {
        Self { due, polished: Time::NEVER, turns: 0 }
    }

    pub fn is_due(&self, budget: &Budget, cost: Time) -> bool {
        budget.work() >= self.due && cost < self.polished
    }

    pub fn has_had_a_turn(&self) -> bool {
        self.turns > 0
    }

    /// `polished` is the cost that it ended with, unless it was cut short.
    pub fn end_turn(&mut self, budget: &Budget, polished: Option<Time>) {
        self.polished = polished.unwrap_or(self.polished);
        self.due = 2 * budget.work();
        self.turns += 1;
    }
}

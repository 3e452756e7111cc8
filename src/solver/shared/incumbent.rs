//! What a search knows so far: its best plan and its proven bound.

use super::instance::Instance;
use super::timing::{Walk, timed_routes};
use crate::model::{Route, Time};

#[derive(Clone)]
pub(crate) struct Incumbent {
    /// One for each vehicle of the problem; none before the first plan.
    pub routes: Vec<Route>,
    /// [`Time::NEVER`] before the first plan.
    pub cost: Time,
    lower_bound: Time,
    /// Plans that arrive later are turned down.
    latest_arrival: Time,
    pub labels_extended: u64,
}

impl Incumbent {
    pub fn none() -> Self {
        Self {
            routes: Vec::new(),
            cost: Time::NEVER,
            lower_bound: Time::ZERO,
            latest_arrival: Time::NEVER,
            labels_extended: 0,
        }
    }

    /// Starts a search for less service time at the same arrival.
    pub fn with_arrival_of(instance: &Instance, routes: &[Route]) -> Self {
        let (cost, latest_arrival) = (cost_of(instance, routes), routes[0].arrival());
        Self { routes: routes.to_vec(), cost, latest_arrival, ..Self::none() }
    }

    /// Keeps the plan if it is the best yet. Returns its cost, or [`Time::NEVER`] if it is unfit.
    pub fn offer(&mut self, instance: &Instance, walks: Vec<Walk>) -> Time {
        let routes = timed_routes(instance, walks);
        let Some(routes) = routes.filter(|routes| routes[0].arrival() <= self.latest_arrival)
        else {
            return Time::NEVER;
        };
        let cost = cost_of(instance, &routes);
        if cost.beats(self.cost) {
            (self.routes, self.cost) = (routes, cost);
            instance.budget.has_plan.set(true);
        }
        cost
    }

    /// Takes the plan of a search that covered only some plans, but not its proof.
    pub fn adopt(&mut self, narrower: Self) {
        *self = Self { lower_bound: self.lower_bound, ..narrower };
    }

    /// Takes what another search of the same problem has found and proven.
    pub fn merge(&mut self, instance: &Instance, other: Self) {
        self.prove(other.lower_bound);
        if other.cost.beats(self.cost) {
            (self.routes, self.cost) = (other.routes, other.cost);
            instance.budget.has_plan.set(true);
        }
    }

    /// Whether plans with this lower bound are still worth a look.
    pub fn admits(&self, bound: Time) -> bool {
        bound.beats(self.cost)
    }

    /// Records that no plan, but for those already offered, costs less than this.
    pub fn prove(&mut self, bound: Time) {
        self.lower_bound = self.lower_bound.max(bound);
    }

    /// Whether the plan is optimal or, without one, that none exists.
    pub fn is_proven(&self) -> bool {
        !self.admits(self.lower_bound)
    }

    /// The bound as it was proven, even where the plan's cost caps it.
    #[cfg(test)]
    pub fn uncapped_bound(&self) -> Time {
        self.lower_bound
    }

    pub fn lower_bound(&self) -> Time {
        if self.is_proven() { self.cost } else { self.lower_bound }
    }
}

fn cost_of(instance: &Instance, routes: &[Route]) -> Time {
    routes[0].arrival() + instance.weigh(routes[1..].iter().map(Route::busy_time).sum())
}

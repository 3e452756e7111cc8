//! Runs a row's instances and sums them up.

use assisted_planner::model::{Plan, Problem, Status};
use assisted_planner::solver::{Options, SolveError, solve};

pub struct Runs(Vec<Result<Plan, SolveError>>);

/// The seeds of a row: so many, unless `INSTANCES` says otherwise.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("INSTANCES")
        .map_or(count, |count| count.parse().expect("INSTANCES is a number"))
}

impl Runs {
    pub fn of(count: u64, options: &Options, instance: impl Fn(u64) -> Problem) -> Self {
        let run = |seed| {
            let outcome = solve(&instance(seed), options);
            match &outcome {
                _ if std::env::var_os("EACH").is_none() => {}
                Ok(plan) => println!(
                    "  seed {seed}: cost {:?}, bound {:?}, {:.1?}",
                    plan.cost, plan.lower_bound, plan.solve_time
                ),
                Err(error) => println!("  seed {seed}: {error}"),
            }
            outcome
        };
        Self(seeds(count).map(run).collect())
    }

    fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.0.iter().flatten()
    }

    /// Neither a plan nor a proof that there is none.
    pub fn undecided(&self) -> usize {
        self.0
            .iter()
            .filter(|outcome| outcome.as_ref().is_err_and(|error| !error.is_proven()))
            .count()
    }

    fn proven(&self) -> usize {
        self.plans().filter(|plan| plan.status == Status::Optimal).count()
    }

    pub fn share_proven(&self) -> f64 {
        self.proven() as f64 / self.plans().count() as f64
    }

    /// In percent of the bound.
    pub fn worst_gap(&self) -> f64 {
        self.plans()
            .map(|plan| 100.0 * (plan.cost.seconds() / plan.lower_bound.seconds() - 1.0))
            .fold(0.0, f64::max)
    }

    fn total(&self, figure: impl Fn(&Plan) -> f64) -> f64 {
        self.plans().map(figure).sum()
    }

    /// With no impediments, the unassisted cost is the sum of the shortest ways.
    pub fn over_shortest_ways(&self) -> f64 {
        self.total(|plan| plan.cost.seconds())
            / self.total(|plan| {
                plan.unassisted_cost.map_or(0.0, assisted_planner::model::Time::seconds)
            })
    }
}

impl std::fmt::Display for Runs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (plans, cost) = (self.plans().count(), self.total(|plan| plan.cost.seconds()));
        let mut seconds: Vec<f64> =
            self.plans().map(|plan| plan.solve_time.as_secs_f64()).collect();
        seconds.sort_by(f64::total_cmp);
        write!(
            f,
            "{plans} plans, {} impossible, {} undecided; {} proven; cost {cost:.0} = {:.4} of the bounds; worst gap {:.2}%; median {:.1} ms",
            self.0.len() - plans - self.undecided(),
            self.undecided(),
            self.proven(),
            cost / self.total(|plan| plan.lower_bound.seconds()),
            self.worst_gap(),
            1e3 * seconds.get(plans / 2).unwrap_or(&f64::NAN),
        )
    }
}

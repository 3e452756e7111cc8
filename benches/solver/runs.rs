//! Runs a row's instances and sums them up.

use assisted_planner::model::{Problem, Status};
use assisted_planner::solver::{Options, solve};

use crate::baseline::dijkstra_seconds;

pub struct Run {
    pub proven: bool,
    /// The cost above the bound, in percent of the bound.
    pub gap: f64,
    pub cost: f64,
    pub bound: f64,
    pub seconds: f64,
    pub dijkstras: f64,
}

pub struct Runs(pub Vec<Run>);

impl Runs {
    pub fn of(options: &Options, instance: impl Fn(u64) -> Problem) -> Self {
        Self::of_seeds(50, options, instance)
    }

    pub fn of_seeds(seeds: u64, options: &Options, instance: impl Fn(u64) -> Problem) -> Self {
        let count = std::env::var("INSTANCES")
            .map_or(seeds, |count| count.parse().expect("INSTANCES is a number"));
        let run = |seed| {
            let problem = instance(seed);
            let started = std::time::Instant::now();
            let plan = solve(&problem, options).expect("every instance has a plan");
            let seconds = started.elapsed().as_secs_f64();
            let (cost, bound) = (plan.cost.seconds(), plan.lower_bound.seconds());
            if std::env::var_os("EACH").is_some() {
                println!(
                    "  seed {seed}: cost {cost}, bound {bound}, {seconds:.6} s, {} labels",
                    plan.labels_extended
                );
            }
            let dijkstras = seconds / dijkstra_seconds(&problem);
            Run {
                proven: plan.status == Status::Optimal,
                gap: 100.0 * (cost / bound - 1.0),
                cost,
                bound,
                seconds,
                dijkstras,
            }
        };
        Self((0..count).map(run).collect())
    }

    pub fn share_proven(&self) -> f64 {
        self.proven() as f64 / self.0.len() as f64
    }

    fn proven(&self) -> usize {
        self.0.iter().filter(|run| run.proven).count()
    }

    /// The total cost above the total bound, in percent.
    pub fn total_gap(&self) -> f64 {
        let total = |figure: fn(&Run) -> f64| self.0.iter().map(figure).sum::<f64>();
        100.0 * (total(|run| run.cost) / total(|run| run.bound) - 1.0)
    }

    pub fn worst(&self, figure: fn(&Run) -> f64) -> f64 {
        self.0.iter().map(figure).fold(0.0, f64::max)
    }

    pub fn median(&self, figure: fn(&Run) -> f64) -> f64 {
        let mut figures: Vec<f64> = self.0.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    }
}

impl std::fmt::Display for Runs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}/{} proven; gap {:.2}% in total, {:.2}% at worst; median {:.3} ms = {:.1} Dijkstras; worst {:.1} ms",
            self.proven(),
            self.0.len(),
            self.total_gap(),
            self.worst(|run| run.gap),
            1e3 * self.median(|run| run.seconds),
            self.median(|run| run.dijkstras),
            1e3 * self.worst(|run| run.seconds),
        )
    }
}

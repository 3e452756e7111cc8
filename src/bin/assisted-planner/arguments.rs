//! Flags that several commands share.

use std::time::Duration;

use assisted_planner::formats::MapOptions;
use assisted_planner::model::Problem;
use assisted_planner::solver::{Options, Solver};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::failure::Failure;

const BYTES_PER_MB: f64 = 1e6;

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchFlags {
    /// Which search to run; all are exact
    #[arg(long, default_value_t, value_parser = solver_parser())]
    solver: Solver,
    /// After this long, give the best plan so far and a proven lower bound
    #[arg(
        long,
        value_name = "SECONDS",
        default_value_t = Options::default().time_limit.as_secs_f64(),
        value_parser = limit("seconds"),
        allow_negative_numbers = true
    )]
    time_limit: f64,
    /// Likewise when the search holds this much memory
    #[arg(
        long,
        value_name = "MB",
        default_value_t = Options::default().memory_limit as f64 / BYTES_PER_MB,
        value_parser = limit("megabytes"),
        allow_negative_numbers = true
    )]
    memory_limit: f64,
}

impl SearchFlags {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.solver = self.solver;
        options.time_limit = Duration::from_secs_f64(self.time_limit);
        options.memory_limit = (self.memory_limit * BYTES_PER_MB) as usize;
        options
    }

    pub fn warn_if_unused<'p>(&self, problems: impl IntoIterator<Item = &'p Problem>) {
        if self.solver != Solver::Auto && problems.into_iter().any(Problem::shares_the_site) {
            let solver = self.solver;
            tracing::warn!(
                "--solver {solver} knows neither `convoys` nor `traffic`, so `auto` runs"
            );
        }
    }
}

fn solver_parser() -> impl TypedValueParser<Value = Solver> {
    PossibleValuesParser::new(Solver::ALL.iter().map(|solver| solver.name()))
        .try_map(|name| name.parse::<Solver>())
}

fn limit(unit: &'static str) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let value = text.parse().ok().filter(|value| (0.0..=1e9).contains(value));
        value.ok_or_else(|| format!("expected a number of {unit} from 0 to 1e9"))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "LIF maps")]
pub struct MapFlags {
    /// Keep the convoy to the lanes of this vehicle type
    #[arg(long, value_name = "TYPE")]
    convoy_type: Option<String>,
    /// Keep service vehicles to the lanes of this vehicle type
    #[arg(long, value_name = "TYPE")]
    service_type: Option<String>,
}

impl MapFlags {
    pub fn options(&self) -> MapOptions {
        let mut options = MapOptions::default();
        options.convoy_type.clone_from(&self.convoy_type);
        options.service_type.clone_from(&self.service_type);
        options
    }
}

#[derive(clap::Args)]
pub struct WeightFlag {
    /// What a second of service time costs, instead of the scenario's; 0 gives the earliest arrival
    #[arg(long, value_name = "WEIGHT", allow_negative_numbers = true)]
    service_weight: Option<f64>,
}

impl WeightFlag {
    pub fn apply(&self, mut problem: Problem) -> Result<Problem, Failure> {
        if let Some(weight) = self.service_weight {
            problem.set_service_weight(weight)?;
        }
        Ok(problem)
    }
}

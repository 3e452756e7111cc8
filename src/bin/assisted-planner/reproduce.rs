//! `assisted-planner reproduce`

use std::path::PathBuf;
use std::sync::Arc;

use assisted_planner::formats;
use assisted_planner::instances::{Grid, Impeded};
use assisted_planner::model::{Plan, Problem, Status, Time};
use assisted_planner::solver::staging::{self, StagingOptions};
use assisted_planner::solver::{Options, Solver, solve};
use indicatif::ProgressBar;
use rayon::prelude::*;

use crate::arguments::SearchFlags;
use crate::failure::Failure;
use crate::output::{self, Picture};

const COMPARED_ROWS: [usize; 4] = [3, 4, 5, 6];
const CLASS_1_SIDES: [usize; 5] = [6, 7, 8, 9, 10];
const CLASS_1_SHARES: [f64; 3] = [0.3, 0.4, 0.5];
const CLASS_2_CUTS: [usize; 5] = [1, 2, 3, 4, 5];
/// The grid of Classes 2 and 3.
const CORRIDOR: (usize, usize) = (15, 3);

/// Rerun the paper's four experiments; --solver applies to Classes 1 to 3
#[derive(clap::Args)]
pub struct Arguments {
    /// The first instance's seed, as for `generate`; the others count up from it
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Instances for each figure
    #[arg(long, value_name = "COUNT", default_value_t = 50, value_parser = clap::value_parser!(u16).range(1..))]
    instances: u16,
    /// Where to draw Class 3's map of start positions
    #[arg(long, value_name = "FILE", default_value = "class3.svg")]
    svg: PathBuf,
    #[command(flatten)]
    search: SearchFlags,
}

struct Study<'a> {
    arguments: &'a Arguments,
    options: Options,
    progress: ProgressBar,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let picture = Picture::at(&arguments.svg, &[])?;
    let searches_per_seed = 2 * COMPARED_ROWS.len()
        + CLASS_1_SIDES.len() * CLASS_1_SHARES.len()
        + CLASS_2_CUTS.len()
        + CORRIDOR.0 * CORRIDOR.1;
    let progress = output::progress_bar(searches_per_seed * usize::from(arguments.instances));
    let study = Study { arguments, options: arguments.search.options(), progress };
    let outcome = study
        .compare_labelling()
        .and_then(|()| study.class_1())
        .and_then(|()| study.class_2())
        .and_then(|()| study.class_3(picture));
    study.progress.finish_and_clear();
    outcome
}

impl Study<'_> {
    fn compare_labelling(&self) -> Result<(), Failure> {
        self.say("GPLA against GPLA*, a tenth of the edges impeded (means)")?;
        self.say("grid     GPLA ms   labels in time    GPLA* ms   labels in time")?;
        for rows in COMPARED_ROWS {
            let problems = self.problems(&Grid::new(4, rows, Impeded::Fraction(0.1)))?;
            let mut cells = Vec::new();
            for solver in [Solver::Gpla, Solver::GplaStar] {
                let plans = self.solve_all(&problems, solver)?;
                let labels = mean(plans.iter().map(|plan| plan.labels_extended as f64));
                let time = mean(plans.iter().map(milliseconds));
                // Many are proven by their first plan, yet the labelling is cut short.
                let in_time = plans.iter().filter(|plan| plan.solve_time < self.options.time_limit);
                let in_time = in_time.count() as f64 / plans.len() as f64;
                cells.push(format!("{time:12.3} {labels:8.0} {in_time:7.2}"));
            }
            self.say(&format!("4x{rows} {}", cells.concat()))?;
        }
        Ok(())
    }

    fn class_1(&self) -> Result<(), Failure> {
        self.say(&format!(
            "\nClass 1 with {}: mean ms ± deviation of those proven, and their share",
            self.options.solver
        ))?;
        self.say(&format!(
            "grid {}",
            CLASS_1_SHARES.map(|share| format!("{share:>17} impeded")).concat()
        ))?;
        for side in CLASS_1_SIDES {
            let mut cells = Vec::new();
            for share in CLASS_1_SHARES {
                let problems = self.problems(&Grid::new(side, side, Impeded::Fraction(share)))?;
                let plans = self.solve_all(&problems, self.options.solver)?;
                let times =
                    plans.iter().filter(|plan| plan.status == Status::Optimal).map(milliseconds);
                let time = if times.clone().next().is_some() {
                    format!("{:.2} ± {:.2}", mean(times.clone()), deviation(times))
                } else {
                    "-".to_owned()
                };
                cells.push(format!("{time:>19} {:5.2}", share_proven(&plans)));
            }
            self.say(&format!("{:5}{}", format!("{side}x{side}"), cells.concat()))?;
        }
        Ok(())
    }

    fn class_2(&self) -> Result<(), Failure> {
        self.say(
            "\nClass 2 (means); UB is the cost without help, LB the cost without impediments",
        )?;
        self.say("cuts  impeded     OPT  OPT/UB  OPT/LB  deviation  proven")?;
        for cuts in CLASS_2_CUTS {
            let problems =
                self.problems(&Grid::new(CORRIDOR.0, CORRIDOR.1, Impeded::Cuts(cuts)))?;
            let plans = self.solve_all(&problems, self.options.solver)?;
            let clear: Vec<Time> =
                problems.iter().map(cost_when_clear).collect::<Result<_, _>>()?;
            let costs = plans.iter().map(|plan| plan.cost.seconds());
            let unassisted =
                plans.iter().map(|plan| plan.unassisted_cost.map_or(f64::INFINITY, Time::seconds));
            self.say(&format!(
                "{cuts:4} {:8.2} {:7.1} {:7.2} {:7.2} {:10.2} {:7.2}",
                mean(
                    problems
                        .iter()
                        .map(|p| p.impediments().len() as f64 / p.graph().edges().len() as f64)
                ),
                mean(costs.clone()),
                mean(costs.clone().zip(unassisted).map(|(cost, unassisted)| cost / unassisted)),
                mean(costs.clone().zip(&clear).map(|(cost, clear)| cost / clear.seconds())),
                deviation(costs),
                share_proven(&plans),
            ))?;
        }
        Ok(())
    }

    fn class_3(&self, picture: Picture) -> Result<(), Failure> {
        let mut grid = Grid::new(CORRIDOR.0, CORRIDOR.1, Impeded::Cuts(3));
        grid.fixed_times = true;
        let problems = self.problems(&grid)?;
        let map = problems[0].graph();
        let mut options = StagingOptions::default();
        options.search = self.options.clone();
        let starts: Vec<_> = map.vertex_ids().collect();
        let ranking = staging::stage(map, &starts, &problems, &options, || self.progress.inc(1))
            .map_err(|error| Failure::NoPlan(error.to_string()))?;
        picture.write(&formats::staging_svg(map, &ranking))?;
        self.say("\nClass 3: mean cost by the service vehicle's start")?;
        for (rank, spot) in [("best", ranking.spots.first()), ("worst", ranking.spots.last())] {
            if let Some((spot, cost)) =
                spot.and_then(|spot| spot.mean_cost.map(|cost| (spot, cost)))
            {
                self.say(&format!(
                    "{rank:5} {:>5} {:7.1}",
                    map.vertex(spot.vertex).id,
                    cost.seconds()
                ))?;
            }
        }
        let unproven: usize = ranking.spots.iter().map(|spot| spot.unproven).sum();
        self.say(&format!(
            "{unproven} searches unproven; the map is in {}",
            self.arguments.svg.display()
        ))
    }

    fn problems(&self, grid: &Grid) -> Result<Vec<Problem>, Failure> {
        let seeds = (0..self.arguments.instances)
            .map(|offset| self.arguments.seed.wrapping_add(offset.into()));
        Ok(seeds.map(|seed| grid.problem(seed)).collect::<Result<_, _>>()?)
    }

    fn solve_all(&self, problems: &[Problem], solver: Solver) -> Result<Vec<Plan>, Failure> {
        let mut options = self.options.clone();
        options.solver = solver;
        let plans = problems.par_iter().map(|problem| solve(problem, &options));
        Ok(plans.inspect(|_| self.progress.inc(1)).collect::<Result<_, _>>()?)
    }

    fn say(&self, line: &str) -> Result<(), Failure> {
        self.progress.suspend(|| output::print(&format!("{line}\n")))
    }
}

fn cost_when_clear(problem: &Problem) -> Result<Time, Failure> {
    let clear =
        Problem::new(Arc::clone(problem.graph()), problem.convoy().clone(), problem.goal())?;
    Ok(solve(&clear, &Options::default())?.cost)
}

fn milliseconds(plan: &Plan) -> f64 {
    1e3 * plan.solve_time.as_secs_f64()
}

fn share_proven(plans: &[Plan]) -> f64 {
    mean(plans.iter().map(|plan| f64::from(u8::from(plan.status == Status::Optimal))))
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().sum::<f64>() / values.count() as f64
}

fn deviation(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let centre = mean(values.clone());
    mean(values.map(|value| (value - centre).powi(2))).sqrt()
}

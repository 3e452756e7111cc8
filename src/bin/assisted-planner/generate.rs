//! `assisted-planner generate`

use assisted_planner::formats::{self, Syntax};
use assisted_planner::instances::{Grid, Impeded};

use crate::failure::Failure;
use crate::output;

/// Print one of the paper's grid instances as a scenario file
#[derive(clap::Args)]
pub struct Arguments {
    /// The grid's size, such as 10x10
    #[arg(value_name = "COLUMNSxROWS", value_parser = size)]
    size: (usize, usize),
    /// The share of edges impeded at random, as in Class 1
    #[arg(long, value_name = "SHARE", default_value_t = 0.5, allow_negative_numbers = true)]
    impeded: f64,
    /// Impede so many cuts between start and goal instead, as in Classes 2 and 3
    #[arg(long, value_name = "COUNT", conflicts_with = "impeded")]
    cuts: Option<usize>,
    /// Give every edge the same times, as in Class 3
    #[arg(long)]
    fixed_times: bool,
    /// How many service vehicles start at random vertices
    #[arg(long, value_name = "COUNT", default_value_t = 1)]
    service_vehicles: usize,
    /// The same seed gives the same instance
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Print JSON instead of YAML
    #[arg(long)]
    json: bool,
}

fn size(text: &str) -> Result<(usize, usize), &'static str> {
    let parse = |(columns, rows): (&str, &str)| Some((columns.parse().ok()?, rows.parse().ok()?));
    text.split_once(['x', 'X', '×'])
        .and_then(parse)
        .ok_or("expected two whole numbers, such as 10x10")
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let impeded = arguments.cuts.map_or(Impeded::Fraction(arguments.impeded), Impeded::Cuts);
    let mut grid = Grid::new(arguments.size.0, arguments.size.1, impeded);
    (grid.fixed_times, grid.service_vehicles) = (arguments.fixed_times, arguments.service_vehicles);
    let syntax = if arguments.json { Syntax::Json } else { Syntax::Yaml };
    output::print(&formats::scenario_text(&grid.problem(arguments.seed)?, syntax))
}

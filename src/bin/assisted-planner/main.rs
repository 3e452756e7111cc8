//! The command line.

mod arguments;
mod check;
mod convert;
mod failure;
mod generate;
mod output;
mod plan;
mod reproduce;
mod stage;
mod world;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// Optimal routes for a convoy and the service vehicles that clear its way.
#[derive(Parser)]
#[command(
    name = "assisted-planner",
    version,
    after_help = "Exit status: 0 done, 1 no plan, 2 bad input. Units are metres and seconds."
)]
enum Command {
    Plan(plan::Arguments),
    Convert(convert::Arguments),
    Check(check::Arguments),
    Stage(stage::Arguments),
    World(world::Arguments),
    Generate(generate::Arguments),
    Reproduce(reproduce::Arguments),
}

fn main() -> ExitCode {
    tracing_subscriber::fmt()
        .with_max_level(tracing::Level::WARN)
        .with_writer(io::stderr)
        .log_internal_errors(false)
        .without_time()
        .with_target(false)
        .init();
    let outcome = match Command::parse() {
        Command::Plan(arguments) => plan::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Stage(arguments) => stage::run(&arguments),
        Command::World(arguments) => world::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Reproduce(arguments) => reproduce::run(&arguments),
    };
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    // With standard error closed, the status is all that is left to tell.
    let _ = writeln!(io::stderr(), "{failure}");
    failure.status()
}

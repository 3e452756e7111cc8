//! `fleet`, the terminal client.

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::{Parser, Subcommand};
use futures::FutureExt;
use r2r::assisted_planner::msg::{ImpedimentList, MissionList, VehicleList};
use serde::Serialize;

use super::health::Health;
use super::records::{missions_from, vehicles_from};
use super::services::{Services, not_found};
use crate::console::{Answer, Command, Status, text};
use crate::model::orders::check_vehicle_name;
use crate::ros::convert::impediments_from;
use crate::ros::qos;
use crate::ros::runtime::{self, NodeError, Runtime};

const POLL: Duration = Duration::from_millis(10);
const REFUSED: u8 = 1;
const NO_ANSWER: u8 = 3;
const INTERRUPTED: u8 = 130;

/// Commands a running planner, and shows its state.
#[derive(Parser)]
#[command(
    name = "fleet",
    version,
    after_help = "Exit status: 0 done, or all is well; 1 refused, or there are warnings; 2 bad arguments; 3 no answer."
)]
struct Arguments {
    #[command(subcommand)]
    task: Task,
    /// Print the answer as JSON
    #[arg(long, global = true)]
    json: bool,
    /// The planner's namespace
    #[arg(long, global = true, value_parser = namespace)]
    namespace: Option<String>,
    /// How long to wait for the planner, and again for its answer
    #[arg(long, global = true, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
}

#[derive(Subcommand)]
enum Task {
    #[command(flatten)]
    Command(Command),
    /// Show the warnings, missions, vehicles and impediments
    Status,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give a number of seconds, such as 2.5")
}

/// In full, with a slash at each end.
fn namespace(text: &str) -> Result<String, &'static str> {
    let mut parts = text.split('/').filter(|part| !part.is_empty());
    parts.try_fold("/".to_owned(), |full, part| {
        let is_fit = check_vehicle_name(part.trim_start_matches('_')).is_ok();
        is_fit.then(|| format!("{full}{part}/")).ok_or("use letters, digits and _, such as /site_1")
    })
}

/// Runs one command of the terminal client.
pub fn fleet_client() -> ExitCode {
    // rcl reads what stands between --ros-args and --.
    let mut is_for_ros = false;
    let own = std::env::args_os().filter(|word| {
        let was_for_ros = is_for_ros;
        is_for_ros = word == "--ros-args" || (was_for_ros && word != "--");
        !(was_for_ros || is_for_ros)
    });
    let arguments = Arguments::parse_from(own);
    let mut status = None;
    let failure = runtime::run(&format!("fleet_{}", std::process::id()), |runtime| {
        status = Some(match &arguments.task {
            Task::Command(command) => execute(command.clone(), &arguments, runtime)?,
            Task::Status => show_status(&arguments, runtime)?,
        });
        Ok(())
    });
    status.map_or(failure, ExitCode::from)
}

fn execute(
    command: Command,
    arguments: &Arguments,
    runtime: &mut Runtime,
) -> Result<u8, NodeError> {
    let prefix = arguments.namespace.as_deref().unwrap_or_default();
    let services = Services::open(runtime, prefix, arguments.timeout)?;
    let mut call = runtime.tasks().spawn(async move { services.execute(command).await });
    while runtime.spin(POLL) {
        if let Some(answer) = (&mut call).now_or_never() {
            return Ok(show_answer(&answer.map_err(io::Error::from)?, arguments));
        }
    }
    Ok(INTERRUPTED)
}

fn show_answer(answer: &Answer, arguments: &Arguments) -> u8 {
    if answer.ok || arguments.json {
        print(answer, text::answer, arguments);
    } else {
        eprintln!("fleet: {}", text::answer(answer));
    }
    match answer.code {
        _ if answer.ok => 0,
        Answer::NO_ANSWER => NO_ANSWER,
        _ => REFUSED,
    }
}

fn show_status(arguments: &Arguments, runtime: &mut Runtime) -> Result<u8, NodeError> {
    let prefix = arguments.namespace.as_deref().unwrap_or_default();
    let namespace = arguments.namespace.clone().map_or_else(|| runtime.node.namespace(), Ok)?;
    let mut health = Health::subscribe(runtime, &namespace)?;
    let missions = runtime.subscribe::<MissionList>(&format!("{prefix}missions"), qos::LATCHED)?;
    let vehicles = runtime.subscribe::<VehicleList>(&format!("{prefix}vehicles"), qos::LATCHED)?;
    let impediments = runtime
        .subscribe::<ImpedimentList>(&format!("{prefix}active_impediments"), qos::LATCHED)?;
    let (started, mut heard) = (Instant::now(), (None, None, None, None));
    while runtime.spin(POLL) {
        heard = (
            health.listen().or(heard.0),
            missions.newest().or(heard.1),
            vehicles.newest().or(heard.2),
            impediments.newest().or(heard.3),
        );
        if let (Some(now), Some(missions), Some(vehicles), Some(impediments)) = heard {
            let status = Status {
                now,
                warnings: health.warnings().into_iter().cloned().collect(),
                missions: missions_from(missions),
                vehicles: vehicles_from(vehicles),
                impediments: impediments_from(&impediments),
            };
            print(&status, text::status, arguments);
            return Ok(u8::from(!status.warnings.is_empty()));
        }
        if started.elapsed() > arguments.timeout {
            let answer = Answer::new(Answer::NO_ANSWER, not_found(arguments.timeout.as_secs_f64()));
            return Ok(show_answer(&answer, arguments));
        }
    }
    Ok(INTERRUPTED)
}

/// A reader that has gone, such as `head`, is no failure.
fn print<T: Serialize>(value: &T, as_text: fn(&T) -> String, arguments: &Arguments) {
    let json = || serde_json::to_string(value).expect("every key is a string");
    writeln!(io::stdout(), "{}", if arguments.json { json() } else { as_text(value) }).ok();
}

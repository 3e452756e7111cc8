//! The planner node: messages become events of the [`Fleet`](crate::fleet::Fleet), and its outputs messages.

mod calls;
mod config;
mod dense_path;
mod diagnostics;
mod frames;
mod inputs;
mod lists;
mod map_inputs;
mod markers;
mod messages;
mod pace;
mod publishers;
mod quota;
mod report_inputs;
mod reports;
mod searches;
mod station;
mod topics;
mod vehicle_inputs;
mod vehicle_list;
mod vehicle_topics;

use std::process::ExitCode;
use std::time::{Duration, UNIX_EPOCH};

use super::parameters::{Parameters, state_path};
use super::runtime::{self, NodeError, Runtime};
use crate::fleet::{Fleet, StateFile};
use config::Config;
use inputs::Inputs;
use searches::Searches;
use station::Station;
use topics::Topics;

/// Runs the `assisted_planner` node until a signal stops it.
pub fn planner_node() -> ExitCode {
    runtime::run("assisted_planner", |runtime| {
        let (mut parameters, config) = Parameters::declare(runtime, config::read)?;
        let (state_file, fleet) = open_state(runtime, &config)?;
        let topics =
            Topics::advertise(runtime, config.settings.vehicles.keys(), &config.plan_topic)?;
        let station = Station::new(fleet, state_file, topics, runtime.clock());
        let searches = Searches::new(station, runtime.tasks().clone());
        if config.settings.traffic.is_some() {
            runtime.stop_draining_sensors();
        }
        let mut inputs = Inputs::subscribe(runtime, &config)?;
        tracing::info!("ready; waiting for a graph on road_graph");

        let mut timeout = Duration::ZERO;
        while runtime.spin(timeout) {
            // Building a large graph takes a while, and searches must be able to finish meanwhile.
            let map = inputs.take_graph(runtime);
            let mut station = searches.lock();
            if let Some(config) = parameters.serve() {
                inputs.vehicles.tf.set_timeout(config.settings.pose_timeout);
                station.fleet.set_settings(config.settings);
            }
            inputs.deliver(map, runtime, &mut station);
            searches.flush(&mut station);
            inputs.survey(runtime, &mut station);
            station.housekeeping(runtime);
            timeout = station.longest_wait();
        }
        searches.lock().shut_down();
        Ok(())
    })
}

fn open_state(runtime: &Runtime, config: &Config) -> Result<(Option<StateFile>, Fleet), NodeError> {
    // Revisions are used up more slowly than microseconds, so they grow even when the state is lost.
    let revision_floor = UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as u64;
    let settings = config.settings.clone();
    let Some(path) = state_path(&config.state_file, &runtime.node.fully_qualified_name()?) else {
        return Ok((None, Fleet::new(settings, revision_floor)));
    };
    let (file, fleet) = Fleet::open(path, settings, revision_floor).map_err(NodeError::BadInput)?;
    log_restored(&file, &fleet);
    Ok((Some(file), fleet))
}

fn log_restored(file: &StateFile, fleet: &Fleet) {
    const NAMED: usize = 5;
    let some = |names: Vec<String>| match names.len() {
        0 => String::new(),
        1..=NAMED => format!(" ({})", names.join(", ")),
        _ => format!(" ({}, ...)", names[..NAMED].join(", ")),
    };
    let running = fleet.statuses().into_iter().filter(|status| status.state.is_running());
    let missions: Vec<_> = running.map(|it| format!("{} to {}", it.convoy, it.goal)).collect();
    let roads: Vec<_> = fleet.impediments().map(|it| format!("{} - {}", it.from, it.to)).collect();
    let (path, road_count, mission_count) = (file.path().display(), roads.len(), missions.len());
    if road_count + mission_count == 0 {
        return tracing::info!("the state file {path} holds 0 impediments and 0 missions");
    }
    tracing::info!(
        "restored {road_count} impediments{} and {mission_count} missions{} from the state file {path}. \
         To start afresh, stop the node and delete {path}*, or run it with state_file:=none",
        some(roads),
        some(missions),
    );
}

//! The planner node: messages become events of the [`Fleet`](crate::fleet::Fleet), and its outputs messages.

mod calls;
mod config;
mod diagnostics;
mod inputs;
mod lists;
mod markers;
mod messages;
mod pace;
mod searches;
mod station;
mod topics;

use std::process::ExitCode;
use std::time::{Duration, UNIX_EPOCH};

use super::parameter_services::Parameters;
use super::runtime::{self, NodeError, Runtime};
use crate::fleet::{Fleet, StateFile};
use config::Config;
use inputs::Inputs;
use searches::Planner;
use station::Station;
use topics::Topics;

/// Runs the `assisted_planner` node until a signal stops it.
pub fn planner_node() -> ExitCode {
    runtime::run("assisted_planner", |runtime| {
        let (mut parameters, config) = Parameters::declare(runtime, config::read)?;
        let (state_file, fleet) = open_state(runtime, &config)?;
        let topics = Topics::advertise(runtime, config.settings.vehicles.keys())?;
        let station = Station::new(fleet, state_file, topics, runtime.clock());
        let planner = Planner::new(station, runtime.tasks().clone());
        let mut inputs = Inputs::subscribe(runtime, config.settings.vehicles.keys())?;
        tracing::info!("ready; waiting for a graph on road_graph");

        let mut timeout = Duration::ZERO;
        while runtime.spin(timeout) {
            // Building a large graph takes a while, and searches must be able to finish meanwhile.
            let site = inputs.take_graph();
            let mut station = planner.lock();
            if let Some(config) = parameters.serve() {
                station.fleet.set_settings(config.settings);
            }
            inputs.deliver(site, runtime.caught_up(), &mut station);
            planner.flush(&mut station);
            station.housekeeping(runtime);
            timeout = station.longest_wait();
        }
        let mut station = planner.lock();
        station.shut_down();
        Ok(())
    })
}

fn open_state(runtime: &Runtime, config: &Config) -> Result<(Option<StateFile>, Fleet), NodeError> {
    // Revisions are used up more slowly than microseconds, so they grow even when the state is lost.
    let floor = UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as u64;
    let settings = config.settings.clone();
    let Some(path) = config.state_path(&runtime.node.fully_qualified_name()?) else {
        return Ok((None, Fleet::new(settings, floor)));
    };
    let (file, fleet) = Fleet::open(path, settings, floor).map_err(NodeError::BadInput)?;
    let running = fleet.statuses().iter().filter(|status| status.state.is_running()).count();
    let (path, impediments) = (file.path().display(), fleet.impediments().len());
    tracing::info!("the state file {path} holds {impediments} impediments and {running} missions");
    Ok((Some(file), fleet))
}

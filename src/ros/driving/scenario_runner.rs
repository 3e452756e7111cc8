//! The node that reports a scenario's impediments, starts its mission, and says how it ended.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use futures::FutureExt;
use r2r::assisted_planner::msg::{
    ImpedimentList, ImpedimentReport, MissionList, MissionStatus, VehicleProgress,
};
use r2r::assisted_planner::srv::PlanAssisted::{Request, Response, Service};

use super::scenario::{load, report_of, request, scenario_path, warn_of_what_is_lost};
use crate::model::Problem;
use crate::ros::convert::{report_message, seconds_from};
use crate::ros::parameter_services::Parameters;
use crate::ros::parameters::{Reader, invalid};
use crate::ros::qos;
use crate::ros::runtime::{self, Inbox, NodeError, Runtime};

/// Nodes find each other within moments, and a message sent before that is lost.
const RETRY: Duration = Duration::from_millis(300);
const LONGEST_ANSWER: Duration = Duration::from_secs(5);

/// The scenario's path, and whether to leave its service vehicles out.
type Settings = (String, bool);

fn read_parameters(reader: &mut Reader) -> Result<Settings, NodeError> {
    let unassisted = reader.fixed().flag("unassisted", false, "Use no service vehicle.")?;
    Ok((scenario_path(reader)?, unassisted))
}

/// Runs the `scenario_runner` node until the mission ends or a signal stops it.
pub fn scenario_runner() -> ExitCode {
    runtime::run("scenario_runner", |runtime| {
        let (parameters, (path, unassisted)) = Parameters::declare(runtime, read_parameters)?;
        let problem = load(&path)?;
        warn_of_what_is_lost(&problem);
        let topics = problem.vehicles().iter().map(|vehicle| format!("{}/progress", vehicle.name));
        let progress =
            topics.map(|topic| runtime.subscribe(&topic, qos::SENSOR)).collect::<Result<_, _>>()?;
        let lists = runtime.subscribe("active_impediments", qos::LATCHED)?;
        let silent = problem.vehicles().iter().map(|vehicle| vehicle.name.as_str()).collect();
        let mut runner = Runner {
            runtime,
            parameters,
            problem: &problem,
            progress,
            silent,
            lists,
            list: ImpedimentList::default(),
        };
        match runner.run(unassisted) {
            Err(Halt::Failed(error)) => Err(error),
            Ok(()) | Err(Halt::Signalled) => Ok(()),
        }
    })
}

enum Halt {
    Signalled,
    Failed(NodeError),
}

impl<E: Into<NodeError>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

struct Runner<'a> {
    runtime: &'a mut Runtime,
    parameters: Parameters<Settings>,
    problem: &'a Problem,
    /// One for each vehicle.
    progress: Vec<Inbox<VehicleProgress>>,
    /// The vehicles whose followers have not been heard yet.
    silent: Vec<&'a str>,
    lists: Inbox<ImpedimentList>,
    /// The newest.
    list: ImpedimentList,
}

impl Runner<'_> {
    fn run(&mut self, unassisted: bool) -> Result<(), Halt> {
        let client = self
            .runtime
            .node
            .create_client::<Service>("plan_assisted", r2r::QosProfile::services_default())?;
        let missions = self.runtime.subscribe::<MissionList>("missions", qos::LATCHED)?;
        self.report_impediments()?;
        self.await_followers()?;
        self.await_planner(&client)?;

        let answer =
            self.call(&client, &Request { unassisted, ..request(self.problem) }, Duration::MAX)?;
        let Response { code, message, plan } = answer.unwrap_or_default();
        if code != Response::OK as u8 {
            return Err(invalid("scenario", message).into());
        }
        tracing::info!("{message}");
        let has_ended = |status: &MissionStatus| {
            let running = [MissionStatus::ACTIVE as u8, MissionStatus::HOLDING as u8];
            status.mission_id == plan.mission_id && !running.contains(&status.state)
        };
        let ended = |_: &Self| missions.newest()?.missions.into_iter().find(has_ended);
        let status = self.wait(Duration::MAX, ended)?.unwrap_or_default();
        if status.state == MissionStatus::ARRIVED as u8 {
            let driven = seconds_from(&status.expected_arrival) - seconds_from(&plan.header.stamp);
            let convoy = plan.vehicles.first().and_then(|convoy| convoy.waypoints.last());
            let planned = convoy.map_or(0.0, |goal| goal.arrive);
            tracing::info!(
                "the convoy arrived after {driven:.1} s; the first plan said {planned:.1} s"
            );
        } else {
            tracing::warn!("the mission ended early: {}", status.message);
        }
        Ok(())
    }

    /// Spins until `poll` gives something, or for `patience`.
    fn wait<T>(
        &mut self,
        patience: Duration,
        mut poll: impl FnMut(&Self) -> Option<T>,
    ) -> Result<Option<T>, Halt> {
        let started = Instant::now();
        while started.elapsed() < patience {
            if !self.runtime.spin(Duration::from_millis(20)) {
                return Err(Halt::Signalled);
            }
            self.parameters.serve();
            for (vehicle, progress) in self.problem.vehicles().iter().zip(&self.progress) {
                if progress.newest().is_some() {
                    self.silent.retain(|&name| name != vehicle.name);
                }
            }
            if let Some(list) = self.lists.newest() {
                self.list = list;
            }
            if let Some(found) = poll(self) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn report_impediments(&mut self) -> Result<(), Halt> {
        let problem = self.problem;
        let reports = self.runtime.advertise::<ImpedimentReport>("impediments", qos::EVENTS)?;
        let graph = problem.graph();
        let has_all = |list: &ImpedimentList| {
            let known = list.impediments.iter().filter_map(|listed| {
                problem.impediment_between(
                    graph.lookup(&listed.from_id)?,
                    graph.lookup(&listed.to_id)?,
                )
            });
            known.count() == problem.impediments().len()
        };
        tracing::info!("reporting {} impediments to the planner", problem.impediments().len());
        let mut patience = RETRY;
        while !problem.impediments().is_empty() {
            for impediment in problem.impediments() {
                reports.send(&report_message(&report_of(problem, impediment)));
            }
            if self.wait(patience, |runner| has_all(&runner.list).then_some(()))?.is_some() {
                break;
            }
            patience = (2 * patience).min(LONGEST_ANSWER);
        }
        Ok(())
    }

    /// A follower sends progress once it hears its odometry and the planner, which can take seconds.
    /// A vehicle whose mission started sooner would be late from the first.
    fn await_followers(&mut self) -> Result<(), Halt> {
        while self.wait(LONGEST_ANSWER, |runner| runner.silent.is_empty().then_some(()))?.is_none()
        {
            tracing::info!("waiting for progress from: {}", self.silent.join(", "));
        }
        Ok(())
    }

    /// A dry run from where the vehicles are succeeds once the planner has the graph and hears all.
    fn await_planner(&mut self, client: &r2r::Client<Service>) -> Result<(), Halt> {
        let mut probe =
            Request { dry_run: true, convoy_start: String::new(), ..request(self.problem) };
        probe.service_vehicles.iter_mut().for_each(|vehicle| vehicle.start.clear());
        let too_early = [Response::NO_GRAPH as u8, Response::STALE_POSE as u8];
        let mut last_code = None;
        loop {
            match self.call(client, &probe, LONGEST_ANSWER)? {
                Some(answer) if !too_early.contains(&answer.code) => return Ok(()),
                Some(answer) if last_code.replace(answer.code) != Some(answer.code) => {
                    tracing::info!("waiting: {}", answer.message);
                }
                Some(_) => {}
                None => tracing::info!("waiting for plan_assisted"),
            }
            self.wait(RETRY, |_| None::<()>)?;
        }
    }

    fn call(
        &mut self,
        client: &r2r::Client<Service>,
        request: &Request,
        patience: Duration,
    ) -> Result<Option<Response>, Halt> {
        let mut answer = Box::pin(client.request(request)?);
        Ok(self.wait(patience, |_| answer.as_mut().now_or_never())?.transpose()?)
    }
}

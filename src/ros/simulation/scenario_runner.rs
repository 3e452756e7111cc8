//! The node that reports a scenario's impediments, starts its missions, and says how they ended.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use futures::FutureExt;
use r2r::assisted_planner::msg::{
    AssistedPlan, ImpedimentList, ImpedimentReport, MissionList, MissionStatus, VehicleProgress,
};
use r2r::assisted_planner::srv::PlanAssisted::{Request, Response, Service};

use super::scenario::{load, report_of, requests, scenario_path, warn_of_what_is_lost};
use crate::model::{Problem, Role};
use crate::ros::convert::{report_message, seconds_from};
use crate::ros::parameters::{Parameters, Reader, invalid, read_plan_topic};
use crate::ros::qos;
use crate::ros::runtime::{self, Inbox, NodeError, Runtime};

/// Nodes find each other within moments, and a message sent before that is lost.
const RETRY: Duration = Duration::from_millis(300);
const LONGEST_ANSWER: Duration = Duration::from_secs(5);

struct Config {
    scenario: String,
    /// Whether to leave its service vehicles out.
    unassisted: bool,
}

fn read_parameters(reader: &mut Reader) -> Result<Config, NodeError> {
    let unassisted = reader.fixed().flag("unassisted", false, "Use no service vehicle.")?;
    // It has no such topic, but takes the same parameters as the nodes beside it.
    read_plan_topic(reader)?;
    Ok(Config { scenario: scenario_path(reader)?, unassisted })
}

/// Runs the `scenario_runner` node until the missions end or a signal stops it.
pub fn scenario_runner() -> ExitCode {
    runtime::run("scenario_runner", |runtime| {
        let (parameters, Config { scenario, unassisted }) =
            Parameters::declare(runtime, read_parameters)?;
        let problem = load(&scenario)?;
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
    parameters: Parameters<Config>,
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
        let client = self.runtime.client::<Service>("plan_assisted")?;
        let missions = self.runtime.subscribe::<MissionList>("missions", qos::LATCHED)?;
        self.report_impediments()?;
        self.await_followers()?;
        let requests = requests(self.problem);
        requests.iter().try_for_each(|request| self.await_planner(&client, request))?;

        let mut running: Vec<AssistedPlan> = Vec::new();
        let mut waiting: Vec<_> =
            requests.into_iter().map(|it| Request { unassisted, ..it }).collect();
        while !(waiting.is_empty() && running.is_empty()) {
            waiting = self.request_all(&client, waiting, &mut running)?;
            let patience = if waiting.is_empty() { Duration::MAX } else { RETRY };
            let Some(list) = self.wait(patience, |_| missions.newest())? else { continue };
            running.retain(|plan| {
                let status = list.missions.iter().find(|it| it.mission_id == plan.mission_id);
                let goes_on = [MissionStatus::ACTIVE as u8, MissionStatus::HOLDING as u8];
                match status {
                    Some(status) if !goes_on.contains(&status.state) => log_end(status, plan),
                    // Only the last few missions to end are listed.
                    None if seconds_from(&list.stamp) > seconds_from(&plan.header.stamp) => {}
                    _ => return true,
                }
                false
            });
        }
        Ok(())
    }

    /// Asks for all at once, so that single file plans them together. Returns those that must
    /// wait for a service vehicle that is busy.
    fn request_all(
        &mut self,
        client: &r2r::Client<Service>,
        requests: Vec<Request>,
        running: &mut Vec<AssistedPlan>,
    ) -> Result<Vec<Request>, Halt> {
        let mut calls = Vec::new();
        for request in requests {
            calls.push((Box::pin(client.request(&request)?), request));
        }
        let mut waiting = Vec::new();
        for (mut call, request) in calls {
            let answer = self.wait(Duration::MAX, |_| call.as_mut().now_or_never())?;
            let Response { code, message, plan } = answer.transpose()?.unwrap_or_default();
            if code == Response::OK as u8 {
                tracing::info!("{message}");
                running.push(plan);
            } else if code == Response::VEHICLE_BUSY as u8 {
                waiting.push(request);
            } else {
                return Err(invalid("scenario", message).into());
            }
        }
        Ok(waiting)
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
    fn await_planner(
        &mut self,
        client: &r2r::Client<Service>,
        request: &Request,
    ) -> Result<(), Halt> {
        let mut probe = Request { dry_run: true, convoy_start: String::new(), ..request.clone() };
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

fn log_end(status: &MissionStatus, first: &AssistedPlan) {
    let who = if status.convoy == Role::Convoy.name() { "the convoy" } else { &status.convoy };
    if status.state != MissionStatus::ARRIVED as u8 {
        return tracing::warn!("the mission ended early: {} ({who})", status.message);
    }
    let driven = seconds_from(&status.expected_arrival) - seconds_from(&first.header.stamp);
    let goal = first.vehicles.first().and_then(|convoy| convoy.waypoints.last());
    let planned = goal.map_or("it was held".to_owned(), |goal| format!("{:.1} s", goal.arrive));
    tracing::info!("{who} arrived after {driven:.1} s; the first plan said {planned}");
}

//! Carries an operator's command to the planner's services.

use std::time::Duration;

use r2r::assisted_planner::srv::{CancelMission, PlanAssisted, ReportImpediment};
use r2r::{Client, Node, WrappedServiceTypeSupport};
use tokio::time::timeout;

use super::records::{name_of, plan_from};
use crate::console::{Answer, Command, PlanCommand, ReportCommand};
use crate::ros::runtime::{NodeError, Runtime};

const PLAN_CODES: [&str; 13] = [
    "ok",
    "no_graph",
    "unknown_vertex",
    "unreachable",
    "invalid_time",
    "invalid_request",
    "off_graph",
    "wrong_frame",
    "stale_pose",
    "vehicle_busy",
    "limit_exceeded",
    "search_stopped",
    "internal_error",
];
const REPORT_CODES: [&str; 8] = [
    "ok",
    "no_graph",
    "unknown_vertex",
    "no_such_road",
    "invalid_report",
    "hinders_nobody",
    "outdated",
    "limit_exceeded",
];
const CANCEL_CODES: [&str; 2] = ["ok", "unknown_mission"];

/// Its futures come true only while the node spins.
pub(super) struct Services {
    plan: Client<PlanAssisted::Service>,
    report: Client<ReportImpediment::Service>,
    cancel: Client<CancelMission::Service>,
    /// For the planner to be found, and again for its answer.
    patience: Duration,
}

impl Services {
    /// `prefix` is empty, or a namespace with a slash at its end.
    pub(super) fn open(
        runtime: &mut Runtime,
        prefix: &str,
        patience: Duration,
    ) -> Result<Self, NodeError> {
        Ok(Self {
            plan: runtime.client(&format!("{prefix}plan_assisted"))?,
            report: runtime.client(&format!("{prefix}report_impediment"))?,
            cancel: runtime.client(&format!("{prefix}cancel_mission"))?,
            patience,
        })
    }

    pub(super) async fn execute(&self, command: Command) -> Answer {
        let answer = match command {
            Command::Plan(command) => self.plan(command).await,
            Command::Report(command) => self.report(report_request(command)).await,
            Command::Clear { from, to, all } => {
                use ReportImpediment::Request;
                let action = if all { Request::CLEAR_ALL as u8 } else { Request::CLEAR as u8 };
                let (from_id, to_id) = (from.unwrap_or_default(), to.unwrap_or_default());
                self.report(Request { action, from_id, to_id, ..Default::default() }).await
            }
            Command::Cancel { convoy, mission } => {
                let (convoy, mission_id) =
                    (convoy.unwrap_or_default(), mission.unwrap_or_default());
                let response =
                    self.call(&self.cancel, CancelMission::Request { mission_id, convoy }).await;
                response.map(|it| Answer::new(name_of(it.code, &CANCEL_CODES), it.message))
            }
        };
        answer.unwrap_or_else(|cause| Answer::new(Answer::NO_ANSWER, cause))
    }

    async fn plan(&self, command: PlanCommand) -> Result<Answer, String> {
        let request = PlanAssisted::Request {
            convoy: command.convoy.unwrap_or_default(),
            convoy_start: command.from.unwrap_or_default(),
            goal: command.goal,
            service_starts: command.service,
            unassisted: command.unassisted,
            dry_run: command.dry_run,
            service_weight: 1.0,
            ..Default::default()
        };
        let response = self.call(&self.plan, request).await?;
        let answer = Answer::new(name_of(response.code, &PLAN_CODES), response.message);
        Ok(Answer { plan: answer.ok.then(|| plan_from(&response.plan)), ..answer })
    }

    async fn report(&self, request: ReportImpediment::Request) -> Result<Answer, String> {
        let response = self.call(&self.report, request).await?;
        Ok(Answer::new(name_of(response.code, &REPORT_CODES), response.message))
    }

    async fn call<S>(&self, client: &Client<S>, request: S::Request) -> Result<S::Response, String>
    where
        S: WrappedServiceTypeSupport + 'static,
    {
        let failed = |error: r2r::Error| format!("cannot call the planner: {error}");
        let seconds = self.patience.as_secs_f64();
        let found = Node::is_available(client).map_err(failed)?;
        timeout(self.patience, found).await.map_err(|_| not_found(seconds))?.map_err(failed)?;
        let answer = client.request(&request).map_err(failed)?;
        let silent = |_| {
            format!(
                "the planner did not answer within {seconds} s. It may still act on the command"
            )
        };
        timeout(self.patience, answer).await.map_err(silent)?.map_err(failed)
    }
}

pub(super) fn not_found(seconds: f64) -> String {
    format!(
        "no planner was found within {seconds} s. Is it running, in this namespace and ROS_DOMAIN_ID?"
    )
}

fn report_request(command: ReportCommand) -> ReportImpediment::Request {
    ReportImpediment::Request {
        from_id: command.from,
        to_id: command.to,
        convoy_delay: command.convoy_delay,
        service_delay: command.service_delay,
        blocks_convoy: command.blocks_convoy || command.closed,
        blocks_service: command.blocks_service || command.closed,
        kind: command.kind.unwrap_or_default(),
        valid_for: command.valid_for.unwrap_or(0.0),
        ..Default::default()
    }
}

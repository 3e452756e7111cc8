//! The client of Nav2's action `follow_path`.

use std::collections::BTreeMap;

use futures::stream::LocalBoxStream;
use futures::{FutureExt, StreamExt};
use r2r::nav_msgs::msg::Path;
use r2r::nav2_msgs::action::FollowPath::{Action, Goal, Result as Outcome};
use r2r::{ActionClient, ActionClientGoal, GoalStatus};

use super::config::Config;
use crate::control::nav2::{GoalEvent, GoalId, MOST_GOALS, Pilot};
use crate::ros::runtime::{NodeError, Pending, Runtime};

struct Accepted {
    handle: ActionClientGoal<Action>,
    result: Pending<r2r::Result<(GoalStatus, Outcome)>>,
    feedback: LocalBoxStream<'static, ()>,
}

enum Stage {
    Sent(Pending<r2r::Result<Accepted>>),
    Accepted(Accepted),
}

pub(super) struct FollowPath {
    client: ActionClient<Action>,
    /// A goal that is sent before DDS has found the server is lost.
    found: Pending<r2r::Result<()>>,
    template: Goal,
    goals: BTreeMap<GoalId, Stage>,
}

impl FollowPath {
    pub(super) fn open(runtime: &mut Runtime, config: &Config) -> Result<Self, NodeError> {
        let name = config.in_nav2("follow_path");
        let client = runtime.node.create_action_client(&name);
        let client = client.map_err(|source| NodeError::Endpoint { name, source })?;
        let template = Goal {
            controller_id: config.controller_id.clone(),
            goal_checker_id: config.goal_checker_id.clone(),
            ..Goal::default()
        };
        let found = Pending::new(r2r::Node::is_available(&client)?);
        Ok(Self { client, found, template, goals: BTreeMap::new() })
    }

    /// A goal that cannot be sent is one that Nav2 does not answer.
    pub(super) fn send(&mut self, id: GoalId, path: Path) {
        let answer = match self.client.send_goal_request(Goal { path, ..self.template.clone() }) {
            Ok(answer) => answer,
            Err(error) => return tracing::error!("cannot send Nav2 a goal: {error}"),
        };
        let accepted = async {
            let (handle, result, feedback) = answer.await?;
            Ok(Accepted {
                handle,
                result: Pending::new(result),
                feedback: feedback.map(drop).boxed_local(),
            })
        };
        if self.goals.len() > MOST_GOALS {
            self.goals.pop_first();
        }
        self.goals.insert(id, Stage::Sent(Pending::new(accepted)));
    }

    /// The goal's result tells whether it worked.
    pub(super) fn cancel(&self, id: GoalId) {
        if let Some(Stage::Accepted(goal)) = self.goals.get(&id)
            && let Err(error) = goal.handle.cancel()
        {
            tracing::error!("cannot cancel Nav2's goal: {error}");
        }
    }

    pub(super) fn listen(&mut self, pilot: &mut Pilot, now: f64) {
        if self.found.take().is_some() {
            tracing::info!("found Nav2");
            pilot.has_found_nav2 = true;
        }
        self.goals.retain(|&id, stage| {
            let Some(event) = stage.advance() else { return true };
            if event != GoalEvent::Feedback {
                tracing::debug!("goal {id}: {event:?}");
            }
            pilot.take_goal_event(id, event, now);
            matches!(event, GoalEvent::Accepted | GoalEvent::Feedback)
        });
    }
}

impl Stage {
    fn advance(&mut self) -> Option<GoalEvent> {
        match self {
            Self::Sent(answer) => Some(answer.take()?.map_or(GoalEvent::Rejected, |goal| {
                *self = Self::Accepted(goal);
                GoalEvent::Accepted
            })),
            Self::Accepted(goal) => {
                let feedback = std::iter::from_fn(|| goal.feedback.next().now_or_never().flatten());
                let feedback = feedback.last().map(|()| GoalEvent::Feedback);
                goal.result.take().map(event_from).or(feedback)
            }
        }
    }
}

fn event_from(result: r2r::Result<(GoalStatus, Outcome)>) -> GoalEvent {
    match result {
        Ok((GoalStatus::Succeeded, _)) => GoalEvent::Succeeded,
        // Read by name, since Humble's result has no such field.
        Ok((GoalStatus::Aborted, outcome)) => GoalEvent::Aborted(
            serde_json::to_value(outcome)
                .ok()
                .and_then(|it| it["error_code"].as_u64()?.try_into().ok()),
        ),
        _ => GoalEvent::Cancelled,
    }
}

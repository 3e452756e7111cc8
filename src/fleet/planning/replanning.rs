//! When a mission's next search runs, and what its result leads to.

use super::queue::Queue;
use super::replan::Replan;
use super::review::{Verdict, review};
use super::roster::{Occasion, Roster, present};
use super::search::{Outcome, Proposal, SearchJob};
use super::watch::{complaint, watch};
use crate::fleet::dispatch::Dispatch;
use crate::fleet::missions::Mission;
use crate::fleet::request::{Cause, Refusal};
use crate::fleet::view::View;

/// Looks for reasons to replan, and starts the search once it is due.
pub(super) fn advance(
    convoy: &str,
    replan: &mut Replan,
    queue: &mut Queue,
    dispatch: &mut Dispatch,
) {
    if !dispatch.missions.of(convoy).is_some_and(|it| can_replan(it, dispatch.view())) {
        return;
    }
    watch(convoy, replan, queue, dispatch);
    // With no clock, the delay would never pass.
    let delay = if dispatch.has_clock { dispatch.settings.replan_delay } else { 0.0 };
    if replan.due_at(delay).is_some_and(|due| due <= dispatch.now) {
        launch(convoy, replan, queue, dispatch);
    }
}

/// After a restart, a plan from where the vehicles used to be would send them back there.
fn can_replan(mission: &Mission, view: View) -> bool {
    let mut crew = mission.crew.iter().filter_map(|name| view.vehicles.get(name));
    !mission.suspended
        && view.roads.map().is_some()
        && !crew.any(|vehicle| vehicle.is_awaited(view.settings, view.now))
}

fn launch(convoy: &str, replan: &mut Replan, queue: &mut Queue, dispatch: &mut Dispatch) {
    let (ticket, view) = (dispatch.outbox.next_serial(), dispatch.view());
    let Some(Mission { task, .. }) = view.missions.of(convoy) else { return };
    replan.note_search(queue.changes, present(task, view), view.now);
    let roster = Roster { view, task, occasion: Occasion::Replan(replan) };
    match roster.snapshot(ticket, queue.changes) {
        Ok(job) => {
            replan.running = Some((ticket, job.cancel_handle()));
            queue.jobs.push(job);
        }
        Err(refusal) => hold(convoy, replan, &refusal, dispatch),
    }
}

/// Acts on a search's result, unless the search is no longer wanted.
pub(super) fn finish(
    job: &SearchJob,
    outcome: Outcome,
    replan: &mut Replan,
    queue: &Queue,
    dispatch: &mut Dispatch,
) {
    if replan.running.take_if(|(ticket, _)| *ticket == job.ticket).is_none() {
        return;
    }
    let (convoy, view) = (job.convoy(), dispatch.view());
    let Some(mission) = view.missions.of(convoy).filter(|it| !it.suspended) else { return };
    let retries = std::mem::take(&mut replan.retries);
    match outcome {
        // A vehicle that does not move is still a better hope than none.
        Err(_) if !replan.given_up_on.is_empty() => {
            replan.given_up_on.clear();
            replan.want_at_once();
        }
        Err(refusal) => hold(convoy, replan, &refusal, dispatch),
        Ok(mut proposal) => match review(&mut proposal, job, retries, queue.changes, view) {
            Verdict::SearchAgain => {
                replan.retries = retries + 1;
                replan.want_at_once();
            }
            Verdict::Issue if replan.must_issue || is_news(mission, &proposal, view) => {
                let verb = if mission.is_holding() { "resumed" } else { "replanned" };
                let mut message = format!("{verb}, as {}", replan.reason);
                if !view.vehicles.is_tracked(convoy) {
                    message.push_str(
                        ". The convoy sends no position, so it is taken to be at its start",
                    );
                }
                (replan.must_issue, replan.timed_out) = (false, false);
                dispatch.revise(convoy, proposal.drafts, proposal.costs, message);
            }
            Verdict::Issue => dispatch.release_finished(convoy),
        },
    }
}

/// Whether the vehicles need to hear of it.
fn is_news(mission: &Mission, proposal: &Proposal, view: View) -> bool {
    let takes_part = |name: &String| proposal.drafts.iter().any(|draft| draft.name == *name);
    let planned = mission.at_work(view.vehicles).next().and_then(|(.., it)| it.orders.stops.last());
    let gain = planned.map_or(0.0, |goal| goal.arrive - view.now - proposal.arrival());
    !proposal.is_as_before
        || gain > view.settings.min_gain
        || mission.at_work(view.vehicles).any(|(name, ..)| !takes_part(name))
        || complaint(mission, view).is_some()
}

fn hold(convoy: &str, replan: &mut Replan, refusal: &Refusal, dispatch: &mut Dispatch) {
    replan.timed_out = refusal.cause == Cause::SearchStopped;
    dispatch.hold(convoy, &refusal.message);
}

//! One search: a snapshot of the fleet in, proposed orders out. It may run on any thread.

mod blame;
mod job;
mod keep;
mod layout;
mod stops;

use std::time::Duration;

use crate::fleet::dispatch::DraftOrders;
use crate::fleet::missions::Costs;
use crate::fleet::request::Refusal;
use crate::model::{Role, Route, Status, Time};
use crate::solver::{Cancel, Options, SolveError, solve};
pub(crate) use job::SearchJob;
pub(super) use job::{LeftOut, Participant};
use layout::Layout;

#[derive(Clone, Debug)]
pub(crate) struct Proposal {
    pub(super) drafts: Vec<DraftOrders>,
    pub(super) costs: Costs,
    /// The vehicles' present orders say the same, but for when.
    pub(super) is_as_before: bool,
    /// More time would not change the result.
    pub is_final: bool,
}

pub(crate) type Outcome = Result<Proposal, Refusal>;

impl SearchJob {
    pub(super) fn convoy(&self) -> &str {
        &self.participants[0].name
    }

    pub(crate) fn time_limit(&self) -> Duration {
        self.options.time_limit
    }

    pub(crate) fn cancel_handle(&self) -> Cancel {
        self.options.cancel.clone()
    }

    /// Solves within `time_limit`. The present routes stay, unless the gain is real.
    pub(crate) fn run(&self, time_limit: Duration) -> Outcome {
        let layout = Layout::new(self)?;
        let solved = solve(&layout.problem, &Options { time_limit, ..self.options.clone() });
        let kept = keep::retime(&layout, &self.participants);
        let best = match (solved, &kept) {
            (Ok(best), _) => Some(best),
            (Err(SolveError::Stopped), Some(_)) => None,
            (Err(error), _) => return Err(blame::refusal(error, self, &layout)),
        };
        let gains = |cost: Time| {
            best.as_ref().is_some_and(|best| (cost - best.cost).seconds() > self.min_gain)
        };
        let (routes, cost) = match (&kept, &best) {
            (Some((routes, cost)), _) if !gains(*cost) => (routes, *cost),
            (_, Some(best)) => (&best.routes, best.cost),
            (_, None) => return Err(SolveError::Stopped.into()),
        };
        let proven = best.as_ref().filter(|best| best.status == Status::Optimal);
        let costs = Costs {
            optimal: proven.is_some_and(|best| !best.cost.beats(cost)),
            cost: cost.seconds() + layout.committed_cost,
            lower_bound: best.as_ref().map_or(0.0, |best| best.lower_bound.seconds())
                + layout.committed_cost,
            unassisted_cost: best.as_ref().and_then(|best| best.unassisted_cost).map(Time::seconds),
            solve_seconds: best.as_ref().map_or(time_limit, |best| best.solve_time).as_secs_f64(),
        };
        let drafts = self.drafts(&layout, routes);
        let is_as_before = drafts.iter().zip(&self.participants).all(|(draft, participant)| {
            stops::say_the_same(&draft.stops, participant.remaining.as_deref())
        });
        Ok(Proposal { drafts, costs, is_as_before, is_final: proven.is_some() })
    }

    fn is_open(&self, a: &str, b: &str) -> bool {
        let graph = &self.map.graph;
        graph.lookup(a).zip(graph.lookup(b)).is_some_and(|(a, b)| graph.has_road(a, b))
            && self.impediments.between(a, b).is_none()
    }

    fn drafts(&self, layout: &Layout, routes: &[Route]) -> Vec<DraftOrders> {
        let draft = |(index, participant): (usize, &Participant)| {
            let mut stops = stops::of_route(layout, index, &routes[index]);
            if participant.role == Role::Service && stops.len() < 2 {
                stops.clear();
            }
            let next = stops.get(1).and_then(|stop| stop.vertex.as_ref());
            let (behind, ahead) = participant.place.ends();
            // One that backs away from an obstacle must remember on which side that lies.
            let turns = next.is_some_and(|next| next == behind) && self.is_open(behind, ahead);
            let start = participant.place.clone();
            let start = if turns { start.turned() } else { start };
            let Participant { role, speed, .. } = *participant;
            DraftOrders { name: participant.name.clone(), role, speed, start, stops }
        };
        self.participants.iter().enumerate().map(draft).collect()
    }
}

impl Proposal {
    /// The convoy's, in seconds from now.
    pub(super) fn arrival(&self) -> f64 {
        self.drafts[0].stops.last().map_or(0.0, |goal| goal.arrive)
    }
}

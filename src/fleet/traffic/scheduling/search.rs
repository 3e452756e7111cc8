//! One search for the whole site: a snapshot in, routes out. It may run on any thread.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::fleet::request::{Cause, Refusal, Ticket};
use crate::fleet::roads::InForce;
use crate::fleet::traffic::floor::{Repair, Step};
use crate::model::orders::NamedImpediment;
use crate::model::{Problem, Role, Route, Time, Traffic, Vehicle, VertexId};
use crate::solver::traffic::{Aim, Aisles, Duty, Effort, Stuck, replan};
use crate::solver::{Options, SolveError, solve};

/// For the searches without traffic that only explain a result.
const ASIDE: Duration = Duration::from_millis(100);

/// A vehicle as a search sees it.
#[derive(Debug)]
pub(crate) struct Entry {
    pub number: usize,
    pub epoch: u64,
    /// The number of the step at which its stretch ends.
    pub base: usize,
    pub vehicle: Vehicle,
    pub goal: VertexId,
    /// The request that the goal comes from.
    pub request: Option<Ticket>,
}

#[derive(Debug)]
pub(crate) struct TrafficJob {
    pub(super) ticket: Ticket,
    pub(super) aisles: Arc<Aisles>,
    pub(super) traffic: Traffic,
    /// The convoys first.
    pub(super) entries: Vec<Entry>,
    /// One for each entry.
    pub(super) duties: Vec<Duty>,
    pub(super) impediments: InForce,
    /// Repairs that are released or done, and in how many seconds each ends.
    pub(super) under_way: Vec<(NamedImpediment, f64)>,
    pub(super) service_weight: f64,
    pub(super) effort: Effort,
    pub(super) options: Options,
}

/// What keeps a convoy from its goal.
#[derive(Clone, Debug)]
pub(crate) struct Obstacle {
    /// The vehicle that stands in the way, by its number, and where.
    pub vehicle: Option<(usize, VertexId)>,
    pub road: Option<NamedImpediment>,
    /// It could not get there on an empty site either, whoever helped.
    pub proof: Option<Refusal>,
}

/// The result for one entry.
#[derive(Debug)]
pub(crate) struct ProposedRoute {
    /// From the end of its stretch on.
    pub steps: Vec<Step>,
    pub obstacle: Option<Obstacle>,
    /// It does not go the way that it was going.
    pub is_new: bool,
    /// Seconds: no plan brings it to its goal sooner.
    pub soonest: f64,
    /// Seconds with no help and no traffic, for a convoy with a new route that can get through so.
    pub unassisted: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct Schedule {
    pub(super) proposals: Vec<ProposedRoute>,
    pub(super) seconds: f64,
}

pub(crate) type TrafficOutcome = Result<Schedule, Refusal>;

impl TrafficJob {
    pub(crate) fn time_limit(&self) -> Duration {
        self.options.time_limit
    }

    pub(crate) fn run(&self, time_limit: Duration) -> TrafficOutcome {
        let started = Instant::now();
        let (mut problem, reported) = self.problem(self.entries.iter())?;
        problem.set_traffic(self.traffic);
        let options = Options { time_limit, ..self.options.clone() };
        let found = replan(&self.aisles, &problem, &self.duties, &options, self.effort)?;
        let proposal = |(index, route): (usize, &Route)| {
            let (entry, duty) = (&self.entries[index], &self.duties[index]);
            let edges =
                |route: &Route| route.waypoints.iter().map(|it| it.edge).collect::<Vec<_>>();
            let is_new = duty.route.as_ref().is_none_or(|old| edges(old) != edges(route));
            let stuck = found.stuck.iter().find(|it| it.vehicle == index);
            let is_news =
                duty.aim == Aim::Arrive && stuck.is_none() && (is_new || entry.request.is_some());
            ProposedRoute {
                steps: self.steps(&entry.vehicle, route, &problem, &reported),
                obstacle: stuck.map(|stuck| self.obstacle(entry, stuck, &reported)),
                is_new,
                soonest: found.floors[index].seconds(),
                unassisted: is_news.then(|| self.alone(entry, false).ok()).flatten(),
            }
        };
        let proposals = found.routes.iter().enumerate().map(proposal).collect();
        Ok(Schedule { proposals, seconds: started.elapsed().as_secs_f64() })
    }

    /// Also returns the report behind each of its impediments.
    fn problem<'a>(
        &'a self,
        mut entries: impl Iterator<Item = &'a Entry>,
    ) -> Result<(Problem, Vec<&'a NamedImpediment>), Refusal> {
        let graph = self.aisles.graph();
        let first = entries.next().ok_or(SolveError::Stopped)?;
        let mut problem = Problem::new(Arc::clone(graph), first.vehicle.clone(), first.goal)?;
        for Entry { vehicle, goal, .. } in entries {
            match vehicle.role() {
                Role::Convoy => problem.add_convoy(vehicle.clone(), *goal)?,
                Role::Service => problem.add_service_vehicle(vehicle.clone())?,
            }
        }
        problem.set_service_weight(self.service_weight)?;
        let mut reported = Vec::new();
        for named in self.impediments.iter() {
            let Some((from, to)) = graph.lookup(&named.from).zip(graph.lookup(&named.to)) else {
                continue;
            };
            let mut impediment = self.impediments.for_planning(named, from, to);
            let is_it =
                |(it, _): &&(NamedImpediment, f64)| it.same_road(named) && it.same_terms(named);
            impediment.repair_ends = self.under_way.iter().find(is_it).map(|&(_, ends)| ends);
            problem.add_impediment(impediment)?;
            reported.push(named);
        }
        Ok((problem, reported))
    }

    fn steps(
        &self,
        vehicle: &Vehicle,
        route: &Route,
        problem: &Problem,
        reported: &[&NamedImpediment],
    ) -> Vec<Step> {
        let legs = route.legs().filter_map(|(from, to)| {
            let repair = problem
                .impediment_index(from.vertex, to.vertex)
                .filter(|_| to.repairs)
                .and_then(|index| {
                    let time = problem.impediments()[index].delay_for(vehicle)?;
                    Some(Box::new(Repair { impediment: reported[index].clone(), time }))
                });
            let travel =
                self.aisles.graph().travel_time(to.edge?, vehicle.role(), vehicle.speed)?;
            Some(Step {
                repair,
                sets_off: from.depart,
                ..Step::leg(to.edge?, to.vertex, travel.max(Time::TICK))
            })
        });
        std::iter::once(Step::start(vehicle.start)).chain(legs).collect()
    }

    fn obstacle(&self, entry: &Entry, stuck: &Stuck, reported: &[&NamedImpediment]) -> Obstacle {
        let proof = stuck.is_cut_off.then(|| self.alone(entry, true).err()).flatten();
        Obstacle {
            vehicle: stuck.blocker.map(|(index, vertex)| (self.entries[index].number, vertex)),
            road: stuck.impediment.map(|index| reported[index].clone()),
            proof: proof.filter(|it| it.cause == Cause::Unreachable),
        }
    }

    /// The convoy's arrival where nobody is in its way, with every service vehicle or with none.
    fn alone(&self, convoy: &Entry, is_helped: bool) -> Result<f64, Refusal> {
        let helpers = self
            .entries
            .iter()
            .filter(|it| is_helped && it.vehicle.role() != convoy.vehicle.role());
        let (problem, _) = self.problem(std::iter::once(convoy).chain(helpers))?;
        let time_limit = if is_helped { ASIDE } else { self.options.time_limit.max(ASIDE) };
        Ok(solve(&problem, &Options { time_limit, ..self.options.clone() })?.routes[0]
            .arrival()
            .seconds())
    }
}

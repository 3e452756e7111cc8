//! Plans for vehicles that are already driving: keeps the routes that hold, and fits the rest in.

use super::aisles::Aisles;
use super::bounds::{arrival_alone, soonest_repairs};
use super::draft::{Draft, Part};
use super::duty::{Aim, Duty, assign, present_route};
use super::heuristic::{Manner, Terms, Worker};
use super::limits::Limits;
use super::scene::{End, Mover, Scene};
use super::scout::Scout;
use crate::model::{Problem, Route, Time, VertexId};
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::{Options, SolveError};

/// How hard to try.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// For better routes, once every vehicle has one; some 3,000 take a millisecond.
    pub steps: u64,
    /// Seconds of cost that a change to a present route must save.
    pub min_gain: f64,
    /// The same seed gives the same routes, unless the time limit comes first.
    pub seed: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Replanned {
    /// One for each vehicle, no two in each other's way.
    pub routes: Vec<Route>,
    /// The convoys that are to arrive and do not. They stand, or only make way.
    pub stuck: Vec<Stuck>,
    /// By vehicle: no plan brings it to its goal sooner; zero for one that does not arrive.
    pub floors: Vec<Time>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stuck {
    pub vehicle: usize,
    /// Proven: it has no way even on an empty site, with the help of all that may move.
    pub is_cut_off: bool,
    /// The first vehicle that is parked in its way or its helper's, and the vertex that this shuts off.
    pub blocker: Option<(usize, VertexId)>,
    /// The first road on its way that another must repair, as a place in [`Problem::impediments`].
    pub impediment: Option<usize>,
}

/// `duties` has one for each vehicle of the problem, whose graph must be that of `aisles`.
/// Fails only when a limit comes before the search has begun.
pub(crate) fn replan(
    aisles: &Aisles,
    problem: &Problem,
    duties: &[Duty],
    options: &Options,
    effort: Effort,
) -> Result<Replanned, SolveError> {
    let limits = Limits::start(options);
    limits.bound_cache(aisles, problem);
    search(aisles, problem, duties, &limits, effort).map_err(|Stopped| SolveError::Stopped)
}

fn search(
    aisles: &Aisles,
    problem: &Problem,
    duties: &[Duty],
    limits: &Limits,
    effort: Effort,
) -> Result<Replanned, Stopped> {
    let budget = limits.budget();
    let mut scene = Scene::new(aisles, problem, &budget)?;
    assign(&mut scene, duties);
    scene.wall_off();
    scene.soonest = soonest_repairs(&scene, &budget)?;
    let present: Vec<_> =
        (0..duties.len()).map(|it| present_route(&scene, it, &duties[it])).collect();
    set_aside_hopeless(&mut scene, &present, &budget)?;

    let mut worker =
        Worker::new(Draft::new(&scene), &scene, budget, limits.label_bytes(), effort.seed);
    let (open, is_committed) = keep_what_holds(&mut worker, present);
    let min_gain = Time::from_seconds(effort.min_gain);
    let terms = Terms { is_committed: &is_committed, min_gain };
    let parts = plan(&mut worker, open, effort.steps, terms);

    let arrives = |vehicle: usize| parts[vehicle].is_done && scene.movers[vehicle].goal().is_some();
    let is_stuck = |&vehicle: &usize| duties[vehicle].aim == Aim::Arrive && !arrives(vehicle);
    let stuck: Vec<usize> = (0..duties.len()).filter(is_stuck).collect();
    let routes: Vec<Route> = parts.iter().map(|part| Route::clone(&part.route)).collect();
    Ok(Replanned {
        stuck: explain((aisles, problem), duties, &routes, &stuck),
        floors: (0..duties.len())
            .map(|it| if arrives(it) { scene.movers[it].floor } else { Time::ZERO })
            .collect(),
        routes,
    })
}

/// Sets the floors. A vehicle whose end is out of reach, or is another's, is left to make way.
fn set_aside_hopeless(
    scene: &mut Scene,
    present: &[Option<Route>],
    budget: &Budget,
) -> Result<(), Stopped> {
    let mut scout = Scout::new(scene.aisles);
    let mut bound_for = Vec::new();
    for (vehicle, route) in present.iter().enumerate() {
        let mover = &scene.movers[vehicle];
        let End::At(end) = mover.end else { continue };
        let is_on_its_way =
            route.as_ref().and_then(|it| it.waypoints.last()).is_some_and(|it| it.vertex.0 == end);
        let floor = if is_on_its_way {
            mover.ready + scene.distances(mover, end, budget)?.from(mover.start)
        } else {
            arrival_alone(scene, (mover, end), &scene.soonest, &mut scout, budget)?
        };
        bound_for.push((mover.serves(), !is_on_its_way, floor, vehicle, end));
    }
    bound_for.sort_unstable();
    let mut is_taken = vec![false; scene.aisles.resource_count()];
    for (.., floor, vehicle, end) in bound_for {
        let (mover, resources): (&mut Mover, _) =
            (&mut scene.movers[vehicle], scene.aisles.at(end));
        if floor.is_finite() && !resources.iter().any(|&it| is_taken[it as usize]) {
            for &it in resources {
                is_taken[it as usize] = true;
            }
            mover.floor = floor;
        } else {
            mover.end = End::Parked;
        }
    }
    Ok(())
}

/// Returns the vehicles that need a route, and by vehicle whether it drives on as it was.
fn keep_what_holds(worker: &mut Worker, present: Vec<Option<Route>>) -> (Vec<usize>, Vec<bool>) {
    let (scene, mut open) = (worker.scene, Vec::new());
    (0..present.len()).for_each(|vehicle| worker.withdraw(vehicle, &mut open));
    for (vehicle, route) in present.into_iter().enumerate() {
        let Some(route) = route.filter(|it| worker.draft.in_way(vehicle, it).next().is_none())
        else {
            continue;
        };
        let last = route.waypoints.len() - 1;
        if scene.is_end(&scene.movers[vehicle], route.waypoints[last].vertex.0, last > 0) {
            worker.draft.place(vehicle, route);
            open.retain(|&other| other != vehicle);
        }
    }
    worker.withdraw_let_down(&mut open);
    let drives_on = |part: &Part| part.open_until.is_none() && part.route.waypoints.len() > 1;
    (open, worker.draft.parts().iter().map(drives_on).collect())
}

/// Whatever limit comes, every vehicle has a sound route afterwards.
fn plan(worker: &mut Worker, open: Vec<usize>, steps: u64, terms: Terms) -> Vec<Part> {
    worker.draft.commit();
    if worker.complete(open.clone(), Manner::Bold).is_err() {
        worker.draft.roll_back(0);
        worker.stand(open);
    }
    worker.budget.has_plan.set(true);
    worker.draft.tighten();
    let before = worker.draft.parts().to_vec();
    let _: Result<(), Stopped> = worker.polish(steps, terms);
    if worker.draft.tighten() { worker.draft.parts().to_vec() } else { before }
}

/// Looks at the site without its walls, where a vehicle that is never moved is one like any other.
/// It visits each vertex a few times at most, so it needs no time limit.
fn explain(
    site: (&Aisles, &Problem),
    duties: &[Duty],
    routes: &[Route],
    stuck: &[usize],
) -> Vec<Stuck> {
    let unknown =
        |&vehicle: &usize| Stuck { vehicle, is_cut_off: false, blocker: None, impediment: None };
    let with_causes = || {
        let budget =
            Budget::start(&Options { time_limit: std::time::Duration::MAX, ..Options::default() });
        let mut scene = Scene::new(site.0, site.1, &budget)?;
        assign(&mut scene, duties);
        scene.soonest = soonest_repairs(&scene, &budget)?;
        let mut draft = Draft::new(&scene);
        draft.become_like(&draft.parts_for(routes.to_vec()));
        let (mut worker, mut scout) =
            (Worker::new(draft, &scene, budget, 0, 0), Scout::new(site.0));
        let cause = |&vehicle: &usize| {
            let (mover, goal) = (&scene.movers[vehicle], site.1.goals()[vehicle].0);
            let alone =
                arrival_alone(&scene, (mover, goal), &scene.soonest, &mut scout, &worker.budget)?;
            let hindrance = worker.hindrance(vehicle)?;
            let blocker = hindrance.parked.map(|(other, vertex)| (other, VertexId(vertex)));
            Ok(Stuck {
                vehicle,
                is_cut_off: !alone.is_finite(),
                blocker,
                impediment: hindrance.road,
            })
        };
        stuck.iter().map(cause).collect::<Result<Vec<_>, Stopped>>()
    };
    if stuck.is_empty() {
        return Vec::new();
    }
    with_causes().unwrap_or_else(|Stopped| stuck.iter().map(unknown).collect())
}

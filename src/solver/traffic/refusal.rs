//! Says why there is no plan.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::aisles::Aisles;
use super::heuristic::Hindrance;
use super::scene::Scene;
use crate::model::{Problem, VertexId};
use crate::solver::{Options, SolveError, one_convoy};

/// Refuses two starts, or two goals, that cannot be occupied at once.
pub(super) fn check_ends(aisles: &Aisles, problem: &Problem) -> Result<(), SolveError> {
    let starts: Vec<VertexId> = problem.vehicles().iter().map(|vehicle| vehicle.start).collect();
    for (ends, vertices) in [("starts", &starts[..]), ("goals", problem.goals())] {
        let mut holders = FxHashMap::default();
        for (second, &vertex) in vertices.iter().enumerate() {
            let mut taken =
                aisles.of_vertex(vertex).iter().filter_map(|it| holders.insert(it, second));
            let Some(first) = taken.next() else { continue };
            let [a, b] = [first, second].map(|it| problem.graph().vertex(vertices[it]));
            let fault = match &a.zone {
                _ if vertices[first] == vertex => "the same vertex".to_owned(),
                Some(zone) if a.zone == b.zone => format!("both in the zone {zone:?}"),
                _ => format!(
                    "{:.2} m apart, which is less than the clearance",
                    (a.position() - b.position()).norm()
                ),
            };
            let vehicles = [first, second].map(|it| problem.vehicles()[it].name.clone());
            return Err(SolveError::TooClose {
                ends,
                vehicles: Box::new(vehicles),
                vertices: Box::new([a.id.clone(), b.id.clone()]),
                fault,
            });
        }
    }
    Ok(())
}

/// For a convoy that cannot reach its goal even on an empty site, with every repair that can be made.
pub(super) fn cut_off(scene: &Scene, vehicle: usize, options: &Options) -> SolveError {
    let problem = scene.problem;
    let alone = || {
        let mut alone = Problem::new(
            Arc::clone(problem.graph()),
            problem.vehicles()[vehicle].clone(),
            problem.goals()[vehicle],
        )?;
        let closed =
            problem.impediments().iter().zip(&scene.soonest).filter(|(_, at)| !at.is_finite());
        closed
            .into_iter()
            .try_for_each(|(impediment, _)| alone.add_impediment(impediment.clone()))
            .map(|()| alone)
    };
    let mut error = alone()
        .ok()
        .and_then(|it| one_convoy::solve(&it, options).err())
        .unwrap_or(SolveError::Stopped);
    if let SolveError::Unreachable { convoy, .. } = &mut error {
        *convoy =
            (problem.convoys().len() > 1).then(|| problem.vehicles()[vehicle].name.as_str().into());
    }
    error
}

/// Refuses a convoy that needs help with every road at its start. A helper would need the start too.
pub(super) fn check_first_legs(scene: &Scene) -> Result<(), SolveError> {
    for (convoy, mover) in scene.movers.iter().enumerate().filter(|_| scene.aisles.is_single_file())
    {
        let must_leave = mover.goal().is_some_and(|goal| goal != mover.start);
        if must_leave && scene.first_legs(mover, &scene.underway).next().is_none() {
            let roads =
                scene.aisles.out_of(mover.start).iter().filter_map(|link| scene.road_of(link.edge));
            let helper =
                scene.movers.iter().position(|it| roads.clone().any(|road| it.can_repair(road)));
            let vehicles: Vec<usize> = std::iter::once(convoy).chain(helper).collect();
            let hindrance =
                Hindrance { parked: Some((convoy, mover.start)), ..Hindrance::default() };
            return Err(blocked(scene, &hindrance, Some(&vehicles)));
        }
    }
    Ok(())
}

/// `proven` are vehicles that block each other for good; without them, a plan may exist.
pub(super) fn blocked(
    scene: &Scene,
    hindrance: &Hindrance,
    proven: Option<&[usize]>,
) -> SolveError {
    let (problem, graph) = (scene.problem, scene.aisles.graph());
    let vehicles = proven.unwrap_or(&hindrance.vehicles);
    let on_road = hindrance.road.map(|road| problem.impediments()[road].from);
    let place = hindrance.parked.map(|(_, vertex)| VertexId(vertex)).or(on_road);
    let place = graph.vertex(place.unwrap_or(problem.vehicles()[vehicles[0]].start)).id.clone();
    let vehicles = vehicles.iter().map(|&it| problem.vehicles()[it].name.clone()).collect();
    match proven {
        Some(_) => SolveError::Deadlock { vehicles, place },
        None => SolveError::NotFound { vehicles, place },
    }
}

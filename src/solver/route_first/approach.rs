//! The repairs that several vehicles must make on their ways to the route.

use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::instance::{CONVOY, Instance};
use crate::solver::shared::paths::least_costs;

/// By road: the service vehicle that starts nearest, given each one's unimpeded times.
pub(super) fn nearest_movers(instance: &Instance, from_starts: &[Vec<Time>]) -> Vec<usize> {
    let nearest = |ends: [usize; 2]| {
        let distance =
            |&mover: &usize| ends.map(|end| from_starts[mover - 1][end]).into_iter().min();
        instance.crew().min_by_key(distance).unwrap_or(CONVOY)
    };
    instance
        .problem
        .impediments()
        .iter()
        .map(|it| nearest([it.from.index(), it.to.index()]))
        .collect()
}

/// By vertex: a mover's driving from its start, plus the repair of each road that it `pays` for,
/// whichever service vehicle makes that.
pub(super) fn with_repairs(
    instance: &Instance,
    mover: usize,
    pays: impl Fn(usize) -> bool,
) -> Result<Vec<Time>, Stopped> {
    let me = &instance.movers[mover];
    least_costs(instance, &me.network.out, me.start, |_, arc| {
        let paid = arc.impeded().filter(|&road| !instance.underway[road].is_finite() && pays(road));
        arc.travel + paid.map_or(Time::ZERO, |road| instance.least_service_delay(road))
    })
}

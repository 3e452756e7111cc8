//! Looks for a few vehicles that block each other for good, or else for any plan at all.

use super::scope::Scope;
use super::untimed::{MAX_VEHICLES, Untimed, Verdict};
use crate::model::Route;
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::traffic::scene::Scene;
use crate::solver::traffic::timing::time;

pub(crate) enum Finding {
    /// Even alone on the site, these cannot all reach their ends.
    Deadlock(Vec<usize>),
    Plan(Vec<Route>),
}

/// Groups of vehicles that are still to be decided, and those that were.
#[derive(Default)]
pub(crate) struct Knots {
    seen: Vec<Vec<usize>>,
    open: Vec<Vec<usize>>,
    current: Option<Untimed>,
}

impl Knots {
    /// Notes a vehicle that did not arrive, followed by those in its way.
    pub fn suspect(&mut self, scene: &Scene, vehicles: &[usize]) {
        let pairs = vehicles.iter().skip(1).map(|&other| vec![vehicles[0], other]);
        let more = (3..=vehicles.len().min(4)).map(|count| vehicles[..count].to_vec());
        let all = (scene.movers.len() <= MAX_VEHICLES).then(|| (0..scene.movers.len()).collect());
        for mut group in pairs.chain(more).chain(all) {
            group.sort_unstable();
            if !self.seen.contains(&group) {
                self.seen.push(group.clone());
                self.open.push(group);
            }
        }
        self.open.sort_by_key(|group| std::cmp::Reverse(group.len()));
        // A smaller group is decided sooner, and names the cause better.
        let smallest = self.open.last().map_or(usize::MAX, Vec::len);
        if let Some(larger) = self.current.take_if(|it| it.scope.vehicles.len() > smallest) {
            self.open.insert(0, larger.scope.vehicles);
        }
    }

    pub fn has_work(&self) -> bool {
        self.current.is_some() || !self.open.is_empty()
    }

    /// Works until the budget has counted so many steps. A group that runs out of memory is dropped.
    pub fn advance(
        &mut self,
        scene: &Scene,
        budget: &Budget,
        until: u64,
    ) -> Result<Option<Finding>, Stopped> {
        while budget.work() < until {
            let mut search = match self.current.take().ok_or_else(|| self.open.pop()) {
                Ok(search) => search,
                Err(Some(group)) => Untimed::new(scene, Scope::new(scene, group), budget)?,
                Err(None) => break,
            };
            match search.advance(scene, budget, until) {
                Ok(None) => self.current = Some(search),
                Ok(Some(Verdict::Impossible)) => {
                    return Ok(Some(Finding::Deadlock(search.scope.vehicles)));
                }
                Ok(Some(Verdict::Possible(moves)))
                    if search.scope.vehicles.len() == scene.movers.len() =>
                {
                    return Ok(time(scene, &moves).map(Finding::Plan));
                }
                Ok(Some(Verdict::Possible(_))) => {}
                Err(Stopped) => budget.check()?,
            }
        }
        Ok(None)
    }
}

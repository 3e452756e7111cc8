//! The search for a scope's optimum, which can be put down and taken up again.

use super::choices::Choices;
use super::joint::{Best, Joint};
use super::scope::{Scope, Setting};
use crate::model::Time;
use crate::solver::shared::budget::{Budget, Stopped};
use crate::solver::traffic::scene::{Mover, Scene};

/// Up to so many sets of vertices and repairs, one joint search is faster than one for each choice of roads.
const FEW_STATES: f64 = 4e6;

pub(super) struct Optimum {
    pub scope: Scope,
    pub best: Best,
    /// No plan of the scope costs less.
    pub bound: Time,
    choices: Option<Choices>,
    /// With the bound of its choice of roads.
    joint: Option<(Joint, Time)>,
}

impl Optimum {
    pub fn new(
        scene: &Scene,
        scope: Scope,
        cost_to_beat: Time,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let is_open = |&road: &usize| scope.needs_repair(road) && scene.soonest[road].is_finite();
        let roads = (0..scene.road_count()).filter(is_open).count();
        let positions = (scene.aisles.vertex_count() as f64).powf(scope.vehicles.len() as f64);
        let by_choice = roads > 0 && positions * (roads as f64).exp2() > FEW_STATES;
        Self::start(scene, scope, by_choice, cost_to_beat, budget)
    }

    fn start(
        scene: &Scene,
        scope: Scope,
        by_choice: bool,
        cost_to_beat: Time,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let setting = Setting { scene, scope: &scope, budget };
        let mut best = Best { cost: cost_to_beat, moves: None };
        let (choices, joint) = if !by_choice || scope.movers(scene).all(Mover::serves) {
            (None, Some((Joint::new(setting, None, &mut best)?, Time::ZERO)))
        } else {
            (Some(Choices::new(setting)?), None)
        };
        Ok(Self { scope, best, bound: Time::ZERO, choices, joint })
    }

    /// Whether `best` is proven or, if it costs infinity, that there is no plan.
    pub fn is_proven(&self) -> bool {
        !self.bound.beats(self.best.cost)
    }

    /// Works until the budget has counted so many steps. It cannot go on after [`Stopped`].
    pub fn advance(&mut self, scene: &Scene, budget: &Budget, until: u64) -> Result<(), Stopped> {
        let setting = Setting { scene, scope: &self.scope, budget };
        let mut memory = budget.hold(0)?;
        loop {
            let cost = self.best.cost;
            self.joint.take_if(|(joint, floor)| !joint.bound().max(*floor).beats(cost));
            let current =
                self.joint.as_ref().map_or(Time::NEVER, |(joint, floor)| joint.bound().max(*floor));
            let unlisted = self.choices.as_ref().map_or(Time::NEVER, Choices::bound);
            self.bound = self.bound.max(current.min(unlisted).min(cost));
            if !self.bound.beats(cost) || budget.work() >= until {
                return Ok(());
            }
            let bytes = self.joint.as_ref().map_or(0, |(joint, _)| joint.bytes());
            memory.cover_growing(bytes + self.choices.as_ref().map_or(0, Choices::bytes))?;
            if let Some((joint, _)) = &mut self.joint {
                joint.step(setting, &mut self.best)?;
            } else if let Some(taken) =
                self.choices.as_mut().map(|it| it.step(setting, cost)).transpose()?.flatten()
            {
                self.joint = Some((Joint::new(setting, Some(taken), &mut self.best)?, unlisted));
            }
        }
    }
}

/// The optimum of some vehicles, or else `cost_to_beat`.
#[cfg(test)]
pub(crate) fn optimum_unaided(
    scene: &Scene,
    vehicles: Vec<usize>,
    by_choice: bool,
    cost_to_beat: Time,
    budget: &Budget,
) -> Time {
    let mut search =
        Optimum::start(scene, Scope::new(scene, vehicles), by_choice, cost_to_beat, budget)
            .unwrap();
    search.advance(scene, budget, u64::MAX).unwrap();
    search.best.cost
}

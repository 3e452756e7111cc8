//! For one convoy, the plan that ignores the traffic: a bound, and a good choice of repairs.
//!
//! Safe: every plan in single file is a plan where vehicles pass through each other too.

use super::limits::Limits;
use super::scene::Scene;
use crate::model::{Plan, Status};
use crate::solver::{Options, Solver, one_convoy};

const FIRST_STEPS: u64 = 20_000;
const GROWTH: u64 = 8;

/// That search cannot be put down, so it starts afresh with more steps until it finishes.
pub(super) struct Relaxation {
    /// For the next try; `None` when there is to be none.
    pub steps: Option<u64>,
}

impl Relaxation {
    pub fn new(scene: &Scene) -> Self {
        let problem = scene.problem;
        let applies =
            problem.convoys().len() == 1 && scene.road_count() > 0 && scene.movers.len() > 1;
        let setting_up = 16 * scene.movers.len() * scene.aisles.vertex_count();
        Self { steps: applies.then_some(FIRST_STEPS + setting_up as u64) }
    }

    pub fn solve(&mut self, scene: &Scene, limits: &Limits) -> Option<Plan> {
        let work_limit = self.steps?;
        let memory_limit = 2 * limits.label_bytes();
        let options = Options {
            work_limit,
            memory_limit,
            solver: Solver::Auto,
            second_thread: false,
            ..limits.rest()
        };
        let plan = one_convoy::solve(&scene.problem.without_traffic(), &options).ok();
        let is_over = plan.as_ref().is_some_and(|plan| plan.status == Status::Optimal);
        self.steps = work_limit.checked_mul(GROWTH).filter(|_| !is_over);
        plan
    }
}

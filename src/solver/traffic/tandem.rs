//! Two threads that improve the plan and raise the bound, in rounds.
//!
//! A round is a number of steps, not a time, and the threads hear of each other only between
//! rounds. So a search that finishes takes the same course on every run and machine.

use std::time::Duration;

use super::bounds::shared_prices;
use super::draft::{Draft, Part, Score};
use super::exact::{FEW_VEHICLES, Finding, Groups, Knots};
use super::heuristic::{Hindrance, Manner, Terms, Worker, improve_together};
use super::limits::Limits;
use super::refusal::blocked;
use super::relaxation::Relaxation;
use super::run::Run;
use super::scene::Scene;
use crate::model::{Route, Time};
use crate::solver::SolveError;
use crate::solver::shared::budget::Stopped;

const FIRST_ROUND: u64 = 1000;
const LONGEST_ROUND: u64 = 16_000;
/// With more vehicles that cost above their floor, a proof is unlikely and better plans come first.
const FEW_DELAYED: usize = 12;
/// Kept back for each waypoint, to tighten and replay the plan within the time limit.
const CLOSING_TIME: Duration = Duration::from_nanos(1500);

pub(super) struct Outcome {
    pub routes: Vec<Route>,
    pub bound: Time,
    pub steps: u64,
}

/// What the first thread does in a round.
#[derive(Clone, Copy, PartialEq)]
enum Lead {
    Improve,
    StartOver,
    /// Solves the problem without traffic, and starts over from that plan.
    Relax,
}

/// What the second thread does meanwhile.
#[derive(Clone, Copy, PartialEq)]
enum Support {
    Improve,
    Prove,
    Untie,
}

pub(super) struct Tandem<'a> {
    scene: &'a Scene<'a>,
    limits: &'a Limits<'a>,
    first: Worker<'a>,
    second: Worker<'a>,
    run: Run,
    restarts: u64,
    rounds: u64,
    best: Option<(Score, Vec<Part>)>,
    bound: Time,
    relaxation: Relaxation,
    groups: Groups,
    knots: Knots,
    /// What stopped the last draft, while there is no plan.
    hindrance: Option<Hindrance>,
    deadlock: Option<Vec<usize>>,
}

impl<'a> Tandem<'a> {
    pub fn new(scene: &'a Scene<'a>, limits: &'a Limits<'a>) -> Self {
        let worker = |seed| {
            Worker::new(Draft::new(scene), scene, limits.budget(), limits.label_bytes(), seed)
        };
        let (first, second) = (worker(1), worker(2));
        Self {
            scene,
            limits,
            run: Run::begin(0, first.draft.score()),
            first,
            second,
            restarts: 0,
            rounds: 0,
            best: None,
            bound: scene.movers.iter().map(|mover| mover.floor).sum(),
            relaxation: Relaxation::new(scene),
            groups: Groups::new(scene),
            knots: Knots::default(),
            hindrance: None,
            deadlock: None,
        }
    }

    pub fn search(mut self) -> Result<Outcome, SolveError> {
        // A limit leaves `best` as it stands, and that is the answer. Within the pool, the two
        // threads meet without sleeping.
        let _: Result<(), Stopped> = rayon::scope(|_| self.work());
        let Some((_, parts)) = self.best.take() else {
            let error = self.hindrance.map(|it| blocked(self.scene, &it, self.deadlock.as_deref()));
            return Err(error.unwrap_or(SolveError::Stopped));
        };
        let steps = self.first.budget.work() + self.second.budget.work();
        let parts = self.spare_driving(parts);
        let routes = parts.into_iter().map(|part| Route::clone(&part.route)).collect();
        Ok(Outcome { routes, bound: self.bound, steps })
    }

    fn is_proven(&self) -> bool {
        self.deadlock.is_some()
            || self.best.as_ref().is_some_and(|(score, _)| !self.bound.beats(score.cost))
    }

    fn work(&mut self) -> Result<(), Stopped> {
        self.first_plans()?;
        if !self.is_proven() && self.scene.road_count() > 0 {
            self.bound = self.bound.max(shared_prices(self.scene, &self.second.budget)?);
        }
        let mut steps = FIRST_ROUND;
        while !self.is_proven() {
            self.round(steps)?;
            steps = (steps + steps / 4).min(LONGEST_ROUND);
        }
        Ok(())
    }

    fn first_plans(&mut self) -> Result<(), Stopped> {
        let (first, second) = (&mut self.first, &mut self.second);
        let (ours, theirs) =
            rayon::join(|| first.start_over(Manner::Bold), || second.start_over(Manner::Cautious));
        if theirs.is_ok() {
            self.second.draft.tighten();
        }
        if ours.is_ok() {
            self.first.draft.tighten();
        }
        if theirs.is_ok()
            && (ours.is_err() || self.second.draft.score().beats(self.first.draft.score()))
        {
            self.first.draft.become_like(self.second.draft.parts());
        } else {
            ours?;
        }
        self.run = Run::begin(0, self.first.draft.score());
        self.take_stock()
    }

    fn round(&mut self, steps: u64) -> Result<(), Stopped> {
        self.rounds += 1;
        let outcome = match (self.lead(), self.support()) {
            (Lead::Improve, Support::Improve) => {
                improve_together(&mut self.first, &mut self.second, steps)
            }
            (lead, support) => self.work_apart(lead, support, steps),
        };
        self.take_stock().and(outcome)
    }

    fn lead(&self) -> Lead {
        let work = self.first.budget.work() + self.second.budget.work();
        match self.relaxation.steps {
            Some(steps) if self.best.is_some() && steps / 4 <= work => Lead::Relax,
            _ if self.run.is_in_a_rut(self.first.budget.work(), self.scene.movers.len()) => {
                Lead::StartOver
            }
            _ => Lead::Improve,
        }
    }

    fn support(&self) -> Support {
        let has_slowed = self.restarts > 0 || self.run.has_slowed(self.first.budget.work());
        let parts = self.first.draft.parts().iter().zip(&self.scene.movers);
        let delayed = parts.filter(|(part, mover)| mover.floor.beats(part.cost)).count();
        let is_its_turn = if delayed <= FEW_DELAYED {
            !self.rounds.is_multiple_of(4)
        } else {
            self.rounds.is_multiple_of(16)
        };
        let is_proving = self.scene.movers.len() <= FEW_VEHICLES || (has_slowed && is_its_turn);
        match self.best {
            None if self.knots.has_work() => Support::Untie,
            Some(_) if is_proving && !self.groups.is_spent => Support::Prove,
            _ => Support::Improve,
        }
    }

    fn work_apart(&mut self, lead: Lead, support: Support, steps: u64) -> Result<(), Stopped> {
        let steps =
            self.relaxation.steps.filter(|_| lead == Lead::Relax).map_or(steps, |it| it / 2);
        let before = self.first.draft.parts().to_vec();
        self.second.draft.become_like(self.best.as_ref().map_or(&before, |(_, best)| best));
        let Self { scene, limits, first, second, groups, knots, relaxation, bound, .. } = self;
        let manner = if self.restarts % 5 == 4 { Manner::Cautious } else { Manner::Bold };
        let (until, mut finding) = (second.budget.work() + steps, None);
        let lead_work = || match lead {
            Lead::Improve => first.improve(steps, Terms::default(), &mut Vec::new()),
            Lead::StartOver => first.start_over(manner),
            Lead::Relax => relaxation.solve(scene, limits).map_or(Ok(()), |plan| {
                *bound = plan.lower_bound.max(*bound);
                first.start_over(Manner::Following(&plan.routes))
            }),
        };
        let (ours, theirs) = rayon::join(lead_work, || {
            let second = &mut *second;
            match support {
                Support::Improve => second.improve(steps, Terms::default(), &mut Vec::new()),
                Support::Prove => groups.advance(scene, &mut second.draft, &second.budget, until),
                Support::Untie => {
                    knots.advance(scene, &second.budget, until).map(|it| finding = it)
                }
            }
        });
        self.bound = self.bound.max(self.groups.bound());
        match (lead, ours) {
            (Lead::Improve, _) => {}
            (_, Err(Stopped)) => self.first.draft.become_like(&before),
            (_, Ok(())) => {
                self.restarts += u64::from(lead == Lead::StartOver);
                self.run = Run::begin(self.first.budget.work(), self.first.draft.score());
            }
        }
        self.take_up_support(finding);
        ours.and(theirs)
    }

    /// Gives the first thread what the second has found.
    fn take_up_support(&mut self, finding: Option<Finding>) {
        match finding {
            Some(Finding::Deadlock(vehicles)) => self.deadlock = Some(vehicles),
            Some(Finding::Plan(routes)) => {
                self.first.draft.become_like(&self.first.draft.parts_for(routes));
            }
            None => {}
        }
        let score = self.second.draft.score();
        if self.best.as_ref().is_none_or(|(best, _)| score.beats(*best))
            && score.is_complete()
            && score.beats(self.first.draft.score())
        {
            self.first.draft.become_like(self.second.draft.parts());
        }
    }

    /// Tightens the first thread's draft, and keeps it if it is the best yet.
    fn take_stock(&mut self) -> Result<(), Stopped> {
        if !self.first.draft.tighten() {
            return Ok(());
        }
        let score = self.first.draft.score();
        self.run.note(self.first.budget.work(), score);
        if score.is_complete() && self.best.as_ref().is_none_or(|(best, _)| score.beats(*best)) {
            if self.best.replace((score, self.first.draft.parts().to_vec())).is_none() {
                self.keep_time_back();
            }
        } else if let (None, None, Some(&vehicle)) =
            (&self.best, &self.deadlock, self.first.undone().first())
        {
            let hindrance = self.first.hindrance(vehicle)?;
            self.knots.suspect(self.scene, &hindrance.vehicles);
            self.hindrance = Some(hindrance);
        }
        Ok(())
    }

    /// A fiftieth of the time is for [`Self::spare_driving`].
    fn keep_time_back(&mut self) {
        let closing = CLOSING_TIME.saturating_mul(self.first.draft.waypoint_count() as u32);
        for budget in [&self.first.budget, &self.second.budget] {
            budget.has_plan.set(true);
            budget.time_limit.set(budget.time_limit.get().saturating_sub(closing) / 50 * 49);
        }
    }

    /// Plans of equal cost can differ in how much they drive.
    fn spare_driving(&mut self, parts: Vec<Part>) -> Vec<Part> {
        let worker = &mut self.first;
        worker.draft.become_like(&parts);
        worker.budget.time_limit.set((worker.budget.time_limit.get() / 49).saturating_mul(50));
        let _: Result<(), Stopped> = worker.spare_driving((0..parts.len()).rev());
        if worker.draft.tighten() { worker.draft.parts().to_vec() } else { parts }
    }
}

//! Two threads that improve the plan and raise the bound, in rounds.
//!
//! A round is a number of steps, not a time, and the threads hear of each other only between
//! rounds. So a search that finishes takes the same course on every run and machine.

use super::bounds::shared_prices;
use super::draft::{Draft, Part, Score};
use super::exact::{FEW_VEHICLES, Finding, Groups, Knots};
use super::heuristic::{Obstacle, Terms, Worker};
use super::limits::Limits;
use super::refusal::blocked;
use super::scene::Scene;
use crate::model::{Route, Time};
use crate::solver::SolveError;
use crate::solver::shared::budget::Stop;

const FIRST_ROUND: u64 = 1000;
const LONGEST_ROUND: u64 = 16_000;

pub(super) fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |it| it.parse().unwrap())
}

pub(super) struct Outcome {
    pub routes: Vec<Route>,
    pub bound: Time,
    pub is_proven: bool,
    pub steps: u64,
}

/// What the second thread does in a round.
#[derive(Clone, Copy, PartialEq, Debug)]
enum Task {
    /// Improves a copy of the first thread's draft.
    Help,
    Prove,
    Untie,
}

pub(super) struct Team<'a> {
    scene: &'a Scene<'a>,
    first: Worker<'a>,
    second: Worker<'a>,
    best: Option<(Score, Vec<Part>)>,
    bound: Time,
    groups: Groups,
    knots: Knots,
    obstacle: Option<Obstacle>,
    deadlock: Option<Vec<usize>>,
    /// The first thread's steps when it last started over, when it last did better, and how well.
    run: (u64, u64, Score),
    rounds: u64,
}

impl<'a> Team<'a> {
    pub fn new(scene: &'a Scene<'a>, limits: &Limits) -> Self {
        let worker = |seed| {
            Worker::new(Draft::new(scene), scene, limits.budget(), limits.label_bytes(), seed)
        };
        let (first, second) = (worker(1), worker(2));
        Self {
            scene,
            run: (0, 0, first.draft.score()),
            first,
            second,
            best: None,
            bound: scene.movers.iter().map(|mover| mover.floor).sum(),
            groups: Groups::new(scene),
            knots: Knots::default(),
            obstacle: None,
            deadlock: None,
            rounds: 0,
        }
    }

    pub fn search(mut self) -> Result<Outcome, SolveError> {
        // A limit leaves `best` as it stands, and that is the answer.
        let _: Result<(), Stop> = self.work();
        if std::env::var("DBG").is_ok() {
            eprintln!(
                "rounds {} steps {} {} spent {}",
                self.rounds,
                self.first.budget.work(),
                self.second.budget.work(),
                self.groups.is_spent
            );
        }
        let is_proven = self.is_proven();
        let Some((_, parts)) = self.best.take() else {
            let error = self.obstacle.map(|it| blocked(self.scene, &it, self.deadlock.as_deref()));
            return Err(error.unwrap_or(SolveError::Stopped));
        };
        let steps = self.first.budget.work() + self.second.budget.work();
        let parts = self.spare_driving(parts);
        let routes = parts.into_iter().map(|part| Route::clone(&part.route)).collect();
        Ok(Outcome { routes, bound: self.bound, is_proven, steps })
    }

    fn is_proven(&self) -> bool {
        self.deadlock.is_some()
            || self.best.as_ref().is_some_and(|(score, _)| !self.bound.beats(score.cost))
    }

    fn work(&mut self) -> Result<(), Stop> {
        self.first_plans()?;
        if !self.is_proven() && self.scene.road_count() > 0 {
            self.bound = self.bound.max(shared_prices(self.scene, &self.second.budget)?);
        }
        let waypoints: usize =
            self.first.draft.parts().iter().map(|it| it.route.waypoints.len()).sum();
        let mut steps = FIRST_ROUND;
        while !self.is_proven() {
            // Comparing drafts takes a step or so for each waypoint.
            self.round(steps.max(tune("RW", 4.0) as u64 * waypoints as u64))?;
            steps = (steps + steps / 4).min(LONGEST_ROUND);
        }
        Ok(())
    }

    fn first_plans(&mut self) -> Result<(), Stop> {
        let (first, second) = (&mut self.first, &mut self.second);
        let (ours, theirs) = rayon::join(|| first.start_over(), || second.start_over());
        if theirs.is_ok()
            && (ours.is_err() || self.second.draft.score().beats(self.first.draft.score()))
        {
            self.first.draft.become_like(self.second.draft.parts());
        } else {
            ours?;
        }
        self.take_stock()
    }

    fn round(&mut self, steps: u64) -> Result<(), Stop> {
        self.rounds += 1;
        let task = self.task();
        let starts_over = self.is_in_a_rut();
        match (task, &self.best) {
            (Task::Prove, Some((_, best))) => self.second.draft.become_like(best),
            _ => self.second.draft.become_like(self.first.draft.parts()),
        }
        let Self { scene, first, second, groups, knots, .. } = self;
        let terms = Terms { tolerance: Time::from_seconds(tune("TOL", 0.0)), ..Terms::default() };
        let (mut amendments, mut finding) = (Vec::new(), None);
        let until = second.budget.work() + steps;
        let (ours, theirs) = rayon::join(
            || {
                if starts_over {
                    first.start_over()
                } else {
                    first.improve(steps, terms, &mut Vec::new())
                }
            },
            || match task {
                Task::Help => second.improve(steps, terms, &mut amendments),
                Task::Prove => groups.advance(scene, &mut second.draft, &second.budget, until),
                Task::Untie => knots.advance(scene, &second.budget, until).map(|it| finding = it),
            },
        );
        self.bound = self.bound.max(self.groups.bound());
        if starts_over {
            ours?;
            self.run =
                (self.first.budget.work(), self.first.budget.work(), self.first.draft.score());
        }
        amendments.iter().for_each(|amendment| self.first.adopt(amendment));
        match finding {
            Some(Finding::Deadlock(vehicles)) => self.deadlock = Some(vehicles),
            Some(Finding::Plan(routes)) => {
                self.first.draft.become_like(&self.first.draft.parts_for(routes))
            }
            None => {}
        }
        if task == Task::Prove
            && self.best.as_ref().is_some_and(|(best, _)| self.second.draft.score().beats(*best))
        {
            let proven = self.second.draft.score();
            if !self.first.draft.score().beats(proven) {
                self.first.draft.become_like(self.second.draft.parts());
            }
        }
        self.take_stock()?;
        ours.and(theirs)
    }

    fn task(&self) -> Task {
        let has_stalled =
            self.first.budget.work() - self.run.1 > (self.run.1 - self.run.0) / 4 || self.run.0 > 0;
        let is_proving =
            self.scene.movers.len() <= FEW_VEHICLES || (has_stalled && self.rounds % 4 != 0);
        match self.best {
            None if self.knots.has_work() => Task::Untie,
            Some(_) if is_proving && !self.groups.is_spent => Task::Prove,
            _ => Task::Help,
        }
    }

    /// Whether the first thread has gained nothing for longer than all its gains took.
    fn is_in_a_rut(&self) -> bool {
        let (began, gained, score) = self.run;
        let patience = if score.is_complete() { tune("PAT", 2000.0) as u64 } else { 200 }
            * self.scene.movers.len() as u64;
        self.first.budget.work() - gained > patience.max(gained - began)
    }

    /// Tightens the first thread's draft, and keeps it if it is the best yet.
    fn take_stock(&mut self) -> Result<(), Stop> {
        let draft = &mut self.first.draft;
        let Some(parts) = draft.tightened() else { return Ok(()) };
        draft.become_like(&parts);
        let score = draft.score();
        if score.beats(self.run.2) {
            (self.run.1, self.run.2) = (self.first.budget.work(), score);
        }
        if score.is_complete() && self.best.as_ref().is_none_or(|(best, _)| score.beats(*best)) {
            if std::env::var("DBG").is_ok_and(|it| it == "2") {
                eprintln!(
                    "{:?} round {} cost {:?} bound {:?}",
                    self.first.budget.elapsed(),
                    self.rounds,
                    score.cost,
                    self.bound
                );
            }
            self.best = Some((score, parts));
            self.first.budget.has_plan.set(true);
            self.second.budget.has_plan.set(true);
        } else if let Some(&vehicle) =
            self.first.undone().first().filter(|_| self.best.is_none() && self.deadlock.is_none())
        {
            let obstacle = self.first.obstacle(vehicle)?;
            self.knots.suspect(self.scene, &obstacle.vehicles);
            self.obstacle = Some(obstacle);
        }
        Ok(())
    }

    /// Plans of equal cost can differ in how much they drive. This takes a moment past the time limit.
    fn spare_driving(&mut self, parts: Vec<Part>) -> Vec<Part> {
        let worker = &mut self.first;
        worker.draft.become_like(&parts);
        let limit = worker.budget.time_limit.get();
        worker.budget.time_limit.set(limit.saturating_add(limit / 50));
        let _: Result<(), Stop> = worker.spare_driving((0..parts.len()).rev());
        worker.draft.tightened().unwrap_or(parts)
    }
}

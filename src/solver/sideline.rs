//! The work beside a long route-first search: relay plans, the relay bounds and local search.
//!
//! It runs on a second thread, or in turns with the search. Either way the search takes up each
//! result at a fixed count of its own steps, so a search that finishes gives the same plan every run.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::local_search::Improver;
use super::relay::{MAX_CREW, Relay};
use super::shared::budget::{Budget, Held, Stop};
use super::shared::earliest::Earliest;
use super::shared::incumbent::Incumbent;
use super::shared::instance::Instance;
use super::{Cancel, Options};
use crate::model::{Problem, Time};

/// A few milliseconds of steps. Most searches are over by then.
const BEGINS_AT: u64 = 100_000;
/// The search takes this many steps for each of the thread's, so that it seldom waits for it.
const PACE: u64 = 2;
/// Steps that the thread is given to start.
const HEAD_START: u64 = 20_000;

#[derive(Clone, Copy)]
enum Task {
    /// With the margin in seconds.
    Relays(f64),
    Bounds,
    Polish,
}

/// Each task with the steps that it may take.
const TASKS: [(Task, u64); 5] = [
    (Task::Relays(f64::INFINITY), 1_000_000),
    (Task::Bounds, 3_000_000),
    (Task::Polish, 300_000),
    (Task::Relays(2.0), 2_000_000),
    (Task::Polish, 1_000_000),
];

/// What the tasks work on.
struct Workshop<'a> {
    instance: &'a Instance<'a>,
    earliest: &'a Earliest<'a>,
    relay: Option<Relay<'a>>,
    tasks_done: usize,
}

impl<'a> Workshop<'a> {
    fn new(instance: &'a Instance<'a>, earliest: &'a Earliest<'a>) -> Self {
        Self { instance, earliest, relay: None, tasks_done: 0 }
    }

    /// Returns whether a task was left to do.
    fn do_next(&mut self, best: &mut Incumbent) -> Result<bool, Stop> {
        let (instance, earliest) = (self.instance, self.earliest);
        let Some(&(task, steps)) = TASKS.get(self.tasks_done).filter(|_| !best.is_proven()) else {
            self.relay = None;
            return Ok(false);
        };
        if self.tasks_done == 0 && instance.crew().len() <= MAX_CREW {
            instance.budget.within(u64::MAX, || {
                best.prove(self.relay.insert(Relay::new(instance, earliest)?).first_bound());
                Ok(())
            })?;
        }
        self.tasks_done += 1;
        instance.budget.within(steps, || match (task, &self.relay) {
            (Task::Relays(margin), Some(relay)) => relay.plan(Time::from_seconds(margin), best),
            (Task::Bounds, Some(relay)) => relay.prove(best),
            (Task::Polish, _) => Improver::new(instance, earliest).polish(best),
            (_, None) => Ok(()),
        })?;
        if std::env::var_os("TRACE").is_some() {
            eprintln!(
                "  task {} at {:?} work {} cost {:?} bound {:?}",
                self.tasks_done,
                instance.budget.elapsed(),
                instance.budget.work(),
                best.cost,
                best.lower_bound()
            );
        }
        Ok(true)
    }
}

pub(super) struct Sideline<'a> {
    instance: &'a Instance<'a>,
    earliest: &'a Earliest<'a>,
    may_use_thread: bool,
    state: State<'a>,
}

enum State<'a> {
    NotBegun,
    /// With the count of steps at which its next turn comes.
    InTurns(Box<Workshop<'a>>, u64),
    Beside(Worker<'a>),
    Over,
}

impl<'a> Sideline<'a> {
    pub fn new(instance: &'a Instance<'a>, earliest: &'a Earliest<'a>, options: &Options) -> Self {
        Self { instance, earliest, may_use_thread: options.second_thread, state: State::NotBegun }
    }

    /// For a search that covers only some plans, or has limited work.
    pub fn none(instance: &'a Instance<'a>, earliest: &'a Earliest<'a>) -> Self {
        Self { instance, earliest, may_use_thread: false, state: State::Over }
    }

    /// Takes up whatever is due. The search calls this between its steps.
    pub fn consult(&mut self, best: &mut Incumbent) -> Result<(), Stop> {
        let budget = self.instance.budget;
        let now = budget.work();
        if matches!(self.state, State::NotBegun) && now >= BEGINS_AT {
            let worker = self.may_use_thread.then(|| Worker::start(self.instance, best)).flatten();
            let workshop = || Box::new(Workshop::new(self.instance, self.earliest));
            self.state = worker.map_or_else(|| State::InTurns(workshop(), now), State::Beside);
        }
        let goes_on = match &mut self.state {
            State::InTurns(workshop, turn) if now >= *turn => {
                let goes_on = workshop.do_next(best)?;
                *turn = 2 * budget.work() - now;
                goes_on
            }
            State::Beside(worker) => {
                let due = now.saturating_sub(worker.started_at + HEAD_START) / PACE;
                worker.take_up(due, self.instance, best)?
            }
            _ => true,
        };
        if !goes_on {
            self.state = State::Over;
        }
        Ok(())
    }

    /// After a search that met a limit: uses any time that is left, and takes up all there is.
    pub fn finish(self, best: &mut Incumbent) {
        match self.state {
            State::InTurns(mut workshop, _) => while let Ok(true) = workshop.do_next(best) {},
            State::Beside(mut worker) => {
                let _: Result<bool, Stop> = worker.take_up(u64::MAX, self.instance, best);
                worker.stop();
                for (_, found) in worker.waiting.drain(..).chain(worker.results.try_iter()) {
                    best.merge(self.instance, found);
                }
            }
            State::NotBegun | State::Over => {}
        }
    }
}

/// The second thread.
struct Worker<'a> {
    started_at: u64,
    /// Its steps so far.
    progress: Arc<AtomicU64>,
    /// What it knew after so many steps.
    results: Receiver<(u64, Incumbent)>,
    waiting: VecDeque<(u64, Incumbent)>,
    cancel: Cancel,
    thread: Option<JoinHandle<()>>,
    _memory: Held<'a>,
}

impl<'a> Worker<'a> {
    fn start(instance: &Instance<'a>, best: &Incumbent) -> Option<Self> {
        let (time_limit, memory_limit) = (Duration::MAX, instance.budget.room() / 3);
        let options = Options { time_limit, memory_limit, ..Options::default() };
        let memory = instance.budget.hold(memory_limit).ok()?;
        let (problem, best, cancel) =
            (instance.problem.clone(), best.clone(), options.cancel.clone());
        let (progress, (sender, results)) = (Arc::new(AtomicU64::new(0)), channel());
        let shown = Arc::clone(&progress);
        let thread = thread::Builder::new().name("sideline".to_owned()).spawn(move || {
            let budget = Budget::start(&options).showing_progress(shown);
            budget.has_plan.set(true);
            let _: Result<(), Stop> = work_beside(&problem, &budget, best, &sender);
        });
        Some(Self {
            started_at: instance.budget.work(),
            progress,
            results,
            waiting: VecDeque::new(),
            cancel,
            thread: Some(thread.ok()?),
            _memory: memory,
        })
    }

    /// Takes up the results of its first `due` steps, waiting for them if need be.
    /// Returns whether more may come.
    fn take_up(
        &mut self,
        due: u64,
        instance: &Instance,
        best: &mut Incumbent,
    ) -> Result<bool, Stop> {
        const PATIENCE: Duration = Duration::from_micros(200);
        let is_over = loop {
            // Whatever it found before this count is in the channel by now.
            let is_past = self.progress.load(Ordering::Acquire) > due;
            match self.results.recv_timeout(if is_past { Duration::ZERO } else { PATIENCE }) {
                Ok(result) => self.waiting.push_back(result),
                Err(RecvTimeoutError::Disconnected) => break true,
                Err(RecvTimeoutError::Timeout) if is_past => break false,
                Err(RecvTimeoutError::Timeout) => instance.budget.check()?,
            }
        };
        while self.waiting.front().is_some_and(|&(steps, _)| steps <= due) {
            self.waiting.pop_front().into_iter().for_each(|(_, found)| best.merge(instance, found));
        }
        Ok(!is_over || !self.waiting.is_empty() || self.progress.load(Ordering::Acquire) > due)
    }

    fn stop(&mut self) {
        self.cancel.cancel();
        if let Some(Err(panic)) = self.thread.take().map(JoinHandle::join)
            && !thread::panicking()
        {
            std::panic::resume_unwind(panic);
        }
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.stop();
    }
}

fn work_beside(
    problem: &Problem,
    budget: &Budget,
    mut best: Incumbent,
    results: &Sender<(u64, Incumbent)>,
) -> Result<(), Stop> {
    let mut instance = Instance::new(problem, budget)?;
    instance.measure_to_goal()?;
    instance.add_service_vehicles()?;
    let earliest = Earliest::new(&instance)?;
    let mut workshop = Workshop::new(&instance, &earliest);
    loop {
        let outcome = workshop.do_next(&mut best);
        // A task that is cut short may still have found something.
        if results.send((budget.work(), best.clone())).is_err() || !outcome? {
            return Ok(());
        }
    }
}

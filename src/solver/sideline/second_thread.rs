//! The second thread, with its own copy of the search's tables.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::workshop::Workshop;
use crate::model::Problem;
use crate::solver::shared::budget::{Budget, Held, Stopped};
use crate::solver::shared::earliest::{Earliest, EarliestTables};
use crate::solver::shared::incumbent::Incumbent;
use crate::solver::shared::instance::{Instance, InstanceTables};
use crate::solver::{Cancel, Options};

pub(super) struct SecondThread<'a> {
    /// The steps that the search had taken by then.
    pub started_at: u64,
    /// Its steps so far.
    progress: Arc<AtomicU64>,
    /// What it knew after so many steps.
    results: Receiver<(u64, Incumbent)>,
    waiting: VecDeque<(u64, Incumbent)>,
    cancel: Cancel,
    thread: Option<JoinHandle<()>>,
    _memory: Held<'a>,
}

impl<'a> SecondThread<'a> {
    /// `None` where there is no memory or no thread to be had.
    pub fn start(instance: &Instance<'a>, earliest: &Earliest, best: &Incumbent) -> Option<Self> {
        let (time_limit, memory_limit) = (Duration::MAX, instance.budget.room() / 3);
        let options = Options { time_limit, memory_limit, ..Options::default() };
        let memory = instance.budget.hold(memory_limit).ok()?;
        let (problem, best, cancel) =
            (instance.problem.clone(), best.clone(), options.cancel.clone());
        let (progress, (sender, results)) = (Arc::new(AtomicU64::new(0)), channel());
        let tables = (instance.tables(), earliest.tables());
        let shown = Arc::clone(&progress);
        let thread = thread::Builder::new().name("sideline".to_owned()).spawn(move || {
            let budget = Budget::start(&options).showing_progress(shown);
            budget.has_plan.set(true);
            let _: Result<(), Stopped> = work_beside(&problem, &budget, tables, best, &sender);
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
    pub fn take_up(
        &mut self,
        due: u64,
        instance: &Instance,
        best: &mut Incumbent,
    ) -> Result<bool, Stopped> {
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

    /// Lets it use any time that is left, and takes up all that it has found.
    pub fn finish(mut self, instance: &Instance, best: &mut Incumbent) {
        let _: Result<bool, Stopped> = self.take_up(u64::MAX, instance, best);
        self.stop();
        for (_, found) in self.waiting.drain(..).chain(self.results.try_iter()) {
            best.merge(instance, found);
        }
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

impl Drop for SecondThread<'_> {
    fn drop(&mut self) {
        self.stop();
    }
}

fn work_beside(
    problem: &Problem,
    budget: &Budget,
    tables: (InstanceTables, EarliestTables),
    mut best: Incumbent,
    results: &Sender<(u64, Incumbent)>,
) -> Result<(), Stopped> {
    let instance = Instance::from_tables(problem, budget, tables.0)?;
    let earliest = Earliest::from_tables(&instance, tables.1)?;
    let mut workshop = Workshop::new(&instance, &earliest);
    loop {
        let outcome = workshop.do_next(&mut best);
        // A task that is cut short may still have found something.
        if results.send((budget.work(), best.clone())).is_err() || !outcome? {
            return Ok(());
        }
    }
}

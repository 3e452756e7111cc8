//! The work beside a long route-first search: relay plans, the relay bounds and local search.
//!
//! It runs on a second thread, or in turns with the search. Either way the search takes up each
//! result at a fixed count of its own steps, so a search that finishes gives the same plan every run.

mod second_thread;
mod workshop;

use self::second_thread::SecondThread;
use self::workshop::Workshop;
use super::Options;
use super::shared::budget::Stopped;
use super::shared::earliest::Earliest;
use super::shared::incumbent::Incumbent;
use super::shared::instance::Instance;

/// A few milliseconds of steps. Most searches are over by then.
const BEGINS_AT: u64 = 100_000;
/// The search takes this many steps for each of the thread's, so that it seldom waits for it.
const PACE: u64 = 8;
/// On one thread, it takes this many for each of the sideline's.
const STEPS_PER_TURN: u64 = 3;
/// Steps that the thread is given to start.
const HEAD_START: u64 = 20_000;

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
    Beside(SecondThread<'a>),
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
    pub fn consult(&mut self, best: &mut Incumbent) -> Result<(), Stopped> {
        let budget = self.instance.budget;
        let now = budget.work();
        if matches!(self.state, State::NotBegun) && now >= BEGINS_AT {
            let thread = self
                .may_use_thread
                .then(|| SecondThread::start(self.instance, self.earliest, best))
                .flatten();
            let workshop = || Box::new(Workshop::new(self.instance, self.earliest));
            self.state = thread.map_or_else(|| State::InTurns(workshop(), now), State::Beside);
        }
        let goes_on = match &mut self.state {
            State::InTurns(workshop, turn) if now >= *turn => {
                let goes_on = workshop.do_next(best)?;
                *turn = budget.work() + STEPS_PER_TURN * (budget.work() - now);
                goes_on
            }
            State::Beside(thread) => {
                let due = now.saturating_sub(thread.started_at + HEAD_START) / PACE;
                thread.take_up(due, self.instance, best)?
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
            State::Beside(thread) => thread.finish(self.instance, best),
            State::NotBegun | State::Over => {}
        }
    }
}

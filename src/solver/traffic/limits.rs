//! Shares the time and the memory of one search out among its threads and tables.

use std::time::{Duration, Instant};

use super::aisles::Aisles;
use crate::model::Problem;
use crate::solver::Options;
use crate::solver::shared::budget::Budget;

/// The distance tables that are kept beyond two for each vehicle.
const SPARE_TABLES: usize = 64;

pub(super) struct Limits<'a> {
    started: Instant,
    options: &'a Options,
}

impl<'a> Limits<'a> {
    pub fn start(options: &'a Options) -> Self {
        Self { started: Instant::now(), options }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Half of the memory is for distance tables.
    pub fn bound_cache(&self, aisles: &Aisles, problem: &Problem) {
        let tables = SPARE_TABLES + 2 * (problem.vehicles().len() + problem.impediments().len());
        aisles.limit_cache(self.options.memory_limit / 2, tables);
    }

    /// A sixteenth is for the labels of each thread's search for one vehicle.
    pub fn label_bytes(&self) -> usize {
        self.options.memory_limit / 16
    }

    /// The time that is left, and the three eighths of the memory that only one thread claims.
    pub fn rest(&self) -> Options {
        let mut rest = self.options.clone();
        rest.time_limit = rest.time_limit.saturating_sub(self.elapsed());
        rest.memory_limit = rest.memory_limit / 8 * 3;
        rest
    }

    pub fn budget(&self) -> Budget {
        Budget::start(&self.rest())
    }
}

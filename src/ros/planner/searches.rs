//! Runs searches off the spin thread, so that hard ones hold up neither easy ones nor reports.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::runtime::Handle;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::station::Station;
use crate::fleet::{Cause, Outcome, Refusal, SearchJob, TrafficJob};

/// Searches that may use their whole time limit at once. Each may take `memory_limit_mb`.
const FULL_SEARCHES: usize = 4;
/// When those are all running, a search first gets a short try, which settles an easy one.
const SHORT_TRIES: usize = 2;
const SHORT_TRY: Duration = Duration::from_millis(50);

/// The station, shared with the searches. Each publishes its own result, as a spin cannot be woken.
#[derive(Clone)]
pub(super) struct Searches {
    station: Arc<Mutex<Station>>,
    tasks: Handle,
    full: Arc<Semaphore>,
    short: Arc<Semaphore>,
}

impl Searches {
    pub(super) fn new(station: Station, tasks: Handle) -> Self {
        Self {
            station: Arc::new(Mutex::new(station)),
            tasks,
            full: Arc::new(Semaphore::new(FULL_SEARCHES)),
            short: Arc::new(Semaphore::new(SHORT_TRIES)),
        }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Station> {
        self.station.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Acts on the events so far.
    pub(super) fn flush(&self, station: &mut Station) {
        let start = |search: SearchJob| match Arc::clone(&self.full).try_acquire_owned() {
            Ok(slot) => self.run_in_full(search.time_limit(), search, None, slot),
            Err(_) => drop(self.tasks.spawn(self.clone().queue(search))),
        };
        station.flush(start, |job| self.run_for_the_site(job));
    }

    /// Single file has one search at a time, and one dry run, so these need no slot.
    fn run_for_the_site(&self, job: TrafficJob) {
        let searches = self.clone();
        self.tasks.spawn_blocking(move || {
            let outcome = guarded(|| job.run(job.time_limit()));
            let mut station = searches.lock();
            let now = station.now();
            station.fleet.finish_traffic(&job, outcome, now);
            searches.flush(&mut station);
        });
    }

    /// `so_far` is the result of a short try.
    fn run_in_full(
        &self,
        limit: Duration,
        search: SearchJob,
        so_far: Option<Outcome>,
        slot: OwnedSemaphorePermit,
    ) {
        let searches = self.clone();
        self.tasks.spawn_blocking(move || {
            let outcome = match (run(&search, limit), so_far) {
                (Err(_), Some(earlier @ Ok(_))) => earlier,
                (outcome, _) => outcome,
            };
            drop(slot);
            searches.finish(&search, outcome);
        });
    }

    /// The time spent waiting for a slot counts towards the limit, once there is a plan to give.
    async fn queue(self, search: SearchJob) {
        let limit = search.time_limit();
        let deadline = Instant::now() + limit;
        let Ok(turn) = Arc::clone(&self.short).acquire_owned().await else { return };
        let tried = self.tasks.spawn_blocking(move || (run(&search, SHORT_TRY.min(limit)), search));
        let Ok((outcome, search)) = tried.await else { return };
        drop(turn);
        let is_settled =
            outcome.as_ref().map_or_else(|it| it.cause != Cause::SearchStopped, |it| it.is_final);
        if !is_settled && limit > SHORT_TRY {
            let slot = Arc::clone(&self.full).acquire_owned();
            if outcome.is_err() {
                let Ok(slot) = slot.await else { return };
                return self.run_in_full(limit, search, None, slot);
            }
            let last_start = deadline.checked_sub(2 * SHORT_TRY).unwrap_or(deadline);
            if let Ok(Ok(slot)) = tokio::time::timeout_at(last_start.into(), slot).await
                && Instant::now() < last_start
            {
                let left = deadline.saturating_duration_since(Instant::now());
                return self.run_in_full(left, search, Some(outcome), slot);
            }
        }
        self.tasks.clone().spawn_blocking(move || self.finish(&search, outcome));
    }

    fn finish(&self, search: &SearchJob, outcome: Outcome) {
        let mut station = self.lock();
        let now = station.now();
        station.fleet.finish(search, outcome, now);
        self.flush(&mut station);
    }
}

fn run(search: &SearchJob, limit: Duration) -> Outcome {
    guarded(|| search.run(limit))
}

/// A call is answered even if its search panics.
fn guarded<T>(search: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    catch_unwind(AssertUnwindSafe(search)).unwrap_or_else(|_| {
        Err(Cause::Internal.because("the search failed; please report this, with the log"))
    })
}

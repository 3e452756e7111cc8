//! Reports from latched publishers, which are heard twice at the time and again after a restart.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

/// Seconds that a latched copy waits for its volatile twin. They usually come in one datagram.
const PATIENCE: f64 = 0.1;
/// Seconds for which a volatile copy can still be a latched one's twin.
const MEMORY: f64 = 0.5;
/// Of each kind: latched reports, and the publishers that may have sent one.
const REMEMBERED_REPORTS: usize = 1000;
const REMEMBERED_PUBLISHERS: usize = 16;

/// FNV-1a. It is stored, so it must never change.
pub(crate) fn fingerprint(bytes: impl IntoIterator<Item = u8>) -> u64 {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, mix)
}

/// Finds the reports that only the latched subscription has heard. Times are any steady seconds.
#[derive(Debug)]
pub(crate) struct Twins<T> {
    volatile: VecDeque<(u64, f64)>,
    latched: VecDeque<Waiting<T>>,
}

#[derive(Debug)]
struct Waiting<T> {
    fingerprint: u64,
    came: f64,
    has_twin: bool,
    report: T,
}

impl<T> Default for Twins<T> {
    fn default() -> Self {
        Self { volatile: VecDeque::new(), latched: VecDeque::new() }
    }
}

impl<T> Twins<T> {
    pub(crate) fn is_waiting(&self) -> bool {
        !self.latched.is_empty()
    }

    /// The caller acts on every volatile copy itself.
    pub(crate) fn note_volatile(&mut self, fingerprint: u64, now: f64) {
        match self.latched.iter_mut().find(|it| it.fingerprint == fingerprint && !it.has_twin) {
            Some(twin) => twin.has_twin = true,
            None => self.volatile.push_back((fingerprint, now)),
        }
    }

    pub(crate) fn note_latched(&mut self, fingerprint: u64, report: T, now: f64) {
        let twin = self.volatile.iter().position(|&(other, _)| other == fingerprint);
        let has_twin = twin.and_then(|index| self.volatile.remove(index)).is_some();
        self.latched.push_back(Waiting { fingerprint, came: now, has_twin, report });
    }

    /// The latched copies that need wait no longer, in order, and whether each is to be acted on.
    /// Call it only when no volatile copy is left to note.
    pub(crate) fn release(&mut self, now: f64) -> Vec<(T, bool)> {
        self.volatile.retain(|&(_, came)| now - came < MEMORY);
        let mut released = Vec::new();
        // What followed an old report is acted on again, so that the old one cannot undo it.
        let mut acts = false;
        while self.latched.front().is_some_and(|it| it.has_twin || now - it.came >= PATIENCE) {
            let Some(Waiting { has_twin, report, .. }) = self.latched.pop_front() else { break };
            acts |= !has_twin;
            released.push((report, acts));
        }
        released
    }
}

/// The latched reports that were heard. One with no stamp has nothing else to show that it is old.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Heard(VecDeque<HeardReport>);

#[derive(Debug, Serialize, Deserialize)]
struct HeardReport {
    report: u64,
    /// The latched publishers of that moment: the middleware does not tell which one sent it.
    publishers: Vec<u64>,
    /// DDS delivers it only once in each run of the planner.
    #[serde(skip)]
    in_this_run: bool,
}

impl Heard {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Notes a report, and returns whether an earlier run heard it from a publisher that is still there.
    pub(crate) fn note(&mut self, report: u64, publishers: &[u64]) -> bool {
        let is_same = |old: &&mut HeardReport| {
            old.report == report
                && !old.in_this_run
                && old.publishers.iter().any(|it| publishers.contains(it))
        };
        if let Some(old) = self.0.iter_mut().find(is_same) {
            old.in_this_run = true;
            return true;
        }
        if self.0.len() == REMEMBERED_REPORTS {
            self.0.pop_front();
        }
        let publishers = publishers.iter().copied().take(REMEMBERED_PUBLISHERS).collect();
        self.0.push_back(HeardReport { report, publishers, in_this_run: true });
        false
    }
}

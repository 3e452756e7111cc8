//! The time spent on a repair.

/// How long a vehicle has worked on one repair, over all the revisions that ordered it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    /// Seconds in all.
    pub done: f64,
    /// When `repair_spent` last rose.
    pub rose_at: Option<f64>,
    /// Its last value in this revision.
    reported: f64,
}

impl Work {
    /// Credits no more than the time that has passed since the last rise, or else since `began`.
    pub(super) fn note(&mut self, repair_spent: f64, began: f64, now: f64) {
        if repair_spent > self.reported {
            self.done += (repair_spent - self.reported).min(now - self.rose_at.unwrap_or(began));
            (self.reported, self.rose_at) = (repair_spent, Some(now));
        }
    }

    /// The same work, under a new revision.
    pub(super) fn carried_over(self) -> Self {
        Self { reported: 0.0, ..self }
    }
}

//! Two threads that improve one draft.

use super::improve::{Amendment, Terms};
use super::worker::Worker;
use crate::model::Time;
use crate::solver::shared::budget::Stopped;

const SHORTEST_STINT: u64 = 1000;

/// Each changes its own copy, and the first then takes over what still fits. The less they have
/// changed meanwhile, the more that is, so they compare often.
pub(crate) fn improve_together<'a>(
    first: &mut Worker<'a>,
    second: &mut Worker<'a>,
    steps: u64,
) -> Result<(), Stopped> {
    let stint = (first.draft.waypoint_count() as u64 / 2).max(SHORTEST_STINT);
    for _ in 0..(steps / stint).max(4) {
        second.draft.become_like(first.draft.parts());
        let mut amendments = Vec::new();
        let (ours, theirs) = rayon::join(
            || first.improve(stint, Terms::default(), &mut Vec::new()),
            || second.improve(stint, Terms::default(), &mut amendments),
        );
        for amendment in &amendments {
            adopt(first, amendment);
        }
        ours.and(theirs)?;
    }
    Ok(())
}

fn adopt(worker: &mut Worker, amendment: &Amendment) {
    let draft = &mut worker.draft;
    draft.commit();
    let before = draft.score();
    for (vehicle, _) in amendment {
        draft.cut(*vehicle, 0, Time::ZERO);
    }
    for (vehicle, new) in amendment {
        if draft.in_way(*vehicle, &new.route).next().is_some() {
            return draft.roll_back(0);
        }
        draft.set(*vehicle, new.clone());
    }
    if !draft.is_sound(0) || before.beats(draft.score()) {
        draft.roll_back(0);
    }
}

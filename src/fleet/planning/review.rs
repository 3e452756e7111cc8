//! Holds a search's result against what has happened since its snapshot.

use std::sync::Arc;

use super::search::{Proposal, SearchJob};
use crate::fleet::dispatch::DraftOrders;
use crate::fleet::roads::InForce;
use crate::fleet::view::View;
use crate::model::orders::Passage;

/// Searches that may be thrown away in a row, so that a stream of reports cannot starve a mission.
const MOST_RETRIES: u32 = 2;

pub(super) enum Verdict {
    Issue,
    SearchAgain,
}

/// `changes` is the count of changes by now.
pub(super) fn review(
    proposal: &mut Proposal,
    job: &SearchJob,
    retries: u32,
    changes: u64,
    view: View,
) -> Verdict {
    let is_taken = |draft: &DraftOrders| view.employer(&draft.name, job.convoy()).is_some();
    if proposal.drafts.iter().any(|draft| !draft.stops.is_empty() && is_taken(draft)) {
        return Verdict::SearchAgain;
    }
    proposal.drafts.retain(|draft| !is_taken(draft));
    if job.changes == changes {
        return Verdict::Issue;
    }
    let mut amended = false;
    for draft in &mut proposal.drafts {
        amended |= guard_new_impediments(draft, view.roads.in_force());
    }
    proposal.is_as_before &= !amended;
    let same_map = view.roads.map().is_some_and(|map| Arc::ptr_eq(map, &job.map));
    if (amended || !same_map) && retries < MOST_RETRIES {
        Verdict::SearchAgain
    } else {
        Verdict::Issue
    }
}

/// Makes the vehicle wait before any impediment that the search did not know as it is now.
fn guard_new_impediments(draft: &mut DraftOrders, in_force: &InForce) -> bool {
    let (behind, ahead) = draft.start.ends();
    let mut amended = false;
    for index in 1..draft.stops.len() {
        let Some(to) = draft.stops[index].vertex.as_deref() else { continue };
        // A vehicle that backs out of its lane does not pass what lies on it.
        let from = draft.stops[index - 1].vertex.as_deref().or((to == ahead).then_some(behind));
        let Some(found) = from.and_then(|from| in_force.between(from, to)) else { continue };
        let passage = &mut draft.stops[index].passage;
        if !passage.impediment().is_some_and(|known| known.same_terms(found)) {
            (*passage, amended) = (Passage::NeedsCleared(found.clone()), true);
        }
    }
    amended
}

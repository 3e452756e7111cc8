//! What assistance has saved, by the plans that were heard.

use std::collections::BTreeMap;

use serde::Serialize;

use super::records::{MissionRecord, rounded};

/// Plans that may come before any list has their missions.
const MOST_UNLISTED: usize = 1000;

/// Of one mission, or of many.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(super) struct Saving {
    pub seconds: f64,
    /// Missions that could not have got through alone.
    pub made_possible: u32,
}

impl Saving {
    fn plus(self, other: Self) -> Self {
        let seconds = rounded(self.seconds + other.seconds, 1);
        Self { seconds, made_possible: self.made_possible + other.made_possible }
    }
}

#[derive(Debug, Default)]
struct Entry {
    saving: Saving,
    /// `None` until a list has the mission.
    counts: Option<bool>,
}

#[derive(Debug, Default)]
pub(super) struct Savings {
    by_mission: BTreeMap<String, Entry>,
    /// Of the missions that are no longer listed.
    earlier: Saving,
}

impl Savings {
    /// Each revision counts from its own start, so their savings overlap. The largest stands.
    pub(super) fn note_plan(&mut self, mission_id: &str, cost: f64, unassisted_cost: Option<f64>) {
        let saving = &mut self.by_mission.entry(mission_id.to_owned()).or_default().saving;
        match unassisted_cost {
            Some(alone) => saving.seconds = saving.seconds.max(rounded(alone - cost, 1)),
            None => saving.made_possible = 1,
        }
    }

    /// A mission that was cancelled or replaced has saved nothing.
    pub(super) fn note_missions(&mut self, missions: &[MissionRecord]) {
        let listed: BTreeMap<_, _> =
            missions.iter().map(|it| (it.mission_id.as_str(), it)).collect();
        let has_room = self.by_mission.len() < listed.len() + MOST_UNLISTED;
        self.by_mission.retain(|id, entry| {
            if let Some(mission) = listed.get(id.as_str()) {
                entry.counts = Some(mission.is_running() || mission.state == "arrived");
                return true;
            }
            if entry.counts == Some(true) {
                self.earlier = self.earlier.plus(entry.saving);
            }
            entry.counts.is_none() && has_room
        });
    }

    pub(super) fn counted(&self) -> impl Iterator<Item = (String, Saving)> {
        let counted = self.by_mission.iter().filter(|(_, entry)| entry.counts != Some(false));
        counted.map(|(id, entry)| (id.clone(), entry.saving))
    }

    pub(super) fn total(&self) -> Saving {
        self.counted().fold(self.earlier, |sum, (_, saving)| sum.plus(saving))
    }
}

//! What is done for every vehicle, and how often.

use super::briefing::Briefing;
use super::floor::{Floor, Occupant};
use super::release::{extend, keep_informed};
use super::scheduling::{Scheduling, hold};
use super::status::note_missions;
use super::tracking::{Watch, check_stretches};
use crate::fleet::dispatch::Dispatch;
use crate::fleet::missions::{Mission, MissionState};

/// Seconds between looks at where the vehicles are.
const LOOK_PERIOD: f64 = 0.1;
/// Seconds between forecasts, and so between reports of the missions' progress.
const FORECAST_PERIOD: f64 = 1.0;

#[derive(Debug, Default)]
pub(super) struct Rounds {
    pub watch: Watch,
    next_look: f64,
    next_forecast: f64,
    /// The stretches have been held against the impediments in force.
    are_stretches_checked: bool,
}

impl Rounds {
    pub(super) fn hurry(&mut self) {
        self.next_look = f64::MIN;
    }

    pub(super) fn note_change(&mut self) {
        self.are_stretches_checked = false;
        self.hurry();
    }

    pub(super) fn shift(&mut self, seconds: f64) {
        (self.next_look, self.next_forecast) = (f64::MIN, f64::MIN);
        self.watch.shift(seconds);
    }

    /// Releases follow at once on the report that allows them. The rest can wait for its turn.
    pub(super) fn make(
        &mut self,
        floor: &mut Floor,
        scheduling: &Scheduling,
        briefing: &mut Briefing,
        dispatch: &mut Dispatch,
    ) {
        let now = dispatch.now;
        if !std::mem::replace(&mut self.are_stretches_checked, true) {
            check_stretches(floor, dispatch.view());
        }
        self.watch.check_repairs(floor, dispatch);
        if now >= self.next_look || !dispatch.has_clock {
            self.next_look = now + LOOK_PERIOD;
            self.watch.look(floor, &scheduling.requests.goals(floor), dispatch.view());
        }
        if now >= self.next_forecast {
            self.next_forecast = now + FORECAST_PERIOD;
            self.watch.check_times(floor, dispatch.view());
            note_missions(floor, dispatch);
            hold_strangers(floor, briefing, dispatch);
        }
        if floor.may_release {
            release(floor, scheduling, briefing, dispatch);
            floor.may_release = false;
        }
    }
}

fn release(
    floor: &mut Floor,
    scheduling: &Scheduling,
    briefing: &mut Briefing,
    dispatch: &mut Dispatch,
) {
    // Until such a vehicle stands, any leg may be in its way.
    let mut halts = floor.occupants.iter().filter_map(Occupant::halt);
    let is_blind =
        halts.any(|it| it.is_blind && dispatch.now - it.since <= dispatch.settings.pose_timeout);
    for vehicle in floor.vehicles() {
        end_on_arrival(floor, vehicle, scheduling, briefing, dispatch);
        if !(is_blind || scheduling.is_frozen) {
            extend(floor, vehicle, dispatch.view());
        }
        keep_informed(floor, vehicle, dispatch.view());
    }
}

fn end_on_arrival(
    floor: &mut Floor,
    vehicle: usize,
    scheduling: &Scheduling,
    briefing: &mut Briefing,
    dispatch: &mut Dispatch,
) {
    let occupant = &floor.occupants[vehicle];
    let Some(itinerary) = floor.itineraries[vehicle].as_ref().filter(|it| it.is_finished()) else {
        return;
    };
    let goal = itinerary.end().vertex;
    // A mission that has only just started has yet to be answered for.
    if occupant.halt().is_some()
        || occupant.astray.is_some()
        || floor.goal(vehicle, dispatch.view()) != Some(goal)
        || briefing.has_news_of(occupant.name())
    {
        return;
    }
    let name = occupant.name();
    briefing.end(
        name,
        MissionState::Arrived,
        format!("{name} has reached {}", floor.id(goal)),
        dispatch,
    );
    // A search that is running counts on moving it aside, which only a new request allows.
    if scheduling.requests.iter().all(|(_, it)| it.dry_run || it.task.convoy.name != *name) {
        let is_needed = scheduling.is_busy(dispatch.now) || !scheduling.obstacles.is_empty();
        if is_needed || floor.home(vehicle, dispatch.view()).is_some_and(|home| home != goal) {
            floor.drop_route(vehicle, "has arrived");
        }
    }
}

/// A state file may have missions for convoys that are not configured.
fn hold_strangers(floor: &Floor, briefing: &mut Briefing, dispatch: &mut Dispatch) {
    let strangers = dispatch
        .missions
        .iter()
        .map(Mission::convoy)
        .filter(|name| floor.number_of(name).is_none());
    for name in strangers.cloned().collect::<Vec<_>>() {
        if hold(&name, "its convoy is not followed; list it in the parameter convoys", dispatch) {
            briefing.revise(&name, None);
        }
    }
}

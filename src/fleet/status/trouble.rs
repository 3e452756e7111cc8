//! Why a mission is not getting anywhere, and whatever else deserves a warning.

use crate::fleet::missions::Mission;
use crate::fleet::vehicles::{Execution, Vehicle};
use crate::fleet::view::View;
use crate::model::orders::Passage;

/// Of each kind. The rest are counted.
const MOST_WARNINGS: usize = 5;

/// What keeps a mission that has a plan from following it.
pub(crate) fn trouble_of(mission: &Mission, view: View) -> Option<String> {
    let crew = || mission.at_work(view.vehicles);
    let unable = crew().find_map(|(name, vehicle, _)| vehicle.ability.fault(name));
    // Those who only wait for a road are not the cause, if anyone else is.
    let stalled = |waiting: bool| {
        let mut those = crew().filter(|(.., it)| it.awaited_clearing().is_some() == waiting);
        those.find_map(|(name, vehicle, execution)| stall(name, vehicle, execution, view))
    };
    unable.or_else(|| stalled(false)).or_else(|| stalled(true))
}

fn stall(name: &str, vehicle: &Vehicle, execution: &Execution, view: View) -> Option<String> {
    let (overdue, limit) = (vehicle.headway.overdue(), view.settings.stall_timeout);
    let passage = &execution.remaining().first()?.passage;
    let road =
        passage.impediment().map(|it| format!("{} - {}", it.from, it.to)).unwrap_or_default();
    if execution.is_at_work(view.settings, view.now) {
        let overrun = execution.overrun();
        return (overrun > limit).then(|| {
            format!("{name} is still repairing {road}, {overrun:.0} s past its estimate")
        });
    }
    (overdue > limit).then(|| {
        let place = execution.place(view.settings.goal_tolerance);
        match passage {
            Passage::NeedsCleared(_) => {
                format!("{name} is {overdue:.0} s overdue, as nobody has reported {road} clear")
            }
            _ => format!("{name} is {overdue:.0} s overdue, and makes no headway {place}"),
        }
    })
}

pub(crate) fn warnings(view: View) -> Vec<String> {
    let missions = view.missions.iter().filter_map(|mission| {
        let convoy = mission.convoy();
        let holds = mission.is_holding().then(|| format!("{convoy} is {}", mission.message));
        holds.or_else(|| Some(format!("{convoy} is stuck: {}", mission.trouble.as_ref()?)))
    });
    let is_blamed =
        |cause: &String| view.missions.iter().any(|it| it.trouble.as_ref() == Some(cause));
    let unable = view
        .vehicles
        .iter()
        .filter_map(|(name, it)| it.ability.fault(name))
        .filter(|it| !is_blamed(it));
    let clocks = view.vehicles.iter().filter_map(|(name, it)| it.clock_fault(name));
    let unplaced = view.missions.iter().filter_map(|mission| {
        let convoy = mission.convoy();
        let fault = view.vehicles.get(convoy)?.frame_fault(view.roads.map()?)?;
        Some(format!("{convoy} is taken to stay at its start: {fault}"))
    });
    let off_map = view.roads.impediments().off_map().map(|it| {
        format!(
            "the graph has no road {} - {}; its impediment is kept until it is cleared",
            it.from, it.to
        )
    });
    let given_up = view.roads.in_force().given_up().map(|(_, sentence)| sentence);
    [
        first_few(missions, "missions hold or are stuck"),
        first_few(unable, "vehicles cannot drive"),
        first_few(clocks, "clocks differ"),
        first_few(unplaced, "convoys send poses in another frame"),
        first_few(off_map, "impediments have no road"),
        first_few(given_up, "repairs were given up"),
    ]
    .concat()
}

pub(crate) fn first_few(mut warnings: impl Iterator<Item = String>, others: &str) -> Vec<String> {
    let mut few: Vec<_> = warnings.by_ref().take(MOST_WARNINGS).collect();
    let more = warnings.count();
    few.extend((more > 0).then(|| format!("{more} more {others}")));
    few
}

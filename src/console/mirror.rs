//! The console's copy of what the planner has published.

use std::time::{Duration, Instant};

use serde_json::json;

use super::board::Board;
use super::map::MapJson;
use super::records::{MissionRecord, VehicleRecord, rounded};
use super::routes::Routes;
use super::savings::Savings;
use crate::model::orders::{NamedImpediment, Orders};

/// The planner sends its diagnostics each second.
const LONGEST_SILENCE: Duration = Duration::from_secs(5);

#[derive(Debug)]
pub(crate) struct Mirror {
    board: Board,
    map: Option<MapJson>,
    routes: Routes,
    savings: Savings,
    /// The planner's time, when it was last heard.
    now: f64,
    heard: Option<Instant>,
}

impl Mirror {
    /// `first_version` must be above every version of an earlier run.
    pub(crate) fn new(first_version: u64, read_only: bool) -> Self {
        let mut board = Board::new(first_version);
        board.set("read_only".to_owned(), &read_only);
        Self {
            board,
            map: None,
            routes: Routes::default(),
            savings: Savings::default(),
            now: 0.0,
            heard: None,
        }
    }

    pub(crate) fn set_map(&mut self, map: MapJson) {
        self.board.set("map".to_owned(), &map.key);
        self.map = Some(map);
    }

    pub(crate) fn set_impediments(&mut self, impediments: &[NamedImpediment]) {
        // An id may have any character, so the first one's length keeps the keys apart.
        let keyed =
            impediments.iter().map(|it| (format!("{}/{}/{}", it.from.len(), it.from, it.to), it));
        self.board.set_all("impediment", keyed);
    }

    /// What changes all the time has small entries of its own.
    pub(crate) fn set_vehicles(&mut self, vehicles: &[VehicleRecord], single_file: bool) {
        let pose =
            |it: &VehicleRecord| Some((it.name.clone(), it.pose?.map(|value| rounded(value, 2))));
        let rest = |it: &VehicleRecord| {
            (it.name.clone(), VehicleRecord { pose: None, vertex: None, ..it.clone() })
        };
        self.board.set_all("pose", vehicles.iter().filter_map(pose));
        self.board.set_all("vehicle", vehicles.iter().map(rest));
        self.board.set("single_file".to_owned(), &single_file);
        self.routes.follow(vehicles, &mut self.board);
    }

    pub(crate) fn set_route(&mut self, orders: &Orders, released: usize) {
        self.routes.set(orders, released, &mut self.board);
    }

    pub(crate) fn set_missions(&mut self, missions: &[MissionRecord], now: f64) {
        let progress = |it: &MissionRecord| {
            (it.mission_id.clone(), (rounded(it.progress, 2), it.expected_arrival.map(f64::round)))
        };
        let rest = |it: &MissionRecord| {
            (
                it.mission_id.clone(),
                MissionRecord { progress: 0.0, expected_arrival: None, ..it.clone() },
            )
        };
        self.board.set_all("progress", missions.iter().map(progress));
        self.board.set_all("mission", missions.iter().map(rest));
        self.savings.note_missions(missions);
        self.show_savings();
        self.now = now;
    }

    pub(crate) fn note_plan(&mut self, mission_id: &str, cost: f64, unassisted_cost: Option<f64>) {
        self.savings.note_plan(mission_id, cost, unassisted_cost);
        self.show_savings();
    }

    fn show_savings(&mut self) {
        self.board.set_all("saving", self.savings.counted());
        self.board.set("saved".to_owned(), &self.savings.total());
    }

    /// The planner has been heard, and its clock reads `now`.
    pub(crate) fn note_heartbeat(&mut self, now: f64, at: Instant) {
        (self.now, self.heard) = (now, Some(at));
    }

    pub(crate) fn set_warnings(&mut self, warnings: &[&String]) {
        self.board.set("warnings".to_owned(), &warnings);
    }

    pub(crate) fn is_stale(&self, at: Instant) -> bool {
        self.heard.is_none_or(|heard| at.duration_since(heard) > LONGEST_SILENCE)
    }

    pub(crate) fn map(&self) -> Option<&MapJson> {
        self.map.as_ref()
    }

    /// The JSON that brings a browser from `version` to the present.
    pub(crate) fn since(&self, version: u64, at: Instant) -> String {
        let planner = json!({
            "now": rounded(self.now, 1),
            "stale": self.is_stale(at),
            "silence": self.heard.map(|heard| at.duration_since(heard).as_secs()),
        });
        format!(r#"{{"planner":{planner},{}}}"#, self.board.since(version))
    }
}

use std::collections::BTreeSet;

use tempfile::TempDir;

use super::{Closures, LaneRequest, Memory, NavGraph, Waypoint};
use crate::control::shared::geometry::Point;
use crate::control::shared::roads::RoadName;
use crate::control::shared::store::tests::assert_keys_are_frozen;
use crate::model::orders::{Change, NamedImpediment};
use crate::model::{Edge, GraphBuilder, RoadGraph, Vertex};

/// a - b - c on L1, and up above a on L2, joined to it by a lift.
fn map() -> RoadGraph {
    let mut builder = GraphBuilder::new();
    let places = [("a", 0.0, "L1"), ("b", 5.0, "L1"), ("c", 10.0, "L1"), ("up", 0.0, "L2")];
    let [a, b, c, up] = places.map(|(id, x, level)| {
        builder.add_vertex(Vertex { level: level.to_owned(), ..Vertex::new(id, x, 0.0) }).unwrap()
    });
    for (from, to) in [(a, b), (b, c), (a, up)] {
        builder.add_edge(Edge::new(from, to)).unwrap();
    }
    builder.build().unwrap()
}

/// Lanes 0 and 1 are a - b, and 3 and 4 are b - c, by a waypoint that RMF has added for a dock.
fn nav_graph() -> NavGraph {
    let places = [
        ("a", 0.0, "L1"),
        ("", 5.0, "L1"),
        ("", 10.1, "L1"),
        ("", 5.0, "L1"),
        ("", 0.0, "L2"),
        ("", 50.0, "L1"),
    ];
    let waypoint = |(name, x, level): (&str, f64, &str)| Waypoint {
        name: name.to_owned(),
        level: level.to_owned(),
        position: Point::new(x, 0.0),
    };
    let lanes = vec![[0, 1], [1, 0], [1, 3], [3, 2], [2, 1], [0, 4], [2, 5], [0, 99]];
    NavGraph { waypoints: places.map(waypoint).to_vec(), lanes }
}

/// The adapter between a planner's list and a fleet's lanes.
struct Site {
    closures: Closures,
    folder: TempDir,
    now: f64,
    listed: Vec<NamedImpediment>,
    closed: BTreeSet<u64>,
    /// Requests that the fleet has not got round to.
    queue: Vec<LaneRequest>,
    fleet_is_slow: bool,
    messages: usize,
}

impl Site {
    fn new() -> Self {
        let mut site = Self {
            closures: Closures::open("", None).unwrap(),
            folder: TempDir::new().unwrap(),
            now: 1000.0,
            listed: Vec::new(),
            closed: BTreeSet::new(),
            queue: Vec::new(),
            fleet_is_slow: false,
            messages: 0,
        };
        site.restart();
        site
    }

    fn restart(&mut self) {
        // The old one must let go of the file first.
        self.closures = Closures::open("", None).unwrap();
        self.closures =
            Closures::open("carts", Some(self.folder.path().join("state.json"))).unwrap();
        self.closures.take_map(map());
        self.closures.take_nav_graph(nav_graph());
    }

    fn put(&mut self, from: &str, to: &str, impediment: Option<NamedImpediment>) {
        self.listed.retain(|old| RoadName::of(old) != RoadName::new(from, to));
        let (from, to, reported) = (from.to_owned(), to.to_owned(), self.now);
        self.listed.extend(impediment.map(|it| NamedImpediment { from, to, reported, ..it }));
    }

    fn run(&mut self, seconds: u32) {
        for _ in 0..10 * seconds {
            self.now += 0.1;
            self.closures.take_impediments(self.listed.clone());
            self.closures.take_closed_lanes(self.closed.clone());
            let output = self.closures.step(self.now);
            self.messages += output.reports.len() + output.request.iter().len();
            for report in output.reports {
                match report.change {
                    Change::Set { impediment, .. } => {
                        self.put(
                            &impediment.from.clone(),
                            &impediment.to.clone(),
                            Some(impediment),
                        );
                    }
                    Change::Clear { from, to } => self.put(&from, &to, None),
                    Change::ClearAll => unreachable!(),
                }
            }
            output.request.iter().for_each(|request| self.closures.overhear(request));
            self.queue.extend(output.request);
            if !self.fleet_is_slow && !self.queue.is_empty() {
                let request = self.queue.remove(0);
                self.closed.retain(|lane| !request.open.contains(lane));
                self.closed.extend(request.close);
            }
        }
    }

    /// Also checks that the two sides have come to rest.
    #[track_caller]
    fn settles_at(&mut self, roads: &[&str], lanes: &[u64]) {
        self.run(12);
        let before = self.messages;
        self.run(5);
        assert_eq!(self.messages, before, "it does not come to rest");
        let name =
            |it: &NamedImpediment| format!("{}-{} {}", it.from, it.to, it.kind.as_ref().unwrap());
        assert_eq!(self.listed.iter().map(name).collect::<Vec<_>>(), roads);
        assert_eq!(self.closed.iter().copied().collect::<Vec<_>>(), lanes);
    }
}

fn spill(blocks_convoy: bool) -> NamedImpediment {
    NamedImpediment {
        convoy_delay: 30.0,
        blocks_convoy,
        kind: Some("spill".to_owned()),
        ..Default::default()
    }
}

#[test]
fn a_closed_lane_closes_its_road_to_all_and_does_not_echo() {
    let mut site = Site::new();
    site.closed.extend([3, 5]);
    site.settles_at(&["a-up rmf:carts", "b-c rmf:carts"], &[3, 5]);
    assert!(site.listed.iter().all(|it| it.blocks_convoy && it.blocks_service));
    site.closed.clear();
    site.settles_at(&[], &[]);
    assert_eq!(site.messages, 4);
}

#[test]
fn lanes_that_are_no_roads_are_left_alone() {
    let mut site = Site::new();
    site.closed.extend([2, 6, 7, u64::MAX]);
    site.settles_at(&[], &[2, 6, 7, u64::MAX]);
}

#[test]
fn a_road_that_blocks_convoys_is_closed_both_ways_and_does_not_echo() {
    let mut site = Site::new();
    site.put("a", "b", Some(spill(false)));
    site.put("c", "b", Some(spill(true)));
    site.settles_at(&["a-b spill", "c-b spill"], &[3, 4]);
    site.put("c", "b", None);
    site.settles_at(&["a-b spill"], &[]);
    assert_eq!(site.messages, 2);
}

#[test]
fn neither_side_clears_what_the_other_closed() {
    let mut site = Site::new();
    site.closed.insert(0);
    site.put("b", "c", Some(spill(true)));
    site.run(1);
    site.put("a", "b", None);
    site.closed.remove(&3);
    site.settles_at(&["b-c spill", "a-b rmf:carts"], &[0, 3, 4]);
}

#[test]
fn a_road_that_both_have_closed_stays_closed_until_both_have_opened_it() {
    for we_open_first in [true, false] {
        let mut site = Site::new();
        site.put("a", "b", Some(spill(true)));
        site.run(1);
        site.closures.overhear(&LaneRequest { open: Vec::new(), close: vec![0] });
        site.settles_at(&["a-b rmf:carts"], &[0, 1]);
        site.restart();
        if we_open_first {
            site.put("a", "b", None);
            site.settles_at(&["a-b rmf:carts"], &[0]);
            site.closed.remove(&0);
        } else {
            site.closed.remove(&0);
            site.settles_at(&["a-b spill"], &[0, 1]);
            assert!(site.listed[0].same_terms(&spill(true)));
            site.put("a", "b", None);
        }
        site.settles_at(&[], &[]);
    }
}

#[test]
fn what_gave_way_to_a_closure_does_not_come_back_once_it_has_lapsed() {
    let mut site = Site::new();
    site.put("a", "b", Some(NamedImpediment { expires: Some(1005.0), ..spill(true) }));
    site.closed.insert(0);
    site.settles_at(&["a-b rmf:carts"], &[0]);
    site.closed.clear();
    site.settles_at(&[], &[]);
}

#[test]
fn a_request_that_takes_effect_late_is_not_taken_for_a_closure_of_the_fleet() {
    let mut site = Site::new();
    site.fleet_is_slow = true;
    site.put("a", "b", Some(spill(true)));
    site.run(3);
    site.put("a", "b", None);
    site.run(3);
    site.fleet_is_slow = false;
    site.closures.take_closed_lanes([0, 1]);
    assert!(site.closures.step(site.now).reports.is_empty());
    site.settles_at(&[], &[]);
}

#[test]
fn each_party_may_restart() {
    let mut site = Site::new();
    site.put("a", "b", Some(spill(true)));
    site.closed.insert(3);
    site.run(1);
    site.restart();
    // Nothing is concluded from what has not been heard.
    assert_eq!(site.closures.awaited(), Some("the planner's impediments"));
    assert_eq!(site.closures.step(site.now), super::Output::default());
    site.settles_at(&["a-b spill", "b-c rmf:carts"], &[0, 1, 3]);
    site.closed.clear();
    site.settles_at(&["a-b spill"], &[0, 1]);
    site.restart();
    site.listed.clear();
    site.settles_at(&[], &[]);
}

#[test]
fn the_state_file_of_version_1_opens() {
    let mut site = Site::new();
    let stored = include_str!("../../../tests/fixtures/rmf_state_v1.json");
    assert_keys_are_frozen::<Memory>(stored);
    std::fs::write(site.folder.path().join("state.json"), stored).unwrap();
    site.restart();
    site.closed.extend([0, 1]);
    site.put("b", "c", Some(NamedImpediment { kind: Some("rmf:carts".to_owned()), ..spill(true) }));
    site.settles_at(&["b-c spill"], &[]);
}

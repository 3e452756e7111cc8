//! Seeded runs with lost and repeated messages, holds, and restarts of every party.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::rig::{Rig, place};
use crate::model::orders::Command;

const WAY: &str = "abcde";

/// A single-file planner for one way along the x axis, with a repair from b to c.
#[derive(Default)]
struct Planner {
    /// Where on the way the newest revision begins, and where its release ends.
    first: usize,
    last: usize,
    /// The furthest that the vehicle may be, by all that it has not given back.
    held: f64,
}

impl Planner {
    fn release(&mut self, rig: &mut Rig, is_mid_lane: bool) {
        let mut way = String::new();
        for (index, letter) in WAY.char_indices().skip(self.first) {
            if letter == 'c' && index > self.first && !rig.impediments.is_empty() {
                way.push('*');
            }
            way.push(if is_mid_lane && index == self.first { '~' } else { letter });
            way.extend((index == self.last).then_some('|'));
        }
        rig.plan(&way);
        self.held = self.held.max(4.0 * self.last as f64);
    }

    fn step(&mut self, rig: &mut Rig, is_stormy: bool) {
        let (revision, reached) = rig.confirmed();
        let route = &rig.route.as_ref().unwrap().orders;
        if revision != route.revision || !rig.planner_is_up {
            return;
        }
        let (x, holds) = (rig.agv.position.x, route.command == Command::Hold);
        let is_mid_lane = !holds && route.stops[reached].vertex.is_none();
        if holds {
            self.held = self.held.min(x);
            if rig.random.random_bool(0.05) {
                self.first = ((x + 1e-6) / 4.0) as usize;
                self.last = (self.first + 1).min(WAY.len() - 1);
                self.release(rig, x - 4.0 * self.first as f64 > 0.25);
            }
        } else if is_stormy && rig.random.random_bool(0.01) {
            rig.plan("");
        } else if self.last < (self.first + reached + 3).min(WAY.len() - 1)
            && rig.random.random_bool(0.05)
        {
            assert!(
                4.0 * (self.first + reached) as f64 <= x + 0.25,
                "it reports more than it drove"
            );
            (self.first, self.last) = (self.first + reached, self.last + 1);
            self.release(rig, is_mid_lane);
        }
    }
}

/// Returns how many cancels it took.
fn storm(seed: u64) -> usize {
    let mut rig = Rig::new();
    (rig.random, rig.loss) = (ChaCha8Rng::seed_from_u64(seed), 0.3);
    rig.agv.stops_only_at_nodes = seed.is_multiple_of(3);
    rig.impede("bc");
    let mut planner = Planner::default();
    planner.release(&mut rig, false);
    // What a vehicle forgets before anyone has heard of it cannot be known.
    let (mut forgotten, mut may_stay_closed) = (0, false);
    for tick in 0..5000 {
        let is_stormy = tick < 600;
        match rig.random.random_range(0..300) {
            0 | 1 if is_stormy => rig.restart_adapter(),
            2 if is_stormy => rig.set_online(false),
            3 if is_stormy => rig.planner_is_up = false,
            4 if is_stormy => rig.agv.switch_to("MANUAL"),
            5 if is_stormy => {
                let file = std::fs::read_to_string(rig.folder.path().join("state.json"))
                    .unwrap_or_default();
                if !file.contains("crossed") && !rig.impediments.is_empty() {
                    forgotten = rig.agv.repaired.len();
                }
                may_stay_closed |=
                    rig.visited().contains('c') && !file.contains("\"crossed\":true");
                rig.agv.restart();
            }
            10..20 if !rig.is_online => rig.set_online(true),
            20..30 if rig.agv.mode == "MANUAL" => rig.agv.switch_to("AUTOMATIC"),
            30..40 => {
                rig.planner_is_up = true;
                rig.latch();
            }
            _ => {}
        }
        rig.tick();
        assert!(
            rig.agv.position.x <= planner.held + 1e-6,
            "seed {seed}: it drove beyond what it holds"
        );
        assert!(rig.agv.repaired.len() <= 1 + forgotten, "seed {seed}: a repair ran twice");
        assert!(
            !rig.impediments.is_empty() || !rig.agv.repaired.is_empty(),
            "seed {seed}: cleared unrepaired"
        );
        assert_eq!(rig.condition.failed_repair, None, "seed {seed}");
        planner.step(&mut rig, is_stormy);
        let is_there = (rig.agv.position - place('e')).norm() <= 0.25;
        if is_there && (rig.impediments.is_empty() || may_stay_closed) {
            return rig.cancels();
        }
    }
    panic!(
        "seed {seed}: stuck at {} with {:?}: {:?}",
        rig.agv.position, rig.impediments, rig.condition
    );
}

#[test]
fn a_vehicle_keeps_to_what_it_holds_repairs_once_and_arrives() {
    let cancels: usize = (0..200).chain([592, 2967]).map(storm).sum();
    assert!(cancels > 200, "the storms are too mild");
}

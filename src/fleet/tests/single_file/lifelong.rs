//! A benchmark: 100 convoys that each get a new goal on arrival, in single file and in free traffic.
//!
//! `cargo test --lib lifelong -- --ignored --nocapture`; `SECONDS_DRIVEN` shortens the hour.

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::sites::{drawn, fleet_on};
use super::world::World;
use crate::control::{self, Follower};
use crate::model::VertexId;
use crate::model::orders::Command;

const CONVOYS: usize = 100;

/// The layout of `warehouse-10-20-10-2-1`: 10 by 20 racks of 10 by 2 metres, aisles of 1 m between
/// them, and open floor at both ends.
fn rows() -> Vec<String> {
    let is_rack = |x: usize, y: usize| {
        (25..135).contains(&x) && (x - 25) % 11 < 10 && [1, 2].contains(&(y % 3))
    };
    (0..61).map(|y| (0..159).map(|x| if is_rack(x, y) { ' ' } else { '.' }).collect()).collect()
}

fn resident_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with("VmRSS")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() / 1000.0
}

struct Tally {
    missions: usize,
    /// The planner's real seconds for each simulated one.
    load: f64,
    /// After each quarter.
    megabytes: Vec<f64>,
}

fn drive(single_file: bool, seconds: f64) -> Tally {
    let graph = drawn(&rows(), 1.0);
    let vertices: Vec<VertexId> = graph.vertex_ids().collect();
    let mut goals: Vec<_> =
        vertices.choose_multiple(&mut ChaCha8Rng::seed_from_u64(0), CONVOYS).copied().collect();
    let mut world = World::new(fleet_on(&graph, &goals, &[]), 0);
    if !single_file {
        // They pass through each other, so nothing holds them up.
        (world.settings.traffic, world.referee.clearance) = (None, 0.0);
        world.start_planner();
        let settings = control::Settings { lane_width: 1.2, ..control::Settings::default() };
        world.robots.iter_mut().for_each(|robot| robot.follower = Follower::new(settings));
        world.run(0.5);
    }
    world.longest_search = 0.2;
    // Each convoy draws the same goals in both kinds of traffic, but for those that another has.
    let mut draws: Vec<_> = (1..=CONVOYS as u64).map(ChaCha8Rng::seed_from_u64).collect();
    let mut stopped: Vec<Option<u64>> = vec![None; CONVOYS];
    let mut tally = Tally { missions: 0, load: 0.0, megabytes: Vec::new() };
    while world.now() < seconds {
        for convoy in 0..CONVOYS {
            let orders = world.robots[convoy].orders.as_ref();
            let Some(revision) =
                orders.map_or(Some(0), |it| (it.command == Command::Stop).then_some(it.revision))
            else {
                continue;
            };
            if stopped[convoy].replace(revision) != Some(revision) {
                assert!(
                    world.is_at(convoy, &graph.vertex(goals[convoy]).id),
                    "{}",
                    world.describe()
                );
                tally.missions += usize::from(revision > 0);
                let mut candidates =
                    std::iter::repeat_with(|| *vertices.choose(&mut draws[convoy]).unwrap());
                goals[convoy] = candidates.find(|goal| !goals.contains(goal)).unwrap();
                world.send(convoy, &graph.vertex(goals[convoy]).id);
            }
        }
        world.step().unwrap();
        assert!(std::mem::take(&mut world.answers).values().all(Result::is_ok));
        if world.now() >= seconds / 4.0 * (tally.megabytes.len() + 1) as f64 {
            tally.megabytes.push(resident_megabytes());
        }
    }
    Tally { load: world.planning_time.as_secs_f64() / seconds, ..tally }
}

#[test]
#[ignore = "a benchmark of some minutes"]
fn a_hundred_convoys_for_an_hour() {
    let seconds = std::env::var("SECONDS_DRIVEN").map_or(3600.0, |text| text.parse().unwrap());
    let (single, free) = (drive(true, seconds), drive(false, seconds));
    let share = single.missions as f64 / free.missions as f64;
    println!(
        "{} missions in single file, {} in free traffic: {share:.3} (target 0.9)",
        single.missions, free.missions
    );
    println!(
        "the planner is busy for {:.3} of real time; resident MB by quarter: {:.0?}",
        single.load, single.megabytes
    );
    assert!(share >= 0.9 && single.load < 1.0 && single.megabytes[3] < 1.1 * single.megabytes[1]);
}

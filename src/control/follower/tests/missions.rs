//! Whole missions, planned and replanned by the real fleet state machine.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::live::Live;
use super::sites::{random_impediment, random_site, warehouse};
use crate::fleet::MissionState;
use crate::model::{Impediment, Problem};

/// The environment variable of the same name asks for more.
const MISSIONS: u64 = 100;
/// Seconds after which a mission has deadlocked, if no vehicle has got any further in them.
const LONGEST_STANDSTILL: f64 = 30.0;
const LONGEST_MISSION: f64 = 1500.0;

/// Drives to the goal, with `drops` new impediments on the way.
fn drive(problem: &Problem, random: ChaCha8Rng, mut drops: u32) -> Result<Live, String> {
    let mut live = Live::start(problem, random);
    let mut next_drop = live.random.random_range(1.0..15.0);
    let mut watch = Watch::default();
    loop {
        live.step()?;
        let now = live.rig.now();
        let Some(status) = live.status() else { continue };
        match status.state {
            MissionState::Arrived => break,
            MissionState::Holding if now - live.plans[live.plans.len() - 1].issued > 10.0 => {
                reopen_closed_roads(&mut live);
            }
            _ => {}
        }
        if drops > 0 && now >= next_drop && drop_impediment(&mut live) {
            (drops, next_drop) = (drops - 1, now + live.random.random_range(0.5..15.0));
        }
        if watch.standstill(&live) > LONGEST_STANDSTILL || now > LONGEST_MISSION {
            return Err(format!("deadlock at {now:.0} s; the planner says: {}", status.message));
        }
    }
    let missed_by =
        (live.rig.position(0) - problem.graph().vertex(problem.goal()).position()).norm();
    if missed_by > 0.15 {
        return Err(format!("the convoy ended {missed_by:.2} m from its goal"));
    }
    Ok(live)
}

/// Notes when a vehicle last got a metre further, or was at work on a repair.
#[derive(Default)]
struct Watch {
    marks: Vec<nalgebra::Point2<f64>>,
    last_headway: f64,
}

impl Watch {
    fn standstill(&mut self, live: &Live) -> f64 {
        let rig = &live.rig;
        let positions: Vec<_> = (0..rig.followers.len()).map(|v| rig.position(v)).collect();
        let has_moved = self.marks.is_empty()
            || positions.iter().zip(&self.marks).any(|(now, then)| (now - then).norm() > 1.0);
        if has_moved || rig.anyone_repairs {
            (self.marks, self.last_headway) = (positions, rig.now());
        }
        rig.now() - self.last_headway
    }
}

/// On a road of the newest plan, where it hurts; one in five closes the road to all.
fn drop_impediment(live: &mut Live) -> bool {
    let graph = live.rig.problem.graph().clone();
    let routes = live.plans.last().into_iter().flat_map(|plan| &plan.orders);
    let legs = routes.flat_map(|orders| orders.stops.windows(2));
    let roads: Vec<_> = legs
        .filter_map(|ends| ends[0].vertex.as_ref().zip(ends[1].vertex.as_ref()))
        .filter(|(a, b)| !live.rig.referee.is_impeded(a, b))
        .map(|(a, b)| (graph.find(a).unwrap(), graph.find(b).unwrap()))
        .collect();
    let Some(&(a, b)) = roads.choose(&mut live.random) else { return false };
    let mut impediment = random_impediment(&mut live.random, a, b);
    if live.random.random_bool(0.2) {
        impediment = Impediment { blocks_convoy: true, blocks_service: true, ..impediment };
    }
    live.report(&impediment);
    true
}

/// What the site's staff do when the planner has no way left.
fn reopen_closed_roads(live: &mut Live) {
    let closed: Vec<_> = live.fleet.impediments().filter(|i| i.blocks_service).cloned().collect();
    for impediment in closed {
        live.clear(impediment.from, impediment.to, live.rig.now());
    }
}

fn replans(live: &Live) -> Vec<&str> {
    let driven = live.plans.iter().filter(|plan| plan.costs.is_some());
    driven.skip(1).map(|plan| plan.message.as_str()).collect()
}

/// Runs a mission for each seed, and returns what `judge` says of each.
fn on_random_sites<T: Send>(drops: u32, judge: fn(&Live) -> Result<T, String>) -> Vec<T> {
    let run = |seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let problem = random_site(&mut random);
        let verdict = drive(&problem, random, drops).and_then(|live| judge(&live));
        verdict.map_err(|fault| format!("seed {seed}: {fault}"))
    };
    let missions = std::env::var("MISSIONS").map_or(MISSIONS, |count| count.parse().unwrap());
    let verdicts: Vec<_> = (0..missions).into_par_iter().map(run).collect();
    let faults: Vec<_> = verdicts.iter().filter_map(|verdict| verdict.as_ref().err()).collect();
    assert!(faults.is_empty(), "{faults:#?}");
    verdicts.into_iter().flatten().collect()
}

#[test]
fn a_hundred_missions_with_new_impediments_end_safely() {
    let counts = on_random_sites(4, |live| Ok(replans(live).len()));
    let total: usize = counts.iter().sum();
    println!("{} missions, {total} replans", counts.len());
    assert!(total > 2 * counts.len(), "the new impediments were not in the way");
}

#[test]
fn normal_driving_causes_no_replans() {
    on_random_sites(0, |live| match replans(live)[..] {
        [] => Ok(()),
        ref reasons => Err(reasons.join("; ")),
    });
}

#[test]
fn the_warehouse_mission_is_driven_as_planned() {
    let live = drive(&warehouse(), ChaCha8Rng::seed_from_u64(0), 0).unwrap();
    let planned = live.plans[0].orders[0].stops.last().unwrap().arrive;
    assert_eq!(replans(&live), [""; 0]);
    assert!((live.rig.now() - planned).abs() < 1.0);
    assert_eq!(live.fleet.impediments().len(), 2);
}

//! The node that makes Gazebo show an obstacle on each impeded road, and on no other.

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use r2r::assisted_planner::msg::ImpedimentList;

use super::gz_command::{self, GzError};
use super::scenario::{load, scenario_path};
use crate::formats::sdf::{obstacle_name, obstacle_sdf};
use crate::model::{RoadGraph, VertexId};
use crate::ros::parameters::Parameters;
use crate::ros::qos;
use crate::ros::runtime::{self, NodeError};

const RETRY: Duration = Duration::from_secs(2);
/// The planner's first list may hold only some of the first reports, whose obstacles must stay.
const FIRST_REPORTS: Duration = Duration::from_secs(1);

/// The ends of each road, by the name of its obstacle.
type Obstacles = BTreeMap<String, (VertexId, VertexId)>;

/// Runs the `gazebo_obstacles` node until a signal stops it.
pub fn gazebo_obstacles() -> ExitCode {
    runtime::run("gazebo_obstacles", |runtime| {
        let (mut parameters, path) = Parameters::declare(runtime, scenario_path)?;
        let problem = load(&path)?;
        let graph = problem.graph();
        let named = |(a, b)| (obstacle_name(graph, a, b), (a, b));
        let lists = runtime.subscribe::<ImpedimentList>("active_impediments", qos::LATCHED)?;
        let mut shown: Obstacles =
            problem.impediments().iter().map(|i| named((i.from, i.to))).collect();
        let mut wanted: Option<Obstacles> = None;
        let mut next_try = Instant::now();
        while runtime.spin(Duration::from_millis(50)) {
            parameters.serve();
            // A planner that has had no report yet says nothing about the world's first obstacles.
            if let Some(list) =
                lists.newest().filter(|l| wanted.is_some() || !l.impediments.is_empty())
            {
                let ends = list.impediments.iter().filter_map(|impediment| {
                    graph.lookup(&impediment.from_id).zip(graph.lookup(&impediment.to_id))
                });
                if wanted.replace(ends.map(named).collect()).is_none() {
                    next_try = Instant::now() + FIRST_REPORTS;
                }
            }
            let Some(wanted) = wanted.as_ref().filter(|_| Instant::now() >= next_try) else {
                continue;
            };
            match make_one_change(graph, &mut shown, wanted) {
                Ok(()) => {}
                Err(missing @ GzError::Missing(_)) => {
                    return Err(NodeError::BadInput(missing.to_string()));
                }
                Err(refused) => {
                    tracing::warn!("{refused}; trying again");
                    next_try = Instant::now() + RETRY;
                }
            }
        }
        Ok(())
    })
}

/// One at a time, since each takes a while and the list may change meanwhile.
fn make_one_change(
    graph: &RoadGraph,
    shown: &mut Obstacles,
    wanted: &Obstacles,
) -> Result<(), GzError> {
    if let Some((name, &(a, b))) = wanted.iter().find(|(name, _)| !shown.contains_key(*name)) {
        gz_command::create(&obstacle_sdf(graph, a, b))?;
        shown.insert(name.clone(), (a, b));
    } else if let Some(name) = shown.keys().find(|name| !wanted.contains_key(*name)).cloned() {
        gz_command::remove(&name)?;
        shown.remove(&name);
    }
    Ok(())
}

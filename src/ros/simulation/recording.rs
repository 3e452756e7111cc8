//! What the simulator keeps of a run, for its picture.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use nalgebra::Point2;
use r2r::assisted_planner::msg::ImpedimentList;

use crate::control::Simulator;
use crate::formats::svg::driven::driven_svg;
use crate::model::{Impediment, Problem, Road};
use crate::ros::convert::impediments_from;
use crate::ros::parameters::{in_home, invalid};
use crate::ros::qos;
use crate::ros::runtime::{Inbox, NodeError, Runtime};

/// Metres between the points of a trail.
const SPACING: f64 = 0.1;

pub(super) struct Recording {
    path: PathBuf,
    lists: Inbox<ImpedimentList>,
    impediments: BTreeMap<Road, Impediment>,
    trails: Vec<Vec<Point2<f64>>>,
}

impl Recording {
    pub fn start(runtime: &mut Runtime, path: &str, problem: &Problem) -> Result<Self, NodeError> {
        let path = in_home(path);
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(invalid("picture", "give a path that ends in .svg"));
        }
        if path.parent().is_some_and(|folder| folder != Path::new("") && !folder.is_dir()) {
            return Err(invalid(
                "picture",
                format!("{} is in no folder that exists", path.display()),
            ));
        }
        Ok(Self {
            path,
            lists: runtime.subscribe("active_impediments", qos::LATCHED)?,
            impediments: BTreeMap::new(),
            trails: vec![Vec::new(); problem.vehicles().len()],
        })
    }

    pub fn note(&mut self, problem: &Problem, simulator: &Simulator) {
        for (robot, trail) in self.trails.iter_mut().enumerate() {
            let position = simulator.odometry(robot).pose.position;
            if trail.last().is_none_or(|last| (position - last).norm() >= SPACING) {
                trail.push(position);
            }
        }
        let graph = problem.graph();
        for listed in self.lists.take().iter().flat_map(impediments_from) {
            if let Some((from, to)) = graph.lookup(&listed.from).zip(graph.lookup(&listed.to)) {
                let impediment = listed.between(from, to);
                self.impediments.insert(impediment.road(), impediment);
            }
        }
    }

    pub fn finish(self, problem: &Problem) -> Result<(), NodeError> {
        let impediments: Vec<_> = self.impediments.into_values().collect();
        std::fs::write(&self.path, driven_svg(problem, &self.trails, &impediments)).map_err(
            |error| invalid("picture", format!("cannot write {}: {error}", self.path.display())),
        )
    }
}

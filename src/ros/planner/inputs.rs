//! The planner's subscriptions and services, and the order in which they are heard.

use std::time::{Duration, Instant};

use r2r::ServiceRequest;
use r2r::assisted_planner::msg::{ImpedimentReport, RoadGraph, VehicleProgress};
use r2r::assisted_planner::srv::{CancelMission, PlanAssisted};
use r2r::geometry_msgs::msg::PoseWithCovarianceStamped;
use r2r::nav_msgs::msg::Odometry;

use super::messages::pose_from;
use super::station::Station;
use crate::fleet::SiteMap;
use crate::ros::convert::{GraphError, graph_from, progress_from};
use crate::ros::qos;
use crate::ros::runtime::{Inbox, NodeError, Runtime};

/// Calls wait this long for the reports before them, under a flood that never lets up.
const LONGEST_BACKLOG: Duration = Duration::from_secs(5);

struct VehicleInputs {
    name: String,
    odometry: Inbox<Odometry>,
    pose: Inbox<PoseWithCovarianceStamped>,
    progress: Inbox<VehicleProgress>,
}

pub(super) struct Inputs {
    /// No one subscription both gets a latched graph and matches a volatile publisher.
    graphs: [Inbox<RoadGraph>; 2],
    reports: Inbox<ImpedimentReport>,
    vehicles: Vec<VehicleInputs>,
    cancellations: Inbox<ServiceRequest<CancelMission::Service>>,
    requests: Inbox<ServiceRequest<PlanAssisted::Service>>,
    calls_taken: Instant,
}

impl Inputs {
    pub(super) fn subscribe<'a>(
        runtime: &mut Runtime,
        vehicles: impl Iterator<Item = &'a String>,
    ) -> Result<Self, NodeError> {
        let follow = |name: &String| {
            Ok(VehicleInputs {
                name: name.clone(),
                odometry: runtime.subscribe(&format!("{name}/odom"), qos::SENSOR)?,
                pose: runtime.subscribe(&format!("{name}/pose"), qos::SENSOR)?,
                progress: runtime.subscribe(&format!("{name}/progress"), qos::SENSOR)?,
            })
        };
        Ok(Self {
            vehicles: vehicles.map(follow).collect::<Result<_, NodeError>>()?,
            graphs: [
                runtime.subscribe("road_graph", qos::LATCHED)?,
                runtime.subscribe("road_graph", qos::NEWEST)?,
            ],
            reports: runtime.subscribe("impediments", qos::EVENTS)?,
            // Last, so that whoever sees the service can rely on the rest.
            cancellations: runtime.serve("cancel_mission")?,
            requests: runtime.serve("plan_assisted")?,
            calls_taken: Instant::now(),
        })
    }

    pub(super) fn take_graph(&self) -> Option<Result<SiteMap, GraphError>> {
        // Whatever is new on the first comes on the second too, which also has the volatile ones.
        let [latched, any] = self.graphs.each_ref().map(Inbox::newest);
        Some(graph_from(any.or(latched)?).map(SiteMap::new))
    }

    /// Calls come last, and only when no report waits, so a plan reflects every earlier report.
    pub(super) fn deliver(
        &mut self,
        site: Option<Result<SiteMap, GraphError>>,
        caught_up: bool,
        station: &mut Station,
    ) {
        let now = station.now();
        if let Some(site) = site {
            station.take_graph(site, now);
        }
        for report in self.reports.take() {
            station.take_report(report, now);
        }
        for VehicleInputs { name, odometry, pose, progress } in &self.vehicles {
            for message in progress.take() {
                station.fleet.observe_progress(name, &progress_from(&message, now), now);
            }
            let odometry =
                odometry.take().into_iter().map(|it| pose_from(&it.header, &it.pose.pose));
            let poses = pose.take().into_iter().map(|it| pose_from(&it.header, &it.pose.pose));
            for pose in odometry.chain(poses) {
                station.fleet.observe_pose(name, pose, now);
            }
        }
        if caught_up || self.calls_taken.elapsed() > LONGEST_BACKLOG {
            self.calls_taken = Instant::now();
            // Where the two services' order is unknown, stopping is the safe outcome.
            self.requests.take().into_iter().for_each(|call| station.take_request(call, now));
            self.cancellations
                .take()
                .into_iter()
                .for_each(|call| station.take_cancellation(call, now));
        }
    }
}

//! The planner's subscriptions and services, and the order in which they are heard.

use std::time::{Duration, Instant};

use r2r::ServiceRequest;
use r2r::assisted_planner::srv::{CancelMission, PlanAssisted, ReportImpediment};

use super::config::Config;
use super::map_inputs::MapInputs;
use super::messages::request_from;
use super::report_inputs::ReportInputs;
use super::station::Station;
use super::vehicle_inputs::VehicleInputs;
use crate::fleet::SiteMap;
use crate::ros::convert::GraphError;
use crate::ros::runtime::{Inbox, NodeError, Runtime};

/// Calls wait this long for the reports before them, under a flood that never lets up.
const LONGEST_BACKLOG: Duration = Duration::from_secs(5);
const SURVEY_PERIOD: Duration = Duration::from_millis(500);

pub(super) struct Inputs {
    maps: MapInputs,
    reports: ReportInputs,
    pub vehicles: VehicleInputs,
    report_calls: Inbox<ServiceRequest<ReportImpediment::Service>>,
    cancellations: Inbox<ServiceRequest<CancelMission::Service>>,
    requests: Inbox<ServiceRequest<PlanAssisted::Service>>,
    calls_taken: Instant,
    surveyed: Instant,
}

impl Inputs {
    pub(super) fn subscribe(runtime: &mut Runtime, config: &Config) -> Result<Self, NodeError> {
        Ok(Self {
            vehicles: VehicleInputs::subscribe(runtime, config)?,
            maps: MapInputs::subscribe(runtime)?,
            reports: ReportInputs::subscribe(runtime)?,
            // Last, so that whoever sees the service can rely on the rest.
            report_calls: runtime.serve("report_impediment")?,
            cancellations: runtime.serve("cancel_mission")?,
            requests: runtime.serve("plan_assisted")?,
            calls_taken: Instant::now(),
            surveyed: Instant::now(),
        })
    }

    pub(super) fn take_graph(&mut self, runtime: &Runtime) -> Option<Result<SiteMap, GraphError>> {
        self.maps.take(runtime)
    }

    /// Calls come last, and only when no report waits, so a plan reflects every earlier report.
    pub(super) fn deliver(
        &mut self,
        map: Option<Result<SiteMap, GraphError>>,
        runtime: &Runtime,
        station: &mut Station,
    ) {
        let now = station.now();
        if let Some(map) = map {
            station.take_graph(map, now);
        }
        let is_overdue = self.calls_taken.elapsed() > LONGEST_BACKLOG;
        self.reports.deliver(runtime, runtime.caught_up() || is_overdue, station, now);
        self.vehicles.deliver(&mut station.fleet, now);
        if (runtime.caught_up() && !self.reports.is_waiting()) || is_overdue {
            self.calls_taken = Instant::now();
            self.report_calls
                .take()
                .into_iter()
                .for_each(|call| station.take_report_call(call, now));
            // Where the two services' order is unknown, stopping is the safe outcome.
            for call in self.requests.take() {
                let request = request_from(&call.message)
                    .and_then(|request| self.vehicles.convert(request, &station.fleet, now));
                station.take_request(call, request, now);
            }
            self.cancellations
                .take()
                .into_iter()
                .for_each(|call| station.take_cancellation(call, now));
        }
    }

    /// Looks now and then for publishers that should be heard, and are not.
    pub(super) fn survey(&mut self, runtime: &mut Runtime, station: &mut Station) {
        let latched_fault = self.reports.open_latched(runtime);
        if self.surveyed.elapsed() < SURVEY_PERIOD {
            return;
        }
        self.surveyed = Instant::now();
        let unheard = [
            latched_fault,
            self.reports.publishers.unheard("assisted_planner/msg/ImpedimentReport", runtime),
            self.maps.unheard(runtime),
            self.vehicles.follow_unlisted(&station.fleet, runtime),
        ];
        let lost = self.vehicles.transform_faults(station.now());
        station.note_unheard(unheard.into_iter().flatten().chain(lost).collect());
    }
}

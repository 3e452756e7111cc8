//! What the adapter hears from the planner, and tells it.

use std::time::{Duration, Instant};

use r2r::assisted_planner::msg::{
    ImpedimentList, ImpedimentReport, SiteMap, VehicleList, VehiclePlan, VehicleProgress,
    VehicleRoute,
};

use crate::control::nav2::{Output, Pilot};
use crate::model::condition::{Condition, ConditionState};
use crate::model::orders::Change;
use crate::ros::controller::ConditionOutlet;
use crate::ros::convert::{
    graph_from, impediments_from, orders_from, position_from, progress_message, report_message,
    seconds_from,
};
use crate::ros::qos;
use crate::ros::runtime::{Inbox, NodeError, Outlet, Runtime};

/// How long a plan may take to follow its route, which has the same revision.
const PLAN_DELAY: Duration = Duration::from_secs(5);

pub(super) struct PlannerLink {
    vehicle: String,
    /// The graph's, or empty until it is known.
    pub frame: String,
    plans: Inbox<VehiclePlan>,
    /// Heard only to notice plans that go to another topic.
    routes: Inbox<VehicleRoute>,
    first_route: Option<Instant>,
    has_had_a_plan: bool,
    impediments: Inbox<ImpedimentList>,
    vehicles: Inbox<VehicleList>,
    maps: Inbox<SiteMap>,
    progress: Outlet<VehicleProgress>,
    reports: Outlet<ImpedimentReport>,
    condition: ConditionOutlet,
}

impl PlannerLink {
    pub(super) fn open(
        runtime: &mut Runtime,
        vehicle: &str,
        plan_topic: &str,
    ) -> Result<Self, NodeError> {
        Ok(Self {
            vehicle: vehicle.to_owned(),
            frame: String::new(),
            plans: runtime.subscribe(&format!("{vehicle}/{plan_topic}"), qos::LATCHED)?,
            routes: runtime.subscribe(&format!("{vehicle}/route"), qos::LATCHED)?,
            first_route: None,
            has_had_a_plan: false,
            impediments: runtime.subscribe("active_impediments", qos::LATCHED)?,
            vehicles: runtime.subscribe("vehicles", qos::LATCHED)?,
            maps: runtime.subscribe("active_map", qos::LATCHED)?,
            progress: runtime.advertise(&format!("{vehicle}/progress"), qos::NEWEST)?,
            reports: runtime.advertise("impediments", qos::EVENTS.keep_last(100))?,
            condition: ConditionOutlet::open(runtime, vehicle)?,
        })
    }

    pub(super) fn listen(&mut self, pilot: &mut Pilot) {
        match self.maps.newest().map(|map| graph_from(map.graph)) {
            Some(Ok(graph)) => {
                if self.frame.is_empty() {
                    self.use_frame(graph.frame(), pilot);
                }
                pilot.take_graph(graph);
            }
            Some(Err(error)) => tracing::error!("the map on active_map is refused: {error}"),
            None => {}
        }
        for list in self.impediments.take() {
            pilot.take_impediments(seconds_from(&list.header.stamp), impediments_from(&list));
        }
        if let Some(list) = self.vehicles.newest() {
            let others =
                list.vehicles.into_iter().filter(|it| it.located && it.name != self.vehicle);
            pilot.others = Some(others.map(|it| (it.name, position_from(&it.pose))).collect());
        }
        if self.routes.newest().is_some() {
            self.first_route.get_or_insert_with(Instant::now);
        }
        for plan in self.plans.take() {
            self.has_had_a_plan = true;
            let (revision, orders) = (plan.revision, orders_from(&plan));
            let news = orders.summary();
            match pilot.take_orders(orders) {
                Ok(()) => {
                    tracing::info!("revision {revision}: {news}");
                    self.use_frame(&plan.header.frame_id, pilot);
                }
                Err(refusal) => tracing::warn!("revision {revision} is ignored: {refusal}"),
            }
        }
    }

    pub(super) fn tell(&mut self, mut output: Output, now: f64) {
        if !self.has_had_a_plan && self.first_route.is_some_and(|at| at.elapsed() > PLAN_DELAY) {
            let cause = "it hears no plans; give the planner and the adapter the same plan_topic";
            output.condition = Condition::new(ConditionState::Refused, cause);
        }
        for report in output.reports {
            if let Change::Set { impediment, .. } = &report.change {
                tracing::warn!("reporting {} - {} as impeded", impediment.from, impediment.to);
            }
            self.reports.send(&report_message(&report));
        }
        self.condition.update(output.condition, now);
        if let Some(progress) = output.progress {
            self.progress.send(&progress_message(&progress));
        }
    }

    fn use_frame(&mut self, frame: &str, pilot: &mut Pilot) {
        if self.frame != frame {
            frame.clone_into(&mut self.frame);
            pilot.forget_position();
        }
    }
}

//! The planner's publishers.

use std::collections::{BTreeMap, BTreeSet};

use r2r::assisted_planner::msg::{AssistedPlan, ImpedimentList, MissionList, VehiclePlan};
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus};
use r2r::nav_msgs::msg::Path;
use r2r::visualization_msgs::msg::MarkerArray;

use super::markers;
use super::messages::{plan_message, status_message};
use crate::fleet::{Fleet, Outputs};
use crate::model::orders::Orders;
use crate::ros::convert::{header, impediment_message, orders_message, path_message, time_message};
use crate::ros::qos;
use crate::ros::runtime::{NodeError, Outlet, Runtime};

struct VehicleTopics {
    plan: Outlet<VehiclePlan>,
    path: Outlet<Path>,
    is_configured: bool,
}

impl VehicleTopics {
    fn advertise(
        runtime: &mut Runtime,
        name: &str,
        is_configured: bool,
    ) -> Result<Self, NodeError> {
        Ok(Self {
            plan: runtime.advertise(&format!("{name}/plan"), qos::LATCHED)?,
            path: runtime.advertise(&format!("{name}/path"), qos::LATCHED)?,
            is_configured,
        })
    }

    fn send(&self, orders: &Orders, frame: &str) {
        self.plan.send(&orders_message(orders, frame));
        self.path.send(&path_message(orders, frame));
    }
}

pub(super) struct Topics {
    node_name: String,
    plan: Outlet<AssistedPlan>,
    impediments: Outlet<ImpedimentList>,
    missions: Outlet<MissionList>,
    markers: Outlet<MarkerArray>,
    diagnostics: Outlet<DiagnosticArray>,
    vehicles: BTreeMap<String, VehicleTopics>,
    /// The fleet may have gained or forgotten a vehicle.
    vehicles_changed: bool,
}

impl Topics {
    pub(super) fn advertise<'a>(
        runtime: &mut Runtime,
        configured: impl Iterator<Item = &'a String>,
    ) -> Result<Self, NodeError> {
        let vehicle =
            |name: &String| Ok((name.clone(), VehicleTopics::advertise(runtime, name, true)?));
        Ok(Self {
            vehicles: configured.map(vehicle).collect::<Result<_, NodeError>>()?,
            node_name: runtime.node.fully_qualified_name()?,
            plan: runtime.advertise("plan", qos::LATCHED)?,
            impediments: runtime.advertise("active_impediments", qos::LATCHED)?,
            missions: runtime.advertise("missions", qos::LATCHED)?,
            markers: runtime.advertise("markers", qos::LATCHED)?,
            diagnostics: runtime.advertise("/diagnostics", qos::NEWEST)?,
            vehicles_changed: true,
        })
    }

    /// What was latched went with the last process.
    pub(super) fn send_restored(&mut self, fleet: &Fleet) {
        fleet.orders().for_each(|orders| self.send_orders(orders, fleet.frame()));
        if let Some(plan) = fleet.newest_plan() {
            self.plan.send(&plan_message(&plan, fleet.frame()));
        }
    }

    /// The new orders and plans.
    pub(super) fn send_news(&mut self, outputs: &Outputs, frame: &str) {
        outputs.releases.iter().for_each(|orders| self.send_orders(orders, frame));
        for plan in &outputs.plans {
            plan.orders.iter().for_each(|orders| self.send_orders(orders, frame));
            self.plan.send(&plan_message(plan, frame));
            self.vehicles_changed = true;
            tracing::info!("{}, revision {}: {}", plan.mission_id, plan.revision, plan.message);
        }
    }

    /// A vehicle with no topics yet gets its orders from [`Self::match_vehicles`].
    fn send_orders(&self, orders: &Orders, frame: &str) {
        if let Some(topics) = self.vehicles.get(&orders.vehicle) {
            topics.send(orders, frame);
        }
    }

    /// Gives topics to the vehicles that are new, and takes them from those that are forgotten.
    pub(super) fn match_vehicles(&mut self, fleet: &Fleet, runtime: &mut Runtime) {
        if !std::mem::take(&mut self.vehicles_changed) {
            return;
        }
        let mut known = BTreeSet::new();
        for orders in fleet.orders() {
            known.insert(&orders.vehicle);
            if !self.vehicles.contains_key(&orders.vehicle) {
                match VehicleTopics::advertise(runtime, &orders.vehicle, false) {
                    Ok(topics) => {
                        topics.send(orders, fleet.frame());
                        self.vehicles.insert(orders.vehicle.clone(), topics);
                    }
                    Err(error) => tracing::error!("{error}"),
                }
            }
        }
        let forgotten =
            self.vehicles.iter().filter(|(name, it)| !it.is_configured && !known.contains(name));
        let forgotten: Vec<_> = forgotten.map(|(name, _)| name.clone()).collect();
        for topics in forgotten.iter().filter_map(|name| self.vehicles.remove(name)) {
            runtime.withdraw(topics.plan);
            runtime.withdraw(topics.path);
        }
    }

    pub(super) fn send_impediments(&self, fleet: &Fleet, now: f64) {
        let impediments = fleet.impediments().map(impediment_message).collect();
        self.impediments.send(&ImpedimentList { header: header(now, fleet.frame()), impediments });
    }

    pub(super) fn send_missions(&self, fleet: &Fleet, now: f64) {
        let missions = fleet.statuses().into_iter().map(status_message).collect();
        self.missions.send(&MissionList { stamp: time_message(now), missions });
    }

    /// Returns false when there is nothing to draw, or nobody to draw it for.
    pub(super) fn send_markers(&self, fleet: &Fleet, now: f64) -> bool {
        let graph = fleet.graph().filter(|_| self.markers.has_subscribers());
        graph.inspect(|graph| self.markers.send(&markers::draw(graph, fleet, now))).is_some()
    }

    pub(super) fn send_diagnostics(&self, status: DiagnosticStatus, now: f64) {
        let status = vec![DiagnosticStatus { name: self.node_name.clone(), ..status }];
        self.diagnostics.send(&DiagnosticArray { header: header(now, ""), status });
    }
}

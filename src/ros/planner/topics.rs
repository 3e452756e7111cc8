//! The planner's publishers.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Weak};

use r2r::assisted_planner::msg::{AssistedPlan, ImpedimentList, MissionList, SiteMap, VehicleList};
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus};
use r2r::visualization_msgs::msg::MarkerArray;

use super::markers;
use super::messages::{plan_message, status_message};
use super::vehicle_list::vehicle_list;
use super::vehicle_topics::VehicleTopics;
use crate::fleet::{Fleet, MissionPlan, Outputs, VehicleStatus};
use crate::model::RoadGraph;
use crate::model::orders::{Command, Orders};
use crate::ros::convert::{header, impediment_message, site_map_message, time_message};
use crate::ros::qos;
use crate::ros::runtime::{NodeError, Outlet, Runtime};

pub(super) struct Topics {
    node_name: String,
    plan_topic: String,
    plan: Outlet<AssistedPlan>,
    map: Outlet<SiteMap>,
    impediments: Outlet<ImpedimentList>,
    missions: Outlet<MissionList>,
    vehicle_list: Outlet<VehicleList>,
    markers: Outlet<MarkerArray>,
    diagnostics: Outlet<DiagnosticArray>,
    vehicles: BTreeMap<String, VehicleTopics>,
    /// The fleet may have gained or forgotten a vehicle.
    vehicles_changed: bool,
    /// The last revision that came from the state file, until those have been sent again.
    withheld: Option<u64>,
    sent_map: Weak<RoadGraph>,
    /// With the frame that they were sent in.
    sent_vehicles: Option<(Vec<VehicleStatus>, String)>,
}

impl Topics {
    pub(super) fn advertise<'a>(
        runtime: &mut Runtime,
        configured: impl Iterator<Item = &'a String>,
        plan_topic: &str,
    ) -> Result<Self, NodeError> {
        let vehicle = |name: &String| {
            Ok((name.clone(), VehicleTopics::advertise(runtime, name, plan_topic, true)?))
        };
        Ok(Self {
            vehicles: configured.map(vehicle).collect::<Result<_, NodeError>>()?,
            node_name: runtime.node.fully_qualified_name()?,
            plan_topic: plan_topic.to_owned(),
            plan: runtime.advertise(plan_topic, qos::LATCHED)?,
            map: runtime.advertise("active_map", qos::LATCHED)?,
            impediments: runtime.advertise("active_impediments", qos::LATCHED)?,
            missions: runtime.advertise("missions", qos::LATCHED)?,
            vehicle_list: runtime.advertise("vehicles", qos::LATCHED)?,
            markers: runtime.advertise("markers", qos::LATCHED)?,
            diagnostics: runtime.advertise("/diagnostics", qos::NEWEST)?,
            vehicles_changed: true,
            withheld: None,
            sent_map: Weak::new(),
            sent_vehicles: None,
        })
    }

    /// Stored orders to drive are not sent until the clock has told their age.
    pub(super) fn withhold_restored(&mut self, fleet: &Fleet) {
        self.withheld = fleet.orders().map(|orders| orders.revision).max();
    }

    /// What was latched went with the last process, so it is sent once more.
    pub(super) fn send_restored(&mut self, fleet: &Fleet) {
        if self.withheld.take_if(|_| !fleet.awaits_clock()).is_some() {
            self.send_orders(&fleet.orders().collect::<Vec<_>>(), fleet);
            if let Some(plan) = fleet.newest_plan() {
                self.plan.send(&plan_message(&plan, fleet.frame()));
            }
        }
    }

    /// The new orders and plans.
    pub(super) fn send_news(&mut self, outputs: &Outputs, fleet: &Fleet) {
        self.send_orders(&outputs.releases.iter().collect::<Vec<_>>(), fleet);
        for plan in &outputs.plans {
            if !fleet.is_single_file() {
                self.send_orders(&plan.orders.iter().collect::<Vec<_>>(), fleet);
            }
            self.plan.send(&plan_message(plan, fleet.frame()));
            self.vehicles_changed = true;
            log(plan, fleet);
        }
        for name in outputs.rerouted.iter().filter(|_| self.withheld.is_none()) {
            if let Some((topics, (route, released))) =
                self.vehicles.get(name).zip(fleet.route_of(name))
            {
                topics.send_route(&route, released, fleet);
            }
        }
    }

    /// A vehicle with no topics yet gets its orders from [`Self::match_vehicles`].
    fn send_orders(&self, all: &[&Orders], fleet: &Fleet) {
        let is_withheld =
            |it: &Orders| it.command == Command::Drive && Some(it.revision) <= self.withheld;
        let due = all.iter().filter(|it| !is_withheld(it));
        let due = due.filter_map(|orders| Some((self.vehicles.get(&orders.vehicle)?, orders)));
        due.clone().for_each(|(topics, orders)| topics.send_plan(orders, fleet.frame()));
        due.for_each(|(topics, orders)| topics.send_route_and_paths(orders, fleet));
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
                match VehicleTopics::advertise(runtime, &orders.vehicle, &self.plan_topic, false) {
                    Ok(topics) => {
                        self.vehicles.insert(orders.vehicle.clone(), topics);
                        self.send_orders(&[orders], fleet);
                    }
                    Err(error) => tracing::error!("{error}"),
                }
            }
        }
        let forgotten =
            self.vehicles.iter().filter(|(name, it)| !it.is_configured && !known.contains(name));
        let forgotten: Vec<_> = forgotten.map(|(name, _)| name.clone()).collect();
        for topics in forgotten.iter().filter_map(|name| self.vehicles.remove(name)) {
            topics.withdraw(runtime);
        }
    }

    pub(super) fn send_dense_paths(&self) {
        self.vehicles.values().for_each(|topics| topics.dense_path.send_if_wanted());
    }

    /// Only when it has changed.
    pub(super) fn send_map(&mut self, fleet: &Fleet, now: f64) {
        if let Some(graph) =
            fleet.graph().filter(|graph| Arc::as_ptr(graph) != self.sent_map.as_ptr())
        {
            self.map.send(&site_map_message(graph, now));
            self.sent_map = Arc::downgrade(graph);
        }
    }

    /// Only when it has changed.
    pub(super) fn send_vehicles(&mut self, fleet: &Fleet, now: f64) {
        let list = (fleet.vehicle_statuses(), fleet.frame().to_owned());
        if self.sent_vehicles.as_ref() != Some(&list) {
            self.vehicle_list.send(&vehicle_list(&list.0, fleet, now));
            self.sent_vehicles = Some(list);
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

/// In single file a plan has only what is released, so the whole routes are looked up.
fn log(plan: &MissionPlan, fleet: &Fleet) {
    let driving = plan.orders.iter().filter(|orders| orders.command == Command::Drive);
    let routes = driving.map(|orders| {
        let whole = fleet.route_of(&orders.vehicle).map(|(route, _)| route);
        format!(" | {}: {}", orders.vehicle, whole.as_ref().unwrap_or(orders).summary())
    });
    let routes = routes.collect::<Vec<_>>().concat();
    tracing::info!("{}, revision {}: {}{routes}", plan.mission_id, plan.revision, plan.message);
}

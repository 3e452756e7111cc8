//! Copies the planner's topics into the console's mirror.

use std::collections::BTreeMap;
use std::time::Instant;

use r2r::assisted_planner::msg::{
    AssistedPlan, ImpedimentList, MissionList, SiteMap, VehicleList, VehicleRoute,
};

use super::health::Health;
use super::records::{missions_from, unassisted_cost, vehicles_from};
use crate::console::server::Server;
use crate::console::{MapJson, VehicleRecord};
use crate::ros::convert::{graph_from, impediments_from, orders_from, seconds_from};
use crate::ros::qos;
use crate::ros::runtime::{Inbox, NodeError, Runtime};

/// r2r cannot give a subscription back.
const MOST_ROUTES: usize = 2000;

pub(super) struct Feeds {
    map: Inbox<SiteMap>,
    impediments: Inbox<ImpedimentList>,
    missions: Inbox<MissionList>,
    vehicles: Inbox<VehicleList>,
    plans: Inbox<AssistedPlan>,
    routes: BTreeMap<String, Inbox<VehicleRoute>>,
    health: Health,
}

impl Feeds {
    pub(super) fn subscribe(runtime: &mut Runtime, plan_topic: &str) -> Result<Self, NodeError> {
        let namespace = runtime.node.namespace()?;
        Ok(Self {
            map: runtime.subscribe("active_map", qos::LATCHED)?,
            impediments: runtime.subscribe("active_impediments", qos::LATCHED)?,
            missions: runtime.subscribe("missions", qos::LATCHED)?,
            vehicles: runtime.subscribe("vehicles", qos::LATCHED)?,
            // Each is about another mission.
            plans: runtime.subscribe(plan_topic, qos::LATCHED.keep_last(100))?,
            routes: BTreeMap::new(),
            health: Health::subscribe(runtime, &namespace)?,
        })
    }

    /// The mirror is locked for one change at a time, so browsers never wait for long.
    pub(super) fn deliver(&mut self, runtime: &mut Runtime, server: &Server) {
        if let Some(SiteMap { graph, places, .. }) = self.map.newest() {
            let names =
                places.iter().flat_map(|it| it.names.iter().map(|name| (&*it.vertex, &**name)));
            match graph_from(graph).map(|graph| MapJson::new(&graph, names)) {
                Ok(map) => server.mirror().set_map(map),
                Err(error) => tracing::error!("cannot show the map: {error}"),
            }
        }
        if let Some(list) = self.impediments.newest() {
            server.mirror().set_impediments(&impediments_from(&list));
        }
        // One that holds or ends has no costs.
        for plan in self.plans.take().iter().filter(|plan| plan.cost > 0.0) {
            server.mirror().note_plan(&plan.mission_id, plan.cost, unassisted_cost(plan));
        }
        if let Some(list) = self.missions.newest() {
            let now = seconds_from(&list.stamp);
            server.mirror().set_missions(&missions_from(list), now);
        }
        if let Some(list) = self.vehicles.newest() {
            let (single_file, vehicles) = (list.single_file, vehicles_from(list));
            server.mirror().set_vehicles(&vehicles, single_file);
            self.follow_routes(&vehicles, runtime);
        }
        for route in self.routes.values().filter_map(Inbox::newest) {
            server.mirror().set_route(&orders_from(&route.plan), route.released as usize);
        }
        if let Some(now) = self.health.listen() {
            let mut mirror = server.mirror();
            mirror.note_heartbeat(now, Instant::now());
            mirror.set_warnings(&self.health.warnings());
        }
    }

    fn follow_routes(&mut self, vehicles: &[VehicleRecord], runtime: &mut Runtime) {
        for VehicleRecord { name, .. } in vehicles {
            if self.routes.len() < MOST_ROUTES && !self.routes.contains_key(name) {
                match runtime.subscribe(&format!("{name}/route"), qos::LATCHED) {
                    Ok(inbox) => drop(self.routes.insert(name.clone(), inbox)),
                    Err(error) => tracing::error!("{error}"),
                }
            }
        }
    }
}

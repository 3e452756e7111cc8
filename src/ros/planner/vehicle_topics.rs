//! The topics on which one vehicle gets its orders.

use r2r::assisted_planner::msg::{VehiclePlan, VehicleRoute};
use r2r::nav_msgs::msg::Path;

use super::dense_path::DensePath;
use crate::fleet::Fleet;
use crate::model::orders::Orders;
use crate::ros::convert::{orders_message, path_message};
use crate::ros::qos;
use crate::ros::runtime::{NodeError, Outlet, Runtime};

pub(super) struct VehicleTopics {
    plan: Outlet<VehiclePlan>,
    route: Outlet<VehicleRoute>,
    path: Outlet<Path>,
    pub dense_path: DensePath,
    pub is_configured: bool,
}

impl VehicleTopics {
    pub(super) fn advertise(
        runtime: &mut Runtime,
        name: &str,
        plan_topic: &str,
        is_configured: bool,
    ) -> Result<Self, NodeError> {
        Ok(Self {
            plan: runtime.advertise(&format!("{name}/{plan_topic}"), qos::LATCHED)?,
            route: runtime.advertise(&format!("{name}/route"), qos::LATCHED)?,
            path: runtime.advertise(&format!("{name}/path"), qos::LATCHED)?,
            dense_path: DensePath::advertise(runtime, name)?,
            is_configured,
        })
    }

    /// What a controller waits for.
    pub(super) fn send_plan(&self, orders: &Orders, frame: &str) {
        self.plan.send(&orders_message(orders, frame));
    }

    /// The same orders on the other topics.
    pub(super) fn send_route_and_paths(&self, orders: &Orders, fleet: &Fleet) {
        let is_newest = |(route, _): &(Orders, usize)| route.revision == orders.revision;
        let whole = fleet.route_of(&orders.vehicle).filter(is_newest);
        self.send_route(
            whole.as_ref().map_or(orders, |(route, _)| route),
            orders.stops.len(),
            fleet,
        );
        self.path.send(&path_message(orders, fleet.frame()));
        self.dense_path.set(orders, fleet.frame());
    }

    pub(super) fn send_route(&self, route: &Orders, released: usize, fleet: &Fleet) {
        let (plan, single_file) = (orders_message(route, fleet.frame()), fleet.is_single_file());
        self.route.send(&VehicleRoute { plan, released: released as u32, single_file });
    }

    pub(super) fn withdraw(self, runtime: &mut Runtime) {
        runtime.withdraw(self.plan);
        runtime.withdraw(self.route);
        runtime.withdraw(self.path);
        self.dense_path.withdraw(runtime);
    }
}

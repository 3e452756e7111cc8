//! `<vehicle>/dense_path`, which is made only once someone subscribes: a long route has many poses.

use std::cell::Cell;

use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;

use crate::control::Polyline;
use crate::model::orders::Orders;
use crate::ros::convert::{dense_path_message, header};
use crate::ros::qos;
use crate::ros::runtime::{NodeError, Outlet, Runtime};

/// Metres. Nav2 stalls on poses that are 0.8 m apart, and crashes at 1.5 m.
const SPACING: f64 = 0.1;
const MOST_POSES: usize = 100_000;

pub(super) struct DensePath {
    outlet: Outlet<Path>,
    unsent: Cell<Option<(Header, Option<Polyline>)>>,
    is_latched: Cell<bool>,
}

impl DensePath {
    pub(super) fn advertise(runtime: &mut Runtime, vehicle: &str) -> Result<Self, NodeError> {
        let outlet = runtime.advertise(&format!("{vehicle}/dense_path"), qos::LATCHED)?;
        Ok(Self { outlet, unsent: Cell::default(), is_latched: Cell::default() })
    }

    pub(super) fn set(&self, orders: &Orders, frame: &str) {
        let mut points = orders.stops.iter().map(|stop| stop.position);
        let line = points.next().map(|start| Polyline::new(start, points));
        self.unsent.set(Some((header(orders.issued, frame), line)));
    }

    /// Once one has been sent, so is each later one, or a new subscriber would get an old path.
    pub(super) fn send_if_wanted(&self) {
        if (self.is_latched.get() || self.outlet.has_subscribers())
            && let Some((header, line)) = self.unsent.take()
        {
            let poses = line.iter().flat_map(|line| line.poses(SPACING)).take(MOST_POSES);
            self.outlet.send(&dense_path_message(header, poses));
            self.is_latched.set(true);
        }
    }

    pub(super) fn withdraw(self, runtime: &mut Runtime) {
        runtime.withdraw(self.outlet);
    }
}

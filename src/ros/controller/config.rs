//! The parameters of every node that drives one robot by its odometry.

use super::repair_service::{RepairParameters, RepairService};
use crate::model::Role;
use crate::model::orders::check_vehicle_name;
use crate::ros::convert::unless_empty;
use crate::ros::parameters::{Reader, invalid, read_plan_topic};
use crate::ros::runtime::{NodeError, Runtime};
use crate::ros::tf::Tf;

pub(crate) struct RobotConfig {
    pub vehicle: String,
    pub plan_topic: String,
    base_frame: Option<String>,
    transform_timeout: f64,
    repair: Option<RepairParameters>,
}

impl RobotConfig {
    pub(crate) fn read(reader: &mut Reader) -> Result<Self, NodeError> {
        let vehicle =
            reader.fixed().text("vehicle", Role::Convoy.name(), "The vehicle to drive.")?;
        check_vehicle_name(&vehicle).map_err(|error| invalid("vehicle", error))?;
        let about = "The vehicle's TF frame. Empty: its odometry's child_frame_id.";
        let base_frame = unless_empty(&reader.fixed().text("base_frame", "", about)?);
        let about = "Seconds after which a transform is stale.";
        Ok(Self {
            vehicle,
            base_frame,
            transform_timeout: reader.fixed().number(
                "transform_timeout",
                2.0,
                0.01..=1e9,
                about,
            )?,
            plan_topic: read_plan_topic(reader)?,
            repair: RepairParameters::read(reader)?,
        })
    }

    pub(crate) fn has_repair_service(&self) -> bool {
        self.repair.is_some()
    }

    pub(crate) fn open_repair_service(
        &self,
        runtime: &mut Runtime,
    ) -> Result<Option<RepairService>, NodeError> {
        self.repair.as_ref().map(|it| RepairService::open(runtime, &self.vehicle, it)).transpose()
    }

    /// Hears the shared TF, and that in the robot's namespace.
    pub(crate) fn open_tf(&self, runtime: &mut Runtime) -> Result<Tf, NodeError> {
        let mut tf = Tf::subscribe(runtime, self.transform_timeout)?;
        tf.add_vehicle(runtime, &self.vehicle, self.base_frame.clone())?;
        Ok(tf)
    }
}

//! The topic `vehicles`.

use r2r::assisted_planner::msg::{self, VehicleList};

use crate::fleet::{Activity, Fleet, VehicleStatus};
use crate::model::Role;
use crate::ros::convert::{condition_code, header, pose_message, time_message};

pub(super) fn vehicle_list(statuses: &[VehicleStatus], fleet: &Fleet, now: f64) -> VehicleList {
    let vehicles = statuses.iter().cloned().map(status_message).collect();
    VehicleList {
        header: header(now, fleet.frame()),
        single_file: fleet.is_single_file(),
        vehicles,
    }
}

fn status_message(status: VehicleStatus) -> msg::VehicleStatus {
    use msg::VehicleStatus as Message;
    let (position, yaw) = status.pose.unwrap_or_default();
    let (road_from_id, road_to_id) = status.road.unwrap_or_default();
    Message {
        name: status.name,
        role: match status.role {
            Role::Convoy => Message::CONVOY as u8,
            Role::Service => Message::SERVICE as u8,
        },
        activity: match status.activity {
            Activity::Idle => Message::IDLE as u8,
            Activity::Driving => Message::DRIVING as u8,
            Activity::Repairing => Message::REPAIRING as u8,
            Activity::Waiting => Message::WAITING as u8,
            Activity::MakingWay => Message::MAKING_WAY as u8,
            Activity::GoingHome => Message::GOING_HOME as u8,
            Activity::Silent => Message::SILENT as u8,
            Activity::Unable => Message::UNABLE as u8,
        },
        message: status.message,
        located: status.pose.is_some(),
        pose: pose_message(position, yaw),
        level: status.level,
        vertex: status.vertex.unwrap_or_default(),
        heard: time_message(status.heard.unwrap_or(0.0)),
        condition: condition_code(status.condition),
        mission_id: status.mission_id.unwrap_or_default(),
        waits_for: status.waits_for.unwrap_or_default(),
        road_from_id,
        road_to_id,
    }
}

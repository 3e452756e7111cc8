//! `VehiclePlan`, `Path` and `VehicleProgress` messages.

use r2r::assisted_planner::msg::{VehiclePlan, VehicleProgress, Waypoint};
use r2r::geometry_msgs::msg::{Pose, PoseStamped};
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;

use super::{
    header, impediment_from, impediment_message, pose_message, position_from, seconds_from,
    stamp_from, time_message, unless_empty, unless_zero,
};
use crate::model::orders::{Command, NamedImpediment, Orders, Passage, Progress, Stop};
use crate::model::{Role, layout};

const CONVOY: u8 = VehiclePlan::CONVOY as u8;
const SERVICE: u8 = VehiclePlan::SERVICE as u8;
const DRIVE: u8 = VehiclePlan::DRIVE as u8;
const HOLD: u8 = VehiclePlan::HOLD as u8;
const STOP: u8 = VehiclePlan::STOP as u8;

pub(crate) fn orders_message(orders: &Orders, frame: &str) -> VehiclePlan {
    // A moment since 1970 is exact to a quarter of a microsecond: hide that noise.
    let since_issue = |time: f64| ((time - orders.issued) * 1e6).round() / 1e6;
    let none = NamedImpediment::default();
    let waypoint = |(stop, pose): (&Stop, Pose)| Waypoint {
        vertex: stop.vertex.clone().unwrap_or_default(),
        pose,
        level: stop.level.clone(),
        arrive: since_issue(stop.arrive),
        depart: since_issue(stop.depart),
        speed_limit: stop.speed_limit.unwrap_or(0.0),
        repairs: stop.passage.repair_seconds().is_some(),
        repair_time: stop.passage.repair_seconds().unwrap_or(0.0),
        needs_cleared: matches!(stop.passage, Passage::NeedsCleared(_)),
        impediment: impediment_message(stop.passage.impediment().unwrap_or(&none)),
    };
    VehiclePlan {
        header: header(orders.issued, frame),
        vehicle: orders.vehicle.clone(),
        role: match orders.role {
            Role::Convoy => CONVOY,
            Role::Service => SERVICE,
        },
        command: match orders.command {
            Command::Drive => DRIVE,
            Command::Hold => HOLD,
            Command::Stop => STOP,
        },
        mission_id: orders.mission_id.clone(),
        revision: orders.revision,
        waypoints: orders.stops.iter().zip(poses(&orders.stops)).map(waypoint).collect(),
    }
}

/// A command that this version does not know reads as a stop.
pub(crate) fn orders_from(message: &VehiclePlan) -> Orders {
    let issued = seconds_from(&message.header.stamp);
    let stop = |waypoint: &Waypoint| {
        let impediment = impediment_from(&waypoint.impediment);
        Stop {
            vertex: unless_empty(&waypoint.vertex),
            position: position_from(&waypoint.pose),
            level: waypoint.level.clone(),
            arrive: issued + waypoint.arrive,
            depart: issued + waypoint.depart,
            speed_limit: unless_zero(waypoint.speed_limit),
            passage: match (waypoint.needs_cleared, waypoint.repairs) {
                (true, _) => Passage::NeedsCleared(impediment),
                (_, true) => Passage::Repairs { impediment, seconds: waypoint.repair_time },
                _ => Passage::Free,
            },
        }
    };
    Orders {
        vehicle: message.vehicle.clone(),
        role: if message.role == CONVOY { Role::Convoy } else { Role::Service },
        command: match message.command {
            DRIVE => Command::Drive,
            HOLD => Command::Hold,
            _ => Command::Stop,
        },
        mission_id: message.mission_id.clone(),
        revision: message.revision,
        issued,
        stops: message.waypoints.iter().map(stop).collect(),
    }
}

/// One pose per stop, stamped with its arrival.
pub(crate) fn path_message(orders: &Orders, frame: &str) -> Path {
    let stamped =
        |(stop, pose): (&Stop, _)| PoseStamped { header: header(stop.arrive, frame), pose };
    Path {
        header: header(orders.issued, frame),
        poses: orders.stops.iter().zip(poses(&orders.stops)).map(stamped).collect(),
    }
}

/// The poses have no stamps, so that TF takes its newest transform. Nav2 aborts on a future one.
pub(crate) fn dense_path_message(
    stamped: Header,
    poses: impl Iterator<Item = layout::Pose>,
) -> Path {
    let pose = |pose: layout::Pose| PoseStamped {
        header: header(0.0, &stamped.frame_id),
        pose: pose_message(pose.position, pose.heading),
    };
    Path { poses: poses.map(pose).collect(), header: stamped }
}

/// Each stop faces along its next leg. Where there is none, or it has no length, nothing turns.
fn poses(stops: &[Stop]) -> impl Iterator<Item = Pose> {
    let mut yaw = 0.0;
    stops.iter().enumerate().map(move |(index, stop)| {
        let leg = stops.get(index + 1).map(|next| next.position - stop.position);
        if let Some(leg) = leg.filter(|leg| leg.norm() > 0.0) {
            yaw = leg.y.atan2(leg.x);
        }
        pose_message(stop.position, yaw)
    })
}

pub(crate) fn progress_message(progress: &Progress) -> VehicleProgress {
    VehicleProgress {
        stamp: time_message(progress.stamp),
        revision: progress.revision,
        reached: progress.reached as u32,
        repair_spent: progress.repair_spent,
    }
}

pub(crate) fn progress_from(message: &VehicleProgress, now: f64) -> Progress {
    Progress {
        stamp: stamp_from(&message.stamp).unwrap_or(now),
        revision: message.revision,
        reached: message.reached as usize,
        repair_spent: message.repair_spent,
    }
}

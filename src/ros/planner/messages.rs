//! The planner's requests, answers and status as messages.

use r2r::assisted_planner::msg::{self, AssistedPlan, ServiceVehicle};
use r2r::assisted_planner::srv::PlanAssisted::{Request as RequestMessage, Response};
use r2r::geometry_msgs::msg::{Pose as PoseMessage, PoseStamped, Quaternion};
use r2r::std_msgs::msg::Header;

use crate::fleet::{
    Cause, Location, MissionPlan, MissionState, MissionStatus, Pose, Refusal, Request,
    VehicleRequest,
};
use crate::ros::convert::{
    header, orders_message, position_from, stamp_from, time_message, unless_empty, unless_zero,
};

pub(super) fn pose_from(header: &Header, pose: &PoseMessage) -> Pose {
    let Quaternion { x, y, z, w } = pose.orientation;
    Pose {
        frame: header.frame_id.clone(),
        position: position_from(pose),
        yaw: (2.0 * (w * z + x * y)).atan2(w * w + x * x - y * y - z * z),
        stamp: stamp_from(&header.stamp),
        frame_fault: None,
    }
}

/// A pose with coordinates but no frame is passed on, to be refused and not ignored.
fn location_from(vertex: &str, stamped: &PoseStamped, level: &str) -> Location {
    let pose = pose_from(&stamped.header, &stamped.pose);
    if !vertex.is_empty() {
        Location::Vertex(vertex.to_owned())
    } else if pose.frame.is_empty() && pose.position == nalgebra::Point2::origin() {
        Location::Current
    } else {
        Location::Pose { pose, level: unless_empty(level) }
    }
}

pub(super) fn request_from(message: &RequestMessage) -> Result<Request, Refusal> {
    let unnamed = |start: &String| VehicleRequest {
        start: Location::Vertex(start.clone()),
        ..Default::default()
    };
    let named = |vehicle: &ServiceVehicle| VehicleRequest {
        name: unless_empty(&vehicle.name),
        start: location_from(&vehicle.start, &vehicle.start_pose, &vehicle.start_level),
        speed: unless_zero(vehicle.speed),
        available_at: vehicle.available_at,
        repairs: (!vehicle.repairs.is_empty()).then(|| vehicle.repairs.clone()),
    };
    let service_vehicles = message
        .service_starts
        .iter()
        .map(unnamed)
        .chain(message.service_vehicles.iter().map(named));
    let solver = unless_empty(&message.solver).map(|name| name.parse()).transpose();
    Ok(Request {
        convoy: VehicleRequest {
            name: unless_empty(&message.convoy),
            start: location_from(
                &message.convoy_start,
                &message.convoy_start_pose,
                &message.convoy_start_level,
            ),
            speed: unless_zero(message.convoy_speed),
            ..Default::default()
        },
        goal: location_from(&message.goal, &message.goal_pose, &message.goal_level),
        service_vehicles: service_vehicles.collect(),
        unassisted: message.unassisted,
        service_weight: Some(message.service_weight),
        time_limit: unless_zero(message.time_limit),
        solver: solver.map_err(|error| Cause::InvalidRequest.because(format!("{error}")))?,
        dry_run: message.dry_run,
    })
}

pub(super) fn response(answer: Result<MissionPlan, Refusal>, frame: &str) -> Response {
    let refusal = match answer {
        Ok(plan) => {
            return Response {
                code: Response::OK as u8,
                plan: plan_message(&plan, frame),
                message: plan.message,
            };
        }
        Err(refusal) => refusal,
    };
    let code = match refusal.cause {
        Cause::NoGraph => Response::NO_GRAPH as u8,
        Cause::UnknownVertex => Response::UNKNOWN_VERTEX as u8,
        Cause::Unreachable => Response::UNREACHABLE as u8,
        Cause::InvalidTime => Response::INVALID_TIME as u8,
        Cause::InvalidRequest | Cause::NoSuchRoad | Cause::HindersNobody => {
            Response::INVALID_REQUEST as u8
        }
        Cause::OffGraph => Response::OFF_GRAPH as u8,
        Cause::WrongFrame => Response::WRONG_FRAME as u8,
        Cause::StalePose => Response::STALE_POSE as u8,
        Cause::VehicleBusy => Response::VEHICLE_BUSY as u8,
        Cause::LimitExceeded => Response::LIMIT_EXCEEDED as u8,
        Cause::SearchStopped => Response::SEARCH_STOPPED as u8,
        Cause::Internal => Response::INTERNAL_ERROR as u8,
    };
    Response { code, message: refusal.message, ..Default::default() }
}

pub(super) fn plan_message(plan: &MissionPlan, frame: &str) -> AssistedPlan {
    let costs = plan.costs.as_ref();
    AssistedPlan {
        header: header(plan.issued, frame),
        mission_id: plan.mission_id.clone(),
        revision: plan.revision,
        optimal: costs.is_some_and(|costs| costs.optimal),
        cost: costs.map_or(0.0, |costs| costs.cost),
        lower_bound: costs.map_or(0.0, |costs| costs.lower_bound),
        unassisted_cost: costs.map_or(0.0, |costs| costs.unassisted_cost.unwrap_or(f64::INFINITY)),
        solve_seconds: costs.map_or(0.0, |costs| costs.solve_seconds),
        vehicles: plan.orders.iter().map(|orders| orders_message(orders, frame)).collect(),
    }
}

pub(super) fn status_message(status: MissionStatus) -> msg::MissionStatus {
    let state = match status.state {
        MissionState::Active => msg::MissionStatus::ACTIVE as u8,
        MissionState::Holding => msg::MissionStatus::HOLDING as u8,
        MissionState::Arrived => msg::MissionStatus::ARRIVED as u8,
        MissionState::Cancelled => msg::MissionStatus::CANCELLED as u8,
        MissionState::Replaced => msg::MissionStatus::REPLACED as u8,
    };
    msg::MissionStatus {
        mission_id: status.mission_id,
        revision: status.revision,
        state,
        message: status.message,
        convoy: status.convoy,
        goal: status.goal,
        service_vehicles: status.service_vehicles,
        progress: status.progress,
        expected_arrival: time_message(status.expected_arrival.unwrap_or(0.0)),
    }
}

//! The planner's parameters.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::fleet::{MAX_TIME_LIMIT, Profile, Settings};
use crate::model::orders::check_vehicle_name;
use crate::model::{ModelError, Role, Traffic};
use crate::ros::convert::{unless_empty, unless_zero};
use crate::ros::parameters::{Reader, invalid, read_plan_topic};
use crate::ros::runtime::NodeError;

const SPEEDS: RangeInclusive<f64> = 0.001..=100.0;
const MEGABYTE: f64 = 1e6;

pub(super) struct Config {
    pub settings: Settings,
    pub plan_topic: String,
    /// Each configured vehicle, with its TF frame if that is given.
    pub base_frames: BTreeMap<String, Option<String>>,
    pub state_file: String,
}

pub(super) fn read(reader: &mut Reader) -> Result<Config, NodeError> {
    let mut settings = Settings { vehicles: read_vehicles(reader)?, ..Settings::default() };
    let mut megabytes = settings.memory_limit as f64 / MEGABYTE;
    let Settings {
        convoy_speed,
        service_speed,
        time_limit,
        replan_delay,
        min_gain,
        late_tolerance,
        pose_timeout,
        max_snap_distance,
        goal_tolerance,
        stall_timeout,
        release_ahead,
        resume_within,
        ..
    } = &mut settings;
    #[rustfmt::skip]
    let numbers = [
        ("convoy_speed", convoy_speed, SPEEDS, "Metres per second of a convoy with no speed of its own."),
        ("service_speed", service_speed, SPEEDS, "The same for a service vehicle."),
        ("time_limit", time_limit, 0.001..=MAX_TIME_LIMIT, "Seconds for one search."),
        ("memory_limit_mb", &mut megabytes, 1.0..=1e6, "Megabytes for one search."),
        ("replan_delay", replan_delay, 0.0..=60.0, "Seconds of quiet that end a burst of changes."),
        ("min_gain", min_gain, 0.0..=1e6, "Seconds of cost that new routes must save to replace valid ones."),
        ("late_tolerance", late_tolerance, 0.1..=1e6, "Seconds that a vehicle may run late without a replan."),
        ("pose_timeout", pose_timeout, 0.1..=1e9, "Seconds after which a pose is stale and its vehicle silent."),
        ("max_snap_distance", max_snap_distance, 0.01..=1e6, "Metres from a lane at which a pose is off the graph."),
        ("goal_tolerance", goal_tolerance, 0.01..=100.0, "Metres along a lane within which a pose is at a vertex."),
        ("stall_timeout", stall_timeout, 0.1..=1e9, "Seconds overdue, without headway, after which a mission is stuck."),
        ("release_ahead", release_ahead, 0.0..=1e6, "In single file, seconds of driving that are released beyond the leg that a vehicle is on."),
        ("resume_within", resume_within, 0.0..=1e12, "Seconds after which a stored mission no longer goes on by itself."),
    ];
    for (name, value, range, description) in numbers {
        *value = reader.number(name, *value, range, description)?;
    }
    settings.memory_limit = (megabytes * MEGABYTE) as usize;
    let description = "Failed or unreported tries after which a repair is given up.";
    let tries =
        reader.number("repair_tries", settings.repair_tries.into(), 1.0..=1e6, description)?;
    settings.repair_tries = tries.ceil() as u32;
    read_traffic(reader, &mut settings)?;
    let mut base_frames = BTreeMap::new();
    for name in settings.vehicles.keys() {
        let about = "Its TF frame. Empty: its odometry's child_frame_id.";
        let frame = reader.fixed().text(&format!("vehicles.{name}.base_frame"), "", about)?;
        base_frames.insert(name.clone(), unless_empty(&frame));
    }
    let plan_topic = read_plan_topic(reader)?;
    let solver = reader.text("solver", settings.solver.name(), "auto, gpla-star or gpla.")?;
    settings.solver = solver.parse().map_err(|error| invalid("solver", error))?;
    let description =
        "Where impediments and missions are kept. Empty: under ROS_HOME. none: nowhere.";
    Ok(Config {
        settings,
        plan_topic,
        base_frames,
        state_file: reader.fixed().text("state_file", "", description)?,
    })
}

fn read_traffic(reader: &mut Reader, settings: &mut Settings) -> Result<(), NodeError> {
    let about = "Metres between the vehicles' centres in single file.";
    let clearance =
        reader.fixed().number("clearance", Traffic::default().clearance(), 0.0..=1e3, about)?;
    let about = "free: vehicles get past each other by themselves. single_file: the planner keeps them apart.";
    settings.traffic = match reader.fixed().text("traffic", "free", about)?.as_str() {
        "free" => None,
        "single_file" => {
            Some(Traffic::new(clearance).map_err(|error| invalid("clearance", error))?)
        }
        other => {
            return Err(invalid("traffic", format!("{other:?} is neither free nor single_file")));
        }
    };
    for name in settings.vehicles.keys() {
        let key = format!("vehicles.{name}.home");
        let home =
            reader.text(&key, "", "In single file, the place that it returns to when idle.")?;
        if !home.is_empty() && settings.traffic.is_none() {
            tracing::warn!("{key} has no effect unless traffic is single_file");
        }
        settings.homes.extend(unless_empty(&home).map(|home| (name.clone(), home)));
    }
    Ok(())
}

fn read_vehicles(reader: &mut Reader) -> Result<BTreeMap<String, Profile>, NodeError> {
    let mut vehicles = BTreeMap::new();
    let lists: [(_, _, &[_]); 2] = [
        ("convoys", Role::Convoy, &[Role::Convoy.name()]),
        ("service_vehicles", Role::Service, &[]),
    ];
    for (list, role, default) in lists {
        for name in
            reader.fixed().names(list, default, "Vehicles whose pose and progress are followed.")?
        {
            check_vehicle_name(&name).map_err(|error| invalid(list, error))?;
            if vehicles.insert(name.clone(), read_profile(reader, &name, role)?).is_some() {
                return Err(invalid(list, ModelError::DuplicateVehicle(name)));
            }
        }
    }
    Ok(vehicles)
}

fn read_profile(reader: &mut Reader, name: &str, role: Role) -> Result<Profile, NodeError> {
    let key = |field| format!("vehicles.{name}.{field}");
    let range = 0.0..=*SPEEDS.end();
    let speed =
        reader.number(&key("speed"), 0.0, range, "Metres per second. 0: that of its role.")?;
    let speed = unless_zero(speed);
    let repairs = reader.names(&key("repairs"), &[], "Kinds that it repairs. None: every kind.")?;
    let level = reader.text(&key("level"), "", "The level that it starts on.")?;
    let usable = speed.map_or(Ok(()), |speed| ModelError::check_speed("speed", speed));
    usable.map_err(|error| invalid(&key("speed"), error))?;
    for kind in &repairs {
        ModelError::check_name("kind", kind).map_err(|error| invalid(&key("repairs"), error))?;
    }
    let repairs = (!repairs.is_empty()).then_some(repairs);
    Ok(Profile { role, speed, repairs, level: unless_empty(&level) })
}

//! The adapter's parameters. All are fixed at start.

use std::sync::Arc;

use super::broker::Broker;
use crate::control::vda5050::{Address, Profile, check_topic_level};
use crate::formats::read_lif_layout;
use crate::model::orders::check_vehicle_name;
use crate::model::{ModelError, Role};
use crate::ros::controller::read_obstacle_terms;
use crate::ros::convert::unless_empty;
use crate::ros::parameters::{Reader, in_home, invalid};
use crate::ros::runtime::NodeError;

pub(super) struct Config {
    pub broker: Broker,
    pub state_file: String,
    map: String,
    groups: [Group; 2],
}

/// The vehicles of one role, whose layout is still to be read.
struct Group {
    type_parameter: &'static str,
    vehicle_type: String,
    vehicles: Vec<Profile>,
}

impl Config {
    pub fn profiles(&self) -> Result<Vec<Profile>, NodeError> {
        let mut profiles = Vec::new();
        for group in self.groups.iter().filter(|group| !group.vehicles.is_empty()) {
            let chosen = unless_empty(&group.vehicle_type);
            let layout =
                read_lif_layout(&in_home(&self.map), chosen.as_deref()).map_err(|error| {
                    NodeError::BadInput(format!(
                        "parameters map and {}: {error}",
                        group.type_parameter
                    ))
                })?;
            let layout = Arc::new(layout);
            let with_layout = |it: &Profile| Profile { layout: Arc::clone(&layout), ..it.clone() };
            profiles.extend(group.vehicles.iter().map(with_layout));
        }
        Ok(profiles)
    }
}

pub(super) fn read_parameters(reader: &mut Reader) -> Result<Config, NodeError> {
    let map = reader.fixed().text("map", "", "The LIF file that the planner has too.")?;
    if map.is_empty() {
        return Err(invalid("map", "give the path of the LIF file"));
    }
    let shared = read_shared(reader)?;
    let groups = [
        read_group(reader, "convoys", &[Role::Convoy.name()], "convoy_type", &shared)?,
        read_group(reader, "service_vehicles", &[], "service_type", &shared)?,
    ];
    let all: Vec<_> = groups.iter().flat_map(|group| &group.vehicles).collect();
    for (index, vehicle) in all.iter().enumerate() {
        let name = &vehicle.name;
        if all[..index].iter().any(|other| other.name == *name) {
            return Err(invalid("convoys", ModelError::DuplicateVehicle(name.clone())));
        } else if let Some(other) = all[..index].iter().find(|it| it.address == vehicle.address) {
            let cause = format!("{} has the same manufacturer and serial number", other.name);
            return Err(invalid(&format!("vehicles.{name}.serial_number"), cause));
        }
    }
    if all.is_empty() {
        return Err(invalid("convoys", "name a vehicle here or in service_vehicles"));
    }
    let about = "Where orders and repairs are kept. Empty: under ROS_HOME. none: nowhere.";
    let state_file = reader.fixed().text("state_file", "", about)?;
    Ok(Config { broker: Broker::read(reader)?, state_file, map, groups })
}

/// What holds for every vehicle that does not say otherwise.
fn read_shared(reader: &mut Reader) -> Result<Profile, NodeError> {
    let mut text = |name, default, about| reader.fixed().text(name, default, about);
    let address = Address {
        interface: text("interface_name", "uagv", "The first level of every MQTT topic.")?,
        manufacturer: text("manufacturer", "", "Of every vehicle that has none of its own.")?,
        serial_number: String::new(),
    };
    check_topic_level(&address.interface).map_err(|cause| invalid("interface_name", cause))?;
    let repair_action = text("repair_action", "clearLane", "The actionType that repairs a road.")?;
    let obstacle_terms = read_obstacle_terms(reader)?;
    let about = "The errorTypes which mean that the lane ahead is impeded.";
    let obstacle_errors = reader.fixed().names("obstacle_errors", &[], about)?;
    let trajectories = reader.fixed().flag("trajectories", true, "Send the layout's curves.")?;
    let mut number =
        |name, default, range, about| reader.fixed().number(name, default, range, about);
    Ok(Profile {
        name: String::new(),
        address,
        layout: Arc::default(),
        repair_action,
        trajectories,
        node_tolerance: number(
            "node_tolerance",
            0.25,
            0.001..=5.0,
            "Metres within which a node is reached.",
        )?,
        state_timeout: number(
            "state_timeout",
            45.0,
            3.0..=1e6,
            "Seconds without a state until a vehicle is lost.",
        )?,
        obstacle_errors,
        obstacle_terms,
    })
}

fn read_group(
    reader: &mut Reader,
    list: &str,
    default: &[&str],
    type_parameter: &'static str,
    shared: &Profile,
) -> Result<Group, NodeError> {
    let names = reader.fixed().names(list, default, "The VDA 5050 vehicles of this role.")?;
    names
        .iter()
        .try_for_each(|name| check_vehicle_name(name))
        .map_err(|error| invalid(list, error))?;
    Ok(Group {
        type_parameter,
        vehicle_type: reader.fixed().text(
            type_parameter,
            "",
            "Their vehicle type in the LIF file.",
        )?,
        vehicles: names
            .into_iter()
            .map(|name| read_vehicle(reader, name, shared))
            .collect::<Result<_, _>>()?,
    })
}

fn read_vehicle(reader: &mut Reader, name: String, shared: &Profile) -> Result<Profile, NodeError> {
    let key = |field| format!("vehicles.{name}.{field}");
    let mut level = |field, default: &str| {
        let value = reader.fixed().text(&key(field), default, "As in its MQTT topics.")?;
        check_topic_level(&value).map(|()| value).map_err(|cause| invalid(&key(field), cause))
    };
    let address = Address {
        manufacturer: level("manufacturer", &shared.address.manufacturer)?,
        serial_number: level("serial_number", &name)?,
        ..shared.address.clone()
    };
    let about = "Instead of the fleet's.";
    let repair_action = reader.fixed().text(&key("repair_action"), &shared.repair_action, about)?;
    let is_fit = ModelError::check_name("repair_action", &repair_action);
    is_fit.map_err(|error| invalid(&key("repair_action"), error))?;
    let trajectories = reader.fixed().flag(&key("trajectories"), shared.trajectories, about)?;
    Ok(Profile { name, address, repair_action, trajectories, ..shared.clone() })
}

//! The parameters `obstacle_kind`, `obstacle_delay` and `obstacle_lifetime`.

use crate::control::ObstacleTerms;
use crate::model::ModelError;
use crate::ros::convert::{unless_empty, unless_zero};
use crate::ros::parameters::{Reader, invalid};
use crate::ros::runtime::NodeError;

pub(crate) fn read_obstacle_terms(reader: &mut Reader) -> Result<ObstacleTerms, NodeError> {
    let ObstacleTerms { kind, service_delay, valid_for } = ObstacleTerms::default();
    let about =
        "The kind of impediment that a blocked vehicle reports. Empty: one that anyone repairs.";
    let kind =
        unless_empty(&reader.fixed().text("obstacle_kind", &kind.unwrap_or_default(), about)?);
    if let Some(kind) = &kind {
        ModelError::check_name("kind", kind).map_err(|error| invalid("obstacle_kind", error))?;
    }
    let about = "Seconds that a service vehicle needs for such an obstacle.";
    let service_delay = reader.fixed().number("obstacle_delay", service_delay, 0.0..=1e6, about)?;
    let about = "Seconds after which its report lapses. 0: never.";
    let lifetime =
        reader.fixed().number("obstacle_lifetime", valid_for.unwrap_or(0.0), 0.0..=1e8, about)?;
    Ok(ObstacleTerms { kind, service_delay, valid_for: unless_zero(lifetime) })
}

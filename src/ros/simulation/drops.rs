//! Impediments that the simulator reports in the middle of a run.

use crate::model::orders::NamedImpediment;
use crate::model::{ModelError, RoadGraph, Time};
use crate::ros::parameters::{Reader, invalid};
use crate::ros::runtime::NodeError;

pub(super) struct TimedDrop {
    name: String,
    /// Seconds after the first vehicle moves.
    pub after: f64,
    pub impediment: NamedImpediment,
}

pub(super) fn read_drops(reader: &mut Reader) -> Result<Vec<TimedDrop>, NodeError> {
    let names = reader.fixed().names("drops", &[], "Names of the impediments to drop.")?;
    names.into_iter().map(|name| read_drop(reader, name)).collect()
}

fn read_drop(reader: &mut Reader, name: String) -> Result<TimedDrop, NodeError> {
    let key = |field| format!("drop.{name}.{field}");
    let mut seconds = |field, default, about| {
        reader.fixed().number(&key(field), default, 0.0..=Time::MAX_SECONDS, about)
    };
    let after = seconds("after", 0.0, "Seconds after the first vehicle moves.")?;
    let impediment = NamedImpediment {
        convoy_delay: seconds("convoy_delay", 0.0, "Seconds that the convoy needs to repair it.")?,
        service_delay: seconds("service_delay", 0.0, "Seconds that a service vehicle needs.")?,
        from: reader.fixed().text(&key("from"), "", "Vertex id at one end.")?,
        to: reader.fixed().text(&key("to"), "", "Vertex id at the other end.")?,
        blocks_convoy: reader.fixed().flag(
            &key("blocks_convoy"),
            false,
            "The convoy cannot repair it.",
        )?,
        blocks_service: reader.fixed().flag(
            &key("blocks_service"),
            false,
            "No service vehicle can.",
        )?,
        ..NamedImpediment::default()
    };
    Ok(TimedDrop { name, after, impediment })
}

impl TimedDrop {
    /// A misspelt road is better refused at start than by the planner in mid-run.
    pub fn check(&self, graph: &RoadGraph) -> Result<(), NodeError> {
        let NamedImpediment { from, to, .. } = &self.impediment;
        let find_road = || {
            let exists = graph.has_road(graph.find(from)?, graph.find(to)?);
            exists.then_some(()).ok_or_else(|| ModelError::NoSuchRoad(from.clone(), to.clone()))
        };
        find_road().map_err(|error| invalid(&format!("drop.{}", self.name), error))
    }
}

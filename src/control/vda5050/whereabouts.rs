//! Where a vehicle is on the layout.

use super::incoming::{Position, State, printable};
use super::profile::Profile;
use crate::model::layout::Pose;
use crate::model::lif::{LifLayout, LifNode};

#[derive(Clone, Copy, Debug)]
pub(super) struct Whereabouts<'a> {
    pub pose: Pose,
    pub map_id: &'a str,
}

impl<'a> Whereabouts<'a> {
    /// Where a state puts the vehicle on the layout, or why it does not.
    pub fn of(state: &'a State, profile: &'a Profile) -> Result<Self, String> {
        let nodes = &profile.layout.nodes;
        let Some(position @ Position { map_id, .. }) = &state.agv_position else {
            // A line-guided vehicle knows only its last node.
            let node = nodes.get(&state.last_node_id);
            let node = node.ok_or("it reports neither a position nor a node of the layout")?;
            let pose = Pose { position: node.position, heading: node.theta.unwrap_or(0.0) };
            return Ok(Self { pose, map_id: node.map_id.as_deref().unwrap_or_default() });
        };
        if !position.is_initialized {
            return Err("its position is not initialised".to_owned());
        }
        if !nodes.values().any(|node| node.map_id.as_ref().is_none_or(|id| id == map_id)) {
            return Err(format!(
                "it is on the map {:?}, which the layout lacks",
                printable(map_id)
            ));
        }
        Ok(Self { pose: position.pose(), map_id })
    }

    pub fn is_at(&self, node: &str, tolerance: f64, layout: &LifLayout) -> bool {
        layout.nodes.get(node).is_some_and(|node| {
            self.shares_map_with(node) && (node.position - self.pose.position).norm() <= tolerance
        })
    }

    pub fn shares_map_with(&self, node: &LifNode) -> bool {
        node.map_id.as_ref().is_none_or(|id| id == self.map_id)
    }
}

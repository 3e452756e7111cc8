//! The node that latches a map file on `site_map` and `road_graph`.

use std::process::ExitCode;
use std::time::Duration;

use super::convert::{site_map_message, unless_empty};
use super::parameters::{Parameters, Reader, in_home, invalid};
use super::qos;
use super::runtime::{self, NodeError};
use crate::formats::{MapOptions, read_map_with};
use crate::model::ModelError;

/// Runs the `map_publisher` node until a signal stops it.
pub fn map_publisher() -> ExitCode {
    runtime::run("map_publisher", |runtime| {
        let (mut parameters, (file, frame, options)) =
            Parameters::declare(runtime, read_parameters)?;
        let mut graph = read_map_with(&in_home(&file), &options)
            .map_err(|error| NodeError::BadInput(error.to_string()))?;
        if let Some(frame) = frame {
            graph.rename_frame(frame);
        }
        let map = site_map_message(&graph, runtime.clock().now());
        let outlets = (
            runtime.advertise("site_map", qos::LATCHED)?,
            runtime.advertise("road_graph", qos::LATCHED)?,
        );
        outlets.0.send(&map);
        outlets.1.send(&map.graph);
        let (vertices, edges) = (graph.vertices().len(), graph.edges().len());
        tracing::info!("published {file}: {vertices} vertices, {edges} edges");
        drop((graph, map));
        while runtime.spin(Duration::from_millis(100)) {
            parameters.serve();
        }
        Ok(())
    })
}

fn read_parameters(reader: &mut Reader) -> Result<(String, Option<String>, MapOptions), NodeError> {
    let file = reader.fixed().text("map", "", "The map or scenario file to publish.")?;
    if file.is_empty() {
        return Err(invalid("map", "give the path of a map or scenario file"));
    }
    let about = "The graph's TF frame. Empty: the file's, or else map.";
    let frame = unless_empty(&reader.fixed().text("frame", "", about)?);
    let checked = frame.iter().try_for_each(|frame| ModelError::check_name("frame", frame));
    checked.map_err(|error| invalid("frame", error))?;
    let mut lif_type = |name, description| {
        reader.fixed().text(name, "", description).map(|name| unless_empty(&name))
    };
    let options = MapOptions {
        convoy_type: lif_type("convoy_type", "The convoy's vehicleTypeId in a LIF map.")?,
        service_type: lif_type(
            "service_type",
            "The service vehicles' vehicleTypeId in a LIF map.",
        )?,
    };
    Ok((file, frame, options))
}

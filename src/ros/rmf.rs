//! The node that keeps our closed roads and an Open-RMF fleet's closed lanes in step.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use nalgebra::Point2;
use r2r::assisted_planner::msg::{ImpedimentList, SiteMap};
use r2r::rmf_building_map_msgs::msg::{Graph, GraphNode};
use r2r::rmf_fleet_msgs::msg::{LaneRequest as LaneRequestMessage, LaneStates};

use super::convert::{graph_from, impediments_from, report_message};
use super::parameters::{Parameters, Reader, invalid, state_path};
use super::qos;
use super::runtime::{self, Inbox, NodeError, Runtime};
use crate::control::rmf::{Closures, LaneRequest, NavGraph, Waypoint};
use crate::model::ModelError;

/// Every fleet publishes on the same topics, so the newest message alone is not enough.
const FLEETS: r2r::QosProfile = qos::LATCHED.keep_last(100);
const REMINDER_PERIOD: Duration = Duration::from_secs(10);

/// Runs the `rmf_adapter` node until a signal stops it.
pub fn rmf_adapter() -> ExitCode {
    runtime::run("rmf_adapter", |runtime| {
        let (mut parameters, (fleet, state_file)) = Parameters::declare(runtime, read_parameters)?;
        let state_file = state_path(&state_file, &runtime.node.fully_qualified_name()?);
        let mut closures = Closures::open(&fleet, state_file).map_err(NodeError::BadInput)?;
        runtime.watch_planners_clock()?;
        let inputs = Inputs::subscribe(runtime)?;
        let reports = runtime.advertise("impediments", qos::EVENTS)?;
        let requests = runtime.advertise("lane_closure_requests", qos::EVENTS.keep_last(100))?;
        let (clock, mut reminded) = (runtime.clock(), Instant::now());
        while runtime.spin(Duration::from_millis(100)) {
            parameters.serve();
            inputs.deliver(&fleet, &mut closures);
            let output = closures.step(clock.now());
            output.reports.iter().for_each(|report| reports.send(&report_message(report)));
            if let Some(LaneRequest { open: open_lanes, close: close_lanes }) = output.request {
                requests.send(&LaneRequestMessage {
                    fleet_name: fleet.clone(),
                    open_lanes,
                    close_lanes,
                });
            }
            if let Some(input) =
                closures.awaited().filter(|_| reminded.elapsed() >= REMINDER_PERIOD)
            {
                reminded = Instant::now();
                tracing::warn!("closures are not kept in step with {fleet:?}: waiting for {input}");
            }
        }
        Ok(())
    })
}

fn read_parameters(reader: &mut Reader) -> Result<(String, String), NodeError> {
    let fleet = reader.fixed().text("fleet", "", "The RMF fleet's name.")?;
    if fleet.is_empty() {
        return Err(invalid("fleet", "give the RMF fleet's name"));
    }
    ModelError::check_name("fleet", &fleet).map_err(|error| invalid("fleet", error))?;
    let about = "Where it notes which lanes it closed. Empty: under ROS_HOME. none: nowhere.";
    Ok((fleet, reader.fixed().text("state_file", "", about)?))
}

struct Inputs {
    maps: Inbox<SiteMap>,
    impediments: Inbox<ImpedimentList>,
    nav_graphs: Inbox<Graph>,
    lane_states: Inbox<LaneStates>,
    requests: Inbox<LaneRequestMessage>,
}

impl Inputs {
    fn subscribe(runtime: &mut Runtime) -> Result<Self, NodeError> {
        Ok(Self {
            maps: runtime.subscribe("active_map", qos::LATCHED)?,
            impediments: runtime.subscribe("active_impediments", qos::LATCHED)?,
            nav_graphs: runtime.subscribe("nav_graphs", FLEETS)?,
            lane_states: runtime.subscribe("lane_states", FLEETS)?,
            requests: runtime.subscribe("lane_closure_requests", qos::EVENTS)?,
        })
    }

    fn deliver(&self, fleet: &str, closures: &mut Closures) {
        match self.maps.newest().map(|map| graph_from(map.graph)) {
            Some(Ok(graph)) => closures.take_map(graph),
            Some(Err(error)) => tracing::error!("the map on active_map is refused: {error}"),
            None => {}
        }
        if let Some(list) = self.impediments.newest() {
            closures.take_impediments(impediments_from(&list));
        }
        if let Some(graph) = self.nav_graphs.take().into_iter().rfind(|it| it.name == fleet) {
            let lanes =
                graph.edges.iter().map(|it| [it.v1_idx as usize, it.v2_idx as usize]).collect();
            let waypoints = graph.vertices.into_iter().map(waypoint_from).collect();
            closures.take_nav_graph(NavGraph { waypoints, lanes });
        }
        if let Some(states) = self.lane_states.take().into_iter().rfind(|it| it.fleet_name == fleet)
        {
            closures.take_closed_lanes(states.closed_lanes);
        }
        for request in self.requests.take().into_iter().filter(|it| it.fleet_name == fleet) {
            closures
                .overhear(&LaneRequest { open: request.open_lanes, close: request.close_lanes });
        }
    }
}

fn waypoint_from(node: GraphNode) -> Waypoint {
    let level = node.params.into_iter().find(|param| param.name == "map_name");
    Waypoint {
        name: node.name,
        level: level.map(|param| param.value_string).unwrap_or_default(),
        position: Point2::new(node.x.into(), node.y.into()),
    }
}

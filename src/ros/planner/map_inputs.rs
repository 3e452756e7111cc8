//! The map, from `site_map` or `road_graph`. A graph never takes effect without its zones.

use std::time::{Duration, Instant};

use r2r::assisted_planner::msg;

use super::publishers::Publishers;
use crate::fleet::SiteMap;
use crate::ros::convert::{GraphError, graph_from, site_map_from};
use crate::ros::qos;
use crate::ros::runtime::{Inbox, NodeError, Runtime};

/// A site map is sent before its graph, but may come second. The graph waits this long for one
/// from a publisher that has been heard before.
const SHORT_WAIT: Duration = Duration::from_millis(300);
/// The same for a publisher that is still being discovered.
const LONG_WAIT: Duration = Duration::from_secs(10);

/// No one subscription both gets a latched message and matches a volatile publisher.
struct Topic<T> {
    inboxes: [Inbox<T>; 2],
    publishers: Publishers,
}

impl<T: r2r::WrappedTypesupport + 'static> Topic<T> {
    fn subscribe(name: &str, runtime: &mut Runtime) -> Result<Self, NodeError> {
        let inboxes =
            [runtime.subscribe(name, qos::LATCHED)?, runtime.subscribe(name, qos::NEWEST)?];
        Ok(Self { inboxes, publishers: Publishers::of(name, runtime)? })
    }

    fn newest(&self) -> Option<T> {
        // Whatever is new on the first comes on the second too, which also has the volatile ones.
        let [latched, any] = self.inboxes.each_ref().map(Inbox::newest);
        any.or(latched)
    }
}

pub(super) struct MapInputs {
    site_maps: Topic<msg::SiteMap>,
    graphs: Topic<msg::RoadGraph>,
    /// The newest. Its graph on `road_graph` stands for it, zones and all.
    site_map: Option<msg::SiteMap>,
    /// No other graph has come since.
    is_in_force: bool,
    /// The latched publishers of site maps that there were when it came.
    heard: Vec<u64>,
    /// A graph whose site map may be on its way, and when it came.
    waiting: Option<(msg::RoadGraph, Instant)>,
}

impl MapInputs {
    pub(super) fn subscribe(runtime: &mut Runtime) -> Result<Self, NodeError> {
        let site_maps = Topic::subscribe("site_map", runtime)?;
        Ok(Self {
            site_maps,
            graphs: Topic::subscribe("road_graph", runtime)?,
            site_map: None,
            is_in_force: false,
            heard: Vec::new(),
            waiting: None,
        })
    }

    pub(super) fn take(&mut self, runtime: &Runtime) -> Option<Result<SiteMap, GraphError>> {
        if let Some(graph) = self.graphs.newest() {
            self.waiting = Some((graph, Instant::now()));
        }
        if let Some(map) = self.site_maps.newest() {
            (self.site_map, self.is_in_force) = (Some(map.clone()), true);
            self.heard = self.site_maps.publishers.latched(runtime);
            return Some(site_map_from(map).map(SiteMap::new));
        }
        let (graph, since) = self.waiting.as_ref()?;
        let is_same = |msg::SiteMap { graph: it, .. }: &&msg::SiteMap| {
            (&it.header.frame_id, &it.vertices, &it.edges)
                == (&graph.header.frame_id, &graph.vertices, &graph.edges)
        };
        if let Some(map) = self.site_map.as_ref().filter(is_same) {
            self.waiting = None;
            let is_news = !std::mem::replace(&mut self.is_in_force, true);
            return is_news.then(|| site_map_from(map.clone()).map(SiteMap::new));
        }
        let is_new = |publisher: &u64| !self.heard.contains(publisher);
        let wait = match &self.site_map {
            _ if self.site_maps.publishers.latched(runtime).iter().any(is_new) => LONG_WAIT,
            Some(_) => SHORT_WAIT,
            None => Duration::ZERO,
        };
        if since.elapsed() < wait {
            return None;
        }
        let has_more = |map: &msg::SiteMap| !(map.places.is_empty() && map.lanes.is_empty());
        if std::mem::take(&mut self.is_in_force) && self.site_map.as_ref().is_some_and(has_more) {
            tracing::warn!(
                "a graph on road_graph replaces the site map, and has no zones or place names"
            );
        }
        Some(graph_from(self.waiting.take()?.0).map(SiteMap::new))
    }

    /// A sentence about the first publisher that DDS will not connect.
    pub(super) fn unheard(&self, runtime: &Runtime) -> Option<String> {
        let graphs = self.graphs.publishers.unheard("assisted_planner/msg/RoadGraph", runtime);
        graphs
            .or_else(|| self.site_maps.publishers.unheard("assisted_planner/msg/SiteMap", runtime))
    }
}

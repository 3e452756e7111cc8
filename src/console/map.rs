//! The map as the page gets it: once, in columns, with one entry for each road.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use serde::Serialize;

use super::records::rounded;
use crate::model::{RoadGraph, Vertex};

#[derive(Clone, Debug)]
pub(crate) struct MapJson {
    /// The same for the same map, so that a restart does not send it again.
    pub(super) key: String,
    pub(crate) text: Arc<[u8]>,
}

#[derive(Serialize)]
struct Columns<'a> {
    levels: Vec<&'a str>,
    ids: Vec<&'a str>,
    x: Vec<f64>,
    y: Vec<f64>,
    level: Vec<usize>,
    /// Three numbers for each road: its ends, and 1 if it leads only from the first to the second.
    roads: Vec<usize>,
    /// Other names, each with its vertex.
    names: Vec<(&'a str, usize)>,
}

impl MapJson {
    /// `names` has vertex ids, each with another name.
    pub(crate) fn new<'a, 'b: 'a>(
        graph: &'a RoadGraph,
        names: impl Iterator<Item = (&'b str, &'b str)>,
    ) -> Self {
        let vertices = graph.vertices();
        let levels: BTreeSet<_> = vertices.iter().map(|vertex| vertex.level.as_str()).collect();
        let levels: Vec<_> = levels.into_iter().collect();
        let level = |vertex: &Vertex| levels.binary_search(&vertex.level.as_str()).unwrap_or(0);
        let columns = Columns {
            ids: vertices.iter().map(|vertex| vertex.id.as_str()).collect(),
            x: vertices.iter().map(|vertex| rounded(vertex.x, 3)).collect(),
            y: vertices.iter().map(|vertex| rounded(vertex.y, 3)).collect(),
            level: vertices.iter().map(level).collect(),
            levels,
            roads: roads(graph),
            names: names.filter_map(|(id, name)| Some((name, graph.lookup(id)?.index()))).collect(),
        };
        let text = serde_json::to_vec(&columns).expect("it has only lists, texts and numbers");
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        Self { key: format!("{:x}", hasher.finish()), text: text.into() }
    }
}

fn roads(graph: &RoadGraph) -> Vec<usize> {
    // Whether a lane leads from the lower index to the higher, and whether one leads back.
    let mut ways: BTreeMap<_, (bool, bool)> = BTreeMap::new();
    for edge in graph.edges().iter().filter(|edge| edge.from != edge.to) {
        let (from, to) = (edge.from.index(), edge.to.index());
        let (up, down) = ways.entry((from.min(to), from.max(to))).or_default();
        *up |= from < to || !edge.one_way;
        *down |= from > to || !edge.one_way;
    }
    let road = |((low, high), (up, down)): ((usize, usize), (bool, bool))| {
        if up { [low, high, usize::from(!down)] } else { [high, low, 1] }
    };
    ways.into_iter().flat_map(road).collect()
}

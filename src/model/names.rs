//! Finds vertices by their ids and other names.

use std::collections::HashMap;

use super::{ModelError, Vertex, VertexId, nearest_match};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Names {
    by_id: HashMap<String, VertexId>,
    by_name: HashMap<String, Vec<VertexId>>,
}

impl Names {
    /// Returns whether the id was free.
    pub fn add_id(&mut self, id: &str, vertex: VertexId) -> bool {
        *self.by_id.entry(id.to_owned()).or_insert(vertex) == vertex
    }

    /// Returns whether the name is new to the vertex.
    pub fn add_name(&mut self, name: &str, vertex: VertexId) -> bool {
        let named = self.by_name.entry(name.to_owned()).or_default();
        named.binary_search(&vertex).map_err(|place| named.insert(place, vertex)).is_err()
    }

    pub fn lookup(&self, id: &str) -> Option<VertexId> {
        self.by_id.get(id).copied()
    }

    pub fn resolve(&self, name: &str) -> Option<VertexId> {
        self.lookup(name).or_else(|| match self.by_name.get(name)?[..] {
            [only] => Some(only),
            _ => None,
        })
    }

    pub fn find(&self, name: &str, vertices: &[Vertex]) -> Result<VertexId, ModelError> {
        const LISTED: usize = 8;
        self.resolve(name).ok_or_else(|| {
            if let Some(named) = self.by_name.get(name) {
                let ids = named.iter().take(LISTED).map(|v| vertices[v.index()].id.clone());
                return ModelError::AmbiguousName { name: name.to_owned(), ids: ids.collect() };
            }
            let known = vertices.iter().flat_map(|v| std::iter::once(&v.id).chain(&v.names));
            let hint = nearest_match(name, known.map(String::as_str)).map(str::to_owned);
            ModelError::UnknownVertex { id: name.to_owned(), hint }
        })
    }
}

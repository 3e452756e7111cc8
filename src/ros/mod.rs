//! Thin r2r adapters: the entry points of the nodes.

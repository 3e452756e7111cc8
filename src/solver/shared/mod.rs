//! What the searches share: their limits, the packed problem, shortest paths and the best plan.

pub(super) mod budget;
pub(super) mod cut_off;
pub(super) mod earliest;
pub(super) mod incumbent;
pub(super) mod instance;
pub(super) mod labels;
pub(super) mod network;
pub(super) mod paths;
pub(super) mod spread;
pub(super) mod timing;

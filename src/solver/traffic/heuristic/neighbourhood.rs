//! The few vehicles that are planned again together.

/// What to plan again, and how.
#[derive(Clone, Default)]
pub(super) struct Neighbourhood {
    /// In the order in which they choose.
    pub vehicles: Vec<usize>,
    /// Whether its convoys ask anew for repairs, or make do with those that are planned.
    pub rethinks: bool,
    /// A road that they then do not ask for.
    pub shunned: Option<usize>,
    /// A service vehicle that hands on some of its repairs.
    pub relieved: Option<usize>,
    /// For how many legs' time a vehicle's start is left alone until its turn comes.
    pub grace: f64,
    /// Whether to have some plan soon: all keep off each other's starts and goals, and search in haste.
    pub is_cautious: bool,
}

impl Neighbourhood {
    pub fn haste(&self) -> f64 {
        if self.is_cautious { 1.0 } else { 0.0 }
    }
}

//! The shapes that the service vehicles' work along a route can take.
//!
//! Below, `a` is the route's first assisted road and `b` its last, and `f` is where a vehicle first
//! takes an impeded road of the route. A phase is a stretch of the route between such places.

/// A stretch of the route. Phases are listed in route order, and the first is where a route begins.
#[derive(Clone, Copy)]
pub(super) struct Phase {
    /// How often service vehicles drive it. At 0 the convoy is on its own.
    pub passes: u8,
    /// How many of those passes come before `a` is repaired, and so keep the convoy waiting.
    pub urgent_passes: u8,
    /// Whether its repairs do too.
    pub urgent_repairs: bool,
    /// The phases that can follow, and whether a vehicle joins the route at that change.
    pub next: &'static [(usize, bool)],
}

pub(super) const MAX_PHASES: usize = 7;

const fn phase(passes: u8, next: &'static [(usize, bool)]) -> Phase {
    Phase { passes, urgent_passes: 0, urgent_repairs: false, next }
}

const fn urgent(phase: Phase, urgent_passes: u8, urgent_repairs: bool) -> Phase {
    Phase { urgent_passes, urgent_repairs, ..phase }
}

/// A lone vehicle drives `f`, `a`, `b` or `f`, `b`, `a`.
pub(super) const ONE_VEHICLE: &[Phase] = &[
    phase(0, &[(1, false), (FAR_END_FIRST, false)]),
    phase(2, &[(2, true)]),
    phase(1, &[(3, false)]),
    phase(0, &[]),
    phase(1, &[(5, true)]),
    phase(2, &[(6, false)]),
    phase(0, &[]),
];

/// Where the phases of the order `f`, `b`, `a` begin in [`ONE_VEHICLE`].
pub(super) const FAR_END_FIRST: usize = 4;

/// The order `f`, `b`, `a` again, from `a` on, with the time until `a` is repaired as a cost. The
/// vehicle may put repairs off, but must then come back as far as the furthest of them, `c`.
pub(super) const KEEPING_CONVOY_WAITING: &[Phase] = &[
    urgent(phase(2, &[(1, false), (2, true)]), 1, false), // a to c or f
    urgent(phase(1, &[(3, true)]), 1, true),              // c to f
    urgent(phase(3, &[(3, false)]), 2, false),            // f to c
    urgent(phase(2, &[(4, false)]), 2, true),             // on to b
    phase(0, &[]),
];

/// Any number of stretches, each driven at least once and joined by at least one vehicle.
pub(super) const SEVERAL_VEHICLES: &[Phase] =
    &[phase(0, &[(1, false)]), phase(1, &[(2, true)]), phase(1, &[(0, false)])];

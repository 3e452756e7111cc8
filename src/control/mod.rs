//! Following a timed plan, and the kinematic simulator.

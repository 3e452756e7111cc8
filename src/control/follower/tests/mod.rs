//! Followers on the simulator, watched by a referee that shares none of their logic.

mod clocks;
mod encounters;
mod live;
mod missions;
mod orders;
mod referee;
mod rig;
mod robots;
mod script;
mod sites;
mod stretches;

//! Single file with real followers on the simulator, judged from the vehicles' true positions.

mod behaviour;
mod levels;
mod lifelong;
mod network;
mod referee;
mod restarts;
mod runs;
mod sites;
mod world;

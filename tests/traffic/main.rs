//! Several convoys and single file, through the public interface.

mod floors;
mod limits;
mod refusals;
mod replays;
mod rules;

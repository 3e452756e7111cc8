//! The search against an exhaustive one, and the parts that only the node reaches.

mod exactness;
mod exhaustive;
mod replans;
mod rough;

//! Colours that colour-blind readers can tell apart: Okabe and Ito's set, and viridis.
//! Further convoys get further colours, and are named in the picture.

use super::pen::Pen;
use crate::formats::story::is_crowded;
use crate::model::Problem;

pub const INK: &str = "#222222";
pub const MUTED: &str = "#666666";
pub const LANE: &str = "#c6c6c6";
pub const FLOOR: &str = "#f8f8f6";
pub const PAPER: &str = "#ffffff";
pub const IMPEDIMENT: &str = "#d55e00";

const CONVOYS: [&str; 12] = [
    "#0072b2", "#aa3377", "#117733", "#b07d00", "#332288", "#2a9d9d", "#884411", "#555555",
    "#ee6677", "#88aa00", "#8855dd", "#33bbee",
];
const SERVICE: [&str; 5] = ["#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES: [&str; 3] = ["9 4", "3 3", "11 3 3 3"];

/// The line of a vehicle, by its place in the problem: solid for a convoy, else dashed.
pub fn vehicle_pen(problem: &Problem, index: usize) -> Pen {
    let convoys = problem.convoys().len();
    let pen = match index.checked_sub(convoys) {
        None => Pen::new(CONVOYS[index % CONVOYS.len()], if convoys > 2 { 2.5 } else { 3.5 }),
        Some(service) => Pen {
            dashes: DASHES[service % DASHES.len()],
            ..Pen::new(SERVICE[service % SERVICE.len()], 2.5)
        },
    };
    if is_crowded(problem) { Pen { width: 1.3, ..pen } } else { pen }
}

/// A lone convoy's goal is black; otherwise the colour says whose it is.
pub fn goal_colour(problem: &Problem, convoy: usize) -> &'static str {
    if problem.convoys().len() == 1 { INK } else { vehicle_pen(problem, convoy).colour }
}

/// From yellow at 0 to dark violet at 1.
pub fn heat(fraction: f64) -> String {
    const STOPS: [[u8; 3]; 5] =
        [[253, 231, 37], [94, 201, 98], [33, 145, 140], [59, 82, 139], [68, 1, 84]];
    let place = fraction.clamp(0.0, 1.0) * (STOPS.len() - 1) as f64;
    let stop = (place as usize).min(STOPS.len() - 2);
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        let (low, high) = (f64::from(STOPS[stop][channel]), f64::from(STOPS[stop + 1][channel]));
        (low + (high - low) * (place - stop as f64)).round() as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}

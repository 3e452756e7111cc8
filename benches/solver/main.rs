//! Measures the solver against its targets: `cargo bench --bench solver [-- ROW_NAME_PART..]`.
//!
//! Speeds are ratios within one run. `INSTANCES` sets the instances per row (50, or 20 for
//! the hard ones), and `EACH=1`
//! prints every one. The exit status is 1 if a target is missed.

mod baseline;
mod hard;
mod memory;
mod rows;
mod runs;
mod warehouse;

use std::process::ExitCode;

fn main() -> ExitCode {
    if let Ok(solver) = std::env::var(memory::PROBE) {
        memory::probe(&solver);
        return ExitCode::SUCCESS;
    }
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let mut all_met = true;
    for (name, measure) in rows::ROWS {
        if wanted.is_empty() || wanted.iter().any(|part| name.contains(part)) {
            let (met, figures) = measure();
            println!("{name:16} {:6} {figures}", if met { "met" } else { "MISSED" });
            all_met &= met;
        }
    }
    ExitCode::from(u8::from(!all_met))
}

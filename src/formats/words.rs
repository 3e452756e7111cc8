//! Numbers and counts as people read them.

use crate::model::Time;

/// At most two decimals, and none that are zero.
pub(super) fn decimal(value: f64) -> String {
    ((value * 100.0).round() / 100.0 + 0.0).to_string()
}

pub(super) fn seconds(time: Time) -> String {
    format!("{} s", decimal(time.seconds()))
}

/// `1 edge`, `2 edges`.
pub(super) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// The first few, and how many more there are.
pub(super) fn some_of(names: impl ExactSizeIterator<Item = impl Into<String>>) -> String {
    const LISTED: usize = 8;
    let more = names.len().saturating_sub(LISTED);
    let listed = names.take(LISTED).map(Into::into).collect::<Vec<String>>().join(", ");
    if more == 0 { listed } else { format!("{listed} and {more} more") }
}

/// Lines whose first `numeric` columns are aligned right, and the others left.
pub(super) fn table<const N: usize>(rows: &[[String; N]], numeric: usize) -> Vec<String> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).enumerate().map(|(column, (cell, width))| {
            if column < numeric { format!("  {cell:>width$}") } else { format!("  {cell:<width$}") }
        });
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

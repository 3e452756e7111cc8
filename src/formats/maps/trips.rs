//! The `.scen` files of the Moving AI path-finding benchmarks: a start and a goal on each row.

use std::path::{Path, PathBuf};

use super::beside;
use super::grid::{content_lines, error_at};
use crate::formats::error::{FormatError, Result, quoted};
use crate::formats::source::Source;

/// After the bucket and the map: its width and height, the start, the goal and the distance.
const NUMBERS: usize = 7;

pub(in crate::formats) struct Trip<'s> {
    row: &'s str,
    map: &'s str,
    /// The ids of the start and the goal.
    pub ends: [String; 2],
}

pub(in crate::formats) struct Trips<'s> {
    source: &'s Source,
    pub rows: Vec<Trip<'s>>,
}

pub(super) fn are_trips(text: &str) -> bool {
    let mut words = content_lines(text).next().unwrap_or_default().split_whitespace();
    words.next().is_some_and(|word| word.eq_ignore_ascii_case("version"))
        && words.next().is_some_and(|number| number.parse::<f64>().is_ok())
}

impl<'s> Trips<'s> {
    pub fn read(source: &'s Source) -> Result<Self> {
        let rows = content_lines(&source.text).skip(1).map(|row| {
            trip(row).ok_or_else(|| {
                let wanted = "bucket, map, width, height, start column and row, goal column and \
                              row, and distance";
                error_at(source, row, format!("expected {wanted}, found {}", quoted(row)))
            })
        });
        let trips = Self { source, rows: rows.collect::<Result<_>>()? };
        let first =
            trips.rows.first().ok_or_else(|| FormatError::new(&source.path, "it has no rows"))?;
        if let Some(other) = trips.rows.iter().find(|trip| trip.map != first.map) {
            let (this, first) = (quoted(other.map), quoted(first.map));
            return Err(
                trips.error(other, format!("this row is on {this}, but the first on {first}"))
            );
        }
        Ok(trips)
    }

    pub fn error(&self, trip: &Trip<'_>, cause: impl std::fmt::Display) -> FormatError {
        error_at(self.source, trip.row, cause)
    }

    /// The benchmark's archives put the map beside the file, or one folder up.
    pub fn map_path(&self) -> Result<PathBuf> {
        let (first, here) = (&self.rows[0], &self.source.path);
        let file = first.map.rsplit(['/', '\\']).next().unwrap_or_default();
        let places =
            [beside(here, first.map), beside(here, file), beside(here, &format!("../{file}"))];
        places.into_iter().find(|path| Path::is_file(path)).ok_or_else(|| {
            let cause = "is neither beside this file nor one folder up; give its path with --map";
            self.error(first, format!("the map {} {cause}", quoted(first.map)))
        })
    }
}

/// The map's name may hold spaces, so the numbers are taken from the end.
fn trip(row: &str) -> Option<Trip<'_>> {
    let mut rest = row.split_once(char::is_whitespace)?.1;
    let mut numbers = [""; NUMBERS];
    for number in numbers.iter_mut().rev() {
        (rest, *number) = rest.trim_end().rsplit_once(char::is_whitespace)?;
    }
    let whole = |index: usize| numbers[index].parse::<u32>().ok();
    let cell = |index| Some(format!("{}_{}", whole(index)?, whole(index + 1)?));
    whole(0).and(whole(1))?;
    Some(Trip { row, map: rest.trim(), ends: [cell(2)?, cell(4)?] })
}

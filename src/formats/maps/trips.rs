//! The `.scen` files of the Moving AI path-finding benchmarks: a start and a goal on each row.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::formats::error::{FormatError, Result, quoted};
use crate::formats::source::{Source, beside};
use crate::model::{Problem, RoadGraph, Traffic, Vehicle};

/// After the bucket and the map: its width and height, the start, the goal and the distance.
const NUMBERS: usize = 7;

struct Trip<'s> {
    row: &'s str,
    map: &'s str,
    /// The ids of the start and the goal.
    ends: [String; 2],
}

pub(in crate::formats) struct Trips<'s> {
    source: &'s Source,
    rows: Vec<Trip<'s>>,
}

pub(super) fn are_trips(source: &Source) -> bool {
    let mut words = source.content_lines().next().unwrap_or_default().split_whitespace();
    words.next().is_some_and(|word| word.eq_ignore_ascii_case("version"))
        && words.next().is_some_and(|number| number.parse::<f64>().is_ok())
}

impl<'s> Trips<'s> {
    pub fn read(source: &'s Source) -> Result<Self> {
        let rows = source.content_lines().skip(1).map(|row| {
            trip(row).ok_or_else(|| {
                let wanted = "bucket, map, width, height, start column and row, goal column and \
                              row, and distance";
                source.error_at(row, format!("expected {wanted}, found {}", quoted(row)))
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

    /// A convoy for each of the first `rows`. The benchmarks count in steps, so a cell takes a second.
    pub fn problem(&self, graph: &Arc<RoadGraph>, rows: Option<usize>) -> Result<Problem> {
        let (all, wanted) = (&self.rows, rows.unwrap_or(self.rows.len()));
        if !(1..=all.len()).contains(&wanted) {
            let cause = format!("--rows is {wanted}, but must be from 1 to {}", all.len());
            return Err(self.error(&all[all.len() - 1], cause));
        }
        let convoy = |index: usize| {
            let [start, goal] = all[index].ends.each_ref().map(|cell| {
                let cause = || format!("the map has no free cell {cell} (COLUMN_ROW)");
                graph.lookup(cell).ok_or_else(|| self.error(&all[index], cause()))
            });
            let mut convoy = Vehicle::convoy(start?);
            (convoy.name, convoy.speed) = (format!("convoy{}", index + 1), 1.0);
            Ok((convoy, goal?))
        };
        let (first, goal) = convoy(0)?;
        let refused = |index: usize| move |error| self.error(&all[index], error);
        let mut problem = Problem::new(Arc::clone(graph), first, goal).map_err(refused(0))?;
        for index in 1..wanted {
            let (convoy, goal) = convoy(index)?;
            problem.add_convoy(convoy, goal).map_err(refused(index))?;
        }
        problem.set_traffic(Traffic::default());
        Ok(problem)
    }

    fn error(&self, trip: &Trip<'_>, cause: impl std::fmt::Display) -> FormatError {
        self.source.error_at(trip.row, cause)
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

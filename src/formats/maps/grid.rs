//! The `.map` grids of the Moving AI path-finding benchmarks.

use crate::formats::error::{FormatError, Result, quoted};
use crate::formats::source::Source;
use crate::model::{Edge, GraphBuilder, RoadGraph, Vertex};

/// A cell is one byte of the file but hundreds in memory, so the file's size is no limit.
const MAX_FREE_CELLS: usize = 4_000_000;
const FREE: [char; 3] = ['.', 'G', 'S'];
const BLOCKED: [char; 4] = ['@', 'O', 'T', 'W'];

pub(super) fn is_grid(source: &Source) -> bool {
    let first = source.content_lines().next().filter(|line| !line.contains(':'));
    let word = first.and_then(|line| line.split_whitespace().next()).unwrap_or_default();
    ["type", "height", "width"].iter().any(|key| word.eq_ignore_ascii_case(key))
}

pub(super) fn read(source: &Source) -> Result<RoadGraph> {
    let mut lines = source.content_lines();
    let (height, width) = read_header(source, &mut lines)?;
    check_rows(source, lines.clone(), height, width)?;
    let whole_file = |error| FormatError::new(&source.path, error);
    let mut builder = GraphBuilder::new();
    let mut latest_in_column = vec![None; width];
    for (row, line) in lines.enumerate() {
        let mut left = None;
        for (column, cell) in line.chars().enumerate() {
            let vertex = || Vertex::new(format!("{column}_{row}"), column as f64, row as f64);
            let here = FREE.contains(&cell).then(|| builder.add_vertex(vertex()));
            let here = here.transpose().map_err(whole_file)?;
            for ends in [left.zip(here), latest_in_column[column].zip(here)].into_iter().flatten() {
                builder.add_edge(Edge::new(ends.0, ends.1)).map_err(whole_file)?;
            }
            (left, latest_in_column[column]) = (here, here);
        }
    }
    builder.build().map_err(whole_file)
}

/// Returns the height and the width.
fn read_header<'s>(
    source: &Source,
    lines: &mut impl Iterator<Item = &'s str>,
) -> Result<(usize, usize)> {
    let (mut height, mut width) = (None, None);
    for line in lines {
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let fault =
            |what| source.error_at(line, format!("expected {what}, found {}", quoted(line)));
        let size = match key.to_ascii_lowercase().as_str() {
            "type" => continue,
            "height" => &mut height,
            "width" => &mut width,
            "map" => return height.zip(width).ok_or_else(|| fault("`height` and `width` first")),
            _ => return Err(fault("`type`, `height`, `width` or `map`")),
        };
        let count = value.trim().parse().ok().filter(|&count| count > 0);
        if size.replace(count.ok_or_else(|| fault("a whole number above 0"))?).is_some() {
            return Err(fault("each size once"));
        }
    }
    Err(source.error(source.text.trim_end().len(), "the grid's header has no `map` line"))
}

fn check_rows<'s>(
    source: &Source,
    rows: impl Iterator<Item = &'s str>,
    height: usize,
    width: usize,
) -> Result<()> {
    let (mut count, mut free) = (0, 0);
    for row in rows {
        count += 1;
        free += row.matches(FREE).count();
        let unknown = row.matches(|cell| !FREE.contains(&cell) && !BLOCKED.contains(&cell)).next();
        let cause = if let Some(cell) = unknown {
            format!("unknown cell {cell:?}; `.`, G and S are free, and @, O, T and W are blocked")
        } else if count > height {
            format!("the header gives a height of {height}, but there are more rows")
        } else if row.len() != width {
            format!("this row has {} cells, but the header gives a width of {width}", row.len())
        } else if free > MAX_FREE_CELLS {
            format!("the grid has more than the limit of {MAX_FREE_CELLS} free cells")
        } else {
            continue;
        };
        return Err(source.error_at(unknown.unwrap_or(row), cause));
    }
    if count < height {
        let cause = format!("the grid ends after {count} rows, but its height is {height}");
        return Err(source.error(source.text.trim_end().len(), cause));
    }
    Ok(())
}

//! Standard output and output files.

use std::fmt::Display;
use std::fs;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use assisted_planner::formats;
use indicatif::{ProgressBar, ProgressStyle};

use crate::failure::Failure;

/// A reader that has seen enough, such as `head`, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::BadInput(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// On standard error, and only when that is a terminal.
pub fn progress_bar(steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} searches, {eta} left");
    ProgressBar::new(steps as u64).with_style(style.expect("the template is valid"))
}

/// A place to which a picture may be written.
pub struct Picture<'a>(&'a Path);

impl<'a> Picture<'a> {
    /// Checks the place before the work is done, and leaves it as it is.
    pub fn at(path: &'a Path, inputs: &[&PathBuf]) -> Result<Self, Failure> {
        let picture = Self(path);
        if path.is_dir() {
            return Err(picture.failure("it is a folder"));
        }
        if path.parent().is_some_and(|folder| folder != Path::new("") && !folder.is_dir()) {
            return Err(picture.failure("its folder does not exist"));
        }
        // Content finds what names cannot: hard links, and the maps that scenarios refer to.
        let has_same_bytes = |input: &&PathBuf| {
            let size = |path: &Path| fs::metadata(path).ok().map(|metadata| metadata.len());
            input.is_file()
                && size(input) == size(path)
                && fs::read(input).ok() == fs::read(path).ok()
        };
        if path.is_file() && (inputs.iter().any(has_same_bytes) || formats::read_map(path).is_ok())
        {
            return Err(picture.failure("it holds a scenario or a map, which would be lost"));
        }
        // A scenario that has a fault, or no graph of its own, is no map.
        if path.is_file() && !may_be_picture(path) {
            return Err(
                picture.failure("it holds something other than a picture, which would be lost")
            );
        }
        Ok(picture)
    }

    pub fn write(self, svg: &str) -> Result<(), Failure> {
        fs::write(self.0, svg).map_err(|error| self.failure(error))
    }

    fn failure(&self, cause: impl Display) -> Failure {
        Failure::BadInput(format!("cannot write {}: {cause}", self.0.display()))
    }
}

/// Whether a file is named as a picture, begins as one, or is empty.
fn may_be_picture(path: &Path) -> bool {
    let mut first = [b'<'];
    // One that cannot be read is left to fail when it is written.
    let _ = fs::File::open(path).and_then(|mut file| file.read(&mut first));
    first == *b"<" || path.extension().is_some_and(|it| it.eq_ignore_ascii_case("svg"))
}

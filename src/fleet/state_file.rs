//! Keeps the fleet's state on disk.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::{Fleet, Settings};

#[derive(Debug)]
pub(crate) struct StateFile {
    path: PathBuf,
    /// Why the last save failed, if it did.
    fault: Option<String>,
}

impl StateFile {
    /// The fleet that the file holds, or a new one. A file that cannot be used is set aside.
    ///
    /// Fails when the file exists, but can be neither used nor moved: saving would destroy it.
    pub(crate) fn open(
        path: PathBuf,
        settings: Settings,
        revision_floor: u64,
    ) -> Result<(Self, Fleet), String> {
        let shown = path.display();
        let restored = match fs::read(&path) {
            Ok(text) => Some(Fleet::from_state(&text, settings.clone(), revision_floor)),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(format!("cannot read the state file {shown}: {error}")),
        };
        let fleet = match restored {
            Some(Ok(fleet)) => fleet,
            Some(Err(cause)) => {
                let aside = beside(&path, &format!("damaged-{revision_floor}"));
                let unusable = format!("cannot use the state file {shown}: {cause}");
                fs::rename(&path, &aside)
                    .map_err(|error| format!("{unusable}; cannot move it: {error}"))?;
                tracing::error!("{unusable}. It is now {}; starting afresh", aside.display());
                Fleet::new(settings, revision_floor)
            }
            None => Fleet::new(settings, revision_floor),
        };
        Ok((Self { path, fault: None }, fleet))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }

    /// Replaces the file in one step. A failure leaves the old file, and is logged once.
    pub(crate) fn save(&mut self, fleet: &Fleet) {
        let shown = self.path.display();
        let written = replace(&self.path, &fleet.to_state());
        let fault =
            written.err().map(|error| format!("cannot write the state file {shown}: {error}"));
        match (&self.fault, &fault) {
            (None, Some(fault)) => {
                tracing::error!("{fault}; planning goes on, but a restart would lose state")
            }
            (Some(_), None) => tracing::info!("the state file {shown} is being written again"),
            _ => {}
        }
        self.fault = fault;
    }
}

/// The kernel keeps what a killed process wrote, so nothing here waits for the disk.
fn replace(path: &Path, text: &[u8]) -> io::Result<()> {
    let draft = beside(path, "new");
    let written = fs::write(&draft, text).or_else(|error| match path.parent() {
        Some(folder) if error.kind() == ErrorKind::NotFound => {
            fs::create_dir_all(folder).and_then(|()| fs::write(&draft, text))
        }
        _ => Err(error),
    });
    written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{suffix}"));
    name.into()
}

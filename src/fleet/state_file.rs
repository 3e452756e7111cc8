//! Keeps the fleet's state on disk.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::{Fleet, Settings};

/// The suffix of the file that each state is written to, before it replaces the last.
const DRAFT: &str = "new";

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
        let draft = beside(&path, DRAFT);
        let is_whole = |text: Vec<u8>| Fleet::from_state(&text, settings.clone(), 0).is_ok();
        if fs::read(&draft).is_ok_and(is_whole) {
            fs::rename(&draft, &path)
                .map_err(|error| format!("cannot replace the state file {shown}: {error}"))?;
        }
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

    /// Stores the state, and calls `publish` as soon as a kill could no longer lose it.
    /// A failure leaves the old file and is logged once, and `publish` is called all the same.
    pub(crate) fn save(&mut self, fleet: &Fleet, publish: impl FnOnce()) {
        let (draft, shown) = (beside(&self.path, DRAFT), self.path.display());
        // The kernel keeps what a killed process wrote, and `open` takes up a whole draft.
        // So nobody need wait for the rename, which makes ext4 start writing to the disk.
        let drafted = write(&draft, &fleet.to_state());
        publish();
        let fault = drafted.and_then(|()| fs::rename(&draft, &self.path)).err().map(|error| {
            fs::remove_file(&draft).ok();
            format!("cannot write the state file {shown}: {error}")
        });
        match (&self.fault, &fault) {
            (None, Some(fault)) => {
                tracing::error!("{fault}; planning goes on, but a restart would lose state");
            }
            (Some(_), None) => tracing::info!("the state file {shown} is being written again"),
            _ => {}
        }
        self.fault = fault;
    }
}

fn write(path: &Path, text: &[u8]) -> io::Result<()> {
    fs::write(path, text).or_else(|error| match path.parent() {
        Some(folder) if error.kind() == ErrorKind::NotFound => {
            fs::create_dir_all(folder).and_then(|()| fs::write(path, text))
        }
        _ => Err(error),
    })
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{suffix}"));
    name.into()
}

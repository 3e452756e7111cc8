//! Keeps the fleet's state on disk.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::state::Saved;

/// The suffix of the file that each state is written to, before it replaces the last.
const DRAFT: &str = "new";

#[derive(Debug)]
pub(crate) struct StateFile {
    path: PathBuf,
    /// Why the last save failed, if it did.
    fault: Option<String>,
}

impl StateFile {
    /// What the file holds, if anything. One that cannot be used is set aside, under `number`.
    ///
    /// Fails when the file exists, but can be neither used nor moved: saving would destroy it.
    pub(crate) fn open(path: PathBuf, number: u64) -> Result<(Self, Option<Saved>), String> {
        let shown = path.display();
        let draft = beside(&path, DRAFT);
        if fs::read(&draft).is_ok_and(|text| Saved::read(&text).is_ok()) {
            fs::rename(&draft, &path)
                .map_err(|error| format!("cannot replace the state file {shown}: {error}"))?;
        }
        let saved = match fs::read(&path).map(|text| Saved::read(&text)) {
            Ok(Ok(saved)) => Some(saved),
            Ok(Err(cause)) => {
                let aside = beside(&path, &format!("damaged-{number}"));
                let unusable = format!("cannot use the state file {shown}: {cause}");
                fs::rename(&path, &aside)
                    .map_err(|error| format!("{unusable}; cannot move it: {error}"))?;
                tracing::error!("{unusable}. It is now {}; starting afresh", aside.display());
                None
            }
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(format!("cannot read the state file {shown}: {error}")),
        };
        Ok((Self { path, fault: None }, saved))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }

    /// Stores the state, and calls `publish` as soon as a kill could no longer lose it.
    /// A failure leaves the old file and is logged once, and `publish` is called all the same.
    pub(crate) fn save(&mut self, state: &[u8], publish: impl FnOnce()) {
        let (draft, shown) = (beside(&self.path, DRAFT), self.path.display());
        // The kernel keeps what a killed process wrote, and `open` takes up a whole draft.
        // So nobody need wait for the rename, which makes ext4 start writing to the disk.
        let drafted = write(&draft, state);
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

//! What every node's state file needs: one owner, and a place for a file that cannot be used.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

/// Fails with `WouldBlock` while another node has it. The kernel lets go of it when the process
/// ends, however it ends.
pub(crate) fn lock(path: &Path) -> io::Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let file = File::options().append(true).create(true).open(beside(path, "lock"))?;
    match try_lock(&file) {
        Err(error) if error.kind() == ErrorKind::WouldBlock => Err(io::Error::new(
            ErrorKind::WouldBlock,
            "another node is using it. Stop that one, or give this one a state_file of its own",
        )),
        // A file system without locks is no reason to keep no state.
        Err(error) => {
            tracing::warn!("cannot lock the state file {}: {error}", path.display());
            Ok(file)
        }
        Ok(()) => Ok(file),
    }
}

/// `File::try_lock` needs Rust 1.89.
#[expect(unsafe_code)]
fn try_lock(file: &File) -> io::Result<()> {
    // SAFETY: the call takes no pointer, and the descriptor is open while `file` is borrowed.
    let result = unsafe { libc::flock(file.as_raw_fd(), libc::LOCK_EX | libc::LOCK_NB) };
    if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// What the file holds, if anything. One that `parse` refuses is set aside, under `number`.
///
/// Fails when it exists but can be neither used nor moved: saving would destroy it.
pub(crate) fn read_or_set_aside<T, E: Display>(
    path: &Path,
    number: u64,
    parse: impl FnOnce(&[u8]) -> Result<T, E>,
) -> Result<Option<T>, String> {
    let shown = path.display();
    match fs::read(path).map(|text| parse(&text)) {
        Ok(Ok(content)) => Ok(Some(content)),
        Ok(Err(cause)) => {
            let aside = beside(path, &format!("damaged-{number}"));
            let unusable = format!("cannot use the state file {shown}: {cause}");
            fs::rename(path, &aside)
                .map_err(|error| format!("{unusable}; cannot move it: {error}"))?;
            tracing::error!("{unusable}. It is now {}; starting afresh", aside.display());
            Ok(None)
        }
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(format!("cannot read the state file {shown}: {error}")),
    }
}

pub(crate) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{suffix}"));
    name.into()
}

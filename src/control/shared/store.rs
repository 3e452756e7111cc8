//! An adapter's state file, which survives `kill -9`.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::storage::{beside, lock, read_or_set_aside};

const VERSION: u32 = 1;

pub(crate) trait Stored: Default + Serialize + DeserializeOwned {
    /// Whether what a file held can be used without a panic.
    fn is_sound(&self) -> bool {
        true
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    content: T,
}

#[derive(Debug)]
pub(crate) struct Store<T> {
    path: Option<PathBuf>,
    /// `None` while the folder cannot be written.
    lock: Option<File>,
    file: Versioned<T>,
    is_saved: bool,
    has_failed: bool,
}

impl<T: Stored> Store<T> {
    /// With no path, nothing is kept. A file that cannot be used is set aside.
    /// Fails when another node has the file.
    pub fn open(path: Option<PathBuf>) -> Result<Self, String> {
        let file = Versioned { version: VERSION, content: T::default() };
        let mut store = Self { path: None, lock: None, file, is_saved: true, has_failed: false };
        let Some(path) = path else { return Ok(store) };
        store.lock = match lock(&path) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                return Err(format!("cannot use the state file {}: {error}", path.display()));
            }
            lock => lock.ok(),
        };
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        if let Some(stored) = read_or_set_aside(&path, now.as_micros() as u64, parse)? {
            store.file = stored;
        }
        Ok(Self { path: Some(path), ..store })
    }

    pub fn content(&self) -> &T {
        &self.file.content
    }

    pub fn edit(&mut self) -> &mut T {
        self.is_saved = false;
        &mut self.file.content
    }

    /// Writes what was edited. A failure is logged once, and the next call tries again.
    pub fn save(&mut self) {
        let Some(path) = self.path.as_ref().filter(|_| !self.is_saved).cloned() else { return };
        let (shown, result) = (path.display(), self.write(&path));
        if let Some(error) = result.as_ref().err().filter(|_| !self.has_failed) {
            tracing::error!(
                "cannot write the state file {shown}: {error}; a restart would lose state"
            );
        }
        (self.is_saved, self.has_failed) = (result.is_ok(), result.is_err());
    }

    fn write(&mut self, path: &Path) -> io::Result<()> {
        if self.lock.is_none() {
            self.lock = Some(lock(path)?);
        }
        // The folder may have been removed since.
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let draft = beside(path, "new");
        fs::write(&draft, serde_json::to_vec(&self.file)?)?;
        fs::rename(&draft, path)
    }
}

fn parse<T: Stored>(text: &[u8]) -> Result<Versioned<T>, String> {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    let file: Versioned<T> = serde_json::from_slice(text).map_err(|error| error.to_string())?;
    if file.version != VERSION {
        return Err(format!("its version is {}", file.version));
    }
    if file.content.is_sound() { Ok(file) } else { Err("it contradicts itself".to_owned()) }
}

#[cfg(test)]
pub(crate) mod tests {
    use std::fs;

    use serde_json::Value;
    use tempfile::TempDir;

    use super::{Store, Stored, parse};

    impl Stored for u32 {}

    /// An optional key that was renamed would still open, so the file must also be written back alike.
    pub(crate) fn assert_keys_are_frozen<T: Stored>(fixture: &str) {
        let written = serde_json::to_value(parse::<T>(fixture.as_bytes()).unwrap()).unwrap();
        assert_eq!(written, serde_json::from_str::<Value>(fixture).unwrap());
    }

    #[test]
    fn a_file_that_an_editor_has_given_a_byte_order_mark_opens() {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("state.json");
        fs::write(&path, "\u{feff}{\"version\": 1, \"content\": 7}\r\n").unwrap();
        assert_eq!(*Store::<u32>::open(Some(path)).unwrap().content(), 7);
    }

    #[test]
    fn a_file_that_another_node_has_is_refused_and_left_alone() {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("new/state.json");
        let mut first = Store::<u32>::open(Some(path.clone())).unwrap();
        *first.edit() = 7;
        first.save();
        let refusal = Store::<u32>::open(Some(path.clone())).unwrap_err();
        assert!(refusal.contains("state_file of its own"), "{refusal}");
        drop(first);
        assert_eq!(*Store::<u32>::open(Some(path)).unwrap().content(), 7);
    }
}

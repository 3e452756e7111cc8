//! An adapter's state file, which survives `kill -9`.

use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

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
    file: Versioned<T>,
    is_saved: bool,
    has_failed: bool,
}

impl<T: Stored> Store<T> {
    /// With no path, nothing is kept. A file that cannot be used is set aside.
    pub fn open(path: Option<PathBuf>) -> Result<Self, String> {
        let mut file = Versioned { version: VERSION, content: T::default() };
        if let Some(path) = path.as_ref().filter(|path| path.exists()) {
            let shown = path.display();
            let unusable = |cause| format!("cannot use the state file {shown}: {cause}");
            match parse(&fs::read(path).map_err(|error| unusable(error.to_string()))?) {
                Ok(stored) => file = stored,
                Err(cause) => {
                    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
                    let aside = format!("{shown}.damaged-{}", now.as_micros());
                    fs::rename(path, &aside).map_err(|error| unusable(error.to_string()))?;
                    tracing::error!("{}. It is now {aside}; starting afresh", unusable(cause));
                }
            }
        }
        Ok(Self { path, file, is_saved: true, has_failed: false })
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
        let Some(path) = self.path.as_ref().filter(|_| !self.is_saved) else { return };
        let (shown, draft) = (path.display(), format!("{}.new", path.display()));
        let result = (path.parent().map_or(Ok(()), fs::create_dir_all))
            .and_then(|()| fs::write(&draft, serde_json::to_vec(&self.file)?))
            .and_then(|()| fs::rename(&draft, path));
        if let Some(error) = result.as_ref().err().filter(|_| !self.has_failed) {
            tracing::error!(
                "cannot write the state file {shown}: {error}; a restart would lose state"
            );
        }
        (self.is_saved, self.has_failed) = (result.is_ok(), result.is_err());
    }
}

fn parse<T: Stored>(text: &[u8]) -> Result<Versioned<T>, String> {
    let file: Versioned<T> = serde_json::from_slice(text).map_err(|error| error.to_string())?;
    if file.version != VERSION {
        return Err(format!("its version is {}", file.version));
    }
    if file.content.is_sound() { Ok(file) } else { Err("it contradicts itself".to_owned()) }
}

//! Keeps the fleet's state on disk, safe from a kill at once and from a power cut soon after.
//!
//! A state moves through four names, so each is at least as new as those after it:
//! `.new` while it is written, `.next` until the disk has time for it, `.sync` while it is flushed,
//! and the file's own name. Only the last two steps wait for the disk, on a thread of their own.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::state::Saved;
use crate::storage::{beside, lock, read_or_set_aside};

const DRAFT: &str = "new";
const QUEUED: &str = "next";
const FLUSHING: &str = "sync";
/// Spares flash memory under a stream of changes.
const REST: Duration = Duration::from_millis(50);

#[derive(Debug)]
pub(crate) struct StateFile {
    path: PathBuf,
    /// `None` while the folder cannot be written.
    lock: Option<File>,
    fault: Fault,
    /// Wakes the thread that flushes. Dropping it ends that thread.
    flusher: Option<(SyncSender<()>, JoinHandle<()>)>,
}

impl StateFile {
    /// What the file holds, if anything. One that cannot be used is set aside, under `number`.
    ///
    /// Fails when another planner has the file, or when it exists but can be neither used nor moved:
    /// saving would destroy it.
    pub(crate) fn open(path: PathBuf, number: u64) -> Result<(Self, Option<Saved>), String> {
        Self::open_with(path, number, File::sync_all)
    }

    /// `flush` returns once the disk has the file.
    pub(crate) fn open_with(
        path: PathBuf,
        number: u64,
        flush: impl Fn(&File) -> io::Result<()> + Send + 'static,
    ) -> Result<(Self, Option<Saved>), String> {
        let shown = path.display();
        if path.is_dir() {
            return Err(format!("cannot read the state file {shown}: it is a folder"));
        }
        let lock = match lock(&path) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                return Err(format!("cannot use the state file {shown}: {error}"));
            }
            lock => lock.ok(),
        };
        take_up_newest(&path)
            .map_err(|error| format!("cannot replace the state file {shown}: {error}"))?;
        let saved = read(&path, number)?;
        let (fault, (wake, woken)) = (Fault::default(), mpsc::sync_channel(1));
        let (file, report) = (path.clone(), fault.clone());
        let flusher = thread::spawn(move || {
            for () in woken {
                match flush_queued(&file, &flush) {
                    Ok(false) => continue,
                    result => report.note(&file, result.err()),
                }
                thread::sleep(REST);
            }
        });
        Ok((Self { path, lock, fault, flusher: Some((wake, flusher)) }, saved))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Why the last save failed, if it did.
    pub(crate) fn fault(&self) -> Option<String> {
        self.fault.lock().clone()
    }

    /// Stores the state, and calls `publish` as soon as a kill could no longer lose it.
    /// A failure leaves the old file and is logged once, and `publish` is called all the same.
    pub(crate) fn save(&mut self, state: &[u8], publish: impl FnOnce()) {
        let draft = beside(&self.path, DRAFT);
        // The kernel keeps what a killed process wrote, and `open` takes up a whole draft.
        let drafted = self.hold_lock().and_then(|()| write(&draft, state));
        publish();
        match drafted.and_then(|()| fs::rename(&draft, beside(&self.path, QUEUED))) {
            // When the channel is full, the thread is about to wake anyway.
            Ok(()) => drop(self.flusher.as_ref().map(|(wake, _)| wake.try_send(()))),
            Err(error) => {
                if self.lock.is_some() {
                    fs::remove_file(&draft).ok();
                }
                self.fault.note(&self.path, Some(error));
            }
        }
    }

    fn hold_lock(&mut self) -> io::Result<()> {
        if self.lock.is_none() {
            self.lock = Some(lock(&self.path)?);
        }
        Ok(())
    }
}

/// Waits until the last state is on the disk.
impl Drop for StateFile {
    fn drop(&mut self) {
        if let Some((wake, flusher)) = self.flusher.take() {
            drop(wake);
            flusher.join().ok();
        }
    }
}

#[derive(Clone, Debug, Default)]
struct Fault(Arc<Mutex<Option<String>>>);

impl Fault {
    fn lock(&self) -> MutexGuard<'_, Option<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note(&self, path: &Path, error: Option<io::Error>) {
        let (mut last, shown) = (self.lock(), path.display());
        let fault = error.map(|error| format!("cannot write the state file {shown}: {error}"));
        match (&*last, &fault) {
            (None, Some(fault)) => {
                tracing::error!("{fault}; planning goes on, but a restart would lose state");
            }
            (Some(_), None) => tracing::info!("the state file {shown} is being written again"),
            _ => {}
        }
        *last = fault;
    }
}

/// Finishes the saves that a kill or a power cut has interrupted.
fn take_up_newest(path: &Path) -> io::Result<()> {
    for stage in [FLUSHING, QUEUED, DRAFT].map(|suffix| beside(path, suffix)) {
        if fs::read(&stage).is_ok_and(|text| Saved::read(&text).is_ok()) {
            File::open(&stage)?.sync_all()?;
            fs::rename(&stage, path)?;
        }
    }
    Ok(())
}

fn read(path: &Path, number: u64) -> Result<Option<Saved>, String> {
    let age = fs::metadata(path).and_then(|it| it.modified()).ok().and_then(|at| at.elapsed().ok());
    let file_age = age.unwrap_or_default().as_secs_f64();
    Ok(read_or_set_aside(path, number, Saved::read)?.map(|saved| Saved { file_age, ..saved }))
}

/// Returns false when no state was waiting.
fn flush_queued(path: &Path, flush: impl Fn(&File) -> io::Result<()>) -> io::Result<bool> {
    let flushing = beside(path, FLUSHING);
    match fs::rename(beside(path, QUEUED), &flushing) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
        result => result?,
    }
    flush(&File::open(&flushing)?)?;
    fs::rename(&flushing, path)?;
    // Some file systems cannot flush a folder. The old name or the new one survives either way.
    File::open(folder(path)).and_then(|folder| folder.sync_all()).ok();
    Ok(true)
}

fn write(path: &Path, text: &[u8]) -> io::Result<()> {
    fs::write(path, text).or_else(|error| match error.kind() {
        ErrorKind::NotFound => {
            fs::create_dir_all(folder(path)).and_then(|()| fs::write(path, text))
        }
        _ => Err(error),
    })
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

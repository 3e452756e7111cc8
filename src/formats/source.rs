//! From a file's bytes to its text, however an editor saved it.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::error::{FormatError, Result};

const MAX_BYTES: u64 = 512_000_000;

/// A file's text, with `\n` line ends and no byte-order mark.
pub(super) struct Source {
    pub path: PathBuf,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = read_bounded(path)
            .map_err(|error| FormatError::new(path, format!("cannot be read: {error}")))?;
        let text = decode(bytes).map_err(|valid_part| {
            let cause = "this is not UTF-8 or UTF-16 text; save the file as UTF-8";
            FormatError::new(path, cause).after(&tidy(valid_part))
        })?;
        Ok(Self { path: path.to_owned(), text: tidy(text) })
    }

    /// A fault at a byte offset of the text.
    pub fn error(&self, offset: usize, cause: impl Display) -> FormatError {
        FormatError::new(&self.path, cause).after(self.text.get(..offset).unwrap_or(&self.text))
    }

    /// A fault at `part`, which is a slice of the text.
    pub fn error_at(&self, part: &str, cause: impl Display) -> FormatError {
        self.error(self.offset_of(part).unwrap_or(self.text.len()), cause)
    }

    /// The lines that are neither blank nor comments, trimmed.
    pub fn content_lines(&self) -> impl Iterator<Item = &str> + Clone {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
    }

    /// Where `part` starts, if it is a slice of this text.
    pub fn offset_of(&self, part: &str) -> Option<usize> {
        let offset = part.as_ptr().addr().checked_sub(self.text.as_ptr().addr())?;
        (offset + part.len() <= self.text.len()).then_some(offset)
    }
}

/// A path relative to a scenario file, which may have been written on Windows.
pub(super) fn beside(scenario: &Path, name: &str) -> PathBuf {
    let folder = scenario.parent().unwrap_or(Path::new(""));
    let (as_written, with_slashes) = (folder.join(name), folder.join(name.replace('\\', "/")));
    if !as_written.exists() && with_slashes.exists() { with_slashes } else { as_written }
}

fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let too_large =
        || io::Error::other(format!("it is larger than the limit of {} MB", MAX_BYTES / 1_000_000));
    let file = File::open(path)?;
    let stated = file.metadata()?.len();
    if stated > MAX_BYTES {
        return Err(too_large());
    }
    // A pipe states no size.
    let mut bytes = Vec::with_capacity(stated as usize);
    if file.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Without a byte-order mark, the zero bytes of the first character tell the encoding.
/// On failure returns the text before the fault.
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, _, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            String::from_utf8_lossy(valid).into_owned()
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, String> {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn collect(characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Result<String, String> {
    let mut text = String::new();
    for character in characters {
        match character {
            Some(character) if character != '\0' => text.push(character),
            _ => return Err(text),
        }
    }
    if rest.is_empty() { Ok(text) } else { Err(text) }
}

fn tidy(mut text: String) -> String {
    // Some tools add a mark to a file that has one, and old DOS tools end it with Ctrl-Z.
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

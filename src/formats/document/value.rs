//! Reads typed values out of a document, with errors that point at them.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;

use super::{Document, FormatError, Kind, Result, quoted, wanted};
use crate::model::{ModelError, VertexId, nearest_match};

const MERGE_KEY: &str = "<<";

/// One node of a document.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Value<'d> {
    document: &'d Document<'d>,
    index: usize,
    /// The key above it, for messages.
    label: &'d str,
}

impl<'d> Value<'d> {
    pub(super) fn new(document: &'d Document<'d>, index: usize, label: &'d str) -> Self {
        Self { document, index, label }
    }

    fn kind(self) -> Kind {
        self.document.nodes[self.index].kind
    }

    /// The same value under another label, where its own key means something else in our files.
    pub fn called(self, label: &'d str) -> Self {
        Self { label, ..self }
    }

    pub fn is_map(self) -> bool {
        self.kind() == Kind::Map
    }

    pub fn is_null(self) -> bool {
        self.kind() == Kind::Null
    }

    pub fn is_list(self) -> bool {
        self.kind() == Kind::List
    }

    /// A scalar's text, as it was spelt.
    pub fn as_text(self) -> Option<&'d str> {
        (!self.document.is_container(self.index)).then(|| self.document.text(self.index))
    }

    pub fn error(self, cause: impl Display) -> FormatError {
        self.document.error(self.index, cause)
    }

    pub fn path(self) -> &'d Path {
        &self.document.source.path
    }

    /// Logs something about the file that its owner should know.
    pub fn warn(self, notice: impl Display) {
        tracing::warn!("{}: {notice}", self.path().display());
    }

    /// Like [`Self::warn`], with this value's line.
    pub fn warn_here(self, notice: impl Display) {
        tracing::warn!("{}", self.error(notice));
    }

    /// Points at the field of this mapping that the model refused, or else at the mapping.
    pub fn refused(self, error: &ModelError) -> FormatError {
        let field = match error {
            ModelError::InvalidTime { field, .. }
            | ModelError::InvalidNumber { field, .. }
            | ModelError::InvalidName { field, .. } => field.rsplit(' ').next(),
            _ => None,
        };
        field.and_then(|field| self.find(field)).unwrap_or(self).error(error)
    }

    pub fn expected(self, what: &str) -> FormatError {
        let found = match (self.kind(), self.as_text()) {
            (_, Some("")) => "nothing".to_owned(),
            (_, Some(text)) => quoted(text),
            (Kind::List, None) => "a list".to_owned(),
            (_, None) => "a mapping".to_owned(),
        };
        self.error(format!("{}: expected {what}, found {found}", self.label))
    }

    /// Text that is not empty. A number or a word such as `no` or `null` is text too.
    pub fn name(self) -> Result<&'d str> {
        self.as_text().filter(|text| !text.is_empty()).ok_or_else(|| self.expected("a name"))
    }

    pub fn names(self) -> Result<Vec<String>> {
        self.items()?.map(|item| item.name().map(str::to_owned)).collect()
    }

    /// A finite number, in quotes or not.
    pub fn as_number(self) -> Option<f64> {
        self.as_text()?.trim().parse().ok().filter(|number: &f64| number.is_finite())
    }

    pub fn number(self) -> Result<f64> {
        self.as_number().ok_or_else(|| {
            let form = match self.as_text() {
                Some(text) if text.contains(',') => " with a decimal point",
                Some(text) if text.starts_with(|c: char| c.is_ascii_digit()) => " in digits alone",
                _ => "",
            };
            self.expected(&format!("{}{form}", wanted::number(self.label)))
        })
    }

    /// A whole number below `end`.
    pub fn index_below(self, end: usize) -> Option<usize> {
        let fits = |number: &f64| number.fract() == 0.0 && (0.0..end as f64).contains(number);
        self.as_number().filter(fits).map(|number| number as usize)
    }

    pub fn as_flag(self) -> Option<bool> {
        match self.as_text()?.trim().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" => Some(false),
            _ => None,
        }
    }

    /// Whether this is a list or a mapping with something in it.
    pub fn has_content(self) -> bool {
        self.children().next().is_some()
    }

    /// For what may be ignored: the items of a key's list, and none if it holds anything else.
    pub fn any_items(self, key: &str) -> impl Iterator<Item = Self> + Clone + use<'d> {
        self.get(key).filter(|list| list.is_list()).into_iter().flat_map(Self::children)
    }

    fn children(self) -> impl Iterator<Item = Self> + Clone + use<'d> {
        self.document.children(self.index).map(move |index| Self { index, ..self })
    }

    pub fn items(self) -> Result<impl Iterator<Item = Self> + Clone> {
        if self.is_list() {
            Ok(self.children())
        } else {
            Err(self.expected(&wanted::list(self.label)))
        }
    }

    pub fn mapping(self) -> Result<Self> {
        if self.is_map() { Ok(self) } else { Err(self.expected(&wanted::mapping(self.label))) }
    }

    /// Keys and values, without those that `<<` merges in. Empty unless this is a mapping.
    fn own_entries(self) -> impl Iterator<Item = (Self, Self)> {
        let keys = self.children().step_by(2).take(if self.is_map() { usize::MAX } else { 0 });
        keys.map(move |key| {
            (key, Self::new(self.document, key.index + 1, self.document.text(key.index)))
        })
    }

    /// The mappings that this value of `<<` stands for, strongest first.
    fn merged(self) -> impl Iterator<Item = Self> {
        let listed = self.items().into_iter().flatten();
        listed.chain((!self.is_list()).then_some(self))
    }

    /// Every key with its value, merged ones included.
    pub fn entries(self) -> Result<Vec<(Self, Self)>> {
        let (merges, mut entries): (Vec<_>, Vec<_>) =
            self.mapping()?.own_entries().partition(|(_, value)| value.label == MERGE_KEY);
        if let Some((_, merge)) = merges.first() {
            for other in merge.merged() {
                entries.extend(other.entries()?);
            }
            let mut seen = HashSet::new();
            entries.retain(|(_, value)| seen.insert(value.label));
        }
        Ok(entries)
    }

    /// The value of a key, even a null one.
    pub fn find(self, key: &str) -> Option<Self> {
        let mut merge = None;
        for (_, value) in self.own_entries() {
            if value.label == key {
                return Some(value);
            } else if value.label == MERGE_KEY {
                merge = Some(value);
            }
        }
        merge?.merged().find_map(|other| other.find(key))
    }

    /// The value of an optional key. Null counts as absent.
    pub fn get(self, key: &str) -> Option<Self> {
        self.find(key).filter(|value| !value.is_null())
    }

    pub fn require(self, key: &str) -> Result<Self> {
        self.mapping()?.find(key).ok_or_else(|| {
            let hint = self.key_like(key).map(|near| format!("; is {} misspelt?", quoted(near)));
            self.error(format!("{}: {key:?} is missing{}", self.label, hint.unwrap_or_default()))
        })
    }

    /// The vertex that a key names.
    pub fn vertex(
        self,
        key: &str,
        find: impl FnOnce(&str) -> Result<VertexId, ModelError>,
    ) -> Result<VertexId> {
        let value = self.require(key)?;
        find(value.name()?).map_err(|error| value.error(error))
    }

    pub fn optional_number(self, key: &str) -> Result<Option<f64>> {
        self.get(key).map(Self::number).transpose()
    }

    /// False when absent.
    pub fn optional_flag(self, key: &str) -> Result<bool> {
        let Some(value) = self.get(key) else { return Ok(false) };
        value.as_flag().ok_or_else(|| value.expected("true or false"))
    }

    /// Empty text counts as absent.
    pub fn optional_name(self, key: &str) -> Result<Option<&'d str>> {
        self.get(key).filter(|value| value.as_text() != Some("")).map(Self::name).transpose()
    }

    /// Empty when absent.
    pub fn optional_items(self, key: &str) -> Result<impl Iterator<Item = Self> + Clone + use<'d>> {
        Ok(self.get(key).map(Self::items).transpose()?.into_iter().flatten())
    }

    /// For formats whose other keys are ignored: empty when absent, unless the key is misspelt.
    pub fn usual_items(self, key: &str) -> Result<impl Iterator<Item = Self> + Clone + use<'d>> {
        if self.key_like(key).is_some() {
            self.require(key)?;
        }
        self.optional_items(key)
    }

    fn key_like(self, key: &str) -> Option<&'d str> {
        // Every short key is near every other.
        nearest_match(key, self.own_entries().map(|(_, value)| value.label))
            .filter(|_| key.len() > 2)
    }

    /// Refuses anything but a mapping with some of these keys.
    pub fn allow_keys(self, allowed: &[&str]) -> Result<()> {
        for (key, value) in self.mapping()?.own_entries() {
            let name = value.label;
            if name == MERGE_KEY {
                value.merged().try_for_each(|other| other.allow_keys(allowed))?;
            } else if !allowed.contains(&name) {
                let hint = match nearest_match(name, allowed.iter().copied()) {
                    Some(near) => format!("did you mean {near:?}?"),
                    None if name.parse::<u64>().is_ok() => {
                        "write decimals with a point, not a comma".to_owned()
                    }
                    None => {
                        let instead =
                            wanted::instead_of(name).filter(|(key, _)| allowed.contains(key));
                        let advice =
                            instead.map(|(_, advice)| format!("; {advice}")).unwrap_or_default();
                        format!("the keys here are {}{advice}", allowed.join(", "))
                    }
                };
                return Err(key.error(format!("unknown key {}; {hint}", quoted(name))));
            }
        }
        Ok(())
    }
}

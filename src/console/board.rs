//! Values by key, each with the version at which it last changed.
//!
//! A browser asks for what has changed since the version that it has. So nothing is kept for
//! any one browser, and a slow one merely skips the values in between.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use serde::Serialize;
use serde_json::Value;

/// Removals that are remembered. A browser that is further behind gets everything again.
const MOST_REMOVALS: usize = 2000;

#[derive(Debug)]
struct Entry {
    version: u64,
    /// `None` once it is removed.
    json: Option<String>,
}

#[derive(Debug)]
pub(super) struct Board {
    entries: BTreeMap<String, Entry>,
    version: u64,
    /// Changes since an earlier version can no longer be told.
    oldest: u64,
    removals: usize,
}

impl Board {
    /// `first_version` must be above those of any earlier run, so that browsers start afresh.
    pub(super) fn new(first_version: u64) -> Self {
        Self {
            entries: BTreeMap::new(),
            version: first_version,
            oldest: first_version,
            removals: 0,
        }
    }

    pub(super) fn set(&mut self, key: String, value: &impl Serialize) {
        let json = serde_json::to_string(value).ok();
        let old = self.entries.get(&key).and_then(|entry| entry.json.as_deref());
        if old != json.as_deref() {
            self.version += 1;
            self.entries.insert(key, Entry { version: self.version, json });
        }
    }

    /// Sets the keys `kind/name`, and removes the others of that kind.
    pub(super) fn set_all<T: Serialize>(
        &mut self,
        kind: &str,
        values: impl Iterator<Item = (String, T)>,
    ) {
        let mut names = BTreeSet::new();
        for (name, value) in values {
            self.set(format!("{kind}/{name}"), &value);
            names.insert(name);
        }
        self.retain(kind, |name| names.contains(name));
    }

    pub(super) fn retain(&mut self, kind: &str, stays: impl Fn(&str) -> bool) {
        let prefix = format!("{kind}/");
        for (key, entry) in
            self.entries.range_mut::<str, _>((Bound::Included(&*prefix), Bound::Unbounded))
        {
            let Some(name) = key.strip_prefix(&prefix) else { break };
            if entry.json.is_some() && !stays(name) {
                self.version += 1;
                *entry = Entry { version: self.version, json: None };
                self.removals += 1;
            }
        }
        if self.removals > MOST_REMOVALS {
            self.entries.retain(|_, entry| entry.json.is_some());
            (self.oldest, self.removals) = (self.version, 0);
        }
    }

    /// The JSON fields `version`, `whole` and `entries`. Whole entries replace all that a browser has.
    pub(super) fn since(&self, version: u64) -> String {
        let whole = !(self.oldest..=self.version).contains(&version);
        let is_news =
            |entry: &Entry| if whole { entry.json.is_some() } else { entry.version > version };
        let news = self.entries.iter().filter(|(_, entry)| is_news(entry));
        let field = |(key, entry): (&String, &Entry)| {
            format!("{}:{}", Value::from(key.as_str()), entry.json.as_deref().unwrap_or("null"))
        };
        let entries = news.map(field).collect::<Vec<_>>().join(",");
        format!(r#""version":{},"whole":{whole},"entries":{{{entries}}}"#, self.version)
    }
}

//! YAML and JSON as one tree, in which every value keeps its spelling and its place in the file.

mod json;
mod value;
mod wanted;
mod yaml;
mod yaml_guard;

use std::collections::HashSet;

pub(super) use value::Value;
pub(super) use yaml::yaml_scalar;

use super::error::{FormatError, Result, quoted};
use super::source::Source;

const MAX_DEPTH: usize = 64;
const NO_BREAK_SPACE: &str = "there is a no-break space here; type a plain space instead";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Null,
    Scalar,
    List,
    /// Keys and values alternate.
    Map,
}

#[derive(Clone, Copy)]
struct Node {
    kind: Kind,
    /// The byte offset in the source, for messages.
    place: u32,
    /// Where a scalar's text starts: in the source, or past its end in `Document::unescaped`.
    start: u32,
    /// A scalar's bytes, or the count of all nodes inside a list or map.
    len: u32,
}

/// The nodes of a file, each before those inside it.
pub(super) struct Document<'s> {
    source: &'s Source,
    nodes: Vec<Node>,
    unescaped: String,
}

impl<'s> Document<'s> {
    pub fn parse(source: &'s Source) -> Result<Self> {
        let inside_brace = source.text.trim_start().strip_prefix('{');
        if !inside_brace.is_some_and(|rest| rest.trim_start().starts_with('"')) {
            return yaml::parse(source);
        }
        // YAML would read much broken JSON as something else, so only a YAML name allows a retry.
        let extension = source.path.extension().unwrap_or_default().to_ascii_lowercase();
        match json::parse(source) {
            Err(_) if extension == "yaml" || extension == "yml" => yaml::parse(source),
            parsed => parsed,
        }
    }

    pub fn root(&self) -> Value<'_> {
        Value::new(self, 0, "the file")
    }

    fn text(&self, index: usize) -> &str {
        let Node { start, len, .. } = self.nodes[index];
        let (start, len) = (start as usize, len as usize);
        match start.checked_sub(self.source.text.len()) {
            Some(start) => &self.unescaped[start..start + len],
            None => &self.source.text[start..start + len],
        }
    }

    fn is_container(&self, index: usize) -> bool {
        matches!(self.nodes[index].kind, Kind::List | Kind::Map)
    }

    /// The index after a node and all that it holds.
    fn end(&self, index: usize) -> usize {
        index + 1 + if self.is_container(index) { self.nodes[index].len as usize } else { 0 }
    }

    fn children(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        let end = self.end(index);
        let inside = move |child: usize| (child < end).then_some(child);
        std::iter::successors(inside(index + 1), move |&child| inside(self.end(child)))
    }

    fn error(&self, index: usize, cause: impl std::fmt::Display) -> FormatError {
        self.source.error(self.nodes[index].place as usize, cause)
    }

    fn check_keys(&self, map: usize) -> Result<()> {
        const FEW: usize = 12;
        let keys = self.children(map).step_by(2);
        let mut later = HashSet::new();
        for (count, key) in keys.clone().enumerate() {
            if self.is_container(key) {
                return Err(self.error(key, "a key must be plain text, not a list or a mapping"));
            }
            let name = self.text(key);
            if name.starts_with('\u{a0}') {
                return Err(self.error(key, NO_BREAK_SPACE));
            }
            // Most maps are small, and comparing their keys is faster than hashing them.
            let among_first = keys.clone().take(count.min(FEW)).any(|k| self.text(k) == name);
            if among_first || (count >= FEW && !later.insert(name)) {
                return Err(self.error(key, format!("the key {} is given twice", quoted(name))));
            }
        }
        Ok(())
    }
}

/// Takes nodes from a parser, in the order of the file.
struct Builder<'s> {
    document: Document<'s>,
    last_place: usize,
}

impl<'s> Builder<'s> {
    fn new(source: &'s Source) -> Self {
        let document = Document { source, nodes: Vec::new(), unescaped: String::new() };
        Self { document, last_place: 0 }
    }

    /// Text that is not a slice of the source is placed at `last_place`.
    fn scalar(&mut self, kind: Kind, text: &str) {
        let Document { source, nodes, unescaped } = &mut self.document;
        let start = if let Some(offset) = source.offset_of(text).filter(|_| !text.is_empty()) {
            self.last_place = offset;
            offset
        } else {
            unescaped.push_str(text);
            source.text.len() + unescaped.len() - text.len()
        };
        let place = self.last_place as u32;
        nodes.push(Node { kind, place, start: start as u32, len: text.len() as u32 });
    }

    fn open(&mut self, kind: Kind) -> usize {
        self.document.nodes.push(Node { kind, place: self.last_place as u32, start: 0, len: 0 });
        self.document.nodes.len() - 1
    }

    fn close(&mut self, index: usize) {
        let nodes = &mut self.document.nodes;
        nodes[index].len = (nodes.len() - index - 1) as u32;
        if let Some(first) = nodes.get(index + 1) {
            nodes[index].place = first.place;
        }
    }

    fn finish(self) -> Result<Document<'s>> {
        let document = self.document;
        (0..document.nodes.len())
            .filter(|&index| document.nodes[index].kind == Kind::Map)
            .try_for_each(|map| document.check_keys(map))?;
        Ok(document)
    }
}

fn too_deep() -> String {
    format!("lists and mappings are nested more than {MAX_DEPTH} deep")
}

/// Moves the place that a parser puts in its message to the front, and shows what stands there.
fn syntax_error(source: &Source, message: &str, line: usize, column: usize) -> FormatError {
    const SHOWN: usize = 20;
    let cause = message.replacen(&format!(" at line {line} column {column}"), "", 1);
    // A parser often notices a fault a line or two late.
    let nearby: Vec<_> = source.text.lines().take(line).skip(line.saturating_sub(3)).collect();
    let here = source.text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
    let shown: String = here.chars().skip(column.saturating_sub(SHOWN)).take(2 * SHOWN).collect();
    let hint = if nearby.iter().any(|line| line.contains('\u{a0}')) {
        format!("; {NO_BREAK_SPACE}")
    } else if nearby.iter().any(|line| ["//", "/*"].iter().any(|c| line.trim().starts_with(c))) {
        "; JSON has no comments, and those of YAML start with #".to_owned()
    } else if message.contains("YAML") && here.trim_start_matches(' ').starts_with('\t') {
        "; indent YAML with spaces, not tabs".to_owned()
    } else if shown.trim().is_empty() {
        String::new()
    } else {
        format!(", near {}", quoted(shown.trim()))
    };
    FormatError::new(&source.path, cause + &hint).at(line, column.max(1))
}

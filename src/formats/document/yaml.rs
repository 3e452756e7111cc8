//! The only user of `serde_yaml`.
//!
//! It gives a scalar's own spelling (`1.10`, `0x10`) only to a caller that knows a scalar comes
//! next. So one pass learns the document's shape, and a second takes its text.

use std::fmt;

use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::{
    Builder, Document, FormatError, Kind, MAX_DEPTH, Result, Source, syntax_error, too_deep,
    yaml_guard,
};

/// The parser holds some 30 times a file's size in memory.
const MAX_BYTES: usize = 128_000_000;
/// Aliases may expand a file to one value per byte, plus this many.
const SPARE_VALUES: usize = 200_000;
const BYTES_PER_VALUE: usize = 16;

pub(super) fn parse(source: &Source) -> Result<Document<'_>> {
    if source.text.len() > MAX_BYTES {
        let cause = format!("YAML is limited to {} MB; use JSON", MAX_BYTES / 1_000_000);
        return Err(FormatError::new(&source.path, cause));
    }
    yaml_guard::check(source)?;
    let budget = source.text.len() + SPARE_VALUES;
    let mut shape = Shape { kinds: Vec::new(), depth: 0, budget, refusal: None };
    let mut documents = serde_yaml::Deserializer::from_str(&source.text);
    if let Some(first) = documents.next() {
        shape.read(source, first)?;
    }
    let kinds = std::mem::take(&mut shape.kinds);
    // A closing `---` starts an empty document, which is harmless.
    for (count, later) in documents.enumerate() {
        shape.read(source, later)?;
        if shape.kinds.pop() != Some(Kind::Null) || !shape.kinds.is_empty() || count > 0 {
            let cause = "it holds several YAML documents (`---`); keep one in each file";
            return Err(source.error(source.text.rfind("\n---").map_or(0, |at| at + 1), cause));
        }
    }
    if kinds.is_empty() || kinds == [Kind::Null] {
        return Err(FormatError::new(&source.path, "the file is empty"));
    }
    let mut text = Text { kinds, builder: Builder::new(source) };
    text.builder.document.nodes.reserve_exact(text.kinds.len());
    if let Some(first) = serde_yaml::Deserializer::from_str(&source.text).next() {
        (&mut text).deserialize(first).map_err(|error| located(source, &error, None))?;
    }
    text.builder.finish()
}

fn located(source: &Source, error: &serde_yaml::Error, refusal: Option<String>) -> FormatError {
    let message = refusal.unwrap_or_else(|| match error.to_string() {
        message if message.starts_with("repetition limit") => too_many_aliases(),
        message => format!("invalid YAML: {message}"),
    });
    match error.location() {
        // The parser knows only the offset of a character that YAML forbids.
        Some(_) if message.contains("control characters") => {
            let forbidden = |c: char| c.is_control() && !"\t\n\u{85}".contains(c);
            source.error(source.text.find(forbidden).unwrap_or(0), message)
        }
        Some(place) => syntax_error(source, &message, place.line(), place.column()),
        None => FormatError::new(&source.path, message),
    }
}

fn too_many_aliases() -> String {
    "its aliases expand past the limit of one value for each byte of the file".to_owned()
}

/// Text as a YAML scalar that any YAML reader takes for that text, also inside `{}` and `[]`.
pub(in crate::formats) fn yaml_scalar(text: &str) -> String {
    const YAML_1_1_WORDS: [&str; 9] = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];
    let is_word = text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_alphanumeric() || "_-./".contains(c))
        && !YAML_1_1_WORDS.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_word {
        return text.to_owned();
    }
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}' => {
            format!("\\u{:04x}", u32::from(c))
        }
        _ => c.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// The first pass: the kind of each node, within the limits.
struct Shape {
    kinds: Vec<Kind>,
    depth: usize,
    budget: usize,
    /// Kept apart from the parser's error, which would put a long path before it.
    refusal: Option<String>,
}

impl Shape {
    fn read(&mut self, source: &Source, document: serde_yaml::Deserializer<'_>) -> Result<()> {
        self.deserialize(document).map_err(|error| located(source, &error, self.refusal.take()))
    }

    fn refuse<E: Error>(&mut self, cause: String) -> E {
        E::custom(self.refusal.insert(cause))
    }

    fn note<E: Error>(&mut self, kind: Kind, bytes: usize) -> Result<(), E> {
        let left = self.budget.checked_sub(1 + bytes / BYTES_PER_VALUE);
        self.budget = left.ok_or_else(|| self.refuse(too_many_aliases()))?;
        self.kinds.push(kind);
        Ok(())
    }

    fn container<E: Error>(
        &mut self,
        kind: Kind,
        mut read_next: impl FnMut(&mut Self) -> Result<Option<()>, E>,
    ) -> Result<(), E> {
        self.note(kind, 0)?;
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.refuse(too_deep()));
        }
        while read_next(self)?.is_some() {}
        self.depth -= 1;
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Shape {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

macro_rules! visit_scalars {
    ($($visit:ident($type:ty)),*) => {$(
        fn $visit<E: Error>(self, _: $type) -> Result<(), E> {
            self.note(Kind::Scalar, 0)
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Shape {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a YAML value")
    }

    visit_scalars!(visit_bool(bool), visit_f64(f64), visit_i64(i64), visit_u64(u64));
    visit_scalars!(visit_i128(i128), visit_u128(u128));

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        self.note(Kind::Scalar, text.len())
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.note(Kind::Null, 0)
    }

    fn visit_none<E: Error>(self) -> Result<(), E> {
        self.note(Kind::Null, 0)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<(), A::Error> {
        let (tag, content): (String, _) = tagged.variant()?;
        content.newtype_variant::<serde::de::IgnoredAny>()?;
        Err(self.refuse(format!("the YAML tag !{tag} has no meaning here; put text in quotes")))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        self.container(Kind::List, |shape| list.next_element_seed(shape))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        self.container(Kind::Map, |shape| {
            map.next_key_seed(&mut *shape)?.map(|()| map.next_value_seed(shape)).transpose()
        })
    }
}

/// The second pass.
struct Text<'s> {
    kinds: Vec<Kind>,
    builder: Builder<'s>,
}

impl Text<'_> {
    fn next_kind(&self) -> Kind {
        self.kinds[self.builder.document.nodes.len()]
    }
}

impl<'de> DeserializeSeed<'de> for &mut Text<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        match self.next_kind() {
            Kind::Null | Kind::Scalar => parser.deserialize_str(self),
            Kind::List | Kind::Map => parser.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for &mut Text<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("what the first pass found")
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        self.builder.scalar(self.next_kind(), text);
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let index = self.builder.open(Kind::List);
        while list.next_element_seed(&mut *self)?.is_some() {}
        self.builder.close(index);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let index = self.builder.open(Kind::Map);
        while map.next_key_seed(&mut *self)?.is_some() {
            map.next_value_seed(&mut *self)?;
        }
        self.builder.close(index);
        Ok(())
    }
}

//! Parses JSON.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::{Builder, Document, Kind, MAX_DEPTH, Result, Source, syntax_error, too_deep};

pub(super) fn parse(source: &Source) -> Result<Document<'_>> {
    let mut reader = Reader { builder: Builder::new(source), rest: &source.text, depth: 0 };
    let mut parser = serde_json::Deserializer::from_str(&source.text);
    (&mut reader).deserialize(&mut parser).and_then(|()| parser.end()).map_err(|error| {
        syntax_error(source, &format!("invalid JSON: {error}"), error.line(), error.column())
    })?;
    reader.builder.finish()
}

/// Follows the parser through the text, because it tells neither places nor how a number was spelt.
struct Reader<'s> {
    builder: Builder<'s>,
    rest: &'s str,
    depth: usize,
}

impl<'s> Reader<'s> {
    /// The text of the scalar that the parser has just accepted.
    fn token(&mut self) -> &'s str {
        let is_gap = |byte: u8| byte.is_ascii_whitespace() || b"[]{},:".contains(&byte);
        let rest = &self.rest[self.rest.bytes().take_while(|&byte| is_gap(byte)).count()..];
        let bytes = rest.as_bytes();
        let mut end = 1;
        if bytes[0] == b'"' {
            while bytes[end] != b'"' {
                end += if bytes[end] == b'\\' { 2 } else { 1 };
            }
            end += 1;
        } else {
            end = rest.bytes().take_while(|&byte| !is_gap(byte)).count();
        }
        self.builder.last_place = self.builder.document.source.text.len() - rest.len();
        self.rest = &rest[end..];
        &rest[..end]
    }

    #[expect(clippy::unnecessary_wraps, reason = "it is the whole body of several visits")]
    fn as_spelt<E>(&mut self) -> Result<(), E> {
        let token = self.token();
        self.builder.scalar(Kind::Scalar, token);
        Ok(())
    }

    fn container<E: Error>(
        &mut self,
        kind: Kind,
        mut read_next: impl FnMut(&mut Self) -> Result<Option<()>, E>,
    ) -> Result<(), E> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(E::custom(too_deep()));
        }
        let index = self.builder.open(kind);
        while read_next(self)?.is_some() {}
        self.builder.close(index);
        self.depth -= 1;
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Reader<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Reader<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.token();
        self.builder.scalar(Kind::Null, "");
        Ok(())
    }

    fn visit_bool<E>(self, _: bool) -> Result<(), E> {
        self.as_spelt()
    }

    fn visit_i64<E>(self, _: i64) -> Result<(), E> {
        self.as_spelt()
    }

    fn visit_u64<E>(self, _: u64) -> Result<(), E> {
        self.as_spelt()
    }

    fn visit_f64<E>(self, _: f64) -> Result<(), E> {
        self.as_spelt()
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        self.token();
        self.builder.scalar(Kind::Scalar, text);
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        self.container(Kind::List, |reader| list.next_element_seed(reader))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        self.container(Kind::Map, |reader| {
            map.next_key_seed(&mut *reader)?.map(|()| map.next_value_seed(reader)).transpose()
        })
    }
}

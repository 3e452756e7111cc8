//! Refuses, before parsing, what the YAML parser handles badly.
//!
//! Its time grows with the square of the depth of `[` and `{`. And once an anchor's name is used
//! twice, it gives aliases the wrong values. It also parses a number again for each alias, without
//! telling us its length.

use std::collections::HashSet;

use super::{MAX_DEPTH, Result, Source, quoted, too_deep};

pub(super) fn check(source: &Source) -> Result<()> {
    let bytes = source.text.as_bytes();
    let run = |from: usize, ends: &[u8]| {
        from + bytes[from..].iter().take_while(|byte| !ends.contains(byte)).count()
    };
    let (mut anchors, mut has_alias) = (HashSet::new(), false);
    // Inside a plain scalar, quotes and the like are ordinary text.
    let (mut at, mut depth, mut in_plain) = (0, 0_usize, false);
    while let Some(&byte) = bytes.get(at) {
        let before_space = bytes.get(at + 1).is_none_or(u8::is_ascii_whitespace);
        let mut next = at + 1;
        match byte {
            b' ' | b'\t' => {}
            b'#' if !in_plain || bytes[at - 1].is_ascii_whitespace() => next = run(at, b"\n"),
            b'\n' => in_plain = false,
            b':' if before_space || !in_plain => in_plain = false,
            b'-' | b'?' if before_space && !in_plain => {}
            b'"' | b'\'' if !in_plain => next = after_quoted(bytes, at),
            b'*' if !in_plain => (has_alias, in_plain) = (true, true),
            b'!' if !in_plain => next = run(at, b" \t\n,[]{}"),
            b'&' if !in_plain => {
                next = run(at, b" \t\n,[]{}");
                let name = &source.text[at..next];
                if name.len() > 1 && !anchors.insert(name) {
                    let cause = format!("the anchor {} is set twice; rename one", quoted(name));
                    return Err(source.error(at, cause));
                }
            }
            b'[' | b'{' if depth > 0 || !in_plain => {
                (depth, in_plain) = (depth + 1, false);
                if depth > MAX_DEPTH {
                    return Err(source.error(at, too_deep()));
                }
            }
            b']' | b'}' if depth > 0 => (depth, in_plain) = (depth - 1, false),
            b',' if depth > 0 => in_plain = false,
            _ => in_plain = true,
        }
        at = next;
    }
    if has_alias { check_numbers(source) } else { Ok(()) }
}

fn check_numbers(source: &Source) -> Result<()> {
    const MAX_DIGITS: usize = 1024;
    let mut digit_runs = source.text.split(|c: char| !c.is_ascii_hexdigit());
    match digit_runs.find(|run| run.len() > MAX_DIGITS).and_then(|run| source.offset_of(run)) {
        Some(at) => Err(source.error(at, format!("a number has more than {MAX_DIGITS} digits"))),
        None => Ok(()),
    }
}

/// A doubled `'` passes as two quoted scalars in a row.
fn after_quoted(bytes: &[u8], opening: usize) -> usize {
    let quote = bytes[opening];
    let mut at = opening + 1;
    while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != quote) {
        at += if byte == b'\\' && quote == b'"' { 2 } else { 1 };
    }
    at + 1
}

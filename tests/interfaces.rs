//! A ROS message cannot change without breaking deployed nodes, so the released ones are pinned.

use std::fs;
use std::path::Path;

/// Each interface file's name and text.
fn interfaces() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths =
        ["msg", "srv"].into_iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap());
    let mut files: Vec<_> = paths
        .map(Result::unwrap)
        .map(|file| {
            (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap())
        })
        .collect();
    files.sort();
    files
}

/// Each line that declares something, and its comment.
fn declarations(text: &str) -> impl Iterator<Item = (String, &str)> {
    let split = text.lines().map(|line| line.split_once('#').unwrap_or((line, "")));
    split
        .map(|(code, comment)| (code.split_whitespace().collect::<Vec<_>>().join(" "), comment))
        .filter(|(code, _)| !code.is_empty())
}

#[test]
fn no_definition_has_changed() {
    let mut found = Vec::new();
    for (name, text) in interfaces() {
        found.extend(declarations(&text).map(|(code, _)| format!("{name}: {code}")));
    }
    let fixtures =
        [include_str!("fixtures/interfaces_v1.txt"), include_str!("fixtures/interfaces_v1_1.txt")];
    let mut released: Vec<_> = fixtures.into_iter().flat_map(str::lines).collect();
    released.sort_by_key(|line| line.split(':').next());
    for (index, line) in released.iter().enumerate() {
        assert_eq!(found.get(index).map(String::as_str), Some(*line), "add a new type instead");
    }
    assert_eq!(found.len(), released.len(), "pin a new type in the next release's fixture");
}

#[test]
fn every_field_states_its_default_and_every_number_its_unit() {
    for (name, text) in interfaces() {
        for (code, comment) in declarations(&text).filter(|(code, _)| code != "---") {
            let says = |words: &[&str]| words.iter().any(|word| comment.contains(word));
            let is_constant = code.contains('=') && !comment.is_empty();
            assert!(
                is_constant || says(&["Default", "Required", "Always set", "Empty"]),
                "{name}: {code}"
            );
            let units = ["Seconds", "seconds", "Metres", "0 to 1"];
            assert!(!code.starts_with("float") || says(&units), "{name}: {code}");
        }
    }
}

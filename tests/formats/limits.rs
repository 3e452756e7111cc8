//! Files past a limit are refused. Without the limits, these tests would not end.

use std::fs::File;

use assisted_planner::formats::read_map;

use crate::common::{Folder, assert_contains, assert_refused, map};

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::new();
    File::create(folder.path("huge")).unwrap().set_len(512_000_001).unwrap();
    assert_contains(&read_map(&folder.path("huge")).unwrap_err().to_string(), "limit of 512 MB");
}

#[test]
fn deep_nesting_is_refused() {
    for (start, step) in
        [("", "["), ("a: ", "{b: "), ("a: ", "[']', "), ("", "- "), ("{\"a\":", "[")]
    {
        assert_refused(
            map(start.to_owned() + &step.repeat(300_000)),
            1,
            "nested more than 64 deep",
        );
    }
    assert_refused(map("graph: &loop [*loop]"), 1, "nested more than 64 deep");
}

#[test]
fn alias_bombs_are_refused() {
    for (open, close) in [("[", "]"), ("{<<: [", "]}")] {
        let rows = (1..20)
            .map(|i| format!("k{i}: &a{i} {open}{}{close}", format!("*a{},", i - 1).repeat(9)));
        let bomb = format!("k0: &a0 {{x: 1}}\n{}", rows.collect::<Vec<_>>().join("\n"));
        assert_contains(&map(bomb).unwrap_err().to_string(), "aliases expand past the limit");
    }
    let repeated = |scalar: String| map(format!("a: &a {scalar}\nb: [{}]", "*a,".repeat(100_000)));
    assert_refused(repeated(format!("\"{}\"", "\\t".repeat(100_000))), 1, "aliases expand past");
    assert_refused(repeated(format!("0.{}", "1".repeat(300_000))), 1, "more than 1024 digits");
}

#[test]
fn a_grid_with_too_many_free_cells_is_refused() {
    let rows = format!("{}\n", ".".repeat(2001)).repeat(2000);
    assert_refused(
        map(format!("height 2000\nwidth 2001\nmap\n{rows}")),
        2003,
        "4000000 free cells",
    );
}

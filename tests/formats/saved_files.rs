//! Files as people save them give the same result as a clean one.

use assisted_planner::formats::{read_map, read_scenario};

use crate::common::{Folder, SCENARIO, assert_refused, edited, fixture_text, map, scenario};
use crate::maps::ALL;

fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = Vec::new();
    for mark in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r", " \n\n"] {
            let text = format!("{mark}{}", text.replace('\n', line_end));
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            forms.push(text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
            forms.push(text.into_bytes());
        }
    }
    forms
}

#[test]
fn encodings_line_ends_and_extensions_change_nothing() {
    let folder = Folder::new();
    for name in ALL {
        let text = fixture_text(name).replace("lobby", "Entrée").replace("press", "倉庫🚚");
        let clean = map(&text).unwrap();
        for form in saved_forms(&text) {
            assert_eq!(read_map(&folder.write("SITE.YAML", form)).unwrap(), clean, "{name}");
        }
    }
    let text = SCENARIO.replace("dock", "Причал");
    for form in saved_forms(&text) {
        let problem = read_scenario(&folder.write("S.JSON", form)).unwrap();
        assert_eq!(problem.graph().vertex(problem.convoy().start).id, "Причал");
    }
}

#[test]
fn numbers_in_quotes_and_document_marks_change_nothing() {
    let clean = scenario(SCENARIO).unwrap();
    assert_eq!(scenario(SCENARIO.replace(": 10,", ": ' 10.0',")).unwrap(), clean);
    assert_eq!(scenario(SCENARIO.replace(": 10,", ": +1E1,")).unwrap(), clean);
    assert_eq!(scenario(format!("%YAML 1.1\n---\n{SCENARIO}...\n")).unwrap(), clean);
    assert_eq!(scenario(format!("---\n{SCENARIO}---\n")).unwrap(), clean);
}

#[test]
fn a_legacy_code_page_is_not_guessed() {
    let text = edited(SCENARIO, "sweeper", "balayeuse é");
    let latin_1: Vec<u8> = text.chars().map(|c| c as u8).collect();
    assert_refused(scenario(latin_1), 13, "save the file as UTF-8");
}

#[test]
fn no_cut_or_damaged_file_panics() {
    let folder = Folder::new();
    for name in ALL.into_iter().chain(["scenario-v1.yaml"]) {
        let whole = fixture_text(name).into_bytes();
        for at in (0..whole.len()).step_by(5) {
            let mut damaged = whole.clone();
            damaged[at] = b"\"[{}:,&*\\0\n-"[at % 12];
            for bytes in [&whole[..at], &damaged] {
                if let Err(error) = read_map(&folder.write("damaged", bytes)) {
                    assert_eq!(error.path(), folder.path("damaged"));
                }
            }
        }
    }
}

//! The state file, and a clock that goes back.

use std::sync::mpsc;
use std::time::{Duration, Instant, SystemTime};
use std::{fs, thread};

use super::bench::*;
use crate::fleet::store::{self, Saved};
use crate::fleet::view::View;
use crate::fleet::{Effect, Fleet, MissionState, Request, StateFile, fingerprint};
use crate::model::orders::{Change, NamedImpediment, Report};

const VERSION_1: &str = include_str!("../../../tests/fixtures/state_v1.json");

/// A cancelled mission, and one with a vehicle in mid-lane.
fn eventful() -> Bench {
    let mut bench = Bench::assisted(NamedImpediment { kind: Some("oil".into()), ..spill("b-c") });
    bench.ask(Request { convoy: vehicle("second", "c"), ..to_d("c", &["e"]) }).unwrap();
    bench.fleet.cancel(None, "second", START).unwrap();
    bench.drive(&[("convoy", 2.0, 0.0), ("sweeper", 10.0, -6.0)], 2.0);
    bench.report(clear("a-b"));
    bench.announce(Change::Set {
        impediment: NamedImpediment { convoy_delay: 1.0, ..spill("c-d") },
        valid_for: Some(100.0),
    });
    bench
}

fn restarted(text: &[u8], now: f64) -> Bench {
    Bench::of(Fleet::restore(Saved::read(text).unwrap(), settings(), 0), now)
}

#[test]
fn a_restart_loses_nothing() {
    let before = eventful();
    let after = restarted(&before.fleet.to_state(), before.now);
    assert!(after.fleet.impediments().eq(before.fleet.impediments()));
    assert!(after.fleet.orders().eq(before.fleet.orders()));
    assert_eq!(after.fleet.statuses(), before.fleet.statuses());
    assert_eq!(after.fleet.newest_plan().as_ref(), before.plans.last());
}

#[test]
fn a_version_1_file_opens_and_its_mission_goes_on() {
    let mut bench = restarted(VERSION_1.as_bytes(), START + 3.0);
    assert_eq!(bench.roads(), ["b-c", "c-d"]);
    let states: Vec<_> = bench.fleet.statuses().iter().map(|status| status.state).collect();
    assert_eq!(states, [MissionState::Cancelled, MissionState::Active]);
    let routes: Vec<_> = bench.fleet.orders().map(route).collect();
    assert_eq!(routes, [". b !c *d", "Stop", "Stop", ". b *c"]);
    let older = Report { stamp: Some(START), change: set(spill("a-b")) };
    assert_eq!(bench.fleet.report(older, bench.now), Ok(Effect::Outdated));

    let revision = bench.status().revision;
    bench.fleet.set_graph(site(LANES), bench.now);
    bench.report(clear("b-c"));
    bench.wait(2.0);
    assert_eq!(bench.searches_run, 0, "it waits to hear where the vehicles are");
    bench.put("convoy", 15.0, 0.0);
    bench.put("sweeper", 20.0, 0.0);
    bench.wait(0.5);
    assert_eq!(bench.route("convoy"), ". c *d");
    assert!(bench.status().revision > revision);
}

/// A key that may be left out could otherwise be renamed, and its stored value lost, unnoticed.
#[test]
fn every_key_of_a_stored_file_is_read_and_written_again() {
    let json = |text: &[u8]| serde_json::from_slice::<serde_json::Value>(text).unwrap();
    for name in ["state_v1", "state_v1_1", "state_v1_single_file", "state_v1_halted"] {
        let text = fs::read(format!("tests/fixtures/{name}.json")).unwrap();
        let Saved { at, last_revision, roads, vehicles, missions, single_file, .. } =
            Saved::read(&text).unwrap();
        let view = View {
            settings: &settings(),
            now: at,
            roads: &roads,
            vehicles: &vehicles,
            missions: &missions,
        };
        let written = store::write(view, single_file, last_revision);
        // Reading may change the last digit of a number.
        let twice = serde_json::to_vec(&json(&text)).unwrap();
        assert_eq!(json(&written), json(&twice), "{name}");
    }
}

#[test]
fn a_file_that_cannot_be_used_is_set_aside_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state.json");
    let edits = [
        ("\"version\": 1", "\"version\": 2"),
        ("\"reached\": 0", "\"reached\": 99"),
        ("\"convoy_delay\": 30.0", "\"convoy_delay\": -30.0"),
        ("\"sweeper\"", "\"a b\""),
        ("\"map\"", "\"\\u0000\""),
        ("\"time_limit\": null", "\"time_limit\": -1"),
    ];
    let texts = edits.map(|(old, new)| VERSION_1.replace(old, new));
    for text in texts.iter().map(String::as_str).chain(["", &VERSION_1[..500]]) {
        fs::write(&path, text).unwrap();
        let (_, fleet) = Fleet::open(path.clone(), settings(), 7000).unwrap();
        assert_eq!(
            fs::read_to_string(folder.path().join("state.json.damaged-7000")).unwrap(),
            text
        );
        let mut bench = Bench::of(fleet, START);
        bench.fleet.set_graph(site(LANES), START);
        assert!(bench.roads().is_empty() && bench.ask(to_d("a", &[])).unwrap().revision > 7000);
    }
}

/// Waits for the thread that flushes the file.
#[track_caller]
fn eventually(condition: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !condition() {
        assert!(Instant::now() < deadline);
        thread::sleep(Duration::from_millis(5));
    }
}

#[test]
fn a_failed_save_keeps_the_old_file_and_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("made/on/demand.json");
    let (mut file, empty) = Fleet::open(path.clone(), settings(), 0).unwrap();
    file.save(&eventful().fleet.to_state(), || ());
    drop(file);
    let (mut file, _) = Fleet::open(path.clone(), settings(), 0).unwrap();
    let (saved, draft) = (fs::read(&path).unwrap(), path.with_extension("json.new"));
    fs::create_dir(&draft).unwrap();
    let mut published = false;
    file.save(&empty.to_state(), || published = true);
    assert!(published);
    assert!(file.fault().unwrap().contains("demand.json"));
    assert_eq!(fs::read(&path).unwrap(), saved);
    fs::remove_dir(&draft).unwrap();
    file.save(&empty.to_state(), || ());
    eventually(|| file.fault().is_none());
    assert_eq!((file.fault(), fs::read(&path).unwrap()), (None, empty.to_state()));
}

#[test]
fn a_kill_during_a_save_loses_only_what_was_not_published() {
    let folder = tempfile::tempdir().unwrap();
    let (path, draft) = (folder.path().join("state"), folder.path().join("state.new"));
    let (mut file, mut fleet) = Fleet::open(path.clone(), settings(), 0).unwrap();
    file.save(&fleet.to_state(), || ());
    eventually(|| path.exists());
    fleet.report(Report { stamp: None, change: set(spill("a-b")) }, START).unwrap();
    let mut on_disk = Vec::new();
    file.save(&fleet.to_state(), || {
        on_disk.extend([&path, &draft].map(|file| fs::read(file).unwrap()));
    });
    drop(file);
    for stage in ["new", "next", "sync"] {
        for (written, impediments) in [(on_disk[1].len(), 1), (on_disk[1].len() - 1, 0), (0, 0)] {
            fs::write(&path, &on_disk[0]).unwrap();
            fs::write(path.with_extension(stage), &on_disk[1][..written]).unwrap();
            let (_, restored) = Fleet::open(path.clone(), settings(), 0).unwrap();
            assert_eq!(restored.impediments().len(), impediments);
        }
    }
}

#[test]
fn a_state_replaces_the_last_only_once_it_is_on_the_disk_and_nobody_waits_for_that() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state");
    fs::write(&path, VERSION_1).unwrap();
    let ((begun, flushing), (finish, finished)) = (mpsc::channel(), mpsc::channel::<()>());
    let slow_disk = move |_: &fs::File| {
        begun.send(()).ok();
        finished.recv().ok();
        Ok(())
    };
    let (mut file, _) = StateFile::open_with(path.clone(), 0, slow_disk).unwrap();
    file.save(b"first", || ());
    flushing.recv().unwrap();
    file.save(b"second", || ());
    file.save(b"third", || ());
    assert_eq!(fs::read_to_string(&path).unwrap(), VERSION_1);
    drop((finish, file));
    assert_eq!(fs::read(&path).unwrap(), b"third");
}

#[test]
fn two_planners_cannot_share_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Fleet::open(folder.path().join("state"), settings(), 0);
    let first = open().unwrap();
    assert!(open().unwrap_err().contains("another node is using it"));
    drop(first);
    assert!(open().is_ok());
}

#[test]
fn a_mission_stored_long_ago_holds_until_it_is_requested_again() {
    let mut bench = restarted(VERSION_1.as_bytes(), START + 86_400.0);
    for _ in 0..2 {
        bench.fleet.set_graph(site(LANES), bench.now);
        bench.put("convoy", 2.0, 0.0);
        bench.put("sweeper", 10.0, -6.0);
        bench.announce(set(closure("e-f")));
        bench.wait(20.0);
        let routes: Vec<_> = bench.fleet.orders().map(route).collect();
        assert_eq!(routes, ["Hold", "Stop", "Stop", "Hold"]);
        assert_eq!(bench.status().state, MissionState::Holding);
        assert!(bench.fleet.warnings()[0].contains("resume_within is 900 s"));
        bench = restarted(&bench.fleet.to_state(), bench.now + 1.0);
    }
    assert_eq!(bench.roads(), ["b-c", "e-f"]);
    bench.fleet.set_graph(site(LANES), bench.now);
    bench.ask(to_d("a", &[])).unwrap();
    assert_eq!((bench.status().state, bench.fleet.warnings().len()), (MissionState::Active, 0));
}

#[test]
fn an_old_file_holds_its_missions_even_when_the_simulated_clock_starts_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("state");
    fs::write(&path, VERSION_1).unwrap();
    let yesterday = SystemTime::now() - Duration::from_secs(86_400);
    fs::File::open(&path).unwrap().set_modified(yesterday).unwrap();
    let mut bench = Bench::of(Fleet::open(path, settings(), 0).unwrap().1, 5.0);
    bench.fleet.set_graph(site(LANES), bench.now);
    bench.put("convoy", 2.0, 0.0);
    bench.wait(20.0);
    assert_eq!(bench.route("convoy"), "Hold");
}

#[test]
fn a_file_with_a_suspended_mission_and_latched_reports_opens() {
    let text = include_bytes!("../../../tests/fixtures/state_v1_1.json");
    let mut bench = restarted(text, START + 3.0);
    bench.fleet.set_graph(site(LANES), bench.now);
    bench.wait(10.0);
    assert_eq!((bench.status().state, bench.searches_run), (MissionState::Holding, 0));
    assert!(bench.fleet.note_latched(fingerprint(*b"foobar"), &[7]));
}

#[test]
fn when_the_clock_goes_back_everything_keeps_its_age() {
    let mut bench = eventful();
    let revision = bench.status().revision;
    bench.now = 5.0;
    bench.wait(1.0);
    assert!(bench.status().revision > revision);
    assert!((5.0..=6.0).contains(&bench.orders("convoy").issued));
    let newer = Report { stamp: Some(bench.now), change: clear("b-c") };
    assert_eq!(bench.fleet.report(newer, bench.now), Ok(Effect::Changed));
    bench.wait(98.0);
    assert_eq!(bench.roads(), ["c-d"]);
    bench.wait(1.0);
    assert!(bench.roads().is_empty());
}

#[test]
fn a_simulated_clock_that_is_not_heard_yet_is_no_jump() {
    let before = eventful();
    let mut bench = restarted(&before.fleet.to_state(), 0.0);
    bench.settle();
    bench.now = before.now + 1.0;
    bench.settle();
    assert!(bench.fleet.impediments().eq(before.fleet.impediments()));
}

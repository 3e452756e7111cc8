//! Impediment reports: their order, their expiry, and graphs that come and go.

use super::bench::*;
use crate::fleet::settings::MAX_IMPEDIMENTS;
use crate::fleet::{Cause, Effect, Fleet};
use crate::model::orders::{Change, NamedImpediment, Report};

fn stamped(bench: &mut Bench, ago: f64, change: Change) -> Effect {
    bench.fleet.report(Report { stamp: Some(bench.now - ago), change }, bench.now).unwrap()
}

#[test]
fn an_older_report_never_undoes_a_newer_one() {
    let mut bench = Bench::new();
    assert_eq!(stamped(&mut bench, 5.0, set(spill("b-c"))), Effect::Changed);
    assert_eq!(stamped(&mut bench, 6.0, clear("c-b")), Effect::Outdated);
    assert_eq!(stamped(&mut bench, 6.0, set(closure("b-c"))), Effect::Outdated);
    assert_eq!(stamped(&mut bench, 6.0, Change::ClearAll), Effect::Confirmed);
    assert_eq!(stamped(&mut bench, 7.0, set(spill("a-b"))), Effect::Outdated);
    assert_eq!(bench.roads(), ["b-c"]);
    assert_eq!(stamped(&mut bench, 3.0, clear("c-b")), Effect::Changed);
    assert_eq!(stamped(&mut bench, 4.0, set(spill("b-c"))), Effect::Outdated);
    assert!(bench.roads().is_empty());
}

#[test]
fn a_stamp_from_another_clock_shuts_out_nothing() {
    let mut bench = Bench::new();
    stamped(&mut bench, -1e9, set(spill("b-c")));
    assert_eq!(stamped(&mut bench, 0.0, clear("b-c")), Effect::Changed);
    stamped(&mut bench, -10.0, set(spill("b-c")));
    assert_eq!(bench.report(clear("b-c")), Effect::Changed);
}

#[test]
fn an_impediment_lapses_unless_it_is_reported_again() {
    let mut bench = Bench::new();
    bench.ask(to_d("a", &[])).unwrap();
    let for_ten_seconds = Change::Set { impediment: closure("b-c"), valid_for: Some(10.0) };
    bench.report(for_ten_seconds.clone());
    bench.wait(8.0);
    assert_eq!(bench.report(for_ten_seconds.clone()), Effect::Confirmed);
    bench.wait(9.0);
    assert_eq!(bench.route("convoy"), "a b e f c d");
    bench.wait(2.0);
    assert_eq!((bench.roads().len(), bench.route("convoy").as_str()), (0, "a b c d"));
    assert_eq!(stamped(&mut bench, 12.0, set(spill("b-c"))), Effect::Outdated);
}

#[test]
fn early_reports_are_kept_and_carry_over_where_their_road_does() {
    let mut bench = Bench::of(Fleet::new(settings(), 0), START);
    for road in ["b-c", "e-f", "x-y"] {
        bench.report(set(spill(road)));
    }
    assert!(bench.fleet.set_graph(site(LANES), START));
    assert_eq!(bench.roads(), ["b-c", "e-f"]);
    assert!(!bench.fleet.set_graph(site(LANES), START));
    assert!(bench.fleet.set_graph(site("a-b c>b"), START));
    assert_eq!(bench.roads(), ["b-c"]);
}

#[test]
fn a_bad_report_changes_nothing() {
    let mut bench = Bench::new();
    bench.report(set(spill("b-c")));
    let before = bench.fleet.to_state();
    for (change, words) in [
        (set(NamedImpediment { convoy_delay: -1.0, ..spill("b-c") }), "convoy_delay is -1"),
        (set(NamedImpediment { service_delay: f64::NAN, ..spill("b-c") }), "service_delay is NaN"),
        (Change::Set { impediment: closure("b-c"), valid_for: Some(-3.0) }, "valid_for is -3"),
        (set(spill("a-d")), "no lane joins"),
        (clear("b-z"), "unknown vertex \"z\""),
        (clear("-b"), "from_id \"\" is empty"),
    ] {
        let refusal = bench.fleet.report(Report { stamp: None, change }, START).unwrap_err();
        assert!(refusal.message.contains(words), "{refusal}");
    }
    assert_eq!(bench.fleet.to_state(), before);
}

#[test]
fn impediments_are_limited_but_can_always_be_changed() {
    let mut bench = Bench::of(Fleet::new(settings(), 0), START);
    for number in 0..MAX_IMPEDIMENTS {
        bench.report(set(spill(&format!("hub-{number}"))));
    }
    let one_more = Report { stamp: None, change: set(spill("a-b")) };
    assert_eq!(bench.fleet.report(one_more, START).unwrap_err().cause, Cause::LimitExceeded);
    assert_eq!(bench.report(set(closure("hub-7"))), Effect::Changed);
}

#[test]
fn only_the_newest_clearings_are_remembered() {
    let mut bench = Bench::of(Fleet::new(settings(), 0), START);
    for number in 0..30_000 {
        bench.now += 0.5;
        bench.report(clear(&format!("hub-{number}")));
    }
    assert_eq!(stamped(&mut bench, 1e5, set(spill("hub-29999"))), Effect::Outdated);
    assert_eq!(stamped(&mut bench, 1e5, set(spill("hub-0"))), Effect::Changed);
}

//! A closed road stays closed until someone clears it.

use super::bench::*;
use crate::fleet::store::Saved;
use crate::fleet::{Cause, Effect, Fleet, Twins};
use crate::model::orders::{Change, NamedImpediment, Report};

const WITHOUT_B_C: &str = "a-b c-d b-e e-f f-c";

fn stamped(bench: &mut Bench, lead: f64, change: Change) -> Effect {
    bench.fleet.report(Report { stamp: Some(bench.now + lead), change }, bench.now).unwrap()
}

fn restarted(fleet: &Fleet) -> Fleet {
    Fleet::restore(Saved::read(&fleet.to_state()).unwrap(), settings(), 0)
}

#[test]
fn a_report_that_hinders_nobody_replaces_nothing() {
    let mut bench = Bench::new();
    bench.report(set(closure("b-c")));
    let bare = |road| NamedImpediment { convoy_delay: 0.0, service_delay: 0.0, ..spill(road) };
    let oil = |road| NamedImpediment { kind: Some("oil".into()), ..bare(road) };
    let before = bench.fleet.to_state();
    for impediment in [bare("c-b"), oil("b-c"), bare("a-b")] {
        let report = Report { stamp: None, change: set(impediment) };
        let refusal = bench.fleet.report(report, START).unwrap_err();
        assert!(refusal.cause == Cause::HindersNobody && refusal.message.contains("blocks_convoy"));
    }
    assert_eq!(bench.fleet.to_state(), before);
    assert_eq!(bench.report(set(oil("a-b"))), Effect::Changed, "it stops those who cannot mop");
}

#[test]
fn a_closure_outlasts_a_graph_without_its_road_and_a_restart() {
    let mut bench = Bench::new();
    bench.report(set(closure("b-c")));
    bench.fleet.set_graph(site(WITHOUT_B_C), START);
    assert!(bench.fleet.warnings()[0].starts_with("the graph has no road b - c"));
    for mut bench in [Bench::of(restarted(&bench.fleet), START), bench] {
        bench.fleet.set_graph(site(LANES), START);
        bench.ask(to_d("a", &[])).unwrap();
        assert_eq!(
            (bench.route("convoy").as_str(), bench.fleet.warnings().len()),
            ("a b e f c d", 0)
        );
    }
}

#[test]
fn an_impediment_with_no_road_can_be_cleared_and_can_lapse() {
    let brief = Change::Set { impediment: closure("b-c"), valid_for: Some(1.0) };
    for change in [clear("c-b"), Change::ClearAll, brief] {
        let mut bench = Bench::new();
        bench.report(set(closure("b-c")));
        bench.fleet.set_graph(site(WITHOUT_B_C), START);
        bench.report(change);
        bench.wait(2.0);
        assert!(bench.fleet.warnings().is_empty());
        bench.fleet.set_graph(site(LANES), bench.now);
        assert!(bench.roads().is_empty());
    }
}

#[test]
fn a_clearing_from_a_clock_that_runs_ahead_outdates_no_later_closure() {
    for clearing in [clear("b-c"), Change::ClearAll] {
        let mut bench = Bench::new();
        stamped(&mut bench, 10.0, clearing);
        bench.wait(1.0);
        assert_eq!(stamped(&mut bench, -0.1, set(closure("b-c"))), Effect::Changed);
    }
}

#[test]
fn reports_from_a_clock_that_runs_ahead_keep_their_order() {
    let mut bench = Bench::new();
    stamped(&mut bench, 10.0, set(closure("b-c")));
    stamped(&mut bench, 9.0, clear("b-c"));
    stamped(&mut bench, 9.0, Change::ClearAll);
    assert_eq!(bench.roads(), ["b-c"]);
    assert_eq!(stamped(&mut bench, 11.0, clear("b-c")), Effect::Changed);
}

#[test]
fn with_no_clock_a_closure_still_brings_a_replan() {
    let mut bench = Bench::of(Fleet::new(settings(), 0), 0.0);
    bench.fleet.set_graph(site(LANES), 0.0);
    bench.ask(to_d("a", &[])).unwrap();
    let mut timed = Bench::new();
    timed.ask(to_d("a", &[])).unwrap();
    for mut bench in [bench, Bench::of(restarted(&timed.fleet), 0.0)] {
        bench.fleet.set_graph(site(LANES), 0.0);
        bench.report(set(closure("b-c")));
        bench.settle();
        assert_eq!(bench.route("convoy"), "a b e f c d");
    }
}

#[test]
fn a_latched_report_is_acted_on_only_when_it_has_no_volatile_twin() {
    let mut twins = Twins::default();
    twins.note_volatile(1, 0.0);
    twins.note_latched(1, "after its twin", 0.0);
    twins.note_latched(2, "before its twin", 0.0);
    assert_eq!(twins.release(0.0), [("after its twin", false)]);
    twins.note_volatile(2, 0.05);
    twins.note_latched(3, "old", 0.05);
    twins.note_latched(4, "newer", 0.05);
    twins.note_volatile(4, 0.05);
    assert_eq!(twins.release(0.05), [("before its twin", false)]);
    assert_eq!(twins.release(1.0), [("old", true), ("newer", true)]);

    twins.note_volatile(5, 1.0);
    twins.release(2.0);
    twins.note_latched(5, "the same words, from another", 2.0);
    assert_eq!(twins.release(3.0), [("the same words, from another", true)]);
}

#[test]
fn a_latched_report_is_old_only_if_its_publisher_outlived_the_planner() {
    let mut fleet = Fleet::new(settings(), 0);
    assert!(!fleet.note_latched(1, &[70]) && !fleet.note_latched(2, &[70]));
    for _ in 0..2 {
        fleet = restarted(&fleet);
        assert!(fleet.note_latched(1, &[70, 71]));
    }
    assert!(!fleet.note_latched(1, &[70]), "it has been sent a second time");
    assert!(!fleet.note_latched(2, &[71]), "another publisher says the same");
}

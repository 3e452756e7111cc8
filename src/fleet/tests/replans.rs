//! What makes a mission replan, and what does not.

use super::bench::*;
use crate::fleet::{MissionState, Request, Settings, VehicleRequest};
use crate::model::orders::NamedImpediment;

/// The convoy has driven from `a` to `x` on the main road.
fn under_way(lanes: &str, x: f64) -> Bench {
    let mut bench = Bench::on(lanes);
    bench.put("convoy", 0.0, 0.0);
    bench.ask(to_d("", &[])).unwrap();
    bench.drive(&[("convoy", x, 0.0)], x);
    bench
}

/// The sweeper is half way along `b-c`, and has done 3 s of its 4 s of repair.
fn mid_repair() -> Bench {
    let mut bench = Bench::assisted(spill("b-c"));
    bench.drive(&[("convoy", 5.0, 0.0), ("sweeper", 10.0, 0.0)], 5.0);
    bench.drive(&[("convoy", 7.5, 0.0), ("sweeper", 15.0, 0.0)], 2.5);
    bench.drive(&[("convoy", 10.0, 0.0)], 3.0);
    bench
}

#[test]
fn vehicles_that_send_nothing_stay_put_and_only_reports_replan() {
    let mut bench = Bench::new();
    bench.ask(to_d("a", &["g"])).unwrap();
    bench.wait(600.0);
    assert_eq!((bench.searches_run, bench.status().state), (1, MissionState::Active));
    bench.announce(set(closure("e-f")));
    assert_eq!(bench.plans.len(), 1);
    bench.announce(set(spill("b-c")));
    assert_eq!([bench.route("convoy"), bench.route("service1")], ["a b !c d", "g b *c"]);
    bench.wait(600.0);
    assert_eq!(bench.roads(), ["b-c", "e-f"], "the clock repairs nothing");
    bench.announce(set(NamedImpediment { convoy_delay: 1.0, ..spill("b-c") }));
    assert_eq!([bench.route("convoy"), bench.route("service1")], ["a b *c d", "Stop"]);
    bench.announce(clear("b-c"));
    assert_eq!(
        (bench.route("convoy").as_str(), bench.plans.len(), bench.searches_run),
        ("a b c d", 4, 5)
    );
}

#[test]
fn a_burst_makes_one_replan_and_an_endless_one_does_not_starve_it() {
    let mut bench = Bench::new();
    bench.ask(to_d("a", &[])).unwrap();
    let mut burst = |count: u32| {
        for delay in 0..count {
            bench.now += 0.001;
            bench.report(set(NamedImpediment { convoy_delay: delay.into(), ..spill("b-c") }));
            bench.settle();
        }
        let during = std::mem::take(&mut bench.searches_run);
        bench.wait(1.0);
        (during, std::mem::take(&mut bench.searches_run))
    };
    burst(0);
    assert_eq!(burst(500), (0, 1));
    assert_eq!(burst(2500), (2, 1));
}

#[test]
fn routes_change_only_for_a_real_gain() {
    let mut bench = Bench::new();
    let delay = |convoy_delay| set(NamedImpediment { convoy_delay, ..spill("b-c") });
    bench.report(delay(41.0));
    bench.ask(to_d("a", &[])).unwrap();
    for seconds in [39.0, 41.0, 38.5, 41.5] {
        bench.announce(delay(seconds));
    }
    assert_eq!((bench.plans.len(), bench.route("convoy").as_str()), (1, "a b e f c d"));
    bench.announce(delay(37.0));
    assert_eq!(bench.route("convoy"), "a b *c d");
    bench.announce(delay(41.0));
    let costs = bench.plans.last().unwrap().costs.unwrap();
    assert_eq!(bench.route("convoy"), "a b *c d");
    assert_eq!((costs.cost, costs.lower_bound, costs.optimal), (71.0, 70.0, false));
}

#[test]
fn a_vehicle_in_mid_lane_goes_on_from_there() {
    let mut bench = under_way(LANES, 4.0);
    bench.announce(set(closure("b-c")));
    assert_eq!(bench.route("convoy"), ". b e f c d");
    assert_near(bench.orders("convoy").stops[1].arrive - bench.now, 6.0);
}

#[test]
fn a_vehicle_whose_lane_closes_backs_out_and_remembers_why() {
    let mut bench = under_way(LANES, 18.0);
    bench.announce(set(closure("b-c")));
    assert_eq!(bench.route("convoy"), ". b e f c d");
    bench.drive(&[("convoy", 17.0, 0.0)], 1.0);
    bench.announce(set(closure("e-f")));
    assert_eq!(bench.route("convoy"), "Hold");
    bench.announce(clear("e-f"));
    assert_eq!(bench.route("convoy"), ". b e f c d");
    bench.announce(clear("b-c"));
    assert_eq!(bench.route("convoy"), ". c d");
}

#[test]
fn on_a_one_way_lane_that_closes_it_waits_where_it_is() {
    let mut bench = under_way("a-b b>c c-d b-e e-f f-c g-b", 13.0);
    bench.announce(set(pallet("b-c")));
    assert_eq!(bench.route("convoy"), "Hold");
    bench.put("sweeper", 10.0, -10.0);
    bench.wait(0.5);
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], [". !c d", "g b *c"]);
    assert_near(bench.orders("convoy").stops[0].position.x, 13.0);
}

#[test]
fn a_new_graph_replans_even_when_it_takes_away_the_lane_or_the_way() {
    let mut bench = under_way(LANES, 18.0);
    for (lanes, expected) in
        [("a-b c-d b-e e-f f-c", ". b e f c d"), ("a-b c-d", "Hold"), (LANES, ". c d")]
    {
        bench.fleet.set_graph(site(lanes), bench.now);
        bench.wait(0.25);
        assert_eq!(bench.route("convoy"), expected);
    }
}

#[test]
fn a_mission_holds_until_the_way_opens() {
    let mut bench = Bench::assisted(spill("b-c"));
    bench.announce(set(closure("c-d")));
    bench.wait(60.0);
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["Hold", "Hold"]);
    let status = bench.status();
    assert_eq!(
        (status.state, status.expected_arrival, bench.plans.len()),
        (MissionState::Holding, None, 2)
    );
    assert!(status.message.contains("c - d"), "{status:?}");
    bench.announce(clear("c-d"));
    assert_eq!(
        (bench.status().state, bench.route("sweeper").as_str()),
        (MissionState::Active, "g b *c")
    );
}

#[test]
fn a_repair_under_way_is_finished_and_not_begun_again() {
    for reports_progress in [false, true] {
        let mut bench = mid_repair();
        if reports_progress {
            bench.progress("sweeper", 1, 3.25);
        }
        bench.announce(set(NamedImpediment { convoy_delay: 1.0, ..spill("c-d") }));
        assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b !c *d", ". *c"]);
        let end = &bench.orders("sweeper").stops[1];
        assert_near(end.passage.repair_seconds().unwrap(), 0.75);
        assert_near(end.arrive - bench.now, 3.25);
        assert_near(bench.orders("convoy").stops[0].depart, end.arrive);
        assert_near(bench.plans[1].costs.unwrap().cost, 3.25 + 21.0 + 3.25);
    }
}

#[test]
fn a_repair_by_a_vehicle_that_falls_silent_is_not_counted_on() {
    let mut bench = mid_repair();
    bench.poses.remove("sweeper");
    bench.wait(5.5);
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b *c d", "Stop"]);
    assert!(bench.status().message.contains("sweeper fell silent"), "{:?}", bench.status());
}

#[test]
fn a_repair_that_is_never_reported_is_made_again() {
    let mut bench = mid_repair();
    bench.drive(&[("sweeper", 20.0, 0.0)], 3.5);
    bench.announce(set(closure("g-b")));
    assert_eq!((bench.plans.len(), bench.route("sweeper").as_str()), (1, "Stop"));
    bench.wait(6.0);
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b !c d", "c *b"]);
}

#[test]
fn an_impediment_that_comes_back_after_its_repair_is_news() {
    let mut bench = mid_repair();
    bench.drive(&[("sweeper", 20.0, 0.0)], 3.5);
    bench.announce(clear("b-c"));
    assert_eq!(bench.plans.len(), 1);
    bench.announce(set(spill("b-c")));
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b !c d", "c *b"]);
}

#[test]
fn a_silent_convoy_holds_until_it_is_heard_again() {
    let mut bench = under_way(LANES, 4.0);
    bench.poses.clear();
    bench.wait(30.0);
    assert_eq!((bench.route("convoy").as_str(), bench.plans.len()), ("Hold", 2));
    bench.put("convoy", 8.0, 0.0);
    bench.wait(0.25);
    assert_eq!(bench.route("convoy"), ". b c d");
}

#[test]
fn a_late_convoy_gets_a_new_timetable() {
    let mut bench = under_way(LANES, 4.0);
    bench.wait(4.0);
    assert_eq!(bench.plans.len(), 1);
    assert_near(bench.status().expected_arrival.unwrap(), START + 34.0);
    bench.wait(1.5);
    assert_eq!((bench.plans.len(), bench.route("convoy").as_str()), (2, ". b c d"));
    assert!(bench.status().message.contains("s late"));
}

#[test]
fn the_convoy_waits_for_a_late_repair_but_not_for_ever() {
    let mut bench = Bench::assisted(pallet("b-c"));
    bench.drive(&[("convoy", 10.0, 0.0)], 10.0);
    bench.wait(15.0);
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b !c d", "g b *c"]);
    assert!(bench.orders("convoy").stops[0].depart > bench.now + 8.0);
    bench.wait(6.0);
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b e f c d", "Stop"]);
    bench.announce(set(closure("e-f")));
    assert_eq!([bench.route("convoy"), bench.route("sweeper")], ["b !c d", "g b *c"]);
}

#[test]
fn a_vehicle_that_is_not_free_yet_may_be_anywhere() {
    let mut bench = Bench::new();
    bench.put("sweeper", 90.0, 90.0);
    bench.report(set(pallet("c-d")));
    let later = VehicleRequest { available_at: 60.0, ..vehicle("sweeper", "c") };
    bench.ask(Request { service_vehicles: vec![later], ..to_d("a", &[]) }).unwrap();
    bench.wait(20.0);
    assert_eq!(bench.searches_run, 1);
    bench.announce(set(closure("b-c")));
    assert_near(bench.orders("sweeper").stops[0].depart, START + 60.0);
}

#[test]
fn a_new_speed_retimes_the_mission() {
    let mut bench = Bench::new();
    bench.ask(to_d("a", &[])).unwrap();
    bench.fleet.set_settings(Settings { convoy_speed: 0.5, ..settings() });
    bench.wait(0.25);
    assert_near(bench.status().expected_arrival.unwrap() - bench.now, 60.0);
}

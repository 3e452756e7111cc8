//! What the operator is told of each vehicle and its route.

use super::bench::*;
use crate::fleet::Activity;
use crate::model::orders::{Orders, Passage, Stop};

fn doings(bench: &Bench) -> Vec<(Activity, String)> {
    bench.fleet.vehicle_statuses().into_iter().map(|it| (it.activity, it.message)).collect()
}

#[test]
fn each_vehicle_says_what_it_does_and_whom_it_waits_for() {
    let says = |activity, message: &str| (activity, message.to_owned());
    assert_eq!(doings(&Bench::new())[0], says(Activity::Silent, "it has sent no position"));
    let mut bench = Bench::assisted(spill("b-c"));
    assert_eq!(
        doings(&bench),
        [says(Activity::Driving, "drives to d"), says(Activity::Driving, "drives to repair b - c")]
    );
    bench.drive(&[("convoy", 5.0, 0.0), ("sweeper", 10.0, 0.0)], 5.0);
    bench.drive(&[("convoy", 10.0, 0.0), ("sweeper", 15.0, 0.5)], 5.0);
    assert_eq!(
        doings(&bench),
        [
            says(Activity::Waiting, "waits for sweeper to clear b - c"),
            says(Activity::Repairing, "repairs b - c")
        ]
    );
    let [convoy, sweeper] = &bench.fleet.vehicle_statuses()[..] else { panic!() };
    assert_eq!(
        (convoy.waits_for.as_deref(), convoy.vertex.as_deref()),
        (Some("sweeper"), Some("b"))
    );
    assert_eq!(sweeper.pose, Some((pose(15.0, 0.5).position, 0.0)));

    bench.fleet.cancel(None, "convoy", bench.now).unwrap();
    bench.poses.remove("sweeper");
    bench.wait(6.0);
    assert_eq!(
        doings(&bench),
        [says(Activity::Idle, "idle"), says(Activity::Silent, "not heard for over 5 s")]
    );
}

#[test]
fn a_route_fits_on_a_line_and_keeps_its_repairs() {
    let bench = Bench::assisted(spill("b-c"));
    assert_eq!(bench.orders("convoy").summary(), "a > b > (once cleared) c > d");
    let short = bench.orders("sweeper");
    let stop = |number: usize| Stop {
        vertex: Some(number.to_string()),
        passage: if number == 50 { short.stops[2].passage.clone() } else { Passage::Free },
        ..short.stops[0].clone()
    };
    let long = Orders { stops: (0..100).map(stop).collect(), ..short.clone() };
    assert_eq!(long.summary(), "0 > 1 > 2 > ... > 49 > (repairs) 50 > ... > 98 > 99");
}

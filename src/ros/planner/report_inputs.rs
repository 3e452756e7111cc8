//! The topic `impediments`. No one subscription both gets latched reports and matches a volatile publisher.

use std::time::Instant;

use r2r::assisted_planner::msg::ImpedimentReport;

use super::publishers::Publishers;
use super::station::Station;
use crate::fleet::{Twins, fingerprint};
use crate::ros::convert::{stamp_from, time_message};
use crate::ros::qos;
use crate::ros::runtime::{Inbox, NodeError, Runtime};

struct Latched {
    message: ImpedimentReport,
    received: f64,
    publishers: Vec<u64>,
}

pub(super) struct ReportInputs {
    /// Hears every reliable publisher, but only from now on.
    volatile: Inbox<ImpedimentReport>,
    latched: Inbox<ImpedimentReport>,
    pub publishers: Publishers,
    twins: Twins<Latched>,
    started: Instant,
}

impl ReportInputs {
    pub(super) fn subscribe(runtime: &mut Runtime) -> Result<Self, NodeError> {
        Ok(Self {
            volatile: runtime.subscribe("impediments", qos::EVENTS)?,
            latched: runtime.subscribe("impediments", qos::EVENTS.transient_local())?,
            publishers: Publishers::of("impediments", runtime)?,
            twins: Twins::default(),
            started: Instant::now(),
        })
    }

    /// Whether a report has come that has not been acted on.
    pub(super) fn is_waiting(&self) -> bool {
        self.twins.is_waiting()
    }

    pub(super) fn deliver(
        &mut self,
        runtime: &Runtime,
        releases: bool,
        station: &mut Station,
        now: f64,
    ) {
        let steady = self.started.elapsed().as_secs_f64();
        let latched = self.latched.take();
        let publishers =
            if latched.is_empty() { Vec::new() } else { self.publishers.latched(runtime) };
        for message in latched {
            let key = key(&message);
            self.twins.note_latched(
                key,
                Latched { message, received: now, publishers: publishers.clone() },
                steady,
            );
        }
        for message in self.volatile.take() {
            self.twins.note_volatile(key(&message), steady);
            station.take_report(message, now);
        }
        if releases {
            for (latched, acts) in self.twins.release(steady) {
                take_latched(latched, acts, station, now);
            }
        }
    }
}

fn take_latched(latched: Latched, acts: bool, station: &mut Station, now: f64) {
    let Latched { mut message, received, publishers } = latched;
    let is_old = station.fleet.note_latched(key(&message), &publishers);
    if acts && is_old {
        let (from, to) = (&message.from_id, &message.to_id);
        station.reports.complain(&format!(
            "ignored a latched report about {from:.80} - {to:.80}: the same was heard before the restart"
        ));
    } else if acts {
        // It has waited for its twin, and must not undo what has come meanwhile.
        message.stamp = time_message(stamp_from(&message.stamp).unwrap_or(received));
        station.take_report(message, now);
    }
}

fn key(it: &ImpedimentReport) -> u64 {
    let texts =
        [&it.from_id, &it.to_id, &it.kind].into_iter().flat_map(|text| text.bytes().chain([0]));
    let numbers = [
        it.stamp.sec.into(),
        it.stamp.nanosec.into(),
        it.convoy_delay,
        it.service_delay,
        it.valid_for,
    ];
    let flags = [it.action, it.blocks_convoy.into(), it.blocks_service.into()];
    fingerprint(texts.chain(numbers.into_iter().flat_map(f64::to_le_bytes)).chain(flags))
}

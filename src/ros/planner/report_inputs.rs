//! The topic `impediments`. No one subscription both gets latched reports and matches a volatile publisher.

use std::time::Instant;

use r2r::assisted_planner::msg::ImpedimentReport;

use super::publishers::Publishers;
use super::station::Station;
use crate::fleet::{Twins, fingerprint};
use crate::ros::convert::{stamp_from, time_message};
use crate::ros::qos;
use crate::ros::runtime::{Inbox, NodeError, Runtime};

/// Seconds between looks for a latched publisher, while no report comes.
const LOOKOUT: f64 = 0.05;
/// Seconds that a publisher may take to find the new subscription, and send it what the other has heard.
const DISCOVERY: f64 = 10.0;

struct Latched {
    message: ImpedimentReport,
    received: f64,
    publishers: Vec<u64>,
}

pub(super) struct ReportInputs {
    /// Hears every reliable publisher, but only from now on.
    volatile: Inbox<ImpedimentReport>,
    /// Opened only for a latched publisher: each volatile one warns that it cannot serve it.
    latched: Option<Inbox<ImpedimentReport>>,
    /// When the first latched publisher was seen.
    wanted_at: Option<f64>,
    looked_at: f64,
    pub publishers: Publishers,
    twins: Twins<Latched>,
    started: Instant,
}

impl ReportInputs {
    pub(super) fn subscribe(runtime: &mut Runtime) -> Result<Self, NodeError> {
        Ok(Self {
            volatile: runtime.subscribe("impediments", qos::EVENTS)?,
            latched: None,
            wanted_at: None,
            looked_at: 0.0,
            publishers: Publishers::of("impediments", runtime)?,
            twins: Twins::default(),
            started: Instant::now(),
        })
    }

    /// Returns a sentence when the latched subscription is wanted, and cannot be opened.
    pub(super) fn open_latched(&mut self, runtime: &mut Runtime) -> Option<String> {
        if self.wanted_at.is_some() && self.latched.is_none() {
            match runtime.subscribe("impediments", qos::EVENTS.transient_local()) {
                Ok(inbox) => self.latched = Some(inbox),
                Err(error) => return Some(format!("cannot hear latched reports: {error}")),
            }
        }
        None
    }

    /// Whether a report has come that has not been acted on.
    pub(super) fn is_waiting(&self) -> bool {
        self.twins.is_waiting()
    }

    pub(super) fn deliver(
        &mut self,
        runtime: &Runtime,
        is_caught_up: bool,
        station: &mut Station,
        now: f64,
    ) {
        let steady = self.started.elapsed().as_secs_f64();
        let volatile = self.volatile.take();
        if self.wanted_at.is_none() && (!volatile.is_empty() || steady - self.looked_at > LOOKOUT) {
            self.wanted_at = (!self.publishers.latched(runtime).is_empty()).then_some(steady);
            self.looked_at = steady;
        }
        let latched = self.latched.as_ref().map(Inbox::take).unwrap_or_default();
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
        for message in volatile {
            if let Some(wanted_at) = self.wanted_at {
                self.twins.note_volatile(key(&message), steady.max(wanted_at + DISCOVERY));
            }
            station.take_report(message, now);
        }
        if is_caught_up {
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

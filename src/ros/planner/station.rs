//! The fleet with its file and its topics: nothing is published before it is stored.

use std::time::{Duration, Instant};

use r2r::ServiceRequest;
use r2r::assisted_planner::msg::ImpedimentReport;
use r2r::assisted_planner::srv::{CancelMission, ReportImpediment};

use super::calls::{Calls, PlanCall};
use super::diagnostics::{self, Tally};
use super::lists::{Due, Lists};
use super::messages::response;
use super::pace::Pace;
use super::quota::Quota;
use super::reports::{Reports, as_message};
use super::topics::Topics;
use crate::fleet::{Fleet, Outputs, Refusal, Request, SearchJob, SiteMap, StateFile, TrafficJob};
use crate::model::Role;
use crate::ros::convert::{GraphError, unless_empty};
use crate::ros::runtime::{Clock, Runtime, respond};

const IDLE_WAIT: Duration = Duration::from_millis(100);
const BUSY_WAIT: Duration = Duration::from_millis(10);

type ReportCall = ServiceRequest<ReportImpediment::Service>;
type CancelCall = ServiceRequest<CancelMission::Service>;

pub(super) struct Station {
    pub fleet: Fleet,
    pub reports: Reports,
    state_file: Option<StateFile>,
    /// The fleet has changed since the last save.
    is_unsaved: bool,
    topics: Topics,
    clock: Clock,
    calls: Calls,
    lists: Lists,
    vehicle_list: Pace,
    markers: Pace,
    diagnostics: Pace,
    tally: Tally,
    refusals: Quota,
}

impl Station {
    pub(super) fn new(
        fleet: Fleet,
        state_file: Option<StateFile>,
        mut topics: Topics,
        clock: Clock,
    ) -> Self {
        topics.withhold_restored(&fleet);
        let pace = |milliseconds| Pace::new(Duration::from_millis(milliseconds));
        Self {
            fleet,
            reports: Reports::new(),
            state_file,
            is_unsaved: true,
            topics,
            clock,
            calls: Calls::default(),
            lists: Lists::new(),
            vehicle_list: pace(100),
            markers: pace(500),
            diagnostics: pace(1000),
            tally: Tally::default(),
            refusals: Quota::new("refusals"),
        }
    }

    /// Read it only under the station's lock: then it never seems to go back.
    pub(super) fn now(&self) -> f64 {
        self.clock.now()
    }

    pub(super) fn take_graph(&mut self, map: Result<SiteMap, GraphError>, now: f64) {
        match map {
            Ok(map) => {
                let (vertices, edges) = (map.graph.vertices().len(), map.graph.edges().len());
                if self.fleet.set_graph(map, now) {
                    tracing::info!("using a graph of {vertices} vertices and {edges} edges");
                }
                self.tally.graph_fault = None;
            }
            Err(error) => {
                let fault = format!("refused a graph: {error}");
                // A latched graph is heard twice.
                if self.tally.graph_fault.as_ref() != Some(&fault) {
                    tracing::error!("{fault}");
                }
                self.tally.graph_fault = Some(fault);
            }
        }
    }

    pub(super) fn take_report(&mut self, message: ImpedimentReport, now: f64) {
        self.reports.take(message, &mut self.fleet, now);
    }

    pub(super) fn take_report_call(&mut self, call: ReportCall, now: f64) {
        let response = self.reports.take(as_message(&call.message), &mut self.fleet, now);
        self.calls.answer(call, response);
        // Its caller is told that it is in force, so it must be stored and listed by then.
        self.lists.hurry_impediments();
    }

    pub(super) fn note_unheard(&mut self, unheard: Vec<String>) {
        for news in unheard.iter().filter(|it| !self.tally.unheard.contains(it)) {
            tracing::warn!("{news}");
        }
        self.tally.unheard = unheard;
    }

    pub(super) fn take_request(
        &mut self,
        call: PlanCall,
        request: Result<Request, Refusal>,
        now: f64,
    ) {
        self.tally.requests += 1;
        match request {
            Ok(request) => self.calls.await_plan(self.fleet.request(request, now), call),
            Err(refusal) => {
                self.note_refusal(&refusal);
                respond(call, response(Err(refusal), self.fleet.frame()));
            }
        }
    }

    pub(super) fn take_cancellation(&mut self, call: CancelCall, now: f64) {
        use CancelMission::Response;
        let id = unless_empty(&call.message.mission_id);
        let convoy = unless_empty(&call.message.convoy);
        let convoy = convoy.as_deref().unwrap_or(Role::Convoy.name());
        let response = match self.fleet.cancel(id.as_deref(), convoy, now) {
            Ok(message) => Response { code: Response::OK as u8, message },
            Err(message) => Response { code: Response::UNKNOWN_MISSION as u8, message },
        };
        self.calls.answer(call, response);
    }

    fn note_refusal(&mut self, refusal: &Refusal) {
        self.tally.refused_requests += 1;
        if self.refusals.allows() {
            tracing::warn!("refused a request: {refusal}");
        }
    }

    /// Advances the fleet, starts its searches, stores its state, then answers and publishes.
    pub(super) fn flush(
        &mut self,
        start_search: impl FnMut(SearchJob),
        start_traffic_search: impl FnMut(TrafficJob),
    ) {
        let now = self.now();
        let mut outputs = self.fleet.advance(now);
        outputs.searches.drain(..).for_each(start_search);
        outputs.traffic_searches.drain(..).for_each(start_traffic_search);
        self.prepare_answers(&mut outputs);
        self.markers.is_stale |=
            outputs.impediments_changed || outputs.has_orders() || !outputs.rerouted.is_empty();
        let due = self.lists.due_after(&outputs);
        let must_save = self.must_save(&outputs, due);
        let Self { fleet, state_file, topics, calls, lists, .. } = self;
        let mut publish = || {
            calls.send();
            lists.send_impediments(due, topics, fleet, now);
            topics.send_restored(fleet);
            topics.send_news(&outputs, fleet);
            lists.send_missions(due, topics, fleet, now);
        };
        match state_file {
            Some(file) if must_save => file.save(&fleet.to_state(), publish),
            _ => publish(),
        }
    }

    fn prepare_answers(&mut self, outputs: &mut Outputs) {
        for (ticket, answer) in outputs.answers.drain(..) {
            if let Err(refusal) = &answer {
                self.note_refusal(refusal);
            }
            self.calls.answer_plan(ticket, answer, self.fleet.frame());
        }
    }

    /// A change is stored just before the first message that tells of it.
    fn must_save(&mut self, outputs: &Outputs, due: Due) -> bool {
        let has_orders = outputs.has_orders();
        self.is_unsaved |= has_orders || outputs.impediments_changed || outputs.missions_changed;
        let must_save = self.is_unsaved && (has_orders || due.any());
        self.is_unsaved &= !must_save;
        must_save
    }

    fn save(&mut self) {
        if let Some(file) = &mut self.state_file {
            file.save(&self.fleet.to_state(), || ());
        }
    }

    /// What only the spin thread can do, and what can wait for it.
    pub(super) fn housekeeping(&mut self, runtime: &mut Runtime) {
        self.topics.match_vehicles(&self.fleet, runtime);
        self.topics.send_dense_paths();
        let (started, now) = (Instant::now(), self.now());
        self.topics.send_map(&self.fleet, now);
        self.vehicle_list.is_stale = true;
        if self.vehicle_list.is_due() {
            let started = Instant::now();
            self.topics.send_vehicles(&self.fleet, now);
            self.vehicle_list.done(started);
        }
        if self.markers.is_due() && self.topics.send_markers(&self.fleet, now) {
            self.markers.done(started);
        }
        self.diagnostics.is_stale = true;
        if self.diagnostics.is_due() {
            self.diagnostics.done(Instant::now());
            if self.state_file.as_ref().is_some_and(|file| file.fault().is_some()) {
                self.save();
            }
            let status = diagnostics::status(
                &self.fleet,
                self.state_file.as_ref(),
                &self.tally,
                &self.reports,
                now,
            );
            self.topics.send_diagnostics(status, now);
        }
    }

    /// How long the next spin may wait for a message.
    pub(super) fn longest_wait(&self) -> Duration {
        let is_busy =
            self.calls.any_is_searching() || self.fleet.is_replanning() || self.lists.are_stale();
        if is_busy { BUSY_WAIT } else { IDLE_WAIT }
    }

    /// Answers every call and stores the state. The missions go on after a restart.
    pub(super) fn shut_down(&mut self) {
        self.fleet.shut_down();
        self.flush(drop, drop);
        self.save();
        // Waits for the disk.
        self.state_file = None;
    }
}

//! A running node: its start, a spin that loses nothing, and a clean exit.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::process::ExitCode;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use futures::{FutureExt, Stream, StreamExt};
use r2r::assisted_planner::msg::MissionList;
use r2r::{QosProfile, ServiceRequest, WrappedServiceTypeSupport, WrappedTypesupport};
use tokio::signal::unix::{SignalKind, signal};

use super::clock::Clock;
use super::context::{create_context, lift_history_limits};
use super::endpoints::{Inbox, Outlet};
use super::error::NodeError;
use super::logging;
use crate::ros::qos;

/// A flood of messages keeps the node from its own work for no longer than this.
const LONGEST_DRAIN: Duration = Duration::from_millis(50);

/// Starts a node, runs `body` on this thread, and turns its result into the exit status.
pub(crate) fn run(
    name: &str,
    body: impl FnOnce(&mut Runtime) -> Result<(), NodeError>,
) -> ExitCode {
    let result = match Runtime::start(name) {
        Ok(mut runtime) => body(&mut runtime).inspect_err(|error| tracing::error!("{error}")),
        Err(error) => {
            eprintln!("{name}: {error}");
            Err(error)
        }
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(NodeError::BadInput(_)) => ExitCode::from(2),
        Err(_) => ExitCode::FAILURE,
    }
}

/// A running ROS node. A node's main loop is `while runtime.spin(timeout) { take from inboxes }`.
pub(crate) struct Runtime {
    // Dropped first: it waits for its tasks, which may still publish.
    tasks: tokio::runtime::Runtime,
    pub(crate) node: r2r::Node,
    /// Each moves one stream into its inbox, and says whether there was anything.
    pumps: Vec<Box<dyn FnMut() -> bool>>,
    drains_sensors: bool,
    clock: Clock,
    /// Lists of missions, heard only for their stamps.
    planner_stamps: Option<Inbox<MissionList>>,
    stopping: Arc<AtomicBool>,
    caught_up: bool,
}

impl Runtime {
    fn start(name: &str) -> Result<Self, NodeError> {
        lift_history_limits();
        let tasks =
            tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
        let stopping = Arc::new(AtomicBool::new(false));
        for kind in [SignalKind::interrupt(), SignalKind::terminate()] {
            let mut signals = tasks.block_on(async { signal(kind) })?;
            let stopping = Arc::clone(&stopping);
            tasks.spawn(async move {
                signals.recv().await;
                stopping.store(true, Ordering::Relaxed);
            });
        }
        let mut node = r2r::Node::create(create_context()?, name, "")?;
        logging::install(&mut node)?;
        let clock = Clock::new(node.get_ros_clock());
        Ok(Self {
            tasks,
            node,
            pumps: Vec::new(),
            drains_sensors: true,
            clock,
            planner_stamps: None,
            stopping,
            caught_up: true,
        })
    }

    /// Waits up to `timeout` for a message, then moves all that has arrived into the inboxes.
    /// Returns false once SIGINT or SIGTERM has come.
    pub(crate) fn spin(&mut self, timeout: Duration) -> bool {
        // r2r takes one message per stream and spin, and silently drops what piles up past ten.
        self.node.spin_once(timeout);
        let started = Instant::now();
        self.caught_up = loop {
            if !self.pumps.iter_mut().fold(false, |any, pump| pump() | any) {
                break true;
            }
            if started.elapsed() > LONGEST_DRAIN {
                break false;
            }
            self.node.spin_once(Duration::ZERO);
        };
        if let Some(list) = self.planner_stamps.as_ref().and_then(Inbox::newest) {
            self.clock.compare("the planner", &list.stamp);
        }
        self.clock.log_faults();
        !self.stopping.load(Ordering::Relaxed)
    }

    /// A spin no longer goes on for the sensor topics that are subscribed to from now on. A large
    /// fleet's never run dry, and each report would wait for the drain to give up.
    pub(crate) fn stop_draining_sensors(&mut self) {
        self.drains_sensors = false;
    }

    /// Whether the last spin left nothing waiting in DDS.
    pub(crate) fn caught_up(&self) -> bool {
        self.caught_up
    }

    pub(crate) fn clock(&self) -> Clock {
        self.clock.clone()
    }

    /// From now on the clock's check includes the planner's clock.
    pub(crate) fn watch_planners_clock(&mut self) -> Result<(), NodeError> {
        // Not latched, since the stored list may be old.
        self.planner_stamps = Some(self.subscribe("missions", qos::NEWEST)?);
        Ok(())
    }

    pub(crate) fn tasks(&self) -> &tokio::runtime::Handle {
        self.tasks.handle()
    }

    pub(crate) fn subscribe<T: WrappedTypesupport + 'static>(
        &mut self,
        topic: &str,
        qos: QosProfile,
    ) -> Result<Inbox<T>, NodeError> {
        let is_drained = self.drains_sensors || qos != qos::SENSOR;
        let stream = self.node.subscribe(topic, qos).map_err(endpoint(topic))?;
        Ok(self.inbox(stream, is_drained))
    }

    pub(crate) fn serve<S: WrappedServiceTypeSupport + 'static>(
        &mut self,
        name: &str,
    ) -> Result<Inbox<ServiceRequest<S>>, NodeError> {
        let stream = self.node.create_service(name, qos::EVENTS).map_err(endpoint(name))?;
        Ok(self.inbox(stream, true))
    }

    pub(crate) fn client<S: WrappedServiceTypeSupport + 'static>(
        &mut self,
        name: &str,
    ) -> Result<r2r::Client<S>, NodeError> {
        self.node.create_client(name, QosProfile::services_default()).map_err(endpoint(name))
    }

    pub(crate) fn advertise<T: WrappedTypesupport>(
        &mut self,
        topic: &str,
        qos: QosProfile,
    ) -> Result<Outlet<T>, NodeError> {
        let publisher = self.node.create_publisher(topic, qos).map_err(endpoint(topic))?;
        Ok(Outlet { topic: topic.to_owned(), publisher })
    }

    /// Dropping an outlet alone leaves its topic advertised.
    pub(crate) fn withdraw<T: WrappedTypesupport>(&mut self, outlet: Outlet<T>) {
        self.node.destroy_publisher(outlet.publisher);
    }

    fn inbox<T: 'static>(
        &mut self,
        mut stream: impl Stream<Item = T> + Unpin + 'static,
        is_drained: bool,
    ) -> Inbox<T> {
        let queue = Rc::new(RefCell::new(VecDeque::new()));
        let inbox = Inbox(Rc::clone(&queue));
        self.pumps.push(Box::new(move || {
            let mut queue = queue.borrow_mut();
            let before = queue.len();
            queue.extend(std::iter::from_fn(|| stream.next().now_or_never().flatten()));
            is_drained && queue.len() > before
        }));
        inbox
    }
}

fn endpoint(name: &str) -> impl FnOnce(r2r::Error) -> NodeError {
    move |source| NodeError::Endpoint { name: name.to_owned(), source }
}

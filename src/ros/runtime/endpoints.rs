//! The ends of topics and services, as a node's loop uses them.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::{Duration, Instant};

use r2r::{ServiceRequest, WrappedServiceTypeSupport, WrappedTypesupport};

const LONGEST_DISCOVERY: Duration = Duration::from_secs(10);

/// Messages or service calls that have arrived, oldest first.
pub(crate) struct Inbox<T>(pub(super) Rc<RefCell<VecDeque<T>>>);

impl<T> Inbox<T> {
    /// Everything since the last call.
    pub(crate) fn take(&self) -> VecDeque<T> {
        self.0.take()
    }

    /// The newest since the last call; the rest are dropped.
    pub(crate) fn newest(&self) -> Option<T> {
        self.take().pop_back()
    }
}

/// A publisher that logs its failures. It may be moved to another thread.
pub(crate) struct Outlet<T: WrappedTypesupport> {
    pub(super) topic: String,
    pub(super) publisher: r2r::Publisher<T>,
}

impl<T: WrappedTypesupport + 'static> Outlet<T> {
    pub(crate) fn send(&self, message: &T) {
        if let Err(error) = self.publisher.publish(message) {
            tracing::error!("cannot publish on {}: {error}", self.topic);
        }
    }

    pub(crate) fn has_subscribers(&self) -> bool {
        self.publisher.get_inter_process_subscription_count().is_ok_and(|count| count > 0)
    }
}

/// Answers a call. DDS gives up on a caller that it has not yet fully discovered, so that is retried.
pub(crate) fn respond<S>(call: ServiceRequest<S>, response: S::Response)
where
    S: WrappedServiceTypeSupport<Response: Send> + Clone + 'static,
{
    deliver(Box::new(move || call.clone().respond(response.clone())));
}

fn deliver(attempt: Box<dyn Fn() -> r2r::Result<()> + Send>) {
    let is_early = |result: &r2r::Result<()>| matches!(result, Err(r2r::Error::RCL_RET_TIMEOUT));
    let report = |result: r2r::Result<()>| {
        if let Err(error) = result {
            tracing::warn!("an answer did not reach its caller: {error}");
        }
    };
    let mut result = attempt();
    if !is_early(&result) {
        return report(result);
    }
    std::thread::spawn(move || {
        let started = Instant::now();
        while is_early(&result) && started.elapsed() < LONGEST_DISCOVERY {
            // An attempt blocks the spin thread, so leave that most of the time.
            std::thread::sleep(LONGEST_DISCOVERY / 20);
            result = attempt();
        }
        report(result);
    });
}

//! Messages between the planner and the vehicles, which may be late or lost.

use std::collections::BTreeMap;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::fleet::Pose;
use crate::model::orders::{NamedImpediment, Orders, Progress, Report};

pub(super) enum Message {
    Orders(Orders),
    Impediments(f64, Vec<NamedImpediment>),
    Pose(Pose),
    Progress(Progress),
    Report(Report),
}

impl Message {
    /// A latched message that is lost is sent again. A vehicle's are made up for by its next.
    fn is_latched(&self) -> bool {
        matches!(self, Self::Orders(_) | Self::Impediments(..))
    }
}

pub(super) struct Network {
    pub random: ChaCha8Rng,
    /// Seconds.
    pub longest_delay: f64,
    /// The share of messages.
    pub loss: f64,
    /// By vehicle, until when it is cut off.
    pub cut_until: Vec<f64>,
    /// By vehicle, when the last latched message to it is due. They keep their order.
    last_due: Vec<f64>,
    /// By millisecond and order of sending, each with the vehicle that sends or gets it.
    in_flight: BTreeMap<(u64, u64), (usize, Message)>,
    sent: u64,
}

impl Network {
    pub fn new(vehicles: usize, random: ChaCha8Rng) -> Self {
        let (cut_until, last_due) = (vec![0.0; vehicles], vec![0.0; vehicles]);
        Self {
            random,
            longest_delay: 0.0,
            loss: 0.0,
            cut_until,
            last_due,
            in_flight: BTreeMap::new(),
            sent: 0,
        }
    }

    pub fn send(&mut self, vehicle: usize, message: Message, now: f64) {
        let is_lost = self.random.random_bool(self.loss);
        let mut due = now + self.longest_delay * self.random.random::<f64>();
        if message.is_latched() {
            due = (due + f64::from(u8::from(is_lost)))
                .max(self.cut_until[vehicle])
                .max(self.last_due[vehicle]);
            self.last_due[vehicle] = due;
        } else if is_lost || now < self.cut_until[vehicle] {
            return;
        }
        self.sent += 1;
        self.in_flight.insert(((due * 1000.0) as u64, self.sent), (vehicle, message));
    }

    pub fn receive(&mut self, now: f64) -> Option<(usize, Message)> {
        Some(
            self.in_flight.first_entry().filter(|it| it.key().0 <= (now * 1000.0) as u64)?.remove(),
        )
    }
}

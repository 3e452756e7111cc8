//! The whole fleet behind one broker.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::address::Channel;
use super::memory::Memories;
use super::permit::ReleasedRoute;
use super::pilot::{Output, Pilot};
use super::profile::Profile;
use crate::control::shared::roads::Roads;
use crate::control::shared::store::Store;
use crate::model::orders::NamedImpediment;

/// Vehicles are known by their place in the list that it was made with.
#[derive(Debug)]
pub(crate) struct MasterControl {
    pilots: Vec<Pilot>,
    topics: BTreeMap<String, (usize, Channel)>,
    roads: Roads,
    store: Store<Memories>,
    is_online: bool,
}

impl MasterControl {
    /// `run` goes into the ids of orders and actions, and must differ at every start.
    pub(crate) fn open(
        profiles: Vec<Profile>,
        state_file: Option<PathBuf>,
        run: u64,
    ) -> Result<Self, String> {
        let store = Store::<Memories>::open(state_file)?;
        let (mut pilots, mut topics) = (Vec::new(), BTreeMap::new());
        for (index, profile) in profiles.into_iter().enumerate() {
            let own = profile.address.subscriptions().into_iter();
            topics.extend(own.map(|(topic, channel)| (topic, (index, channel))));
            let memory = store.content().get(&profile.name).cloned().unwrap_or_default();
            pilots.push(Pilot::new(profile, memory, run));
        }
        Ok(Self { pilots, topics, roads: Roads::default(), store, is_online: false })
    }

    /// The MQTT topics to subscribe to. None has a wildcard.
    pub(crate) fn topics(&self) -> Vec<String> {
        self.topics.keys().cloned().collect()
    }

    /// The broker has taken the subscriptions, or cannot be reached for this cause.
    pub(crate) fn take_broker_news(&mut self, news: Result<(), &str>) {
        self.is_online = news.is_ok();
        self.pilots.iter_mut().for_each(|pilot| pilot.start_afresh(news.err()));
    }

    pub(crate) fn take_message(&mut self, topic: &str, payload: &[u8], retained: bool, now: f64) {
        let Some(&(vehicle, channel)) = self.topics.get(topic) else { return };
        // A state that the broker has kept may be of any age.
        if !retained || channel == Channel::Connection {
            self.pilots[vehicle].receive(channel, payload, now);
        }
    }

    pub(crate) fn take_route(&mut self, vehicle: usize, route: ReleasedRoute) {
        self.pilots[vehicle].take_route(route);
    }

    /// Takes the planner's list of every impediment in force at `stamp`.
    pub(crate) fn take_impediments(&mut self, stamp: f64, impediments: Vec<NamedImpediment>) {
        self.roads.update(stamp, impediments);
    }

    /// What is to be sent now, and for which vehicle. All of it is stored by the time it is returned.
    pub(crate) fn step(&mut self, now: f64) -> Vec<(usize, Output)> {
        let mut outputs = Vec::new();
        for (index, pilot) in self.pilots.iter_mut().enumerate() {
            let own = pilot.step(&self.roads, self.is_online, now);
            outputs.extend(own.into_iter().map(|output| (index, output)));
            let name = &pilot.profile.name;
            if self.store.content().get(name) != Some(&pilot.memory) {
                self.store.edit().insert(name.clone(), pilot.memory.clone());
            }
        }
        self.store.save();
        outputs
    }
}

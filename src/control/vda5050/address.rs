//! A vehicle's MQTT topics.

/// The interface name that VDA 5050 3.0 suggests.
const INTERFACE_OF_VERSION_3: &str = "vda5050";

/// What a vehicle publishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Channel {
    State,
    Connection,
    Visualization,
}

/// The levels that name a vehicle in its topics. Each has passed [`check_topic_level`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    pub interface: String,
    pub manufacturer: String,
    pub serial_number: String,
}

impl Address {
    pub(super) fn topic(&self, last: &str) -> String {
        self.topic_under(&self.interface, 2, last)
    }

    fn topic_under(&self, interface: &str, major: u8, last: &str) -> String {
        format!("{interface}/v{major}/{}/{}/{last}", self.manufacturer, self.serial_number)
    }

    /// With those of version 3, so that a vehicle which speaks it can be told from a silent one.
    pub(super) fn subscriptions(&self) -> [(String, Channel); 5] {
        [
            (self.topic("state"), Channel::State),
            (self.topic("connection"), Channel::Connection),
            (self.topic("visualization"), Channel::Visualization),
            (self.topic_under(&self.interface, 3, "connection"), Channel::Connection),
            (self.topic_under(INTERFACE_OF_VERSION_3, 3, "connection"), Channel::Connection),
        ]
    }
}

/// Checks that a name is one level of a topic, and matches no other vehicle's.
pub(crate) fn check_topic_level(name: &str) -> Result<(), String> {
    if name.is_empty() || name.len() > 200 {
        return Err("give 1 to 200 characters".to_owned());
    }
    match name.chars().find(|&c| matches!(c, '/' | '+' | '#' | '$') || c.is_control()) {
        Some(bad) => Err(format!("{name:?} cannot be part of an MQTT topic: it has {bad:?}")),
        None => Ok(()),
    }
}

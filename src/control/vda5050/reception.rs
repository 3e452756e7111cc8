//! What has been heard from a vehicle, and whether it still holds.

use super::address::Channel;
use super::incoming::{
    BadMessage, Connection, ConnectionState, Header, State, Visualization, parse,
};
use super::profile::Profile;
use crate::control::shared::timing::is_due;

/// Seconds for which the state of a vehicle at work is taken as current.
const FRESH: f64 = 2.0;
/// Seconds between log lines about one vehicle's bad messages.
const COMPLAINT_PERIOD: f64 = 5.0;
/// The oldest that is supported, for asking a vehicle that has not yet shown its own.
const FIRST_VERSION: &str = "2.0.0";

#[derive(Debug)]
struct Heard {
    header: Header,
    state: State,
    at: f64,
}

#[derive(Debug, Default)]
pub(super) struct Reception {
    /// Dropped whenever the vehicle may have done something unheard.
    heard: Option<Heard>,
    /// Why nothing is heard, as far as known.
    trouble: Option<String>,
    version: Option<String>,
    complained_at: Option<f64>,
}

impl Reception {
    /// Returns whether it was a new state.
    pub fn receive(
        &mut self,
        channel: Channel,
        payload: &[u8],
        profile: &Profile,
        now: f64,
    ) -> bool {
        let error = match self.take(channel, payload, profile, now) {
            Ok(is_state) => return is_state,
            Err(error) => error,
        };
        let complaint = format!("a {channel:?} message is refused: {error}");
        if is_due(self.complained_at, COMPLAINT_PERIOD, now) {
            self.complained_at = Some(now);
            tracing::warn!("{}: {complaint}", profile.name);
        }
        match error {
            BadMessage::Version(_) => self.trouble = Some(error.to_string()),
            _ if channel == Channel::State => self.trouble = Some(complaint),
            _ => {}
        }
        false
    }

    fn take(
        &mut self,
        channel: Channel,
        payload: &[u8],
        profile: &Profile,
        now: f64,
    ) -> Result<bool, BadMessage> {
        let address = &profile.address;
        match channel {
            Channel::State => {
                let (header, state) = parse(payload, address)?;
                // A restart resets the count too, but not the clock.
                if self.heard.as_ref().is_some_and(|last| {
                    header.id < last.header.id
                        && header.timestamp <= last.header.timestamp
                        && !is_due(Some(last.at), FRESH, now)
                }) {
                    return Ok(false);
                }
                (self.version, self.trouble) = (Some(header.version.clone()), None);
                self.heard = Some(Heard { header, state, at: now });
                return Ok(true);
            }
            Channel::Visualization => {
                let (_, Visualization { agv_position }) = parse(payload, address)?;
                if let Some(heard) = self.heard.as_mut().filter(|_| agv_position.is_some()) {
                    heard.state.agv_position = agv_position;
                }
            }
            // An empty message is how a retained one is deleted.
            Channel::Connection if payload.is_empty() => {}
            Channel::Connection => {
                let (header, Connection { connection_state }) = parse(payload, address)?;
                self.version = Some(header.version);
                // Also on ONLINE, which may follow a restart.
                self.lose(match connection_state {
                    ConnectionState::Online => None,
                    ConnectionState::Offline => Some("it has gone offline"),
                    ConnectionState::ConnectionBroken => Some("its connection is broken"),
                });
            }
        }
        Ok(false)
    }

    pub fn lose(&mut self, cause: Option<&str>) {
        (self.heard, self.trouble) = (None, cause.map(str::to_owned));
    }

    pub fn expire(&mut self, timeout: f64, now: f64) {
        if self.heard.as_ref().is_some_and(|heard| is_due(Some(heard.at), timeout, now)) {
            self.heard = None;
            self.trouble.get_or_insert_with(|| format!("it has sent no state for {timeout} s"));
        }
    }

    pub fn state(&self) -> Option<&State> {
        self.heard.as_ref().map(|heard| &heard.state)
    }

    pub fn trouble(&self) -> Option<&str> {
        self.trouble.as_deref()
    }

    pub fn version(&self) -> &str {
        self.version.as_deref().unwrap_or(FIRST_VERSION)
    }

    pub fn has_fresh_state(&self, now: f64) -> bool {
        self.heard.as_ref().is_some_and(|heard| !is_due(Some(heard.at), FRESH, now))
    }
}

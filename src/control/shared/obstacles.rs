//! The impediment that an adapter reports when its vehicle finds a lane blocked.

use crate::model::orders::{Change, NamedImpediment, Report};

/// A vehicle cannot tell what is in its way, so these are configured.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ObstacleTerms {
    pub kind: Option<String>,
    pub service_delay: f64,
    pub valid_for: Option<f64>,
}

impl Default for ObstacleTerms {
    fn default() -> Self {
        Self { kind: Some("obstacle".to_owned()), service_delay: 30.0, valid_for: Some(600.0) }
    }
}

impl ObstacleTerms {
    pub(crate) fn report(&self, from: &str, to: &str) -> Report {
        let impediment = NamedImpediment {
            from: from.to_owned(),
            to: to.to_owned(),
            blocks_convoy: true,
            service_delay: self.service_delay,
            kind: self.kind.clone(),
            ..NamedImpediment::default()
        };
        Report { stamp: None, change: Change::Set { impediment, valid_for: self.valid_for } }
    }
}

//! `Impediment` and `ImpedimentReport` messages.

use r2r::assisted_planner::msg::{Impediment, ImpedimentList, ImpedimentReport};

use super::{seconds_from, stamp_from, time_message, unless_empty, unless_zero};
use crate::model::ModelError;
use crate::model::orders::{Change, NamedImpediment, Report};

const SET: u8 = ImpedimentReport::SET as u8;
const CLEAR: u8 = ImpedimentReport::CLEAR as u8;
const CLEAR_ALL: u8 = ImpedimentReport::CLEAR_ALL as u8;

pub(crate) fn impediment_message(impediment: &NamedImpediment) -> Impediment {
    Impediment {
        from_id: impediment.from.clone(),
        to_id: impediment.to.clone(),
        convoy_delay: impediment.convoy_delay,
        service_delay: impediment.service_delay,
        blocks_convoy: impediment.blocks_convoy,
        blocks_service: impediment.blocks_service,
        kind: impediment.kind.clone().unwrap_or_default(),
        reported: time_message(impediment.reported),
        expires: time_message(impediment.expires.unwrap_or(0.0)),
    }
}

pub(crate) fn impediment_from(message: &Impediment) -> NamedImpediment {
    NamedImpediment {
        from: message.from_id.clone(),
        to: message.to_id.clone(),
        convoy_delay: message.convoy_delay,
        service_delay: message.service_delay,
        blocks_convoy: message.blocks_convoy,
        blocks_service: message.blocks_service,
        kind: unless_empty(&message.kind),
        reported: seconds_from(&message.reported),
        expires: stamp_from(&message.expires),
    }
}

pub(crate) fn impediments_from(list: &ImpedimentList) -> Vec<NamedImpediment> {
    list.impediments.iter().map(impediment_from).collect()
}

pub(crate) fn report_message(report: &Report) -> ImpedimentReport {
    let blank =
        ImpedimentReport { stamp: time_message(report.stamp.unwrap_or(0.0)), ..Default::default() };
    match report.change.clone() {
        Change::Set { impediment, valid_for } => ImpedimentReport {
            action: SET,
            from_id: impediment.from,
            to_id: impediment.to,
            convoy_delay: impediment.convoy_delay,
            service_delay: impediment.service_delay,
            blocks_convoy: impediment.blocks_convoy,
            blocks_service: impediment.blocks_service,
            kind: impediment.kind.unwrap_or_default(),
            valid_for: valid_for.unwrap_or(0.0),
            ..blank
        },
        Change::Clear { from, to } => {
            ImpedimentReport { action: CLEAR, from_id: from, to_id: to, ..blank }
        }
        Change::ClearAll => ImpedimentReport { action: CLEAR_ALL, ..blank },
    }
}

pub(crate) fn report_from(message: ImpedimentReport) -> Result<Report, ModelError> {
    let (from, to) = (message.from_id, message.to_id);
    let change = match message.action {
        SET => Change::Set {
            impediment: NamedImpediment {
                from,
                to,
                convoy_delay: message.convoy_delay,
                service_delay: message.service_delay,
                blocks_convoy: message.blocks_convoy,
                blocks_service: message.blocks_service,
                kind: unless_empty(&message.kind),
                ..Default::default()
            },
            valid_for: unless_zero(message.valid_for),
        },
        CLEAR => Change::Clear { from, to },
        CLEAR_ALL => Change::ClearAll,
        other => {
            let expected = "0 (SET), 1 (CLEAR) or 2 (CLEAR_ALL)";
            return Err(ModelError::InvalidNumber {
                field: "action",
                value: other.into(),
                expected,
            });
        }
    };
    Ok(Report { stamp: stamp_from(&message.stamp), change })
}

//! What an operator can ask of the planner, from the page or the terminal, and what comes back.

use clap::{Args, Subcommand};
use serde::{Deserialize, Serialize};

use super::records::PlanRecord;

#[derive(Clone, Debug, Deserialize, Subcommand)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Command {
    /// Send a convoy to a goal
    Plan(PlanCommand),
    /// Report or change the impediment on a road
    Report(ReportCommand),
    /// Report that a road is free
    Clear {
        /// The vertex at one end
        #[arg(required_unless_present = "all")]
        from: Option<String>,
        /// The vertex at the other end
        #[arg(required_unless_present = "all")]
        to: Option<String>,
        /// Free every road
        #[arg(long, conflicts_with = "from")]
        #[serde(default)]
        all: bool,
    },
    /// End a mission, and stop its vehicles
    Cancel {
        /// The convoy's name [default: convoy]
        convoy: Option<String>,
        /// The mission's id, in place of its convoy
        #[arg(long, value_name = "ID", conflicts_with = "convoy")]
        mission: Option<String>,
    },
}

#[derive(Clone, Debug, Default, Deserialize, Args)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PlanCommand {
    /// A vertex, by its id or a name that the map gives it
    pub goal: String,
    /// The convoy's name [default: convoy]
    #[arg(long, value_name = "NAME")]
    pub convoy: Option<String>,
    /// Where it starts [default: where it is now]
    #[arg(long, value_name = "VERTEX")]
    pub from: Option<String>,
    /// Offer a service vehicle that stands here; repeat it for more [default: the idle configured ones]
    #[arg(long, value_name = "VERTEX")]
    pub service: Vec<String>,
    /// Use no service vehicle
    #[arg(long, conflicts_with = "service")]
    pub unassisted: bool,
    /// Only show the plan
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(Clone, Debug, Default, Deserialize, Args)]
#[serde(default, deny_unknown_fields)]
#[command(allow_negative_numbers = true)]
pub(crate) struct ReportCommand {
    /// The vertex at one end
    pub from: String,
    /// The vertex at the other end
    pub to: String,
    /// Extra time for a convoy that repairs it
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0)]
    pub convoy_delay: f64,
    /// Extra time for a service vehicle that repairs it
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0)]
    pub service_delay: f64,
    /// Convoys cross only after a repair
    #[arg(long)]
    pub blocks_convoy: bool,
    /// Service vehicles cross only after a repair
    #[arg(long)]
    pub blocks_service: bool,
    /// Nobody crosses: the same as both of those
    #[arg(long)]
    pub closed: bool,
    /// Such as spill. Only vehicles that repair this kind can clear it
    #[arg(long)]
    pub kind: Option<String>,
    /// Let it lapse after this long [default: never]
    #[arg(long, value_name = "SECONDS")]
    pub valid_for: Option<f64>,
}

impl Command {
    /// No ROS message can carry a NUL.
    pub(crate) fn has_nul(&self) -> bool {
        let texts: Vec<_> = match self {
            Self::Plan(it) => [&it.goal]
                .into_iter()
                .chain(&it.convoy)
                .chain(&it.from)
                .chain(&it.service)
                .collect(),
            Self::Report(it) => [&it.from, &it.to].into_iter().chain(&it.kind).collect(),
            Self::Clear { from: a, to: b, .. } | Self::Cancel { convoy: a, mission: b } => {
                a.iter().chain(b).collect()
            }
        };
        texts.iter().any(|text| text.contains('\0'))
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Answer {
    pub ok: bool,
    /// The name of the service's result code, in lower case, or `no_answer`.
    pub code: &'static str,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan: Option<PlanRecord>,
}

impl Answer {
    pub(crate) const NO_ANSWER: &str = "no_answer";

    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { ok: code == "ok", code, message: message.into(), plan: None }
    }
}

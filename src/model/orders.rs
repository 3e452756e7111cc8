//! What passes between the planner and a vehicle's controller. Times are seconds on their shared clock.
//!
//! The serialized forms are part of the state file's format.

use nalgebra::Point2;
use serde::{Deserialize, Serialize};

use super::{Impediment, ModelError, Role, VertexId};

/// An impediment by the names of its vertices, so that it outlives any one graph.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct NamedImpediment {
    pub from: String,
    pub to: String,
    pub convoy_delay: f64,
    pub service_delay: f64,
    pub blocks_convoy: bool,
    pub blocks_service: bool,
    pub kind: Option<String>,
    pub reported: f64,
    pub expires: Option<f64>,
}

impl NamedImpediment {
    /// Whether the two are the same to a vehicle, whatever their roads and stamps.
    pub(crate) fn same_terms(&self, other: &Self) -> bool {
        let terms =
            |it: &Self| (it.convoy_delay, it.service_delay, it.blocks_convoy, it.blocks_service);
        terms(self) == terms(other) && self.kind == other.kind
    }

    /// What it does to each role, in words.
    pub(crate) fn terms(&self) -> String {
        let term = |blocks: bool, delay: f64, who: &str| {
            if blocks { format!("blocks {who}") } else { format!("{delay} s for {who}") }
        };
        format!(
            "{}{}, {}",
            self.kind.as_ref().map(|kind| format!("{kind:.80}, ")).unwrap_or_default(),
            term(self.blocks_convoy, self.convoy_delay, "convoys"),
            term(self.blocks_service, self.service_delay, "service vehicles"),
        )
    }

    pub(crate) fn same_road(&self, other: &Self) -> bool {
        let ends = (&other.from, &other.to);
        ends == (&self.from, &self.to) || ends == (&self.to, &self.from)
    }

    /// The same impediment on a road of some graph.
    pub(crate) fn between(&self, from: VertexId, to: VertexId) -> Impediment {
        Impediment {
            blocks_convoy: self.blocks_convoy,
            blocks_service: self.blocks_service,
            kind: self.kind.clone(),
            ..Impediment::new(from, to, self.convoy_delay, self.service_delay)
        }
    }

    pub(crate) fn check(&self) -> Result<(), ModelError> {
        self.between(VertexId(0), VertexId(0)).check()
    }

    pub(crate) fn shift(&mut self, seconds: f64) {
        self.reported += seconds;
        self.expires = self.expires.map(|at| at + seconds);
    }
}

/// News about the roads.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Report {
    /// When it was seen; `None` for the moment of receipt.
    pub stamp: Option<f64>,
    pub change: Change,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Change {
    /// The impediment's `reported` and `expires` are ignored: they follow from the report.
    Set {
        impediment: NamedImpediment,
        valid_for: Option<f64>,
    },
    Clear {
        from: String,
        to: String,
    },
    ClearAll,
}

/// What a leg has to do with an impediment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Passage {
    Free,
    /// The vehicle spends `seconds` repairing it.
    Repairs {
        impediment: NamedImpediment,
        seconds: f64,
    },
    /// The vehicle may enter only once it is reported cleared.
    NeedsCleared(NamedImpediment),
}

impl Passage {
    pub(crate) fn impediment(&self) -> Option<&NamedImpediment> {
        match self {
            Self::Free => None,
            Self::Repairs { impediment, .. } | Self::NeedsCleared(impediment) => Some(impediment),
        }
    }

    /// The impediment that the leg repairs.
    pub(crate) fn repaired(&self) -> Option<&NamedImpediment> {
        if let Self::Repairs { impediment, .. } = self { Some(impediment) } else { None }
    }

    pub(crate) fn repair_seconds(&self) -> Option<f64> {
        if let Self::Repairs { seconds, .. } = self { Some(*seconds) } else { None }
    }
}

/// A stop, and the leg that ends at it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stop {
    /// `None` for a start in mid-lane.
    pub vertex: Option<String>,
    #[serde(with = "stored_point")]
    pub position: Point2<f64>,
    pub level: String,
    pub arrive: f64,
    pub depart: f64,
    pub speed_limit: Option<f64>,
    pub passage: Passage,
}

impl Stop {
    pub(crate) fn shift(&mut self, seconds: f64) {
        (self.arrive, self.depart) = (self.arrive + seconds, self.depart + seconds);
        if let Passage::Repairs { impediment, .. } | Passage::NeedsCleared(impediment) =
            &mut self.passage
        {
            impediment.shift(seconds);
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Command {
    Drive,
    /// Stand still until the mission resumes.
    Hold,
    /// Stand still: there is no mission any more.
    Stop,
}

/// What one vehicle is to do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Orders {
    pub vehicle: String,
    #[serde(with = "StoredRole")]
    pub role: Role,
    pub command: Command,
    pub mission_id: String,
    /// Only grows, across missions too.
    pub revision: u64,
    pub issued: f64,
    pub stops: Vec<Stop>,
}

impl Orders {
    pub(crate) fn shift(&mut self, seconds: f64) {
        self.issued += seconds;
        self.stops.iter_mut().for_each(|stop| stop.shift(seconds));
    }

    /// The route in a few words, such as `a > b > (repairs) c`. Long plain stretches are left out.
    pub(crate) fn summary(&self) -> String {
        const SHORT: usize = 12;
        const MOST_WORDS: usize = 30;
        match self.command {
            Command::Drive => {}
            Command::Hold => return "holds".to_owned(),
            Command::Stop => return "stops".to_owned(),
        }
        let count = self.stops.len();
        let is_plain =
            |index| self.stops.get(index).is_none_or(|it: &Stop| it.passage == Passage::Free);
        let mut words: Vec<String> = Vec::new();
        for (index, stop) in self.stops.iter().enumerate() {
            let matters = index < 3 || !is_plain(index) || !is_plain(index + 1);
            let note = match stop.passage {
                Passage::Free => "",
                Passage::Repairs { .. } => "(repairs) ",
                Passage::NeedsCleared(_) => "(once cleared) ",
            };
            if count <= SHORT || index + 2 >= count || (matters && words.len() < MOST_WORDS) {
                words.push(format!("{note}{}", stop.vertex.as_deref().unwrap_or("mid-lane")));
            } else if words.last().is_none_or(|last| last != "...") {
                words.push("...".to_owned());
            }
        }
        words.join(" > ")
    }
}

/// How far a vehicle has come with its orders.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Progress {
    pub stamp: f64,
    pub revision: u64,
    /// The index of the last stop reached.
    pub reached: usize,
    /// Seconds already spent on the repair of the current leg.
    pub repair_spent: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Role", rename_all = "snake_case")]
enum StoredRole {
    Convoy,
    Service,
}

mod stored_point {
    use nalgebra::Point2;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(super) fn serialize<S: Serializer>(point: &Point2<f64>, to: S) -> Result<S::Ok, S::Error> {
        [point.x, point.y].serialize(to)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Point2<f64>, D::Error> {
        <[f64; 2]>::deserialize(from).map(Point2::from)
    }
}

/// Checks that a vehicle's name can stand in a topic name, as one token.
pub(crate) fn check_vehicle_name(name: &str) -> Result<(), ModelError> {
    let fits = name.len() <= 64
        && name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if fits {
        return Ok(());
    }
    Err(ModelError::InvalidName {
        field: "vehicle name",
        name: name.chars().take(80).collect(),
        fault: "cannot name a topic: use up to 64 of A-Z, a-z, 0-9 and _, starting with a letter",
    })
}

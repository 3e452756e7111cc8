//! The robot's service that does a repair.

use r2r::assisted_planner::srv::RepairRoad::{Request, Response, Service};

use crate::control::{RepairCall, Repairs};
use crate::ros::convert::{impediment_message, unless_empty};
use crate::ros::parameters::Reader;
use crate::ros::runtime::{NodeError, Pending, Runtime};

/// Seconds for which a service that is not there is waited for.
const DISCOVERY: f64 = 10.0;

/// The parameters `repair_service` and `repair_timeout`.
#[derive(Clone)]
pub(super) struct RepairParameters {
    name: String,
    timeout: f64,
}

impl RepairParameters {
    /// `None` when no service is named.
    pub(super) fn read(reader: &mut Reader) -> Result<Option<Self>, NodeError> {
        let about = "The robot's RepairRoad service. Empty: stand for the repair's time.";
        let name = unless_empty(&reader.fixed().text("repair_service", "", about)?);
        let about = "Seconds beyond its planned time after which a repair has failed.";
        let timeout = reader.fixed().number("repair_timeout", 300.0, 0.1..=1e9, about)?;
        Ok(name.map(|name| Self { name, timeout }))
    }
}

enum Stage {
    Idle,
    /// A call that is made before DDS has found the server is lost.
    Seeking(RepairCall, Pending<r2r::Result<()>>),
    Working(Pending<r2r::Result<Response>>),
}

pub(crate) struct RepairService {
    vehicle: String,
    parameters: RepairParameters,
    client: r2r::Client<Service>,
    stage: Stage,
    /// When the stage began, and the seconds that it may take.
    allowed: (f64, f64),
}

impl RepairService {
    pub(super) fn open(
        runtime: &mut Runtime,
        vehicle: &str,
        parameters: &RepairParameters,
    ) -> Result<Self, NodeError> {
        Ok(Self {
            vehicle: vehicle.to_owned(),
            client: runtime.client(&parameters.name)?,
            parameters: parameters.clone(),
            stage: Stage::Idle,
            allowed: (0.0, 0.0),
        })
    }

    /// Makes the call that `repairs` wants, and hands it the answer.
    pub(crate) fn serve(&mut self, repairs: &mut Repairs, now: f64) {
        let outcome = self.advance(repairs, now);
        if let Some(answer) = outcome.unwrap_or_else(|error| Some(Err(error.to_string()))) {
            self.stage = Stage::Idle;
            repairs.take_answer(answer, now);
        }
    }

    fn advance(
        &mut self,
        repairs: &mut Repairs,
        now: f64,
    ) -> r2r::Result<Option<Result<(), String>>> {
        let (name, (began, seconds)) = (&self.parameters.name, self.allowed);
        let is_late = (now - began).abs() > seconds;
        match &mut self.stage {
            Stage::Idle => {
                if let Some(call) = repairs.take_call() {
                    self.stage =
                        Stage::Seeking(call, Pending::new(r2r::Node::is_available(&self.client)?));
                    self.allowed = (now, DISCOVERY);
                }
            }
            Stage::Seeking(call, found) => {
                if found.take().is_none() {
                    return Ok(is_late.then(|| Err(format!("no node offers {name}"))));
                }
                tracing::info!(
                    "calling {name} for {} - {}",
                    call.impediment.from,
                    call.impediment.to
                );
                let request = Request {
                    vehicle: self.vehicle.clone(),
                    mission_id: call.mission_id.clone(),
                    impediment: impediment_message(&call.impediment),
                    repair_time: call.seconds,
                };
                self.allowed = (now, call.seconds + self.parameters.timeout);
                self.stage = Stage::Working(Pending::new(self.client.request(&request)?));
            }
            Stage::Working(answer) => {
                return Ok(match answer.take().transpose()? {
                    Some(Response { success: true, .. }) => Some(Ok(())),
                    Some(Response { message, .. }) if message.is_empty() => {
                        Some(Err(format!("{name} gave no cause")))
                    }
                    Some(Response { message, .. }) => Some(Err(format!("{message:.300}"))),
                    None => {
                        is_late.then(|| Err(format!("{name} did not answer in {seconds:.0} s")))
                    }
                });
            }
        }
        Ok(None)
    }
}

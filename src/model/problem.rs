//! One question for the planner.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Impediment, ModelError, Road, RoadGraph, Role, Time, Traffic, Vehicle, VertexId};

const MAX_CONVOYS: f64 = 10_000.0;
const MAX_SERVICE_VEHICLES: f64 = 1000.0;

/// A graph, its impediments, convoys with their goals, and the service vehicles on offer.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    graph: Arc<RoadGraph>,
    /// One for each convoy.
    goals: Vec<VertexId>,
    vehicles: Vec<Vehicle>,
    impediments: Vec<Impediment>,
    by_road: FxHashMap<Road, usize>,
    service_weight: f64,
    traffic: Option<Traffic>,
}

impl Problem {
    /// A convoy alone on a clear graph.
    ///
    /// # Errors
    /// When the vehicle is not a valid convoy, or a vertex is not of this graph.
    pub fn new(
        graph: impl Into<Arc<RoadGraph>>,
        convoy: Vehicle,
        goal: VertexId,
    ) -> Result<Self, ModelError> {
        let mut problem = Self {
            graph: graph.into(),
            goals: Vec::new(),
            vehicles: Vec::new(),
            impediments: Vec::new(),
            by_road: FxHashMap::default(),
            service_weight: 1.0,
            traffic: None,
        };
        problem.add_convoy(convoy, goal)?;
        Ok(problem)
    }

    /// Adds a further convoy. The cost counts the arrival of each.
    ///
    /// # Errors
    /// When it is not a convoy, its name is taken, a value is out of range, or there are 10,000 already.
    pub fn add_convoy(&mut self, convoy: Vehicle, goal: VertexId) -> Result<(), ModelError> {
        self.graph.check_vertex(goal)?;
        self.check_vehicle(&convoy, Role::Convoy)?;
        let count = self.goals.len() as f64 + 1.0;
        ModelError::check_range(
            "the number of convoys",
            count,
            0.0..=MAX_CONVOYS,
            "at most 10000",
        )?;
        self.vehicles.insert(self.goals.len(), convoy);
        self.goals.push(goal);
        Ok(())
    }

    /// Offers a service vehicle.
    ///
    /// # Errors
    /// When it is a convoy, its name is taken, a value is out of range, or there are 1,000 already.
    pub fn add_service_vehicle(&mut self, vehicle: Vehicle) -> Result<(), ModelError> {
        self.check_vehicle(&vehicle, Role::Service)?;
        ModelError::check_range(
            "the number of service vehicles",
            self.service_vehicles().len() as f64 + 1.0,
            0.0..=MAX_SERVICE_VEHICLES,
            "at most 1000",
        )?;
        self.vehicles.push(vehicle);
        Ok(())
    }

    fn check_vehicle(&self, vehicle: &Vehicle, role: Role) -> Result<(), ModelError> {
        vehicle.check()?;
        self.graph.check_vertex(vehicle.start)?;
        let name = || vehicle.name.clone();
        if vehicle.role() != role {
            let fault = "has the wrong role: a convoy has a goal, and a service vehicle none";
            return Err(ModelError::InvalidName { field: "vehicle", name: name(), fault });
        }
        if self.vehicles.iter().any(|other| other.name == vehicle.name) {
            return Err(ModelError::DuplicateVehicle(name()));
        }
        Ok(())
    }

    /// Makes the vehicles keep apart, in single file. Without this they pass through each other.
    pub fn set_traffic(&mut self, traffic: Traffic) {
        self.traffic = Some(traffic);
    }

    /// The same problem where vehicles do not obstruct each other.
    pub(crate) fn without_traffic(&self) -> Self {
        Self { traffic: None, ..self.clone() }
    }

    /// The same problem with this service vehicle last, instead of any namesake.
    pub(crate) fn with_service_vehicle(&self, vehicle: Vehicle) -> Result<Self, ModelError> {
        let mut problem = self.clone();
        problem.vehicles.retain(|other| other.role() == Role::Convoy || other.name != vehicle.name);
        problem.add_service_vehicle(vehicle)?;
        Ok(problem)
    }

    /// Whether there are several convoys, or vehicles that obstruct each other. The paper has neither.
    pub fn shares_the_site(&self) -> bool {
        self.goals.len() > 1 || self.traffic.is_some()
    }

    /// Puts an impediment on its road.
    ///
    /// # Errors
    /// When there is no such road, it is already impeded, or a value is out of range.
    pub fn add_impediment(&mut self, impediment: Impediment) -> Result<(), ModelError> {
        impediment.check()?;
        self.graph.check_vertex(impediment.from)?;
        self.graph.check_vertex(impediment.to)?;
        let name = |vertex| self.graph.vertex(vertex).id.clone();
        if !self.graph.has_road(impediment.from, impediment.to) {
            return Err(ModelError::NoSuchRoad(name(impediment.from), name(impediment.to)));
        }
        if self.by_road.contains_key(&impediment.road()) {
            return Err(ModelError::DuplicateImpediment(
                name(impediment.from),
                name(impediment.to),
            ));
        }
        self.by_road.insert(impediment.road(), self.impediments.len());
        self.impediments.push(impediment);
        Ok(())
    }

    /// Sets what a second of service time costs. At 0 the plan gives the earliest arrival.
    ///
    /// # Errors
    /// When the weight is not from 0 to a million.
    pub fn set_service_weight(&mut self, weight: f64) -> Result<(), ModelError> {
        ModelError::check_range("service_weight", weight, 0.0..=1e6, "from 0 to 1e6")?;
        self.service_weight = weight;
        Ok(())
    }

    /// The road graph.
    pub fn graph(&self) -> &Arc<RoadGraph> {
        &self.graph
    }

    /// Where the first convoy must go.
    pub fn goal(&self) -> VertexId {
        self.goals[0]
    }

    /// Where each of [`Self::convoys`] must go.
    pub fn goals(&self) -> &[VertexId] {
        &self.goals
    }

    /// The convoys, then the service vehicles, each in the order they were added.
    pub fn vehicles(&self) -> &[Vehicle] {
        &self.vehicles
    }

    /// The first convoy.
    pub fn convoy(&self) -> &Vehicle {
        &self.vehicles[0]
    }

    /// The convoys, in the order they were added.
    pub fn convoys(&self) -> &[Vehicle] {
        &self.vehicles[..self.goals.len()]
    }

    /// The service vehicles, in the order they were added.
    pub fn service_vehicles(&self) -> &[Vehicle] {
        &self.vehicles[self.goals.len()..]
    }

    /// The rules of single file; `None` where vehicles do not obstruct each other.
    pub fn traffic(&self) -> Option<Traffic> {
        self.traffic
    }

    /// The impediments, in the order they were added.
    pub fn impediments(&self) -> &[Impediment] {
        &self.impediments
    }

    /// The impediment on the road between two vertices.
    pub fn impediment_between(&self, a: VertexId, b: VertexId) -> Option<&Impediment> {
        self.impediment_index(a, b).map(|index| &self.impediments[index])
    }

    pub(crate) fn impediment_index(&self, a: VertexId, b: VertexId) -> Option<usize> {
        self.by_road.get(&Road::between(a, b)).copied()
    }

    /// What a second of service time costs; 1 unless set.
    pub fn service_weight(&self) -> f64 {
        self.service_weight
    }

    /// The cost of a plan with this sum of arrivals and this much service driving and repairing.
    pub(crate) fn cost(&self, arrival: Time, service_time: Time) -> Time {
        arrival + service_time.scaled(self.service_weight)
    }
}

//! One question for the planner.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Impediment, ModelError, Road, RoadGraph, Role, Time, Vehicle, VertexId};

/// A graph, its impediments, a convoy with a goal, and the service vehicles on offer.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    graph: Arc<RoadGraph>,
    goal: VertexId,
    vehicles: Vec<Vehicle>,
    impediments: Vec<Impediment>,
    by_road: FxHashMap<Road, usize>,
    service_weight: f64,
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
        let graph = graph.into();
        graph.check_vertex(goal)?;
        let mut problem = Self {
            graph,
            goal,
            vehicles: Vec::new(),
            impediments: Vec::new(),
            by_road: FxHashMap::default(),
            service_weight: 1.0,
        };
        problem.add_vehicle(convoy, Role::Convoy)?;
        Ok(problem)
    }

    /// Offers a service vehicle.
    ///
    /// # Errors
    /// When it is a convoy, its name is taken, a value is out of range, or there are 1,000 already.
    pub fn add_service_vehicle(&mut self, vehicle: Vehicle) -> Result<(), ModelError> {
        self.add_vehicle(vehicle, Role::Service)
    }

    fn add_vehicle(&mut self, vehicle: Vehicle, role: Role) -> Result<(), ModelError> {
        vehicle.check()?;
        self.graph.check_vertex(vehicle.start)?;
        if vehicle.role() != role {
            let fault = "has the wrong role: a problem has exactly one convoy";
            return Err(ModelError::InvalidName { field: "vehicle", name: vehicle.name, fault });
        }
        let count = self.vehicles.len() as f64;
        ModelError::check_range(
            "the number of service vehicles",
            count,
            0.0..=1000.0,
            "at most 1000",
        )?;
        if self.vehicles.iter().any(|other| other.name == vehicle.name) {
            return Err(ModelError::DuplicateVehicle(vehicle.name));
        }
        self.vehicles.push(vehicle);
        Ok(())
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

    /// Where the convoy must go.
    pub fn goal(&self) -> VertexId {
        self.goal
    }

    /// The convoy, then the service vehicles in the order they were added.
    pub fn vehicles(&self) -> &[Vehicle] {
        &self.vehicles
    }

    /// The convoy.
    pub fn convoy(&self) -> &Vehicle {
        &self.vehicles[0]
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

    /// The cost of a plan with this arrival and this much service driving and repairing.
    pub(crate) fn cost(&self, arrival: Time, service_time: Time) -> Time {
        arrival + service_time.scaled(self.service_weight)
    }
}

//! The paper's families of grid instances, generated from a seed.

use std::collections::BTreeSet;

use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{
    Edge, GraphBuilder, Impediment, ModelError, Problem, Vehicle, Vertex, VertexId,
};

/// How likely a cut is to step sideways between two rows. It gives the paper's 3.6 edges on 3 rows.
const CUT_SIDESTEP: f64 = 0.3;
const MAX_SIDE: f64 = 1000.0;
const MAX_COUNT: f64 = 1000.0;

/// Which edges are impeded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Impeded {
    /// This share of the edges, at random: the paper's Class 1.
    Fraction(f64),
    /// So many random cuts between start and goal: Classes 2 and 3.
    Cuts(usize),
}

/// A grid that the convoy crosses from corner to corner. Vertices are named `COLUMN_ROW`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grid {
    /// Vertices from left to right.
    pub columns: usize,
    /// Vertices from bottom to top.
    pub rows: usize,
    /// Which edges are impeded.
    pub impeded: Impeded,
    /// Class 3's times: 10 s and 40 s impeded for the convoy, 1 s and 6 s for service vehicles.
    /// Otherwise they are drawn from 10 to 14 s, 40 to 49 s, 1 s, and 2 to 5 s: the paper's
    /// ranges without their upper ends, which is how its tables behave.
    pub fixed_times: bool,
    /// How many start at random vertices. The rest of an instance does not depend on this.
    pub service_vehicles: usize,
}

impl Grid {
    /// A grid with random times and one service vehicle.
    pub fn new(columns: usize, rows: usize, impeded: Impeded) -> Self {
        Self { columns, rows, impeded, fixed_times: false, service_vehicles: 1 }
    }

    /// The instance with this seed.
    ///
    /// # Errors
    /// When a size, count or fraction is out of range.
    pub fn problem(&self, seed: u64) -> Result<Problem, ModelError> {
        self.check()?;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut graph = GraphBuilder::new();
        let mut edges = Vec::new();
        for row in 0..self.rows {
            for column in 0..self.columns {
                let here = graph.add_vertex(Vertex::new(
                    format!("{column}_{row}"),
                    column as f64,
                    row as f64,
                ))?;
                let left = (column > 0).then(|| self.at(column - 1, row));
                for from in left.into_iter().chain((row > 0).then(|| self.at(column, row - 1))) {
                    let time = self.draw(&mut random, 10, 10..=14);
                    graph.add_edge(Edge {
                        convoy_time: Some(time),
                        service_time: Some(1.0),
                        ..Edge::new(from, here)
                    })?;
                    edges.push((from, here, time));
                }
            }
        }
        let goal = self.at(self.columns - 1, self.rows - 1);
        let mut problem = Problem::new(graph.build()?, Vehicle::convoy(self.at(0, 0)), goal)?;
        for index in self.choose_impeded(&mut random, &edges) {
            let (from, to, time) = edges[index];
            let impeded = (self.draw(&mut random, 40, 40..=49), self.draw(&mut random, 6, 2..=5));
            problem.add_impediment(Impediment::new(from, to, impeded.0 - time, impeded.1 - 1.0))?;
        }
        for number in 1..=self.service_vehicles {
            let start = VertexId(random.random_range(0..=goal.0));
            problem.add_service_vehicle(Vehicle::service(format!("service{number}"), start))?;
        }
        Ok(problem)
    }

    fn check(&self) -> Result<(), ModelError> {
        ModelError::check_range("columns", self.columns as f64, 2.0..=MAX_SIDE, "from 2 to 1000")?;
        ModelError::check_range("rows", self.rows as f64, 1.0..=MAX_SIDE, "from 1 to 1000")?;
        let count = |field, count: usize| {
            ModelError::check_range(field, count as f64, 0.0..=MAX_COUNT, "at most 1000")
        };
        count("the number of service vehicles", self.service_vehicles)?;
        match self.impeded {
            Impeded::Fraction(share) => {
                ModelError::check_range("the impeded share", share, 0.0..=1.0, "from 0 to 1")
            }
            Impeded::Cuts(cuts) => count("the number of cuts", cuts),
        }
    }

    fn at(&self, column: usize, row: usize) -> VertexId {
        VertexId((row * self.columns + column) as u32)
    }

    fn draw(
        &self,
        random: &mut ChaCha8Rng,
        fixed: u32,
        range: std::ops::RangeInclusive<u32>,
    ) -> f64 {
        f64::from(if self.fixed_times { fixed } else { random.random_range(range) })
    }

    fn choose_impeded(
        &self,
        random: &mut ChaCha8Rng,
        edges: &[(VertexId, VertexId, f64)],
    ) -> BTreeSet<usize> {
        match self.impeded {
            Impeded::Fraction(share) => {
                sample(random, edges.len(), (share * edges.len() as f64).round() as usize)
                    .into_iter()
                    .collect()
            }
            Impeded::Cuts(cuts) => {
                let mut chosen = BTreeSet::new();
                for _ in 0..cuts {
                    let last_left = self.cut(random);
                    let is_left = |v: VertexId| {
                        v.index() % self.columns <= last_left[v.index() / self.columns]
                    };
                    chosen.extend(
                        (0..edges.len()).filter(|&i| is_left(edges[i].0) != is_left(edges[i].1)),
                    );
                }
                chosen
            }
        }
    }

    /// By row: the last column on the start's side.
    fn cut(&self, random: &mut ChaCha8Rng) -> Vec<usize> {
        let last = self.columns - 2;
        let mut columns = vec![random.random_range(0..=last as u32) as usize];
        for row in 1..self.rows {
            let step = if random.random_bool(CUT_SIDESTEP) {
                [-1, 1][usize::from(random.random_bool(0.5))]
            } else {
                0
            };
            columns.push(columns[row - 1].saturating_add_signed(step).min(last));
        }
        columns
    }
}

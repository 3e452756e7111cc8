//! Small random problems with every awkward feature, in whole units of time.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{Edge, GraphBuilder, Impediment, Problem, Traffic, Vehicle, Vertex, VertexId};

const KINDS: [&str; 2] = ["spill", "pallet"];
const ZONES: [&str; 2] = ["door", "lift"];

pub struct Rough {
    pub problem: Problem,
    /// Seconds. Legs of no time come only where this is one tick, which they take in single file.
    pub unit: f64,
}

struct Dice {
    random: ChaCha8Rng,
    /// Scales how often the rare features appear.
    oddity: f64,
    unit: f64,
}

impl Dice {
    fn odd(&mut self, chance: f64) -> bool {
        self.random.random_bool(chance * self.oddity)
    }

    fn seconds(&mut self, most: u32) -> f64 {
        let is_zero = self.unit < 1.0 && self.odd(0.2);
        if is_zero { 0.0 } else { self.unit * f64::from(self.random.random_range(1..=most)) }
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        *from.choose(&mut self.random).unwrap()
    }

    fn zone(&mut self, chance: f64) -> Option<String> {
        self.odd(chance).then(|| self.pick(&ZONES).to_owned())
    }
}

pub fn problem(seed: u64, max_vertices: usize, (convoys, services): (usize, usize)) -> Rough {
    let mut dice = Dice { random: ChaCha8Rng::seed_from_u64(seed), oddity: 0.0, unit: 1.0 };
    (dice.oddity, dice.unit) = (dice.pick(&[0.0, 0.4, 1.0, 1.0]), dice.pick(&[1.0, 1.0, 1e-6]));
    let count =
        dice.random.random_range(max_vertices - 2..=max_vertices).max(convoys + services + 1);
    let mut graph = GraphBuilder::new();
    let mut vertices: Vec<VertexId> =
        (0..count).map(|it| graph.add_vertex(vertex(&mut dice, it)).unwrap()).collect();
    let mut ends: Vec<_> =
        (1..count).map(|i| (dice.pick(&vertices[i.saturating_sub(3)..i]), vertices[i])).collect();
    for _ in 0..dice.random.random_range(1..count) {
        ends.push((dice.pick(&vertices), dice.pick(&vertices)));
    }
    for &(from, to) in &ends {
        graph.add_edge(edge(&mut dice, from, to)).unwrap();
    }
    vertices.shuffle(&mut dice.random);
    let starts = vertices.clone();
    vertices.shuffle(&mut dice.random);
    let convoy = |dice: &mut Dice, number: usize| {
        let name = format!("convoy{number}");
        vehicle(dice, Vehicle::convoy(starts[number]), name)
    };
    let mut problem =
        Problem::new(graph.build().unwrap(), convoy(&mut dice, 0), vertices[0]).unwrap();
    for (number, &goal) in vertices.iter().enumerate().take(convoys).skip(1) {
        problem.add_convoy(convoy(&mut dice, number), goal).unwrap();
    }
    for number in 0..services {
        let service = Vehicle::service("", starts[convoys + number]);
        problem
            .add_service_vehicle(vehicle(&mut dice, service, format!("service{number}")))
            .unwrap();
    }
    if convoys == 1 || dice.random.random_bool(0.75) {
        problem.set_traffic(Traffic::new(dice.pick(&[0.0, 0.0, 0.0, 0.25, 1.0])).unwrap());
    }
    if dice.odd(0.4) {
        problem.set_service_weight(dice.pick(&[0.0, 0.25, 0.5, 3.0])).unwrap();
    }
    let density = dice.pick(&[0.2, 0.4, 0.7]);
    for (from, to) in ends {
        let has_room =
            problem.impediments().len() < 5 && problem.impediment_between(from, to).is_none();
        if dice.random.random_bool(density) && has_room {
            problem.add_impediment(impediment(&mut dice, from, to)).unwrap();
        }
    }
    Rough { problem, unit: dice.unit }
}

fn vertex(dice: &mut Dice, number: usize) -> Vertex {
    let x = if dice.odd(0.05) { 0 } else { 2 * number };
    let mut vertex =
        Vertex::new(format!("v{number}"), x as f64, dice.random.random_range(0..7).into());
    vertex.level = if dice.odd(0.15) { "upper" } else { "" }.to_owned();
    (vertex.zone, vertex.no_parking) = (dice.zone(0.1), dice.odd(0.25));
    vertex
}

fn edge(dice: &mut Dice, from: VertexId, to: VertexId) -> Edge {
    let mut edge = Edge::new(from, to);
    if dice.odd(0.4) {
        edge.length = Some(dice.seconds(2));
        edge.speed_limit = dice.odd(0.2).then_some(0.5);
    } else {
        (edge.convoy_time, edge.service_time) = (Some(dice.seconds(4)), Some(dice.seconds(3)));
    }
    (edge.one_way, edge.zone) = (dice.odd(0.15), dice.zone(0.15));
    (edge.bars_convoy, edge.bars_service) = (dice.odd(0.04), dice.odd(0.08));
    edge
}

fn vehicle(dice: &mut Dice, mut vehicle: Vehicle, name: String) -> Vehicle {
    (vehicle.name, vehicle.speed) = (name, dice.pick(&[0.5, 1.0]));
    vehicle.available_at = if dice.odd(0.15) { dice.seconds(5) } else { 0.0 };
    vehicle.repairs = dice.odd(0.35).then(|| vec![dice.pick(&KINDS).to_owned()]);
    vehicle
}

fn impediment(dice: &mut Dice, from: VertexId, to: VertexId) -> Impediment {
    let (convoy, service) = dice.pick(&[(9, 2), (9, 2), (4, 4), (2, 7)]);
    let mut impediment = Impediment::new(from, to, dice.seconds(convoy), dice.seconds(service));
    (impediment.blocks_convoy, impediment.blocks_service) =
        (dice.random.random_bool(0.4), dice.odd(0.15));
    impediment.kind = dice.odd(0.5).then(|| dice.pick(&KINDS).to_owned());
    impediment.repair_ends = dice.odd(0.1).then(|| dice.seconds(8));
    impediment
}

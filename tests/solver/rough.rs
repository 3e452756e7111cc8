//! Small random problems with every awkward feature, in whole seconds.

use assisted_planner::model::{Edge, GraphBuilder, Impediment, Problem, Vehicle, Vertex, VertexId};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const KINDS: [&str; 2] = ["spill", "pallet"];
const MAX_IMPEDIMENTS: usize = 12;

struct Dice {
    random: ChaCha8Rng,
    /// Scales how often the rare features appear. At 0 the problem is as plain as the paper's.
    oddity: f64,
}

impl Dice {
    fn odd(&mut self, chance: f64) -> bool {
        self.random.random_bool(chance * self.oddity)
    }

    fn seconds(&mut self, most: u32) -> f64 {
        if self.odd(0.1) { 0.0 } else { f64::from(self.random.random_range(1..=most)) }
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        *from.choose(&mut self.random).unwrap()
    }
}

/// The problem for a seed. More service vehicles leave the rest of it as it is.
pub fn problem(seed: u64, max_vertices: usize, service_vehicles: usize) -> Problem {
    let mut dice = Dice { random: ChaCha8Rng::seed_from_u64(seed), oddity: 0.0 };
    dice.oddity = dice.pick(&[0.0, 0.3, 1.0, 1.0]);
    let count = dice.random.random_range(max_vertices.div_ceil(2)..=max_vertices);
    let mut graph = GraphBuilder::new();
    let vertices: Vec<VertexId> = (0..count)
        .map(|i| graph.add_vertex(Vertex::new(format!("v{i}"), i as f64, 0.0)).unwrap())
        .collect();
    let mut ends: Vec<_> =
        (1..count).map(|i| (dice.pick(&vertices[i.saturating_sub(3)..i]), vertices[i])).collect();
    for _ in 0..dice.random.random_range(0..count) {
        ends.push((dice.pick(&vertices), dice.pick(&vertices)));
    }
    let slowest = (dice.pick(&[1, 3, 6]), dice.pick(&[1, 2, 5]));
    for &(from, to) in &ends {
        graph.add_edge(edge(&mut dice, from, to, slowest)).unwrap();
    }

    let mut convoy = Vehicle::convoy(vertices[0]);
    let mut goal = vertices[count - 1];
    if dice.random.random_bool(0.3) {
        (convoy.start, goal) = (dice.pick(&vertices), dice.pick(&vertices));
    }
    convoy.available_at = if dice.odd(0.1) { dice.seconds(5) } else { 0.0 };
    let mut problem = Problem::new(graph.build().unwrap(), convoy, goal).unwrap();
    if dice.odd(0.4) {
        problem.set_service_weight(dice.pick(&[0.0, 0.0, 0.25, 0.5, 3.0])).unwrap();
    }
    let density = dice.pick(&[0.4, 0.7, 1.0]);
    for (from, to) in ends {
        let room = problem.impediments().len() < MAX_IMPEDIMENTS;
        if dice.random.random_bool(density)
            && room
            && problem.impediment_between(from, to).is_none()
        {
            problem.add_impediment(impediment(&mut dice, from, to)).unwrap();
        }
    }
    for number in 0..service_vehicles {
        let mut vehicle = Vehicle::service(format!("service{number}"), dice.pick(&vertices));
        vehicle.speed = dice.pick(&[0.5, 1.0]);
        vehicle.available_at = if dice.odd(0.25) { dice.seconds(12) } else { 0.0 };
        vehicle.repairs = dice.odd(0.5).then(|| vec![dice.pick(&KINDS).to_owned()]);
        problem.add_service_vehicle(vehicle).unwrap();
    }
    problem
}

/// The same problem with ten times the delays, so that the convoy mostly waits for repairs.
pub fn with_long_repairs(problem: &Problem) -> Problem {
    let graph = problem.graph().clone();
    let mut longer = Problem::new(graph, problem.convoy().clone(), problem.goal()).unwrap();
    longer.set_service_weight(problem.service_weight()).unwrap();
    for vehicle in &problem.vehicles()[1..] {
        longer.add_service_vehicle(vehicle.clone()).unwrap();
    }
    for mut impediment in problem.impediments().iter().cloned() {
        impediment.convoy_delay *= 10.0;
        impediment.service_delay *= 10.0;
        longer.add_impediment(impediment).unwrap();
    }
    longer
}

fn edge(dice: &mut Dice, from: VertexId, to: VertexId, slowest: (u32, u32)) -> Edge {
    let mut edge = Edge::new(from, to);
    if dice.odd(0.4) {
        edge.length = Some(dice.seconds(2));
        edge.speed_limit = dice.odd(0.2).then_some(0.5);
    } else {
        edge.convoy_time = Some(dice.seconds(slowest.0));
        edge.service_time = Some(dice.seconds(slowest.1));
    }
    edge.one_way = dice.odd(0.2);
    edge.bars_convoy = dice.odd(0.05);
    edge.bars_service = dice.odd(0.08);
    edge
}

/// Mixes roads that the convoy dreads with roads that it repairs faster than a service vehicle.
fn impediment(dice: &mut Dice, from: VertexId, to: VertexId) -> Impediment {
    let (convoy, service) = dice.pick(&[(30, 3), (30, 3), (6, 6), (2, 12)]);
    let mut impediment = Impediment::new(from, to, dice.seconds(convoy), dice.seconds(service));
    impediment.blocks_convoy = dice.odd(0.25);
    impediment.blocks_service = dice.odd(0.15);
    impediment.kind = dice.odd(0.5).then(|| dice.pick(&KINDS).to_owned());
    impediment.repair_ends = dice.odd(0.06).then(|| dice.seconds(15));
    impediment
}

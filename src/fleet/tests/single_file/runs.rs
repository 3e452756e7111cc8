//! Seeded runs of whole fleets in warehouses. `RUNS` sets how many, and `FIRST_RUN` the first seed.

use std::ops::Range;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::sites::{fleet_on, warehouse};
use super::world::{World, narrow, pallet};
use crate::control::{self, Follower, Simulator};
use crate::fleet::MissionState;
use crate::model::orders::NamedImpediment;
use crate::model::{Edge, Role, VertexId};

/// Seconds in which things happen, and the most that the missions may take after that.
const EVENTFUL: f64 = 100.0;
const AFTERMATH: f64 = 1500.0;

fn seeds(quick: u64) -> Range<u64> {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = number("FIRST_RUN", 0);
    first..first + number("RUNS", quick)
}

struct Run {
    world: World,
    random: ChaCha8Rng,
    bays: Vec<VertexId>,
    /// By convoy: its start at first, and then the last goal that it was given.
    goals: Vec<VertexId>,
    /// By convoy: it has yet to be asked to go to that goal.
    is_owed: Vec<bool>,
    /// Roads that nobody can repair, and when each is opened again.
    closures: Vec<(f64, NamedImpediment)>,
    missions: usize,
    /// The convoys that were caught between impediments, and had to be let out.
    shut_in: usize,
}

impl Run {
    /// Vertices 0.6 m apart leave no room beyond the clearance.
    fn new(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (convoys, service) = (random.random_range(2..=20), random.random_range(1..=4));
        let (pitch, gap) = *[(0.6, 4), (1.2, 2), (1.2, 2), (2.4, 1)].choose(&mut random).unwrap();
        let (aisles, gap) =
            (usize::midpoint(convoys, service) + random.random_range(2..=4), gap.max(2));
        let (graph, mut bays) = warehouse(aisles, gap * random.random_range(2..=4), gap, pitch);
        bays.shuffle(&mut random);
        let problem = fleet_on(&graph, &bays[..convoys], &bays[convoys..convoys + service]);
        let (goals, is_owed) = (bays[..convoys].to_vec(), vec![false; convoys]);
        Self {
            world: World::new(problem, seed),
            random,
            bays,
            goals,
            is_owed,
            closures: Vec::new(),
            missions: 0,
            shut_in: 0,
        }
    }

    fn id(&self, vertex: VertexId) -> String {
        self.world.problem.graph().vertex(vertex).id.clone()
    }

    /// To a bay that is nobody's goal, so that every mission is possible.
    fn give_new_goal(&mut self, convoy: usize) {
        let free: Vec<_> = self.bays.iter().filter(|bay| !self.goals.contains(bay)).collect();
        (self.goals[convoy], self.is_owed[convoy]) =
            (**free.choose(&mut self.random).unwrap(), true);
        self.missions += 1;
    }

    /// Never in a bay, where a convoy could shut its helper out.
    fn random_impediment(&mut self) -> Option<NamedImpediment> {
        let graph = self.world.problem.graph().clone();
        let rows = || graph.vertices().iter().filter(|it| it.no_parking).map(|it| it.y);
        let inside = rows().fold(f64::MAX, f64::min)..=rows().fold(f64::MIN, f64::max);
        let &Edge { from, to, .. } = graph.edges().choose(&mut self.random).unwrap();
        let mut impediment =
            pallet(&self.id(from), &self.id(to), self.random.random_range(1.0..10.0));
        (impediment.blocks_convoy, impediment.convoy_delay) =
            (self.random.random_bool(0.5), self.random.random_range(5.0..40.0));
        let is_new = self.world.fleet().impediments().all(|it| !it.same_road(&impediment));
        (is_new && [from, to].iter().all(|&end| inside.contains(&graph.vertex(end).y)))
            .then_some(impediment)
    }

    /// What may happen in one second, while the planner is up.
    fn disturb(&mut self) {
        let (now, vehicles, convoys) =
            (self.world.now(), self.world.robots.len(), self.goals.len());
        let running: Vec<_> =
            self.world.fleet().statuses().into_iter().filter(|it| it.state.is_running()).collect();
        for convoy in 0..convoys {
            let is_running = running.iter().any(|it| it.convoy == format!("tug{convoy}"));
            if self.random.random_bool(if is_running { 0.003 } else { 0.1 }) {
                self.give_new_goal(convoy);
            } else if is_running && self.random.random_bool(0.003) {
                self.world.cancel(convoy);
            }
        }
        if self.random.random_bool(0.1)
            && let Some(mut impediment) = self.random_impediment()
        {
            if self.random.random_bool(0.2) {
                (impediment.blocks_convoy, impediment.blocks_service) = (true, true);
                self.closures.push((now + self.random.random_range(5.0..60.0), impediment.clone()));
            }
            self.world.impede(impediment);
        }
        let vehicle = self.random.random_range(0..vehicles);
        if self.random.random_bool(0.05) {
            self.world.robots[vehicle].stalled_until = now + self.random.random_range(1.0..60.0);
        } else if self.random.random_bool(0.02) {
            self.world.network.cut_until[vehicle] = now + self.random.random_range(1.0..10.0);
        }
    }

    /// Sends the requests and opens the closures that are due.
    fn catch_up(&mut self) {
        for convoy in 0..self.goals.len() {
            if std::mem::take(&mut self.is_owed[convoy]) {
                self.world.send(convoy, &self.id(self.goals[convoy]));
            }
        }
        let now = self.world.now();
        for (_, closure) in self.closures.extract_if(.., |(opens, _)| *opens <= now) {
            self.world.clear(&closure.from, &closure.to);
        }
    }

    fn run(&mut self, seconds: f64) -> Result<(), String> {
        (0..(seconds / Simulator::STEP) as u32).try_for_each(|_| self.world.step())
    }

    fn restart_planner(&mut self) -> Result<(), String> {
        self.world.keep_state();
        self.run(3.0)?;
        self.world.kill_planner();
        let down = self.random.random_range(0.0..10.0);
        self.run(down)?;
        self.world.start_planner();
        Ok(())
    }

    /// Where every road from a convoy's vertex blocks it, a repair would have to end on that vertex.
    /// Its mission is impossible, until a person clears one.
    fn let_out(&mut self, convoy: usize) {
        let (graph, status) = (self.world.problem.graph().clone(), self.world.status(convoy));
        let Some(here) = status.vertex.filter(|_| status.message.starts_with("holding")) else {
            return;
        };
        let roads: Vec<_> = graph
            .lanes_from(graph.find(&here).unwrap())
            .iter()
            .map(|it| pallet(&here, &self.id(it.neighbour), 0.0))
            .collect();
        let blocking: Vec<_> =
            self.world.fleet().impediments().filter(|it| it.blocks_convoy).cloned().collect();
        if self.closures.is_empty()
            && roads.iter().all(|road| blocking.iter().any(|it| it.same_road(road)))
        {
            self.world.clear(&roads[0].from, &roads[0].to);
            self.shut_in += 1;
        }
    }

    /// A convoy whose mission was cancelled, refused or lost with the planner is sent again.
    fn bring_all_in(&mut self) -> Result<(), String> {
        while self.world.now() < EVENTFUL + AFTERMATH {
            let statuses = self.world.fleet().statuses();
            let mut is_done = true;
            for convoy in 0..self.goals.len() {
                let goal = self.id(self.goals[convoy]);
                let mission = statuses
                    .iter()
                    .find(|it| it.state.is_running() && it.convoy == format!("tug{convoy}"));
                self.is_owed[convoy] =
                    mission.map_or(!self.world.is_at(convoy, &goal), |it| it.goal != goal);
                self.let_out(convoy);
                is_done &= mission.is_none() && !self.is_owed[convoy];
            }
            if is_done {
                return Ok(());
            }
            self.catch_up();
            self.run(5.0)?;
        }
        Err("not every mission has arrived".to_owned())
    }

    fn drive_disturbed(&mut self) -> Result<(), String> {
        for (robot, vehicle) in self.world.robots.iter_mut().zip(self.world.problem.vehicles()) {
            robot.pace = self.random.random_range(0.5..=1.5);
            robot.follower = Follower::new(control::Settings {
                max_speed: robot.pace * vehicle.speed,
                ..narrow()
            });
        }
        (self.world.network.longest_delay, self.world.network.loss) =
            (self.random.random_range(0.0..1.0), 0.1);
        // A vehicle that is cut off hears of an impediment only afterwards.
        (self.world.longest_search, self.world.referee.grace) = (0.5, 25.0);
        while self.world.now() < EVENTFUL {
            self.disturb();
            self.catch_up();
            self.run(1.0)?;
            if self.random.random_bool(0.015) {
                self.restart_planner()?;
            }
        }
        self.bring_all_in()
    }

    /// Whether its route goes on beyond its stretch, to a vertex that is on no other vehicle's route,
    /// and neither by turning round nor from a repair.
    fn has_free_road(&self, vehicle: usize) -> bool {
        let route = |it: usize| {
            self.world.fleet.as_ref()?.route_of(&self.world.problem.vehicles()[it].name)
        };
        let Some((own, released)) = route(vehicle) else { return false };
        let Some(next) = own.stops.get(released).map(|stop| &stop.vertex) else { return false };
        let others =
            (0..self.world.robots.len()).filter(|&other| other != vehicle).filter_map(route);
        others.flat_map(|(route, _)| route.stops).all(|stop| stop.vertex != *next)
            && own.stops[..released]
                .iter()
                .all(|stop| stop.vertex != *next && stop.passage.repaired().is_none())
    }

    /// Returns the driven cost over the first plan's, and how often a vehicle braked for a release.
    fn drive_undisturbed(&mut self) -> Result<(f64, usize), String> {
        for _ in 0..self.goals.len() / 2 {
            self.random_impediment().into_iter().for_each(|it| self.world.impede(it));
        }
        (0..self.goals.len()).for_each(|convoy| self.give_new_goal(convoy));
        self.catch_up();
        self.run(2.5 * Simulator::STEP)?;
        let (start, vehicles) = (self.world.now(), self.world.problem.vehicles().to_vec());
        let (mut planned, mut driven, mut brakings) = (0.0, 0.0, 0);
        for vehicle in &vehicles {
            let stops =
                self.world.fleet().route_of(&vehicle.name).map(|it| it.0.stops).unwrap_or_default();
            planned += match vehicle.role() {
                Role::Convoy => stops.last().ok_or("a convoy has no route")?.arrive - start,
                Role::Service => stops
                    .windows(2)
                    .map(|leg| {
                        (leg[1].position - leg[0].position).norm() / vehicle.speed
                            + leg[1].passage.repair_seconds().unwrap_or(0.0)
                    })
                    .sum(),
            };
        }
        let mut is_short = vec![false; vehicles.len()];
        while self.world.fleet().statuses().iter().any(|it| it.state != MissionState::Arrived)
            || self.world.robots.iter().any(|it| it.is_busy)
        {
            self.run(1.5 * Simulator::STEP)?;
            let statuses = self.world.fleet().statuses();
            for (index, vehicle) in vehicles.iter().enumerate() {
                let speed = self.world.simulator.twist(index).forward;
                driven += Simulator::STEP
                    * f64::from(u8::from(match vehicle.role() {
                        Role::Convoy => statuses
                            .iter()
                            .any(|it| it.state.is_running() && it.convoy == vehicle.name),
                        Role::Service => self.world.robots[index].is_busy,
                    }));
                let stops =
                    self.world.robots[index].orders.as_ref().map_or(&[][..], |it| &it.stops);
                let room = stops
                    .last()
                    .map_or(f64::MAX, |end| (end.position - self.world.position(index)).norm());
                // Twice in a row, since a report and its release each take a step.
                let brakes = room < speed * speed / 2.4 + 0.1 * speed && self.has_free_road(index);
                brakings += usize::from(std::mem::replace(&mut is_short[index], brakes) && brakes);
            }
            if self.world.now() > AFTERMATH {
                return Err("not every mission has arrived".to_owned());
            }
        }
        Ok((driven / planned, brakings))
    }
}

#[test]
fn disturbed_fleets_stay_apart_and_arrive() {
    let (mut missions, mut closest, mut widest, mut faults) =
        (0, f64::INFINITY, 0.0_f64, Vec::new());
    let mut shut_in = 0;
    for seed in seeds(8) {
        let mut run = Run::new(seed);
        if let Err(fault) = run.drive_disturbed() {
            println!("seed {seed}: {fault}\n{}", run.world.describe());
            faults.push(seed);
        }
        (missions, shut_in) = (missions + run.missions, shut_in + run.shut_in);
        (closest, widest) =
            (closest.min(run.world.referee.closest), widest.max(run.world.referee.widest));
    }
    println!(
        "{missions} missions, {shut_in} shut in; at least {closest:.2} m apart, at most {widest:.2} m off the centre line"
    );
    assert_eq!(faults, [0; 0]);
}

#[test]
fn undisturbed_fleets_drive_their_plan_and_never_brake_for_a_release() {
    let (mut ratios, mut braked) = (Vec::new(), Vec::new());
    for seed in seeds(6) {
        let mut run = Run::new(seed);
        let (ratio, brakings) = run
            .drive_undisturbed()
            .unwrap_or_else(|it| panic!("seed {seed}: {it}\n{}", run.world.describe()));
        braked.extend((brakings > 0).then_some(seed));
        ratios.push((ratio, seed));
    }
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mean = ratios.iter().map(|it| it.0).sum::<f64>() / ratios.len() as f64;
    let over = ratios.iter().filter(|it| it.0 > 1.05).count();
    println!(
        "driven over planned cost: mean {mean:.3}, {over} over 1.05, least and most with seed {:.3?} {:.3?}",
        ratios[0],
        ratios[ratios.len() - 1]
    );
    assert_eq!((over, braked), (0, Vec::new()));
}

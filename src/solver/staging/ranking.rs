//! From the outcome of every search to a ranking of the candidates.

use crate::model::{Time, VertexId};

/// How one candidate did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// A vertex of the map.
    pub vertex: VertexId,
    /// `None` when a scenario that counts has no plan from here.
    pub mean_cost: Option<Time>,
    /// The mean of the proven bounds; `None` when the mean cost is.
    pub mean_lower_bound: Option<Time>,
    /// Scenarios whose plan is not proven optimal.
    pub unproven: usize,
    /// Scenarios proven to have no plan.
    pub infeasible: usize,
    /// Scenarios in which a limit came before any plan.
    pub unsolved: usize,
}

/// The candidates, ranked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Staging {
    /// Best first: by the fewest scenarios without a plan, then by cost, then as given.
    pub spots: Vec<Spot>,
    /// How many scenarios count in the means.
    pub counted: usize,
    /// The scenarios, by index, that do not count because no candidate gave a plan.
    pub left_out: Vec<usize>,
    /// The convoy's mean cost alone; `None` when it cannot always get through.
    pub mean_unassisted_cost: Option<Time>,
}

impl Staging {
    /// Whether no longer search could put another candidate ahead of the first.
    pub fn best_is_proven(&self) -> bool {
        let Some(best) = self.spots.first().and_then(|spot| spot.mean_cost) else { return false };
        let is_no_better = |spot: &Spot| spot.mean_lower_bound.is_none_or(|bound| bound >= best);
        self.spots.iter().all(|spot| spot.unsolved == 0) && self.spots[1..].iter().all(is_no_better)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Plan { cost: Time, lower_bound: Time, unassisted: Option<Time>, proven: bool },
    Infeasible,
    Unsolved,
}

/// `outcomes` has a row of scenarios for each candidate.
pub(super) fn rank(candidates: &[VertexId], outcomes: &[Outcome]) -> Staging {
    let scenarios = outcomes.len() / candidates.len();
    let rows = outcomes.chunks(scenarios);
    let (mut unassisted_costs, mut left_out) = (Vec::new(), Vec::new());
    for scenario in 0..scenarios {
        match rows.clone().find_map(|row| match row[scenario] {
            Outcome::Plan { unassisted, .. } => Some(unassisted),
            _ => None,
        }) {
            Some(unassisted) => unassisted_costs.push(unassisted),
            None => left_out.push(scenario),
        }
    }
    let counted = unassisted_costs.len();
    let mean =
        |sum: Time| (counted > 0).then(|| Time::from_seconds(sum.seconds() / counted as f64));
    let spot = |(&vertex, row): (&VertexId, &[Outcome])| {
        let (mut costs, mut bounds) = (Time::ZERO, Time::ZERO);
        let (mut unproven, mut infeasible, mut unsolved) = (0, 0, 0);
        for outcome in row {
            match *outcome {
                Outcome::Plan { cost, lower_bound, proven, .. } => {
                    (costs, bounds) = (costs + cost, bounds + lower_bound);
                    unproven += usize::from(!proven);
                }
                Outcome::Infeasible => infeasible += 1,
                Outcome::Unsolved => unsolved += 1,
            }
        }
        let failures = infeasible + unsolved - left_out.len();
        let [mean_cost, mean_lower_bound] =
            [costs, bounds].map(|sum| mean(sum).filter(|_| failures == 0));
        let spot = Spot { vertex, mean_cost, mean_lower_bound, unproven, infeasible, unsolved };
        ((failures, costs), spot)
    };
    let mut spots: Vec<_> = candidates.iter().zip(rows).map(spot).collect();
    spots.sort_by_key(|&(order, _)| order);
    Staging {
        spots: spots.into_iter().map(|(_, spot)| spot).collect(),
        counted,
        mean_unassisted_cost: unassisted_costs.into_iter().sum::<Option<Time>>().and_then(mean),
        left_out,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan(cost: f64, bound: f64) -> Outcome {
        let [cost, lower_bound] = [cost, bound].map(Time::from_seconds);
        Outcome::Plan { cost, lower_bound, unassisted: None, proven: cost == lower_bound }
    }

    #[test]
    fn the_best_is_proven_only_when_no_open_search_could_beat_it() {
        for (rival, unproven, unsolved, proven) in [
            (plan(12.0, 12.0), 0, 0, true),
            (plan(12.0, 10.0), 1, 0, true),
            (plan(12.0, 9.0), 1, 0, false),
            (Outcome::Infeasible, 0, 0, true),
            (Outcome::Unsolved, 0, 1, false),
        ] {
            let staging = rank(&[VertexId(0), VertexId(1)], &[rival, plan(10.0, 10.0)]);
            let last = &staging.spots[1];
            assert_eq!((last.vertex.0, last.unproven, last.unsolved), (0, unproven, unsolved));
            assert_eq!(staging.best_is_proven(), proven, "{staging:?}");
        }
    }
}

//! The bound on a partial schedule.

use super::Worklist;
use crate::model::Time;
use crate::solver::route_first::approach::with_repairs;
use crate::solver::route_first::tours::TourStop;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::labels::Label;

/// What one vehicle's open jobs take at least.
struct Load {
    driving: Time,
    repairing: Time,
    /// The convoy's lateness.
    lateness: Time,
    /// Its lateness plus the weighted driving, which can be traded against each other.
    with_lateness: Time,
    /// Its lateness if the vehicle does its first job before its last, and if after.
    by_order: [Time; 2],
}

impl Worklist<'_> {
    /// Adds the repairs on the vehicles' ways to their jobs. `nearest` has a mover for each road.
    pub fn count_approaches(&mut self, nearest: &[usize]) -> Result<(), Stopped> {
        let is_off_route =
            |road: usize| self.job_on(road as u32).is_none_or(|job| self.jobs[job].kind.is_none());
        let approach = |mover: usize| {
            let own = |road| nearest[road] == mover && is_off_route(road);
            Ok([
                with_repairs(self.instance, mover, is_off_route)?,
                with_repairs(self.instance, mover, own)?,
            ])
        };
        self.approaches = self.instance.crew().map(approach).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// No schedule that completes this one costs less. Also returns the service time still needed.
    pub fn bound(&self, label: &Label) -> (Time, Time) {
        let instance = self.instance;
        let mut lateness = label.values[label.values.len() - 1];
        let (mut work, mut traded) = (Time::ZERO, lateness);
        for job in self.jobs_of(label, self.unassigned()) {
            work += instance.least_service_delay(self.jobs[job].road);
        }
        // Safe: the repairs off the route are paid in full by one vehicle, and also in shares by all.
        let (mut in_full, mut in_shares, mut traded_in_shares) =
            (Time::ZERO, Time::ZERO, Time::ZERO);
        for vehicle in 0..self.crew {
            let Some(first) = self.jobs_of(label, vehicle).next() else { continue };
            let Some(load) = self.load(label, vehicle, first) else {
                return (Time::NEVER, Time::NEVER);
            };
            work += load.driving + load.repairing;
            lateness = lateness.max(load.lateness);
            traded = traded.max(load.with_lateness - instance.weigh(load.driving));
            if let Some([full, share]) = self.tours_from_start(label, vehicle, first) {
                let least = |[a, b]: [Time; 2]| a.min(b).max(load.driving);
                in_full = in_full.max(least(full) - load.driving);
                in_shares += least(share) - load.driving;
                traded =
                    traded.max(self.cheaper(full, load.by_order) - instance.weigh(load.driving));
                let beyond_share =
                    self.cheaper(share, load.by_order) - instance.weigh(least(share));
                traded_in_shares = traded_in_shares.max(beyond_share);
            }
        }
        let beyond_work = (traded.max(lateness + instance.weigh(in_full)))
            .max(lateness.max(traded_in_shares) + instance.weigh(in_shares));
        (self.duration + beyond_work + instance.weigh(label.values[Self::BUSY] + work), work)
    }

    /// For each table of its approach: the time to do its first job and then its last, and the
    /// other way round. `None` once anybody has moved or has a job off the route, since part
    /// of that may then be counted already.
    fn tours_from_start(
        &self,
        label: &Label,
        vehicle: usize,
        first: usize,
    ) -> Option<[[Time; 2]; 2]> {
        let is_at_start = label.key[vehicle] == self.instance.movers[vehicle + 1].start;
        let approach = self
            .approaches
            .get(vehicle)
            .filter(|_| is_at_start && label.values[Self::BUSY] == Time::ZERO)?;
        let is_off_route = |job: usize| self.jobs[job].kind.is_none();
        if (0..self.crew).any(|owner| self.jobs_of(label, owner).any(is_off_route)) {
            return None;
        }
        let last = self.jobs_of(label, vehicle).last().filter(|&last| last != first);
        let (a, b) = (self.stop(vehicle, first), last.map(|job| self.stop(vehicle, job)));
        let tours = approach
            .each_ref()
            .map(|times| [a.tour(times, b), b.map_or(Time::NEVER, |b| b.tour(times, Some(a)))]);
        // A vehicle that is shut in has no tour, which its load shows.
        Some(tours).filter(|[[a_b, b_a], _]| a_b.is_finite() || b_a.is_finite())
    }

    /// The weighted driving plus the lateness, in the order for which that is less.
    fn cheaper(&self, driving: [Time; 2], lateness: [Time; 2]) -> Time {
        let [first, second] =
            [0, 1].map(|order| self.instance.weigh(driving[order]) + lateness[order]);
        first.min(second)
    }

    /// `None` if the vehicle cannot do its jobs.
    ///
    /// Safe: it must repair each, and drive to its first and to each other one, in one order or the
    /// other; the convoy then waits for whichever of the two is later. And of its jobs up to any
    /// one, whichever it finishes last is due no later than the latest of them: the queue.
    fn load(&self, label: &Label, vehicle: usize, first: usize) -> Option<Load> {
        let instance = self.instance;
        let (at, now) = (label.key[vehicle], label.values[Self::clock(vehicle)]);
        let late_so_far = label.values[label.values.len() - 1];
        let late = |job: usize, ends: Time| late_so_far.max(ends - self.jobs[job].due);
        let is_possible = |stop: &&TourStop| stop.soonest.is_finite();
        let a = Some(self.stop(vehicle, first)).filter(is_possible)?;
        let to_a = Some(a.driving(at)).filter(|time| time.is_finite())?;
        let late_a = late(first, (now + to_a + a.delay).max(a.soonest));
        let with_lateness = instance.weigh(to_a) + late_a;
        let mut load = Load {
            driving: to_a,
            repairing: a.delay,
            lateness: late_a,
            with_lateness,
            by_order: [late_a; 2],
        };
        // Its clock without the repairs when it ends its first, and its driving from then on.
        let (mut begins, mut between) = (a.soonest - a.delay, Time::ZERO);
        let mut latest_due = self.jobs[first].due;
        let mut jobs = self.jobs_of(label, vehicle).skip(1).peekable();
        while let Some(other) = jobs.next() {
            let b = Some(self.stop(vehicle, other)).filter(is_possible)?;
            load.repairing += b.delay;
            begins = begins.min(b.soonest - b.delay);
            latest_due = latest_due.max(self.jobs[other].due);
            // A lone vehicle's jobs lie along the route, so the last one decides.
            if self.crew == 1 && jobs.peek().is_some() {
                continue;
            }
            let (a_b, b_a) = (a.driving_then(at, b), b.driving_then(at, a));
            let quicker = Some(a_b.min(b_a)).filter(|time| time.is_finite())?;
            let (a_on, b_on) = (a.driving_on(b), b.driving_on(a));
            let a_then_b = (now + a_b + a.delay).max(a.soonest + a_on) + b.delay;
            let b_then_a = (now + b_a + b.delay).max(b.soonest + b_on) + a.delay;
            let late_if = |driving: Time, last, ends| {
                if driving.is_finite() { late_a.max(late(last, ends)) } else { driving }
            };
            load.by_order = [late_if(a_b, other, a_then_b), late_if(b_a, first, b_then_a)];
            load.driving = load.driving.max(quicker);
            load.with_lateness = load.with_lateness.max(self.cheaper([a_b, b_a], load.by_order));
            between = between.max(a_on.min(b_on));
            let queue_ends = (now + load.driving).max(begins + between) + load.repairing;
            load.lateness = load.lateness.max(queue_ends - latest_due).max(late(other, b.soonest));
        }
        Some(load)
    }
}

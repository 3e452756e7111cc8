//! The lower bound on every plan whose convoy begins with some crossings.

use super::approach::{nearest_movers, with_repairs};
use super::backlog::Backlog;
use super::crossing::{Crossing, Kind};
use super::phases::{FAR_END_FIRST, KEEPING_CONVOY_WAITING, ONE_VEHICLE, SEVERAL_VEHICLES};
use super::span::{Span, Spent};
use crate::model::Time;
use crate::solver::shared::budget::Stopped;
use crate::solver::shared::earliest::Earliest;
use crate::solver::shared::instance::Instance;
use crate::solver::shared::paths::least_costs;

/// What a plan costs beyond the convoy's clock, in two ways that are each safe.
#[derive(Clone, Copy)]
struct Beyond {
    /// Beyond its clock with the waits that are already certain.
    with_waits: Time,
    /// Beyond its clock without any wait.
    without_waits: Time,
}

impl Beyond {
    const UNBOUNDED: Self = Self { with_waits: Time::NEVER, without_waits: Time::NEVER };

    fn least(self, other: Self) -> Self {
        Self {
            with_waits: self.with_waits.min(other.with_waits),
            without_waits: self.without_waits.min(other.without_waits),
        }
    }

    fn plus(self, time: Time) -> Self {
        Self { with_waits: self.with_waits + time, without_waits: self.without_waits + time }
    }

    fn with(self, waited: Time) -> Time {
        self.without_waits.max(self.with_waits + waited)
    }
}

/// What the bounds keep about the crossings so far.
#[derive(Clone, Copy)]
pub(super) struct Outlook {
    spent: Spent,
    /// From the first assisted road on, once [`Bounds::count_waiting`] has been called.
    urgent: Option<Spent>,
    backlog: Backlog,
    waited: Time,
    /// The span bound charges again for a road that the convoy has already crossed. So a route
    /// that goes back over one is bounded instead by the least outlook at an end of such a road.
    at_any_end: Beyond,
    /// The same, for the ends before the convoy's latest own repair.
    before_own_repair: Beyond,
}

pub(super) struct Bounds<'a> {
    instance: &'a Instance<'a>,
    earliest: &'a Earliest<'a>,
    span: Span<'a>,
    urgent: Option<Span<'a>>,
    /// What a further own repair adds to a bound at least.
    least_detour: Time,
}

impl<'a> Bounds<'a> {
    /// `from_starts` holds each service vehicle's unimpeded times from its start.
    pub fn new(
        instance: &'a Instance<'a>,
        earliest: &'a Earliest<'a>,
        from_starts: &[Vec<Time>],
    ) -> Result<Self, Stopped> {
        let span = if instance.crew().len() == 1 {
            Span::new(instance, earliest, ONE_VEHICLE, lone_approach(instance)?)?
        } else {
            Span::new(
                instance,
                earliest,
                SEVERAL_VEHICLES,
                shared_approach(instance, from_starts)?,
            )?
        };
        let delays =
            instance.convoy().delay.iter().enumerate().filter(|(_, delay)| delay.is_finite());
        let least_detour =
            delays.map(|(road, &delay)| delay - approach_charge(instance, road)).min();
        Ok(Self {
            instance,
            earliest,
            span,
            urgent: None,
            least_detour: least_detour.unwrap_or(Time::NEVER),
        })
    }

    /// Adds the bound on how long a lone vehicle keeps the convoy waiting. Easy problems do without.
    pub fn count_waiting(&mut self) -> Result<(), Stopped> {
        if self.instance.crew().len() == 1 && self.urgent.is_none() {
            let costs = lone_approach(self.instance)?.into_iter();
            let approach =
                costs.zip(self.earliest.arrivals(1)).map(|(cost, &time)| cost + time).collect();
            self.urgent =
                Some(Span::new(self.instance, self.earliest, KEEPING_CONVOY_WAITING, approach)?);
        }
        Ok(())
    }

    pub fn at_start(&self) -> Outlook {
        Outlook {
            spent: self.span.begin(self.instance.convoy().start, Time::ZERO),
            urgent: None,
            backlog: Backlog::EMPTY,
            waited: Time::ZERO,
            at_any_end: Beyond::UNBOUNDED,
            before_own_repair: Beyond::UNBOUNDED,
        }
    }

    pub fn after(&self, mut outlook: Outlook, crossing: &Crossing) -> Outlook {
        let road = crossing.road as usize;
        self.reach(&mut outlook, crossing.entry);
        match crossing.kind {
            Kind::Assisted => {
                self.span.assist(&mut outlook.spent, road);
                let cleared =
                    outlook.backlog.add(crossing, self.instance, self.earliest, &self.span);
                outlook.waited = outlook.waited.max(cleared - crossing.due);
                if let Some(urgent) = &self.urgent {
                    // The convoy waits from when this first road is due until its repair ends.
                    let spent = outlook.urgent.get_or_insert_with(|| {
                        let mut spent = urgent.begin(crossing.entry, Time::ZERO - crossing.due);
                        urgent.reach(&mut spent, crossing.entry);
                        spent
                    });
                    urgent.assist(spent, road);
                }
            }
            Kind::Own => {
                // The outlooks so far did not know that this road would be free for the approach.
                outlook.at_any_end =
                    outlook.at_any_end.plus(Time::ZERO - approach_charge(self.instance, road));
                outlook.before_own_repair = outlook.at_any_end;
            }
            Kind::Underway | Kind::Goal => {}
        }
        outlook.waited = outlook.waited.max(crossing.waited);
        self.reach(&mut outlook, crossing.exit);
        outlook
    }

    fn reach(&self, outlook: &mut Outlook, end: u32) {
        self.span.reach(&mut outlook.spent, end);
        if let (Some(urgent), Some(spent)) = (&self.urgent, &mut outlook.urgent) {
            urgent.reach(spent, end);
        }
        outlook.at_any_end = outlook.at_any_end.least(self.beyond(outlook, Some(end)));
    }

    fn beyond(&self, outlook: &Outlook, vertex: Option<u32>) -> Beyond {
        let least = |totals: &[Time]| totals.iter().copied().fold(Time::NEVER, Time::min);
        let totals = self.span.totals(&outlook.spent, vertex);
        let (near_first, far_first) =
            (least(&totals[..FAR_END_FIRST]), least(&totals[FAR_END_FIRST..]));
        let mut far_first_waiting = far_first + outlook.waited;
        if let (Some(urgent), Some(spent)) = (&self.urgent, &outlook.urgent) {
            far_first_waiting = far_first_waiting.max(least(&urgent.totals(spent, vertex)));
        }
        Beyond {
            with_waits: near_first.min(far_first),
            without_waits: far_first_waiting.min(near_first + outlook.waited),
        }
    }

    /// For routes that go on from `vertex`, where the convoy is `due` if it never waits.
    ///
    /// Safe: a route either crosses no road twice, as the span bound takes it to, or goes back.
    pub fn going_on(&self, outlook: &Outlook, vertex: u32, due: Time) -> Time {
        // A route that goes back has an own repair in its loop: one already made, or one still to pay.
        let made = outlook.before_own_repair.with(outlook.waited);
        let going_back = made.min(outlook.at_any_end.with(outlook.waited) + self.least_detour);
        let least = self.beyond(outlook, Some(vertex)).without_waits.min(going_back);
        due + least.max(outlook.waited + self.instance.clear_to_goal[vertex as usize])
    }

    /// For the route that ends with no further crossing.
    pub fn arriving(&self, outlook: &Outlook, due: Time) -> Time {
        due + self.beyond(outlook, None).without_waits
    }
}

/// What the approach is charged for an impeded road, and so the most that the convoy's repair of it
/// can take off the bound. Whichever of the two repairs it pays at least this.
fn approach_charge(instance: &Instance, road: usize) -> Time {
    if instance.crew().len() > 1 || instance.underway[road].is_finite() {
        return Time::ZERO;
    }
    instance.weigh(instance.movers[1].delay[road]).min(instance.convoy().delay[road])
}

/// Until a lone vehicle first takes an impeded road of the route, every repair on its way is extra.
fn lone_approach(instance: &Instance) -> Result<Vec<Time>, Stopped> {
    let mover = &instance.movers[1];
    least_costs(instance, &mover.network.out, mover.start, |_, arc| {
        let charge = arc.impeded().map_or(Time::ZERO, |road| approach_charge(instance, road));
        instance.weigh(arc.travel) + charge
    })
}

/// Several vehicles can share the repairs on their way, so each is charged to the nearest alone.
/// Those that the convoy could make are left out.
fn shared_approach(instance: &Instance, from_starts: &[Vec<Time>]) -> Result<Vec<Time>, Stopped> {
    let is_charged = |road: usize| !instance.convoy().delay[road].is_finite();
    let payers =
        (0..instance.road_count()).any(is_charged).then(|| nearest_movers(instance, from_starts));
    let mut nearest = vec![Time::NEVER; instance.vertex_count];
    for (mover, unimpeded) in instance.crew().zip(from_starts) {
        instance.budget.spend(instance.vertex_count / 16)?;
        let charged = payers.as_ref().map(|payers| {
            with_repairs(instance, mover, |road| is_charged(road) && payers[road] == mover)
        });
        for (nearest, &time) in
            nearest.iter_mut().zip(charged.transpose()?.as_ref().unwrap_or(unimpeded))
        {
            *nearest = instance.weigh(time).min(*nearest);
        }
    }
    Ok(nearest)
}

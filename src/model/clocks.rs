//! Whether other nodes' stamps come from a clock that agrees with this node's.

use std::collections::BTreeMap;

/// Seconds since 1970 that any set clock has passed, and no simulation reaches.
const EARLIEST_REAL_TIME: f64 = 1e9;
/// Seconds by which two clocks may differ, the time that a message takes included.
pub(crate) const TOLERANCE: f64 = 2.0;
/// Seconds for which a difference must last, since a delayed message also looks early.
pub(crate) const PERSISTENCE: f64 = 2.0;
/// Seconds after which a source that has fallen silent is forgotten.
const MEMORY: f64 = 10.0;
pub(crate) const UNHEARD_CLOCK: &str = "use_sim_time is set, but /clock has not been heard";

#[derive(Debug)]
struct Difference {
    /// Seconds by which their time was ahead of ours, when last compared.
    lead: f64,
    first_seen: f64,
    last_seen: f64,
}

/// `uptime` is always seconds on a steady clock, since this node's own may be the one at fault.
#[derive(Debug, Default)]
pub(crate) struct Clocks {
    /// Whether this node takes its time from `/clock`.
    pub is_simulated: bool,
    differences: BTreeMap<String, Difference>,
}

impl Clocks {
    /// Notes a message that `source` has just stamped.
    pub(crate) fn compare(&mut self, source: &str, stamp: f64, now: f64, uptime: f64) {
        // Two nodes on simulated time share one clock, and in a fast simulation any delay looks long.
        let share_a_clock = self.is_simulated && is_real(stamp) == is_real(now);
        if share_a_clock || (stamp - now).abs() <= TOLERANCE {
            self.differences.remove(source);
            return;
        }
        let known = self.differences.get(source).filter(|known| uptime - known.last_seen < MEMORY);
        let first_seen = known.map_or(uptime, |known| known.first_seen);
        let difference = Difference { lead: stamp - now, first_seen, last_seen: uptime };
        self.differences.insert(source.to_owned(), difference);
    }

    /// What is wrong with the clocks, as a sentence.
    pub(crate) fn fault(&self, now: f64, uptime: f64) -> Option<String> {
        if self.is_simulated && now == 0.0 {
            return Some(UNHEARD_CLOCK.to_owned());
        }
        let (source, difference) = self.differences.iter().find(|(_, it)| {
            it.last_seen - it.first_seen >= PERSISTENCE && uptime - it.last_seen < MEMORY
        })?;
        Some(describe_lead(source, "this node", difference.lead))
    }
}

/// What it means that the stamps of `source` are `lead` seconds ahead of the clock of `receiver`.
pub(crate) fn describe_lead(source: &str, receiver: &str, lead: f64) -> String {
    let seconds = lead.abs();
    if spans_two_clocks(lead) {
        let (simulated, real) = if lead > 0.0 { (receiver, source) } else { (source, receiver) };
        format!(
            "{simulated} is on simulated time or an unset clock, but {real} is on the real clock; \
             give use_sim_time the same value everywhere"
        )
    } else if lead > 0.0 {
        format!(
            "the clock of {source} is {seconds:.0} s ahead of {receiver}'s; synchronise the clocks"
        )
    } else {
        format!(
            "the clock of {source} is {seconds:.0} s behind {receiver}'s, or its messages take that \
             long; synchronise the clocks"
        )
    }
}

/// Whether only a real clock and a simulated one can differ by so many seconds.
pub(crate) fn spans_two_clocks(difference: f64) -> bool {
    is_real(difference.abs())
}

/// Whether a time comes from a system clock rather than a simulated one.
pub(crate) fn is_real(time: f64) -> bool {
    time >= EARLIEST_REAL_TIME
}

#[cfg(test)]
mod tests {
    use super::*;

    const TODAY: f64 = 1.8e9;

    /// The fault after five seconds of stamps that start at `theirs`.
    fn fault(is_simulated: bool, theirs: f64, ours: f64) -> String {
        let mut clocks = Clocks { is_simulated, ..Clocks::default() };
        for second in (0..=5).map(f64::from) {
            clocks.compare("tug", theirs + second, ours + second, second);
        }
        clocks.fault(ours + 5.0, 5.0).unwrap_or_default()
    }

    #[test]
    fn each_clock_problem_is_named() {
        assert!(fault(false, TODAY + 10.0, TODAY).starts_with("the clock of tug is 10 s ahead"));
        assert!(fault(false, TODAY - 10.0, TODAY).starts_with("the clock of tug is 10 s behind"));
        assert!(fault(false, 40.0, TODAY).starts_with("tug is on simulated time"));
        assert!(fault(true, TODAY, 40.0).starts_with("this node is on simulated time"));
        let unheard = Clocks { is_simulated: true, ..Clocks::default() };
        assert!(unheard.fault(0.0, 1.0).unwrap().contains("/clock has not been heard"));
    }

    #[test]
    fn clocks_that_agree_are_no_problem() {
        assert_eq!(fault(false, TODAY - 0.5, TODAY), "");
        assert_eq!(fault(true, 30.0, 40.0), "");
    }

    #[test]
    fn one_late_message_is_no_problem_and_a_mended_or_silent_source_is_forgotten() {
        let mut clocks = Clocks::default();
        clocks.compare("tug", TODAY - 9.0, TODAY, 0.0);
        assert_eq!(clocks.fault(TODAY + 3.0, 3.0), None);
        clocks.compare("tug", TODAY - 6.0, TODAY + 3.0, 3.0);
        assert!(clocks.fault(TODAY + 3.0, 3.0).is_some());
        assert_eq!(clocks.fault(TODAY + 20.0, 20.0), None);
        clocks.compare("tug", TODAY + 4.0, TODAY + 4.0, 4.0);
        assert_eq!(clocks.fault(TODAY + 4.0, 4.0), None);
    }
}

//! The hazard windows of a descent as metrics, their doubts, and the dump rate that removes them.
//!
//! Before the profile starts nothing is known, so a window that is still open there forbids a GO.
//! After it stops the time left is bounded, so that stretch is simply counted as hazardous.

use standoff_core::numerics::bisect;
use standoff_core::outcome::Metric;
use standoff_core::units::{MassRate, Time};
use standoff_core::{Context, Outcome, Result};

use super::Case;
use super::keys::*;
use super::lander::{Hazard, Lander};
use super::profile::State;
use super::windows::{Window, Windows};
use crate::codes::abort as codes;

const OPEN_ENDED: &str = "open-ended: at least this";

/// One hazard over the whole descent.
pub struct HazardWindows {
    pub hazard: Hazard,
    /// The windows within the profile.
    pub found: Windows,
    /// The stretch after the profile's last row in which the hazard could arise.
    pub uncovered: Option<Window>,
    /// Whether the hazard may begin before the profile does.
    pub open_ended: bool,
}

impl HazardWindows {
    pub fn of(case: &Case, lander: &Lander, hazard: Hazard) -> Self {
        let from = if hazard == Hazard::Recontact { Time::ZERO } else { case.ruptures_before };
        let first = case.profile.first().time;
        let last = case.profile.last().time;
        let found = Windows::find(&case.profile, from, &|state| lander.meets(hazard, state));
        Self {
            hazard,
            open_ended: from > first || found.start() == Some(first),
            uncovered: (from < last).then_some(Window { start: last, end: from }),
            found,
        }
    }

    /// The windows found, and the stretch that could not be judged.
    pub fn counted(&self) -> Windows {
        Windows::union(self.uncovered.into_iter().chain(self.found.0.iter().copied()))
    }

    fn metric(&self) -> Option<Metric> {
        let spec = match self.hazard {
            Hazard::Fragments => FRAGMENT_START,
            Hazard::Pressure => PRESSURE_START,
            Hazard::Recontact => RECONTACT_START,
        };
        match (self.found.start(), self.uncovered) {
            (Some(start), _) if self.open_ended => Some(spec.of(start).with_note(OPEN_ENDED)),
            (Some(start), _) => Some(spec.of(start)),
            (None, _) if self.open_ended => None,
            (None, Some(rest)) => {
                Some(spec.of(rest.start).with_note("at most: the profile stops here"))
            }
            (None, None) => Some(spec.of(Time::ZERO).with_note("no such hazard")),
        }
    }
}

pub fn report(
    case: &Case,
    hazards: &[HazardWindows],
    context: &Context,
    outcome: &mut Outcome,
) -> Result<()> {
    let open: Vec<&str> =
        hazards.iter().filter(|f| f.open_ended).map(|f| f.hazard.name()).collect();
    let noted =
        |metric: Metric| if open.is_empty() { metric } else { metric.with_note(OPEN_ENDED) };
    let any = Windows::union(hazards.iter().flat_map(|finding| finding.counted().0));
    outcome.metrics.extend(hazards.iter().filter_map(HazardWindows::metric));
    outcome.metrics.push(noted(HAZARD_DURATION.of(any.duration())));
    outcome.add(&ALLOWED_HITS, case.lander.allowed_hits);
    if context.wants(&CLEARING_DUMP_RATE) {
        let spec = CLEARING_DUMP_RATE.shown_in(case.units.mass_rate);
        outcome.metrics.extend(clearing_dump_rate(case, context)?.map(|rate| noted(spec.of(rate))));
    }

    let first = case.profile.first().time;
    let last = case.profile.last().time;
    if let Some(text) = case.profile.inconsistency() {
        outcome.raise(codes::INCONSISTENT.warning(text));
    }
    if !case.lander.gas.is_monotonic(case.fullest(), case.farthest()) {
        outcome.raise(
            codes::ODD_LAW
                .warning("the pressure law rises with distance, or falls with more propellant"),
        );
    }
    if !open.is_empty() {
        outcome.raise(codes::OPEN_ENDED.warning(format!(
            "Open-ended ({}): the hazard may begin before the profile's {first} to go. Add earlier rows",
            open.join(", ")
        )));
    }
    if hazards.iter().any(|finding| finding.uncovered.is_some()) {
        outcome.assume(format!(
            "The profile stops at {last} to go. The rest is counted as hazardous."
        ));
    }
    let attached = |state: State| case.lander.fall_time(state) <= case.lander.staging_time;
    if let Some(start) = Windows::find(&case.profile, case.ruptures_before, &attached).start() {
        outcome.raise(
            codes::BEFORE_STAGING.warning(format!(
                "Impact comes before staging ends, for aborts from {start} to go"
            )),
        );
    }
    if case.lander.allowed_hits >= 1.0 {
        outcome.raise(codes::LAX_GOAL.warning(
            "The safety goal is met even if a hit is certain; expected hits are still judged",
        ));
    }
    Ok(())
}

/// The least rate that leaves no explosion hazard in the profile. Nothing if no rate would do, as
/// for an abort on the ground.
pub fn clearing_dump_rate(case: &Case, context: &Context) -> Result<Option<MassRate>> {
    let clears = |rate: f64| {
        let lander = case.lander.dumping(MassRate::from_si(rate));
        let hazardous =
            |state| Hazard::OF_EXPLOSION.iter().any(|hazard| lander.meets(*hazard, state));
        context.is_cancelled()
            || Windows::find(&case.profile, case.ruptures_before, &hazardous).0.is_empty()
    };
    // Enough to empty the fullest tanks in a millisecond.
    let ample = 1e3 * case.fullest().si();
    let rate =
        if clears(0.0) { Some(0.0) } else { clears(ample).then(|| bisect(ample, 0.0, clears)) };
    context.checkpoint()?;
    Ok(rate.map(MassRate::from_si))
}

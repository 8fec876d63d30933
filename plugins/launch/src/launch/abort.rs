//! The class of flight abort system that a launch needs: 14 CFR 450.101(c) and 450.108.

use standoff_core::outcome::{Limit, Metric, MetricSpec};
use standoff_core::schema::Declaration;
use standoff_core::{Inputs, Param, Result, choice, declare};

use super::periods::BySecond;

choice! {
    /// The system that a vehicle has for ending its flight.
    pub enum FlightAbort {
        /// None: the casualties given a failure may be 1e-3 at most.
        None = "none",
        /// One that meets 14 CFR 450.143: they may be 1e-2.
        Standard = "450.143",
        /// A highly reliable one that meets 450.145: they may be more.
        HighlyReliable = "450.145",
    }
}

const FLIGHT_ABORT: Param<FlightAbort> = Param::new(
    "vehicle.flight_abort",
    "The flight abort system that the vehicle has. Without it, the class that is needed is given and not judged",
)
.optional();

pub fn parameters() -> Vec<Declaration> {
    declare![FLIGHT_ABORT]
}

pub const CONDITIONAL: MetricSpec = MetricSpec::new::<f64>(
    "conditional_casualties",
    "The most casualties among the public given a failure of one mode in one second; its note gives the class of abort system",
).labelled("Public casualties given the worst failure")
.costly();

impl FlightAbort {
    pub fn read(inputs: &Inputs) -> Result<Option<Self>> {
        inputs.optional(&FLIGHT_ABORT)
    }

    /// The most casualties given a failure that it suffices for.
    fn most(self) -> Option<f64> {
        match self {
            Self::None => Some(1e-3),
            Self::Standard => Some(1e-2),
            Self::HighlyReliable => None,
        }
    }

    pub fn limit(self) -> Option<Limit> {
        Some(Limit::on(CONDITIONAL.name, "flight_abort", "14 CFR 450.101(c)").at_most(self.most()?))
    }
}

pub fn is_limit(limit: &Limit) -> bool {
    limit.metric == CONDITIONAL.name
}

/// The greatest casualties given a failure, with the class of system that covers them and their error.
pub fn conditional(by_second: &BySecond) -> Metric {
    let periods = by_second.flight.periods.iter().zip(&by_second.casualties);
    let failures = periods.filter(|(period, _)| !period.is_planned && period.probability > 0.0);
    let given = failures.map(|(period, casualties)| (casualties / period.probability, period));
    let worst =
        given.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(casualties, _)| *casualties > 0.0);
    let casualties = worst.map_or(0.0, |(casualties, _)| casualties);
    let error = casualties * by_second.relative_error;
    let suffices =
        |system: &FlightAbort| system.most().is_some_and(|most| casualties + error <= most);
    let class = match [FlightAbort::None, FlightAbort::Standard].into_iter().find(suffices) {
        Some(FlightAbort::None) => "needs no flight abort",
        Some(_) => "needs a 450.143 system",
        None => "needs a 450.145 system",
    };
    let when = worst
        .map(|(_, period)| format!(": {} at {}", period.mode, period.from))
        .unwrap_or_default();
    CONDITIONAL.of(casualties).with_error(error).with_note(format!("{class}{when}"))
}

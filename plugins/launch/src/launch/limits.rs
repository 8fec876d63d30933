//! The metrics of a launch, and the limits of 14 CFR 450.101.

use standoff_core::outcome::{Limit, MetricSpec};
use standoff_core::units::{Area, Length, Probability};

use crate::people::Group;

/// The individual risk that bounds the danger zone.
pub const DANGER: f64 = PUBLIC.individual;

/// A ship is at risk if it takes this share of a limit.
pub const AT_RISK: f64 = 0.1;

pub const DANGER_AREA: MetricSpec =
    MetricSpec::new::<Area>("danger_area", "The area where individual risk is above 1e-6")
        .labelled("Area with an individual risk above 1e-6")
        .shown_in("km^2")
        .costly();
pub const UNMODELLED: MetricSpec = MetricSpec::new::<Probability>(
    "unmodelled_failure_share",
    "The share of failures that no mode covers, whose risk is not counted",
)
.labelled("Share of failures that are not counted");

pub const WINDOW_DISTANCES: [MetricSpec; 2] = [
    MetricSpec::new::<Length>("window_distance", "How far from its impact the greatest blast gives 1.03 kPa, at which windows typically break").labelled("Distance at which windows typically break")
        .shown_in("km")
        .costly(),
    MetricSpec::new::<Length>("window_tenth_distance", "How far it gives 2.07 kPa, at which a tenth of them do").labelled("Distance at which a tenth of windows break")
        .shown_in("km")
        .costly(),
];

/// What is asked for one group of people.
pub struct Criteria {
    pub group: Group,
    pub casualties: f64,
    pub individual: f64,
    pub casualties_metric: MetricSpec,
    pub individual_metric: MetricSpec,
    /// What the names of its limits start with. NOP is the rule's short form for the personnel.
    prefix: &'static str,
}

pub const PUBLIC: Criteria = Criteria {
    group: Group::Public,
    casualties: 1e-4,
    individual: 1e-6,
    casualties_metric: MetricSpec::new::<f64>(
        "expected_casualties",
        "Expected casualties among the public",
    ),
    individual_metric: MetricSpec::new::<Probability>(
        "max_individual_risk",
        "The highest risk to a member of the public, over inhabited places",
    )
    .labelled("Highest individual risk to the public"),
    prefix: "",
};

pub const PERSONNEL: Criteria = Criteria {
    group: Group::Personnel,
    casualties: 2e-4,
    individual: 1e-5,
    casualties_metric: MetricSpec::new::<f64>(
        "personnel_casualties",
        "Expected casualties among neighbouring operations personnel",
    ),
    individual_metric: MetricSpec::new::<Probability>(
        "personnel_individual_risk",
        "The highest risk to one of them",
    )
    .labelled("Highest individual risk to neighbouring operations personnel"),
    prefix: "nop_",
};

impl Criteria {
    pub fn of(group: Group) -> &'static Self {
        match group {
            Group::Public => &PUBLIC,
            Group::Personnel => &PERSONNEL,
        }
    }

    pub fn limits(&self) -> [Limit; 2] {
        let limit = |metric: &MetricSpec, name: &str, paragraph: &str, most: f64| {
            let source = format!("14 CFR 450.101{paragraph}");
            Limit::on(metric.name, format!("{}{name}", self.prefix), source).at_most(most)
        };
        [
            limit(&self.casualties_metric, "casualties", "(a)(1)", self.casualties),
            limit(&self.individual_metric, "individual", "(a)(2)", self.individual),
        ]
    }
}

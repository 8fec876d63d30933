//! The levels that a study draws, each with its zone, and their table.

use standoff_core::outcome::{Axis, ResultTable};
use standoff_core::schema::Declaration;
use standoff_core::units::{Area, Density, Dose, Length};
use standoff_core::{Inputs, Outcome, Param, Result, collect_all, declare, row};

use super::Case;
use super::placed::PlacedCloud;
use super::zones::Zone;
use crate::release::level::Concentration;
use crate::release::{Dispersion, Level, Release, Rule};
use crate::substance::Threshold;

const MORE_ZONES: Param<Vec<Concentration>> = Param::new(
    "toxic.zones",
    "The peaks that bound more zones, in place of the substance's own levels: in mg/m^3 or ppm",
)
.unit("mg/m^3")
.needs_unit()
.optional();

pub fn parameters() -> Vec<Declaration> {
    declare![MORE_ZONES]
}

/// A study shows this many of its substance's levels.
const MOST_LEVELS: usize = 3;

/// The study's own level, and then the others that are drawn.
pub fn read(inputs: &Inputs, release: &Release) -> Result<Vec<Level>> {
    use Threshold::{Aegl1, Aegl2, Aegl3, Lethal};
    let is_puff = release.dispersion == Dispersion::Puff;
    let chemical = &release.parts[0].chemical;
    let others: Vec<Level> = if let Some(peaks) = inputs.optional(&MORE_ZONES)? {
        collect_all(peaks.into_iter().map(|peak| {
            let rule = Rule::Peak(peak.by_mass(inputs, &MORE_ZONES, chemical, &release.air)?);
            Ok(Level { label: peak.to_string(), rule })
        }))?
    } else {
        let order =
            if is_puff { [Lethal, Aegl3, Aegl2, Aegl1] } else { [Aegl3, Aegl2, Aegl1, Lethal] };
        order
            .into_iter()
            .filter_map(|threshold| Level::of(chemical, threshold))
            .take(MOST_LEVELS)
            .collect()
    };
    let mut levels = vec![release.parts[0].level.clone()];
    for level in others {
        if release.rule_for(&level).is_like(release.rule_for(&levels[0])) {
            levels[0].label = level.label;
        } else {
            levels.push(level);
        }
    }
    Ok(levels)
}

/// What a map or a chart shows: whichever the study's level is stated in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shown {
    Dose,
    Peak,
}

impl Shown {
    pub fn of(case: &Case) -> Self {
        if matches!(case.release.rule_for(&case.levels[0]), Rule::Dose(_)) {
            Self::Dose
        } else {
            Self::Peak
        }
    }

    pub fn axis(self) -> Axis {
        match self {
            Self::Dose => Axis::new::<Dose>("dose", "mg*min/m^3").log(),
            Self::Peak => Axis::new::<Density>("peak", "mg/m^3").log(),
        }
    }

    /// Its value in SI on the axis of `placed`, at a `distance`.
    pub fn on_axis(self, placed: &PlacedCloud, distance: Length) -> f64 {
        let value = placed.cloud().map_or(0.0, |cloud| match self {
            Self::Dose => cloud.dose(distance, Length::ZERO).si(),
            Self::Peak => cloud.passage(distance, Length::ZERO).peak().si(),
        });
        value * placed.clouds.margin
    }
}

/// A level with its zone.
pub struct ThreatZone<'a> {
    pub level: &'a Level,
    pub zone: Zone,
    /// What the cloud has at the tip of the zone, if it is as bad as the level there.
    dose: Dose,
    peak: Density,
}

impl<'a> ThreatZone<'a> {
    fn new(case: &Case, level: &'a Level, winds: &[PlacedCloud]) -> Result<Self> {
        let rule = case.release.rule_for(level);
        let zone = Zone::new(winds, rule)?;
        let passage =
            winds[zone.farthest_wind].cloud().map(|cloud| cloud.passage(zone.reach, Length::ZERO));
        let peak = passage.map(|passage| rule.peak_for(passage)).unwrap_or_default();
        let dose = match (rule, passage) {
            (Rule::Dose(dose), _) => dose,
            (_, passage) => passage.map(|passage| passage.dose_at_peak(peak)).unwrap_or_default(),
        };
        Ok(Self { level, zone, dose, peak })
    }

    /// Its level in SI.
    pub fn value(&self, shown: Shown) -> f64 {
        if shown == Shown::Dose { self.dose.si() } else { self.peak.si() }
    }
}

/// The zone of each level of `case`. Its own has been found already, but a lesser one may be too long to find.
pub fn zones<'a>(
    case: &'a Case,
    winds: &[PlacedCloud],
    outcome: &mut Outcome,
) -> Vec<ThreatZone<'a>> {
    let mut zones = Vec::new();
    for level in &case.levels {
        match ThreatZone::new(case, level, winds) {
            Ok(zone) => zones.push(zone),
            Err(_) => outcome.assume(format!("The {} zone is too long to draw.", level.label)),
        }
    }
    zones
}

pub fn table(case: &Case, zones: &[ThreatZone]) -> ResultTable {
    let mut table = ResultTable::new("zones", "Threat zones")
        .text("name")
        .quantity::<Dose>("dose", "mg*min/m^3")
        .quantity::<Length>("distance", "m")
        .quantity::<Length>("width", "m")
        .quantity::<Area>("area", "km^2")
        .text("note")
        .quantity::<Density>("peak", "mg/m^3");
    let fitted = case.release.dispersion.fitted_range();
    for ThreatZone { level, zone, dose, peak } in zones {
        let note =
            (zone.reach > Length::ZERO && !fitted.contains(&zone.reach)).then_some("beyond fits");
        table.push(row![
            level.label.as_str(),
            *dose,
            zone.reach,
            zone.width(),
            zone.area,
            note,
            *peak
        ]);
    }
    table
}

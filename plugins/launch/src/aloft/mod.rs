//! The winds aloft and the density of the air: from a sounding, or from the latest of many.

mod doubts;
mod formats;
mod lower_air;
mod sounding;

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use standoff_core::files::InputFile;
use standoff_core::outcome::{Axis, Chart, Mark, Observation, ObservedAt, Warning, WindProfile};
use standoff_core::schema::Declaration;
use standoff_core::table::{Mapping, Table};
use standoff_core::units::{Length, Speed, Time};
use standoff_core::{All, Inputs, Outcome, Param, Problem, Result, declare};

use crate::codes::aloft::{NO_SOUNDING, SKIPPED};
use crate::fall::{Air, AirSample};
use crate::site::ELEVATION;
pub use doubts::Coverage;
pub use lower_air::{LowerAir, ThermalGradient};
use sounding::{Ascent, Sounding};

const FILE: Param<InputFile> = Param::new(
    "aloft.file",
    "Soundings, of which the latest counts: Wyoming, IGRA 2, NOAA GSD or SPC text, or a table of winds by height. It may be gzipped",
)
.table("aloft.columns", formats::table::COLUMNS)
.optional();
const ERROR: Param<Speed> = Param::new(
    "aloft.error",
    "The standard deviation of each component of the wind, the same at every height. The default is our choice",
)
.at_least("0 m/s")
.at_most("100 m/s")
.default("5 m/s");
const TIME: Param<Timestamp> = Param::new(
    "aloft.time",
    "Use the sounding nearest to this time, and within three hours of it, in place of the latest",
)
.optional();
const MAX_AGE: Param<Time> = Param::new(
    "aloft.max_age",
    "The age at which a countdown holds on the sounding. The default is our choice",
)
.above("0 s")
.at_most("30 day")
.unit("h")
.default("6 h");

pub fn parameters() -> Vec<Declaration> {
    declare![ELEVATION, FILE, ERROR, TIME, MAX_AGE]
}

/// The error of a wind that was not measured: about the spread of the stratosphere's over a year.
const UNMEASURED_ERROR: Speed = Speed::from_si(20.0);

/// Above a sounding's top, its error grows to that over this height.
const ERROR_GROWTH: Length = Length::from_si(5000.0);

/// How far from `aloft.time` a sounding may be.
const NEAREST: SignedDuration = SignedDuration::from_hours(3);

/// The heights at which the wind is shown are this far apart, up to the second.
const SHOWN: [Length; 2] = [Length::from_si(500.0), Length::from_si(30e3)];

/// One sounding of a file.
pub struct Record {
    /// Its levels have been taken out.
    ascent: Ascent,
    sounding: Result<Sounding, Problem>,
}

impl Record {
    pub fn time(&self) -> Option<Timestamp> {
        self.ascent.time
    }

    fn observed_at(&self) -> ObservedAt {
        self.time()
            .filter(|_| !self.ascent.is_local_time)
            .map_or(ObservedAt::Unknown, ObservedAt::Moment)
    }

    /// Its time, or else its line, in words.
    pub fn name(&self) -> String {
        match self.observed_at() {
            ObservedAt::Unknown => format!("line {}", self.ascent.line),
            known => known.to_string(),
        }
    }
}

/// Every sounding of a file, in order of time.
struct Records {
    file: InputFile,
    all: Vec<Record>,
    warnings: Vec<Warning>,
}

impl Records {
    fn read(file: InputFile, mapping: Mapping) -> Result<Self> {
        let (mut ascents, warnings) = match formats::read_known(&file) {
            Some(ascents) => (
                ascents?,
                mapping.mapped_columns().map(|column| mapping.unused(column, &file)).collect(),
            ),
            None => {
                let table = Table::read(&file, mapping.with_unit_suffixes())?;
                let (ascents, doubts) = formats::table::read(&table)?;
                (ascents, [table.doubts(), &doubts].concat())
            }
        };
        ascents.sort_by_key(|ascent| ascent.time);
        let record = |ascent: Ascent| Record {
            sounding: ascent.sounding(&file),
            ascent: Ascent { levels: Vec::new(), ..ascent },
        };
        let all = ascents.into_iter().map(record).collect();
        Ok(Self { file, all, warnings })
    }

    /// The index of the sounding at `wanted`, or else of the latest that can be used.
    fn choose(&self, wanted: Option<Timestamp>) -> Result<usize, Problem> {
        let name = self.file.name();
        let index = match wanted {
            Some(wanted) => {
                let gap = |index: usize| {
                    Some((self.all[index].time()?.duration_since(wanted).abs(), index))
                };
                let nearest =
                    (0..self.all.len()).filter_map(gap).min().filter(|(gap, _)| *gap <= NEAREST);
                let problem =
                    Problem::new(format!("{name} has no sounding within three hours of {wanted}"));
                nearest.ok_or(problem.help("change or remove aloft.time"))?.1
            }
            None => {
                let latest = self.all.len().checked_sub(1);
                let usable = self.all.iter().rposition(|record| record.sounding.is_ok());
                usable
                    .or(latest)
                    .ok_or(Problem::new(format!("{name} has no sounding")).help("fetch it again"))?
            }
        };
        self.all[index].sounding.as_ref().map(|_| index).map_err(Clone::clone)
    }
}

/// The air of a study.
#[derive(Clone)]
pub struct Aloft {
    pub ground: Length,
    error: Speed,
    /// Nothing if the study has no sounding.
    chosen: Option<Chosen>,
}

#[derive(Clone)]
struct Chosen {
    records: Arc<Records>,
    index: usize,
    /// Whether the study asks for it by its time.
    is_named: bool,
    max_age: Time,
    fingerprint: String,
}

impl Aloft {
    pub fn read(inputs: &Inputs) -> Result<Self> {
        let chosen = inputs.is_given(&FILE).then(|| {
            let (file, mapping, wanted, max_age) = (
                inputs.get(&FILE),
                inputs.mapping(&FILE),
                inputs.optional(&TIME),
                inputs.get(&MAX_AGE),
            )
                .all()?;
            let fingerprint = mapping.fingerprint(&file);
            let records = inputs.cached(&fingerprint, || Records::read(file.clone(), mapping))?;
            let index = records.choose(wanted)?;
            Ok(Chosen { records, index, is_named: wanted.is_some(), max_age, fingerprint })
        });
        let (ground, error, chosen) =
            (inputs.get(&ELEVATION), inputs.get(&ERROR), chosen.transpose()).all()?;
        Ok(Self { ground, error, chosen })
    }

    /// Whether the study has a sounding.
    pub fn is_given(inputs: &Inputs) -> bool {
        inputs.is_given(&FILE)
    }

    /// Its sounding as a cloud meets it, if it has one.
    pub fn lower_air(&self) -> Option<LowerAir<'_>> {
        let sounding = self.record()?.sounding.as_ref().ok()?;
        Some(LowerAir { sounding, ground: self.ground, wind_error: self.error })
    }

    /// The same text for the same air.
    pub fn fingerprint(&self) -> String {
        let chosen = self.chosen.as_ref().map(|chosen| (&chosen.fingerprint, chosen.index));
        format!("{:?} {:?} {chosen:?}", self.ground, self.error)
    }

    /// Every sounding of its file, in order of time.
    pub fn records(&self) -> &[Record] {
        self.chosen.as_ref().map_or(&[], |chosen| &chosen.records.all)
    }

    fn record(&self) -> Option<&Record> {
        self.chosen.as_ref().map(|chosen| &chosen.records.all[chosen.index])
    }

    pub fn air(&self) -> Air {
        self.air_of(self.record().and_then(|record| record.sounding.as_ref().ok()))
    }

    /// The air of another sounding of its file, unless that has no winds where they are needed.
    pub fn air_if_whole(&self, record: &Record, coverage: Coverage) -> Option<Air> {
        let sounding = record.sounding.as_ref().ok()?;
        doubts::shortfall(&record.ascent, sounding, self.ground, coverage)
            .is_none()
            .then(|| self.air_of(Some(sounding)))
    }

    fn air_of(&self, sounding: Option<&Sounding>) -> Air {
        let unmeasured = self.error.max(UNMEASURED_ERROR);
        Air::new(self.ground.si(), |metres| {
            let standard = AirSample::standard(metres);
            let Some(sounding) = sounding else {
                return AirSample { wind_error: unmeasured.si(), ..standard };
            };
            let height = Length::from_si(metres);
            let growth = ((height - sounding.top()) / ERROR_GROWTH).clamp(0.0, 1.0);
            AirSample {
                density: standard.density * sounding.density_factor(height),
                wind: sounding.components(height),
                wind_error: (self.error + (unmeasured - self.error) * growth).si(),
            }
        })
    }

    /// Adds the sounding's time, its winds, and the ways in which it falls short of `coverage`.
    pub fn report(&self, coverage: Coverage, outcome: &mut Outcome) {
        let Some(Chosen { records, index, is_named, max_age, .. }) = &self.chosen else {
            let error = self.error.max(UNMEASURED_ERROR);
            let text = format!("There is no sounding: the air is taken as calm, to within {error}");
            return outcome.raise(NO_SOUNDING.warning(text));
        };
        let Records { file, all, warnings } = &**records;
        let record = &all[*index];
        let Ok(sounding) = &record.sounding else { return };
        let name = file.short_name();
        let label = record
            .ascent
            .station
            .as_ref()
            .map_or("sounding".to_owned(), |at| format!("sounding at {at}"));
        let observation = Observation::new(label, record.observed_at(), file).stale_after(*max_age);
        // Each format has its own signs of being cut short, and those are doubts.
        outcome.observations.push(observation.whole());
        let doubts = doubts::of(&name, &record.ascent, sounding, self.ground, coverage);
        doubts.into_iter().chain(warnings.iter().cloned()).for_each(|one| outcome.raise(one));
        if let Some((latest, Err(why))) =
            all.last().map(|last| (last, &last.sounding)).filter(|_| !is_named)
        {
            let text = format!(
                "The sounding of {} in {name} is passed over: {}",
                latest.name(),
                why.message
            );
            outcome.raise(SKIPPED.warning(text));
        }
        if let Some(undated) =
            all.iter().find(|one| one.time().is_none()).filter(|_| all.len() > 1 && !is_named)
        {
            outcome.raise(SKIPPED.warning(format!(
                "The sounding at {} of {name} has no time, and may be the latest",
                undated.name()
            )));
        }
        let density =
            if sounding.has_density() { "its own" } else { "that of the US 1976 atmosphere" };
        outcome.assume(format!(
            "One sounding holds everywhere, with an error of {} in each component of its wind. The density is {density}.",
            self.error
        ));
        let earlier =
            all[..*index].iter().rev().filter_map(|one| Some((one, one.sounding.as_ref().ok()?)));
        outcome.winds_aloft =
            [(record, sounding)].into_iter().chain(earlier.take(1)).map(profile).collect();
    }
}

fn profile((record, sounding): (&Record, &Sounding)) -> WindProfile {
    let [step, top] = SHOWN;
    let steps = (sounding.bottom() / step).ceil() as i32..=(sounding.top().min(top) / step) as i32;
    let heights = steps.map(|index| step * f64::from(index));
    WindProfile::new(record.observed_at(), heights.map(|height| (height, sounding.wind(height))))
}

/// The wind by height of each of `profiles`, if there are any.
pub fn chart(profiles: &[WindProfile]) -> Option<Chart> {
    let x = Axis::new::<Speed>("wind speed", "m/s");
    let y = Axis::new::<Length>("height", "km");
    let series = |chart: Chart, profile: &WindProfile| {
        let points = profile.levels().map(|(height, wind)| (wind.speed(), height));
        chart.with(Mark::Line, profile.at().to_string(), points)
    };
    profiles.first()?;
    Some(profiles.iter().fold(Chart::new("aloft", "Winds aloft", x, y), series))
}

//! Which winds are GO: every direction against every speed, each one computed.
//!
//! Risk need not rise with speed (a stronger wind can carry a cloud past a town), so nothing is
//! inferred from a neighbour.

use std::path::Path;

use standoff_core::files::sha256;
use standoff_core::outcome::{Cell, ObservationKind, Wind};
use standoff_core::units::{DEGREE, KNOT, Speed};
use standoff_core::{Context, Problem, Result};

use super::state::StudySnapshot;
use super::what_if_keys::WhatIfKeys;
use crate::explore::Question;
use crate::report::csv;
use crate::request::Request;
use crate::study::{Evaluation, Host, Verdict};
use crate::{output, worker};

pub const DIRECTIONS: usize = 36;
pub const SPEEDS: usize = 20;

#[derive(Clone, Debug)]
pub struct WindLimits {
    /// Between one speed and the next, from calm up.
    pub step: Speed,
    /// For each direction from north round, the verdict at each speed. A run that failed is HOLD.
    verdicts: Vec<Verdict>,
}

/// A step that puts the present wind well inside the chart.
fn step_for(evaluation: &Evaluation) -> Speed {
    let present = evaluation.outcome.wind.map_or(0.0, |wind| wind.speed().to(KNOT));
    (1.2 * present / (SPEEDS - 1) as f64).ceil().max(2.0) * KNOT
}

/// The same text for two results that have the same wind limits: all but the observation counts.
pub fn fingerprint(snapshot: &StudySnapshot, evaluation: &Evaluation) -> String {
    let is_surface_wind = |path: &str| {
        let mut in_file =
            evaluation.outcome.observations.iter().filter(|seen| seen.file == path).peekable();
        in_file.peek().is_some() && in_file.all(|seen| seen.kind == ObservationKind::SurfaceWind)
    };
    let hashes = evaluation
        .provenance
        .files
        .iter()
        .filter(|file| !is_surface_wind(&file.path))
        .map(|file| file.sha256.as_str());
    format!("{:?} {} {}", snapshot.request, step_for(evaluation), hashes.collect::<String>())
}

impl WindLimits {
    pub fn compute(
        host: &Host,
        snapshot: &StudySnapshot,
        evaluation: &Evaluation,
        context: &Context,
    ) -> Result<Self> {
        let keys = WhatIfKeys::of(host, snapshot)?;
        let step = step_for(evaluation);
        let [from, speed] = keys.wind_keys()?;
        if evaluation.limits.is_empty() {
            return Err(Problem::new("the study has no limits, so no wind is NO-GO").into());
        }
        let top = (step * (SPEEDS - 1) as f64).to(KNOT).round();
        let vary = vec![
            format!("{from}=0 deg..350 deg:{DIRECTIONS}"),
            format!("{speed}=0 kt..{top} kt:{SPEEDS}"),
        ];
        let changes = snapshot
            .request
            .changes
            .iter()
            .cloned()
            .chain(keys.with_wind(Wind::new(None, step))?)
            .collect();
        let request = Request {
            question: Some(Question::Sweep { vary, metrics: Vec::new() }),
            ..Request::new(&snapshot.request.path, changes)
        };
        let sweep = worker::attempt(host, &request, Some(&snapshot.files), context).result?;
        let table = sweep.outcome.table("points")?;
        let column = table.position("verdict")?;
        let verdict = |row: &Vec<Cell>| {
            [Verdict::Go, Verdict::NoGo]
                .into_iter()
                .find(|verdict| row[column] == Cell::from(verdict.name()))
        };
        Ok(Self {
            step,
            verdicts: table.rows.iter().map(|row| verdict(row).unwrap_or(Verdict::Hold)).collect(),
        })
    }

    pub fn verdict(&self, direction: usize, speed: usize) -> Verdict {
        self.verdicts[direction * SPEEDS + speed]
    }

    pub fn wind(&self, direction: usize, speed: usize) -> Wind {
        Wind::new(
            Some(direction as f64 * 360.0 / DIRECTIONS as f64 * DEGREE),
            self.step * speed as f64,
        )
    }

    /// The cell nearest to `wind`; no direction if it has none.
    pub fn cell(&self, wind: Wind) -> (Option<usize>, usize) {
        let direction = wind.from().map(|from| {
            (from.to(DEGREE) / 360.0 * DIRECTIONS as f64).round() as usize % DIRECTIONS
        });
        (direction, ((wind.speed() / self.step).round() as usize).min(SPEEDS - 1))
    }

    /// The wind of the chart that is nearest to `present`, as vectors, among those `wanted`.
    fn nearest(&self, present: Wind, wanted: impl Fn(Verdict) -> bool) -> Option<Wind> {
        let gap = |other: &Wind| present.change_from(*other).si();
        let cells =
            (0..DIRECTIONS).flat_map(|direction| (0..SPEEDS).map(move |speed| (direction, speed)));
        cells
            .filter(|(d, s)| wanted(self.verdict(*d, *s)))
            .map(|(d, s)| self.wind(d, s))
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }

    /// What change of wind would change the verdict, in words.
    pub fn nearest_change(&self, present: Wind, verdict: Verdict) -> String {
        let (name, found) = match verdict {
            Verdict::NoGo => ("GO", self.nearest(present, |verdict| verdict == Verdict::Go)),
            _ => ("NO-GO", self.nearest(present, |verdict| verdict != Verdict::Go)),
        };
        let Some(other) = found else {
            return format!(
                "No wind up to {:.0} kt is {name}",
                (self.step * (SPEEDS - 1) as f64).to(KNOT)
            );
        };
        let turn = present
            .from()
            .zip(other.from())
            .filter(|_| other.speed() > Speed::ZERO && present.speed() > Speed::ZERO);
        let turn = turn
            .map(|(from, to)| ((to - from + 180.0 * DEGREE).wrapped().to(DEGREE) - 180.0).round())
            .filter(|turn| *turn != 0.0);
        let rise =
            Some((other.speed() - present.speed()).to(KNOT).round()).filter(|rise| *rise != 0.0);
        let turn = turn
            .map(|turn| format!("{} {} deg", if turn > 0.0 { "veer" } else { "back" }, turn.abs()));
        let rise = rise
            .map(|rise| format!("{} kt {}", rise.abs(), if rise > 0.0 { "more" } else { "less" }));
        let how = turn.into_iter().chain(rise).reduce(|turn, rise| format!("{turn}, {rise}"));
        format!(
            "Nearest {name} wind {other}{}",
            how.map(|how| format!(": {how}")).unwrap_or_default()
        )
    }

    /// The flight commit criteria: for each direction, the speeds that were tried and are GO.
    pub fn to_csv(&self, snapshot: &StudySnapshot) -> String {
        let knots = |speed: usize| (self.step * speed as f64).to(KNOT).round().to_string();
        let mut text = format!(
            "# standoff {} wind limits: steady winds every 10 deg and {} kt. Winds between them are not tested.\n",
            crate::VERSION,
            knots(1)
        );
        let comment = |line: String| {
            csv::line([format!(
                "# {}",
                standoff_core::text::printable(&line).replace([',', ';', '"'], " ")
            )])
        };
        text.extend(
            snapshot.files.iter().map(|(path, bytes)| {
                comment(format!("sha256 {} {}", sha256(bytes), path.display()))
            }),
        );
        text.extend(
            snapshot.request.changes.iter().map(|change| comment(format!("with {change}"))),
        );
        text += &csv::line([
            "from [deg]",
            "go from calm up to [kt]",
            "first not go [kt]",
            "go speeds [kt]",
            "not go speeds [kt]",
        ]);
        for direction in 0..DIRECTIONS {
            let go = |speed: &usize| self.verdict(direction, *speed) == Verdict::Go;
            let speeds: Vec<usize> = (0..SPEEDS).collect();
            let spans = |wanted: bool| {
                let runs =
                    speeds.chunk_by(|a, b| go(a) == go(b)).filter(|run| go(&run[0]) == wanted);
                runs.map(|run| format!("{} to {}", knots(run[0]), knots(run[run.len() - 1])))
                    .collect::<Vec<_>>()
                    .join(" and ")
            };
            let first_stop = speeds.iter().position(|speed| !go(speed));
            let last_go = first_stop.unwrap_or(SPEEDS).checked_sub(1);
            let from = (direction * 360 / DIRECTIONS).to_string();
            text += &csv::line([
                from,
                last_go.map(knots).unwrap_or_default(),
                first_stop.map(knots).unwrap_or_default(),
                spans(true),
                spans(false),
            ]);
        }
        text
    }

    pub fn export(&self, path: &Path, snapshot: &StudySnapshot) -> Result<()> {
        output::spare_inputs(path, snapshot.files.keys().filter_map(|path| path.to_str()))?;
        output::write_file(path, self.to_csv(snapshot))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// NO-GO only for an east wind of 10 to 14 kt: a stronger one is GO again.
    fn band() -> WindLimits {
        let verdict = |at: usize| {
            if at / SPEEDS == 9 && (5..=7).contains(&(at % SPEEDS)) {
                Verdict::NoGo
            } else {
                Verdict::Go
            }
        };
        WindLimits { step: 2.0 * KNOT, verdicts: (0..DIRECTIONS * SPEEDS).map(verdict).collect() }
    }

    #[test]
    fn the_nearest_no_go_wind_can_be_a_lighter_one() {
        let words = band().nearest_change(Wind::new(Some(70.0 * DEGREE), 20.0 * KNOT), Verdict::Go);
        assert_eq!(words, "Nearest NO-GO wind 090/14 kt: veer 20 deg, 6 kt less");
    }

    #[test]
    fn criteria_list_every_span_of_speeds() {
        let text = band().to_csv(&StudySnapshot {
            request: Request::new("study.toml", Vec::new()),
            files: Default::default(),
        });
        assert!(text.contains("\n90,8,10,0 to 8 and 16 to 38,10 to 14\n"), "{text}");
        assert!(text.contains("\n100,38,,0 to 38,\n"), "{text}");
    }

    #[test]
    fn the_wind_limits_depend_on_every_file_but_the_surface_wind() {
        let study = Host::new(crate::registry()).open("launch-countdown").unwrap();
        let snapshot = StudySnapshot {
            request: Request::new(study.path(), Vec::new()),
            files: Default::default(),
        };
        let mut before = study.evaluate(&Context::new()).unwrap();
        let mut after = before.clone();
        let wind = after.provenance.files.iter_mut().find(|file| file.path.ends_with("wind.txt"));
        wind.unwrap().sha256.push('0');
        assert_eq!(fingerprint(&snapshot, &before), fingerprint(&snapshot, &after));
        for evaluation in [&mut before, &mut after] {
            evaluation.outcome.observations[0].kind = ObservationKind::Other;
        }
        assert_ne!(fingerprint(&snapshot, &before), fingerprint(&snapshot, &after));
    }
}

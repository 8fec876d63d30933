//! The wind by height, against the sounding before.

use ratatui::layout::Rect;
use standoff_core::outcome::{Wind, WindProfile};
use standoff_core::units::{FOOT, KM, KNOT, Length, Speed};

use super::CountdownScreen;
use super::draw::age;
use crate::tui::Tone;
use crate::tui::result_rows::Age;
use crate::tui::widgets::{Pen, Row, row};

/// A change of this much stands out: twice the usual error of a sounding, 5 m/s.
const LARGE_CHANGE: Speed = KNOT.times(20.0);

/// The columns before the bars.
const MARGIN: usize = 50;

/// The latest sounding that the count has had, and the one before it.
#[derive(Default)]
pub struct Soundings {
    latest: Option<WindProfile>,
    before: Option<WindProfile>,
}

impl Soundings {
    /// Takes in those of a result. A file that is replaced has no earlier one, so that is remembered.
    pub fn take_in(&mut self, profiles: &[WindProfile]) {
        if let Some(new) = profiles.first().filter(|new| self.latest.as_ref() != Some(new)) {
            self.before = self.latest.replace(new.clone()).or(profiles.get(1).cloned());
        }
    }
}

/// The winds at one height.
struct Level {
    height: Length,
    now: Wind,
    before: Option<Wind>,
}

impl Level {
    fn change(&self) -> Option<Speed> {
        Some(self.now.change_from(self.before?))
    }
}

pub fn draw(screen: &CountdownScreen, pen: &mut Pen, body: Rect) {
    let Soundings { latest: Some(latest), before } = &screen.soundings else {
        return pen.line(body, row(Tone::Faint, " The study has no sounding."));
    };
    let against = before
        .as_ref()
        .map_or("; no earlier one".to_owned(), |before| format!(", against {}", before.at()));
    let (mark, tone) = if age(screen) == Age::Current {
        ("", Tone::Plain)
    } else {
        ("NOT CURRENT: ", Tone::Doubt)
    };
    let inner = pen.boxed(body, &format!("{mark}Winds aloft at {}{against}", latest.at()), tone);
    let level = |(height, now): (Length, Wind)| {
        let alike = before.iter().flat_map(WindProfile::levels).find(|(other, _)| *other == height);
        Level { height, now, before: alike.map(|(_, wind)| wind) }
    };
    let levels: Vec<Level> = latest.levels().rev().map(level).collect();
    let speeds =
        levels.iter().flat_map(|level| [Some(level.now), level.before]).flatten().map(Wind::speed);
    let per_column = speeds.fold(KNOT, Speed::max)
        / usize::from(inner.width).saturating_sub(MARGIN + 1).max(1) as f64;

    // On a short screen a row stands for several heights, and shows the one that has changed the most,
    // or else the fastest.
    let most_notable = |group: &'_ [Level]| {
        let notability = |level: &Level| level.change().unwrap_or(level.now.speed()).si();
        group
            .iter()
            .max_by(|a, b| notability(a).total_cmp(&notability(b)))
            .map(|level| line(level, per_column))
    };
    let groups = levels
        .chunks(levels.len().div_ceil(usize::from(inner.height).saturating_sub(1).max(1)).max(1));
    let heading = format!(
        "{:>6} {:>7}  {:>10}  {:>10} {:>8}   # now  | before",
        "km", "ft", "now", "before", "change"
    );
    let rows: Vec<Row> =
        [row(Tone::Faint, heading)].into_iter().chain(groups.filter_map(most_notable)).collect();
    pen.lines(inner, &rows, 0);
}

fn line(level: &Level, per_column: Speed) -> Row {
    let columns = |wind: Wind| (wind.speed() / per_column).round() as usize;
    let mut bar = vec!['#'; columns(level.now)];
    if let Some(mark) = level.before.map(columns) {
        bar.resize(bar.len().max(mark + 1), ' ');
        bar[mark] = '|';
    }
    let text = format!(
        "{:>6.1} {:>7.0}  {:>10}  {:>10} {:>8}   {}",
        level.height.to(KM),
        level.height.to(FOOT),
        level.now.to_string(),
        level.before.map(|wind| wind.to_string()).unwrap_or_default(),
        level.change().map(|change| format!("{:.0} kt", change.to(KNOT))).unwrap_or_default(),
        String::from_iter(bar),
    );
    row(if level.change() >= Some(LARGE_CHANGE) { Tone::Doubt } else { Tone::Plain }, text)
}

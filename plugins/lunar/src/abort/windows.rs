//! Hazard windows: the intervals of a descent in which an abort would meet a hazard.
//!
//! Sampling could step over a short stretch. So each span between rows is bounded by its safest
//! and its worst state, and is halved for as long as those two disagree.

use standoff_core::numerics::bisect;
use standoff_core::units::Time;

use super::profile::{Profile, State};

/// The most halvings of a span. Below that its ends decide, which bounds the work.
const HALVINGS: u32 = 14;

/// A stretch of time to go. It is flown from `start` down to `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub start: Time,
    pub end: Time,
}

/// Windows that do not touch, the one nearest touchdown first.
#[derive(Clone, Debug, Default)]
pub struct Windows(pub Vec<Window>);

impl Windows {
    /// Where `hazardous` holds on the profile, at `from` or more to go.
    pub fn find(profile: &Profile, from: Time, hazardous: &impl Fn(State) -> bool) -> Self {
        let mut windows = Self::default();
        for pair in profile.rows.windows(2).filter(|pair| pair[1].time >= from) {
            let span = Window { start: pair[1].time, end: pair[0].time.max(from) };
            windows.search(profile, span, HALVINGS, hazardous);
        }
        windows
    }

    fn search(
        &mut self,
        profile: &Profile,
        span: Window,
        halvings: u32,
        hazardous: &impl Fn(State) -> bool,
    ) {
        let Window { start, end } = span;
        let at_start = profile.at(start);
        let at_end = profile.at(end);
        let edge = |inside: Time, outside: Time| {
            let holds = |time: f64| hazardous(profile.at(Time::from_si(time)));
            Time::from_si(bisect(inside.si(), outside.si(), holds))
        };
        match at_start.extremes(at_end).map(hazardous) {
            [true, _] => self.add(span),
            [_, false] => {}
            _ if halvings > 0 => {
                let middle = (start + end) / 2.0;
                self.search(profile, Window { start: middle, end }, halvings - 1, hazardous);
                self.search(profile, Window { start, end: middle }, halvings - 1, hazardous);
            }
            _ => match [at_start, at_end].map(hazardous) {
                [true, true] => self.add(span),
                [true, false] => self.add(Window { start, end: edge(start, end) }),
                [false, true] => self.add(Window { start: edge(end, start), end }),
                [false, false] => {}
            },
        }
    }

    /// Adds a window that ends no nearer to touchdown than any before it.
    fn add(&mut self, window: Window) {
        match self.0.last_mut().filter(|last| last.start >= window.end) {
            Some(last) => last.start = last.start.max(window.start),
            None => self.0.push(window),
        }
    }

    pub fn union(windows: impl IntoIterator<Item = Window>) -> Self {
        let mut windows: Vec<Window> = windows.into_iter().collect();
        windows.sort_by(|a, b| a.end.si().total_cmp(&b.end.si()));
        let mut union = Self::default();
        windows.into_iter().for_each(|window| union.add(window));
        union
    }

    /// The greatest time to go in any window.
    pub fn start(&self) -> Option<Time> {
        self.0.last().map(|window| window.start)
    }

    pub fn duration(&self) -> Time {
        self.0.iter().map(|window| window.start - window.end).sum()
    }
}

//! The time zone of a column of times, from wherever its file states one.

use jiff::tz::Offset;

use super::{Column, Heading, Table};
use crate::dates::read_offset;

/// A heading with one of these words says that its times are not in UTC.
const LOCAL: [&str; 22] = [
    "local", "lt", "lst", "ldt", "est", "edt", "cst", "cdt", "mst", "mdt", "pst", "pdt", "akst",
    "hst", "cet", "cest", "eet", "bst", "ist", "jst", "nzst", "nzdt",
];

/// The headings of a column that gives the zone of each row.
const ZONE_HEADINGS: [&str; 5] = ["timezone", "tz", "zone", "utc_offset", "tzoffset"];

/// The zone of those times in a column that have no offset of their own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeZone {
    /// So far ahead of UTC. With nothing stated it is UTC itself.
    Fixed(Offset),
    /// The file has these words, which give no offset. The times are read as if they were in UTC.
    Unknown(String),
}

impl TimeZone {
    fn named(text: &str) -> Self {
        let words = text.to_lowercase().replace([' ', '_'], "").replace('\u{2212}', "-");
        let offset = read_offset(words.trim_start_matches("etc/").replace("zulu", "z").as_str());
        // `Etc/GMT+5` is five hours behind, against every other spelling.
        let offset = offset.filter(|offset| !words.starts_with("etc/") || *offset == Offset::UTC);
        offset.map_or_else(|| Self::Unknown(text.to_owned()), Self::Fixed)
    }
}

impl Table {
    /// The zone of `column`: as the study maps it, or else as its heading, a column of zones or the
    /// lines above the headings give it.
    pub fn time_zone<T>(&self, column: &Column<T>) -> TimeZone {
        let spec = column.spec();
        self.position(&spec).map_or(TimeZone::Fixed(Offset::UTC), |at| self.zone_at(spec.name, at))
    }

    pub(super) fn zone_at(&self, column: &str, at: usize) -> TimeZone {
        let heading = &self.headings()[at];
        // A heading may give the form of its times instead: `[yyyy-mm-dd hh:mm]`, `[ISO 8601]`.
        let is_form = |word: &&str| {
            let word = word.to_lowercase();
            ["yy", "hh", "dd", "iso", "8601"].iter().any(|part| word.contains(part)) || word == "-"
        };
        let unit = self.mapping.unit_of(column).or(heading.unit.as_deref()).unwrap_or_default();
        let in_unit: Vec<&str> = unit.split([' ', ',']).filter(|word| !is_form(word)).collect();
        let name = heading.name.to_lowercase();
        let in_name = || {
            let offset =
                ["utc", "gmt"].iter().find_map(|zone| name.find(zone)).map(|at| &name[at..]);
            offset.or(heading.mentions(&LOCAL).then_some(&heading.name)).map(str::to_owned)
        };
        let stated = Some(in_unit.concat()).filter(|zone| !zone.is_empty());
        let stated = stated.or_else(in_name).or_else(|| self.zone_in_cells());
        let stated = stated.or_else(|| self.zone_in_preamble());
        stated.map_or(TimeZone::Fixed(Offset::UTC), |text| TimeZone::named(&text))
    }

    fn zone_in_cells(&self) -> Option<String> {
        let is_zone = |heading: &Heading| ZONE_HEADINGS.iter().any(|name| heading.is(name));
        let at = self.headings().iter().position(is_zone)?;
        let first = self.cells.get(0, at);
        let other =
            (1..self.row_count()).map(|row| self.cells.get(row, at)).find(|zone| *zone != first);
        Some(other.map_or(first.to_owned(), |other| format!("{first} and {other}")))
    }

    /// As in `# Time Zone -> UTC`, or `All times are local`.
    fn zone_in_preamble(&self) -> Option<String> {
        let lines = self.preamble().to_lowercase();
        lines.lines().find_map(|line| {
            let leads =
                ["time zone", "timezone", "time_zone", "times are in", "times are", "times in"];
            let after = leads.iter().find_map(|lead| Some(line.split_once(lead)?.1));
            let zone = after.map(|zone| zone.replace("->", "").replace(" is ", ""));
            let zone =
                zone.map(|zone| zone.trim_matches([' ', ':', '=', ',', ';', '.', '\t']).to_owned());
            zone.or_else(|| line.contains("local time").then(|| "local time".to_owned()))
        })
    }
}

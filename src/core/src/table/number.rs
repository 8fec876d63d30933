//! Numbers with decimal commas and thousands separators.
//!
//! `1,250` is a thousand times larger in London than in Paris. It is read only when another number
//! in the same table, or the study, settles which is meant.

use super::cells::Cells;
use super::fields::Separator;
use crate::schema::layout::DecimalMark;

/// Why a cell is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NumberFault {
    NotANumber,
    Ambiguous,
    OtherMark(DecimalMark),
}

impl NumberFault {
    pub fn describe(self, text: &str) -> String {
        match self {
            Self::NotANumber => format!("`{text}` is not a number"),
            Self::Ambiguous => {
                format!(
                    "`{text}` is ambiguous: its mark may be a decimal mark or a thousands separator"
                )
            }
            Self::OtherMark(mark) => format!("`{text}` does not fit the table's decimal {mark}"),
        }
    }
}

/// How a table writes its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    Known(DecimalMark),
    /// Nothing settles it, or the table has both: a number must read only one way.
    Unsettled,
}

impl Notation {
    pub fn infer(cells: &Cells, given: Option<DecimalMark>) -> Self {
        if let Some(mark) = given {
            return Self::Known(mark);
        }
        // Semicolons are what spreadsheets write where the comma is the decimal mark.
        if cells.separator != Separator::Byte(b';') && !cells.text.contains(',') {
            return Self::Known(DecimalMark::Point);
        }
        let mut points = false;
        let mut commas = false;
        let mut doubtful_commas = false;
        for cell in cells.all().filter(|cell| cell.contains(['.', ','])) {
            match (read(cell, DecimalMark::Point), read(cell, DecimalMark::Comma)) {
                (Some(_), None) => points = true,
                (None, Some(_)) => commas = true,
                (Some(_), Some(_)) => doubtful_commas |= cell.contains(','),
                (None, None) => {}
            }
        }
        match (points, commas) {
            (true, false) => Self::Known(DecimalMark::Point),
            (false, true) => Self::Known(DecimalMark::Comma),
            (false, false) if !doubtful_commas && cells.separator != Separator::Byte(b';') => {
                Self::Known(DecimalMark::Point)
            }
            _ => Self::Unsettled,
        }
    }

    pub fn parse(self, text: &str) -> Result<f64, NumberFault> {
        if let Self::Known(mark) = self
            && let Some(number) = read(text, mark)
        {
            return Ok(number);
        }
        match (self, read(text, DecimalMark::Point), read(text, DecimalMark::Comma)) {
            (_, None, None) => Err(NumberFault::NotANumber),
            (Self::Known(mark), ..) => Err(NumberFault::OtherMark(mark)),
            (_, Some(one), Some(other)) if one != other => Err(NumberFault::Ambiguous),
            (_, Some(number), _) | (_, _, Some(number)) => Ok(number),
        }
    }

    /// Text such as `28,49 N` with its decimal comma made a point, unless that could be wrong.
    pub fn with_decimal_point(self, text: &str) -> String {
        let digits_after =
            |(_, rest): (&str, &str)| rest.bytes().take_while(u8::is_ascii_digit).count();
        match (self, text.split_once(',').map(digits_after)) {
            (Self::Known(DecimalMark::Comma), Some(_)) | (_, Some(1 | 2 | 4..)) => {
                text.replacen(',', ".", 1)
            }
            _ => text.to_owned(),
        }
    }
}

/// The number that `text` is, given the decimal mark. Groups must be of three digits.
pub(super) fn read(text: &str, mark: DecimalMark) -> Option<f64> {
    let (decimal, grouping) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    if !text.ends_with(|c: char| c.is_ascii_digit() || c == decimal) {
        return None;
    }
    if let (Ok(number), false) = (text.parse(), text.contains(grouping)) {
        return Some(number);
    }
    let text = text.replace(['−', '–'], "-");
    let (whole, fraction) = text.split_once(decimal).unwrap_or((&text, ""));
    let separates = |c: char| c == grouping || " '’\u{a0}\u{202f}\u{2009}".contains(c);
    let groups: Vec<&str> = whole.split(separates).collect();
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let first = groups[0].trim_start_matches(['-', '+']);
    match &groups[1..] {
        [] if fraction.is_empty() => whole.parse().ok(),
        [] => format!("{whole}.{fraction}").parse().ok(),
        rest => {
            let leads = (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0');
            let grouped = leads && rest.iter().all(|group| group.len() == 3 && digits(group));
            format!("{}.{fraction}", groups.concat()).parse().ok().filter(|_| grouped)
        }
    }
}

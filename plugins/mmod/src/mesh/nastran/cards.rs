//! The cards of NASTRAN bulk data, in small, large and free fields.

use glam::DVec3;

use crate::fortran;
use crate::mesh::builder::checked;

/// One entry, with its continuation lines.
pub struct Card<'a> {
    pub line: usize,
    /// In capitals, without the `*` of large fields.
    pub name: String,
    fields: Vec<&'a str>,
}

impl Card<'_> {
    fn field(&self, at: usize) -> &str {
        self.fields.get(at).copied().unwrap_or_default()
    }

    /// The whole number in field `at`, counted from 0 after the name, unless that is blank.
    pub fn optional_number(&self, at: usize) -> Result<Option<u64>, String> {
        let text = self.field(at);
        let number = || text.parse().map_err(|_| format!("`{text}` is not a whole number"));
        (!text.is_empty()).then(number).transpose()
    }

    pub fn number(&self, at: usize) -> Result<u64, String> {
        self.optional_number(at)?
            .ok_or_else(|| format!("this {} lacks field {}", self.name, at + 2))
    }

    /// The three coordinates from field `at` on. A blank is 0.
    pub fn point(&self, at: usize) -> Result<DVec3, String> {
        let real = |at: usize| match self.field(at) {
            "" => Ok(0.0),
            text => fortran::real(text).ok_or_else(|| format!("`{text}` is not a number")),
        };
        checked(DVec3::new(real(at)?, real(at + 1)?, real(at + 2)?))
    }
}

/// Every card of `text` after `BEGIN BULK`, if it has that line; or a line and its fault.
pub fn read(text: &str) -> Result<Vec<Card<'_>>, (usize, String)> {
    let begins_bulk = |line: &str| {
        let mut words = line.split_whitespace();
        ["BEGIN", "BULK"]
            .iter()
            .all(|word| words.next().is_some_and(|own| own.eq_ignore_ascii_case(word)))
    };
    let skipped = text.lines().position(begins_bulk).map_or(0, |at| at + 1);
    let mut cards: Vec<Card> = Vec::new();
    for (line, content) in (1..).zip(text.lines()).skip(skipped) {
        let content = content.split('$').next().unwrap_or_default().trim_end();
        if content.is_empty() {
            continue;
        }
        if !content.is_ascii() {
            return Err((line, "a card may hold only ASCII".to_owned()));
        }
        let (first, fields) = split(content);
        match cards.last_mut() {
            Some(card) if first.is_empty() || first.starts_with(['+', '*']) => {
                card.fields.extend(fields)
            }
            _ => cards.push(Card {
                line,
                name: first.trim_end_matches('*').to_ascii_uppercase(),
                fields,
            }),
        }
    }
    Ok(cards)
}

/// A line's first field, and its data fields: eight, or four if they are large.
fn split(line: &str) -> (&str, Vec<&str>) {
    const FIRST: usize = 8;
    const DATA: usize = 64;
    let count_after = |first: &str| if first.contains('*') { 4 } else { 8 };
    if line.contains(',') {
        let mut fields = line.split(',').map(str::trim);
        let first = fields.next().unwrap_or_default();
        let mut data: Vec<&str> = fields.collect();
        // A line may run on past its last field. Otherwise what follows that is a continuation mark.
        if data.len() <= count_after(first) + 1 {
            data.resize(count_after(first), "");
        }
        return (first, data);
    }
    let mut rest = line;
    // A field is so many columns, or ends at a tab.
    let mut take = |width: usize| {
        let (field, after) = rest.split_at(width.min(rest.len()));
        let (field, after) =
            field.find('\t').map_or((field, after), |tab| (&rest[..tab], &rest[tab + 1..]));
        rest = after;
        field.trim()
    };
    let first = take(FIRST);
    let count = count_after(first);
    (first, (0..count).map(|_| take(DATA / count)).collect())
}

//! A column's heading: its name and its unit.

use crate::Problem;
use crate::units::Unit;

/// A heading such as `downrange [km]` or `downrange (km)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heading {
    /// The name, as written.
    pub name: String,
    /// The unit, as written.
    pub unit: Option<String>,
}

impl Heading {
    /// Splits a heading into its name and its unit.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let open = match text.chars().last() {
            Some(']') => text.rfind('['),
            Some(')') => text.find('('),
            _ => None,
        };
        match open {
            Some(at) => Self {
                name: text[..at].trim_end_matches([' ', '_', '\n', '\u{a0}']).to_owned(),
                unit: Some(text[at + 1..text.len() - 1].trim().to_owned()),
            },
            None => Self { name: text.to_owned(), unit: None },
        }
    }

    /// How many things a heading's `unit` counts at a time: 1000 for `population (thousands)`.
    pub fn multiple_of(unit: &str) -> Option<f64> {
        let unit = unit.to_lowercase();
        let is_filler = |word: &&str| ["", "in", "of", "x", "people", "persons"].contains(word);
        let words = unit.split([' ', '\u{d7}']).filter(|word| !is_filler(word));
        match words.collect::<String>().replace([',', '\'', '\u{2019}'], "").as_str() {
            "" if unit.contains("pe") => Some(1.0),
            "count" | "inhabitants" | "residents" => Some(1.0),
            "hundreds" | "100" | "100s" => Some(1e2),
            "thousand" | "thousands" | "000" | "000s" | "1000" | "1000s" | "x1000" => Some(1e3),
            "million" | "millions" => Some(1e6),
            _ => None,
        }
    }

    /// The unit of its figures, when the study may have `mapped` one onto it. The study's stands
    /// for a bracket that is no unit, and must agree with one that is.
    pub fn unit_given(&self, mapped: Option<&str>) -> Result<Option<Unit>, Problem> {
        let parse = |text: &str| match Self::multiple_of(text) {
            Some(multiple) => Ok(Unit::multiple(text, multiple)),
            None => text.parse::<Unit>(),
        };
        let written = self.unit.as_deref().map(parse).transpose();
        let Some(mapped) = mapped else { return Ok(written?) };
        let mapped = parse(mapped)?;
        match written {
            Ok(Some(written)) if !written.is_one() && written.of(1.0) != mapped.of(1.0) => {
                let message =
                    format!("the file says {}, the study {}", written.name(), mapped.name());
                Err(Problem::new(message).help("take the unit out of the study's mapping"))
            }
            _ => Ok(Some(mapped)),
        }
    }

    /// The words of its name, in lower case: `wind`, `gust` and `kt` for `windGust_kt`.
    pub fn words(&self) -> Vec<String> {
        let mut spaced = String::new();
        let mut before = ' ';
        for letter in self.name.chars() {
            if before.is_lowercase() && letter.is_uppercase() {
                spaced.push(' ');
            }
            spaced.extend(letter.to_lowercase());
            before = letter;
        }
        let words = spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        words.map(str::to_owned).collect()
    }

    /// Whether its name has one of `stems`, which are in lower case. One of four letters or more may
    /// stand anywhere in it; a shorter one must be a whole word.
    pub fn mentions(&self, stems: &[&str]) -> bool {
        let name = self.name.to_lowercase();
        let words = self.words();
        let has = |stem: &&str| {
            stem.len() >= 4 && name.contains(stem) || words.iter().any(|word| word == stem)
        };
        stems.iter().any(has)
    }

    /// Whether it is called `name`, ignoring case, spaces, hyphens and underscores.
    pub fn is(&self, name: &str) -> bool {
        fn letters(text: &str) -> impl Iterator<Item = char> {
            let counts = |c: &char| !c.is_whitespace() && !matches!(c, '_' | '-' | '\u{feff}');
            text.chars().filter(counts).flat_map(char::to_lowercase)
        }
        letters(&self.name).eq(letters(name))
    }
}

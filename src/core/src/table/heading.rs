//! A column's heading: its name and its unit.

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

    /// Whether it is called `name`, ignoring case, spaces, hyphens and underscores.
    pub fn is(&self, name: &str) -> bool {
        fn letters(text: &str) -> impl Iterator<Item = char> {
            let counts = |c: &char| !c.is_whitespace() && !matches!(c, '_' | '-' | '\u{feff}');
            text.chars().filter(counts).flat_map(char::to_lowercase)
        }
        letters(&self.name).eq(letters(name))
    }
}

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

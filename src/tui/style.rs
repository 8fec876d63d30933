//! What the terminal supports (colour, Unicode), and the styles that the screens draw with.

use clap::ColorChoice;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use ratatui::symbols::border;

use crate::picture::{Glyphs, Ink, LIGHTS, Lines};
use crate::study::{Status, Verdict};

/// From dark blue through purple and orange to yellow, always getting lighter, so that its order
/// can be read under any colour blindness. Indices of the 256-colour cube.
const RAMP: [u8; 9] = [18, 55, 91, 126, 162, 167, 209, 214, 227];

/// The hues of a solid in full light, as red, green and blue from 0 to 5 in the 256-colour cube.
/// They follow the ramp, but are all bright enough to be dimmed.
const HUES: [[u8; 3]; 9] = [
    [1, 2, 5],
    [2, 1, 5],
    [3, 1, 5],
    [4, 1, 4],
    [5, 1, 3],
    [5, 1, 1],
    [5, 2, 0],
    [5, 4, 0],
    [5, 5, 2],
];

/// The colour of a face of a solid with this step of the ramp, if it has a value, and this `light`.
fn lit(shade: Option<u8>, light: u8) -> u8 {
    const DARKEST_GREY: u8 = 237;
    const CUBE: u8 = 16;
    let Some(shade) = shade else { return DARKEST_GREY + 3 * light };
    // In full light a hue keeps five fifths, and a fifth less for each step down.
    let fifths = 5 + light + 1 - LIGHTS;
    let [red, green, blue] = HUES[usize::from(shade)].map(|full| (full * fifths + 2) / 5);
    CUBE + 36 * red + 6 * green + blue
}

/// After Okabe and Ito.
const SERIES: [u8; 7] = [39, 208, 36, 175, 220, 117, 250];

const ASCII_BORDER: border::Set = border::Set {
    top_left: "+",
    top_right: "+",
    bottom_left: "+",
    bottom_right: "+",
    vertical_left: "|",
    vertical_right: "|",
    horizontal_top: "-",
    horizontal_bottom: "-",
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Palette {
    None,
    Basic,
    Indexed,
}

/// What a piece of text means. The words always say it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Faint,
    Strong,
    Selected,
    Good,
    Doubt,
    Bad,
}

impl From<Verdict> for Tone {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Go => Self::Good,
            Verdict::NoGo => Self::Bad,
            Verdict::Hold => Self::Doubt,
            Verdict::None => Self::Plain,
        }
    }
}

impl From<Status> for Tone {
    fn from(status: Status) -> Self {
        match status {
            Status::Pass => Self::Good,
            Status::Hold => Self::Doubt,
            Status::Fail => Self::Bad,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TerminalStyle {
    pub glyphs: Glyphs,
    pub lines: Lines,
    palette: Palette,
}

impl TerminalStyle {
    /// From the flags and the environment, which `variable` reads.
    pub fn detect(
        ascii: bool,
        colour: ColorChoice,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Self {
        let set = |name: &str| {
            variable(name).filter(|value| !value.is_empty()).map(|value| value.to_lowercase())
        };
        let term = set("TERM").unwrap_or_default();
        let plain = term.is_empty() || term == "dumb" || term.starts_with("vt");
        let palette = match colour {
            ColorChoice::Always => Palette::Indexed,
            ColorChoice::Never => Palette::None,
            ColorChoice::Auto if plain || set("NO_COLOR").is_some() => Palette::None,
            ColorChoice::Auto
                if term.contains("256")
                    || term.contains("direct")
                    || set("COLORTERM").is_some() =>
            {
                Palette::Indexed
            }
            ColorChoice::Auto => Palette::Basic,
        };
        let utf8 = ["LC_ALL", "LC_CTYPE", "LANG"]
            .into_iter()
            .find_map(set)
            .is_some_and(|locale| locale.replace('-', "").contains("utf8"));
        let glyphs = match palette {
            _ if ascii || plain || !utf8 => Glyphs::Ascii,
            Palette::Indexed => Glyphs::Shaded,
            _ => Glyphs::Unicode,
        };
        // The fonts of the Linux console have no Braille.
        let lacks_braille = glyphs == Glyphs::Ascii || term.starts_with("linux");
        Self { glyphs, lines: if lacks_braille { Lines::Coarse } else { Lines::Braille }, palette }
    }

    pub fn without_braille(self) -> Self {
        Self { lines: Lines::Coarse, ..self }
    }

    pub fn border(self) -> border::Set<'static> {
        if self.glyphs == Glyphs::Ascii { ASCII_BORDER } else { border::PLAIN }
    }

    fn colour(self, basic: Color, indexed: u8) -> Color {
        match self.palette {
            Palette::None => Color::Reset,
            Palette::Basic => basic,
            Palette::Indexed => Color::Indexed(indexed),
        }
    }

    pub fn style(self, tone: Tone) -> Style {
        let bold = Style::new().add_modifier(Modifier::BOLD);
        match tone {
            Tone::Plain => Style::new(),
            Tone::Faint => Style::new().fg(self.colour(Color::Reset, 245)),
            Tone::Strong => bold.fg(Color::Reset),
            Tone::Selected => Style::new().add_modifier(Modifier::REVERSED),
            Tone::Good => bold.fg(self.colour(Color::Green, 42)),
            Tone::Doubt => bold.fg(self.colour(Color::Yellow, 220)),
            Tone::Bad => bold.fg(self.colour(Color::Red, 202)),
        }
    }

    pub fn ink(self, ink: Ink) -> Color {
        const BASIC: [Color; 6] =
            [Color::Cyan, Color::Yellow, Color::Green, Color::Magenta, Color::Red, Color::Blue];
        match ink {
            // Thin characters in the darkest shades would vanish.
            Ink::Shade(shade) if self.glyphs != Glyphs::Shaded => {
                self.colour(Color::Reset, [69, 105, 135, 170, 205, 203, 209, 214, 227][shade])
            }
            Ink::Shade(shade) => self.colour(Color::Reset, RAMP[shade]),
            Ink::Lit(shade, light) => self.colour(Color::Reset, lit(shade, light)),
            Ink::Series(index) => {
                self.colour(BASIC[index % BASIC.len()], SERIES[index % SERIES.len()])
            }
            Ink::Faint => self.colour(Color::Reset, 245),
            Ink::Contour => {
                self.colour(Color::Yellow, if self.lines == Lines::Braille { 231 } else { 252 })
            }
            Ink::Geography => {
                self.colour(Color::Cyan, if self.lines == Lines::Braille { 44 } else { 30 })
            }
            Ink::Track => self.colour(Color::Green, 48),
            Ink::Rule => self.colour(Color::Red, 203),
            Ink::Plain | Ink::Marker => Color::Reset,
        }
    }

    /// The last guard before the terminal: no control character, and in ASCII nothing but ASCII.
    pub fn scrub(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            let symbol = cell.symbol();
            if standoff_core::text::printable(symbol) != symbol {
                cell.set_char('?');
            } else if self.glyphs == Glyphs::Ascii && !symbol.is_ascii() {
                let plain = symbol
                    .chars()
                    .next()
                    .and_then(deunicode::deunicode_char)
                    .and_then(|text| text.chars().next());
                cell.set_char(plain.filter(|letter| !letter.is_control()).unwrap_or('?'));
            }
        }
    }
}

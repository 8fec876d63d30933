//! Makes `switch` compare numbers as `==` does.
//!
//! Rhai looks a case up by the value's hash, so `4 / 2`, which is 2.0 here, missed the case `2`, and
//! a quantity missed every case. Rhai has no hook for that. So as a script is parsed its switches
//! are noted, and it is parsed again with each value passed through a function that makes a whole
//! number an integer, and with each case such as `2.0` written as one.

use std::cell::RefCell;

use rhai::{Dynamic, Engine, Position, Token};
use standoff_core::units::Quantity;

use super::errors::{Fallible, fail};

const FUNCTION: &str = "switch_value";

/// The largest whole number up to which every one is exact as a fraction too.
const EXACT: f64 = 9e15;

/// A change to a script's text: so many characters at a place give way to others.
struct Edit {
    at: Position,
    length: usize,
    new: String,
}

/// A bracket that is open.
struct Bracket {
    at: Position,
    /// Whether it is known to hold the cases of a switch.
    has_cases: bool,
}

#[derive(Default)]
struct Parse {
    brackets: Vec<Bracket>,
    /// The switches whose cases have not begun: where each is, and how many brackets are open there.
    waiting: Vec<(Position, usize)>,
    /// A whole number that is written as a fraction, if it was the last token.
    last_number: Option<Edit>,
    /// Those before a `|` or an `if`, which are cases too if a `=>` follows.
    numbers: Vec<Edit>,
    edits: Vec<Edit>,
}

thread_local! {
    static PARSE: RefCell<Parse> = RefCell::default();
}

pub fn register(engine: &mut Engine) {
    engine.register_fn(FUNCTION, |value: Dynamic| -> Fallible<Dynamic> {
        match value.as_float() {
            Ok(number) if number.fract() == 0.0 && number.abs() < EXACT => {
                Ok((number as i64).into())
            }
            _ if value.is::<Quantity>() => {
                fail("cannot switch on a quantity", "switch on `.to(unit)`, or use `if`")
            }
            _ => Ok(value),
        }
    });
}

/// Forgets the last script.
pub fn reset() {
    PARSE.set(Parse::default());
}

/// Notes a token of the script that is being parsed.
pub fn observe(token: &Token, at: Position) {
    PARSE.with_borrow_mut(|parse| parse.take(token, at));
}

impl Parse {
    fn take(&mut self, token: &Token, at: Position) {
        let number = self.last_number.take();
        match token {
            Token::Switch => self.waiting.push((at, self.brackets.len())),
            Token::LeftBrace | Token::LeftParen | Token::LeftBracket | Token::MapStart => {
                self.brackets.push(Bracket { at, has_cases: false })
            }
            Token::RightBrace | Token::RightParen | Token::RightBracket => {
                self.brackets.pop();
            }
            Token::FloatConstant(float) if float.0.fract() == 0.0 && float.0.abs() < EXACT => {
                self.last_number = Some(Edit {
                    at,
                    length: float.1.chars().count(),
                    new: format!("{:.0}", *float.0),
                });
            }
            Token::Pipe | Token::If => self.numbers.extend(number),
            Token::Comma | Token::SemiColon => self.numbers.clear(),
            Token::DoubleArrow => {
                self.edits.append(&mut self.numbers);
                self.edits.extend(number);
                self.begin_cases();
            }
            _ => {}
        }
    }

    /// A `=>` shows that the innermost bracket holds cases, and so where the switch's value ends.
    fn begin_cases(&mut self) {
        let depth = self.brackets.len().saturating_sub(1);
        let Some(Bracket { at: brace, has_cases: has_cases @ false }) = self.brackets.last_mut()
        else {
            return;
        };
        *has_cases = true;
        if let Some(index) = self.waiting.iter().rposition(|(_, open)| *open == depth) {
            let (keyword, _) = self.waiting.remove(index);
            self.edits.push(Edit {
                at: keyword,
                length: "switch".len(),
                new: format!("switch {FUNCTION}("),
            });
            self.edits.push(Edit { at: *brace, length: 1, new: "){".to_owned() });
        }
    }
}

/// `text`, which has just been parsed, with its switches mended; nothing if it has none.
pub fn mended(text: &str) -> Option<String> {
    let mut edits = Some(PARSE.take().edits).filter(|edits| !edits.is_empty())?;
    let mut lines: Vec<Vec<char>> = text.split('\n').map(|line| line.chars().collect()).collect();
    edits.sort_by_key(|Edit { at, .. }| std::cmp::Reverse((at.line(), at.position())));
    for Edit { at, length, new } in edits {
        let line = lines.get_mut(at.line()? - 1)?;
        let start = at.position()? - 1;
        line.splice(start.min(line.len())..(start + length).min(line.len()), new.chars());
    }
    Some(lines.into_iter().map(String::from_iter).collect::<Vec<_>>().join("\n"))
}

//! Refuses, as a script is parsed, the spellings that Rhai reads otherwise than an engineer does.

use std::cell::RefCell;

use rhai::{LexError, Token};

#[derive(Default)]
struct State {
    /// For each open bracket, whether the operand being read began with a minus sign.
    negated: Vec<bool>,
}

thread_local! {
    static STATE: RefCell<State> = RefCell::default();
}

/// Forgets the last script, which may have ended in the middle of an expression.
pub fn reset() {
    STATE.set(State::default());
}

/// The token itself, or an error in its place.
pub fn check(token: Token) -> Token {
    match STATE.with_borrow_mut(|state| state.objection(&token)) {
        Some(message) => Token::LexError(Box::new(LexError::Runtime(message.to_owned()))),
        None => token,
    }
}

impl State {
    fn objection(&mut self, token: &Token) -> Option<&'static str> {
        let negated = self.negated.pop().unwrap_or(false);
        let still_negated = match token {
            Token::XOr | Token::XOrAssign => {
                return Some("`^` is not a power here: write `**`, as in `10 ** -6`");
            }
            Token::PowerOf if negated => {
                return Some(
                    "a minus sign before `**` is ambiguous: write `-(x ** 2)` or `(-x) ** 2`",
                );
            }
            Token::UnaryMinus => true,
            Token::IntegerConstant(whole) => negated || *whole < 0,
            Token::FloatConstant(number) => negated || number.0.is_sign_negative(),
            Token::Identifier(_)
            | Token::Reserved(_)
            | Token::Period
            | Token::Elvis
            | Token::DoubleColon => negated,
            Token::LeftParen | Token::LeftBracket | Token::LeftBrace | Token::MapStart => {
                self.negated.push(negated);
                false
            }
            Token::RightParen | Token::RightBracket | Token::RightBrace => return None,
            Token::Unit => negated,
            _ => false,
        };
        self.negated.push(still_negated);
        None
    }
}

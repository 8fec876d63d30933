//! Errors on their way into Rhai and back out of it.

use rhai::{Dynamic, EvalAltResult, ParseErrorType, Position};
use standoff_core::outcome::Limit;
use standoff_core::text::nearest;
use standoff_core::units::{Quantity, Unit};
use standoff_core::{Problem, Problems};

use super::api;
use super::plain_words::{translated, without_paths};
use super::session::Session;
use crate::study::scripting::Published;

/// The result of a function that scripts call.
pub type Fallible<T> = Result<T, Box<EvalAltResult>>;

/// Why the host ended a script. A script cannot catch these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Cancelled,
    Late,
    ReaderGone,
}

/// An error for Rhai that keeps the places and fixes of `problems`.
pub fn raise(problems: impl Into<Problems>) -> Box<EvalAltResult> {
    let problems = problems.into();
    Box::new(if problems.is_cancelled() {
        EvalAltResult::ErrorTerminated(Dynamic::from(Stop::Cancelled), Position::NONE)
    } else {
        EvalAltResult::ErrorRuntime(Dynamic::from(problems), Position::NONE)
    })
}

/// Fails with a cause and a fix.
pub fn fail<T>(message: impl Into<String>, help: impl Into<String>) -> Fallible<T> {
    Err(raise(Problem::new(message).help(help)))
}

/// The problems behind `error`, placed at the innermost line of a script that is known.
pub(super) fn explain(session: &Session, source: &str, mut error: EvalAltResult) -> Problems {
    let site = session.site(source, error.take_position());
    let problems = match error {
        EvalAltResult::ErrorInFunctionCall(_, inner_source, inner, _) => {
            explain(session, if inner_source.is_empty() { source } else { &inner_source }, *inner)
        }
        EvalAltResult::ErrorInModule(_, inner, _) => explain(session, source, *inner),
        EvalAltResult::ErrorRuntime(thrown, _) => match thrown.try_cast_result::<Problems>() {
            Ok(problems) => problems,
            Err(other) if other.is_string() => Problem::new(other.to_string()).into(),
            Err(other) => {
                let quantity = other
                    .read_lock::<Quantity>()
                    .map(|value| Unit::usual(value.dimension()).show(value.si(), 10));
                Problem::new(quantity.unwrap_or_else(|| without_paths(&other.to_string()))).into()
            }
        },
        EvalAltResult::ErrorTerminated(reason, _)
            if reason.clone().try_cast() == Some(Stop::Late) =>
        {
            session.host.sandbox().overran().into()
        }
        EvalAltResult::ErrorTerminated(..) => Problems::cancelled(),
        error => Problem::new(message(&error)).maybe_help(help(session, &error)).into(),
    };
    problems.map(|problem| problem.at(site.clone()))
}

fn message(error: &EvalAltResult) -> String {
    use EvalAltResult::{
        ErrorDotExpr, ErrorFunctionNotFound, ErrorIndexingType, ErrorMismatchDataType,
        ErrorMismatchOutputType,
    };
    match error {
        // The name of the function is the author's own.
        ErrorFunctionNotFound(call, _) => match call.split_once(" (") {
            Some((name, types)) => {
                let name = if name.starts_with("anon$") { "the closure" } else { name };
                format!("Function not found: {name} ({}", translated(types))
            }
            None => translated(&error.to_string()),
        },
        ErrorDotExpr(..)
        | ErrorIndexingType(..)
        | ErrorMismatchDataType(..)
        | ErrorMismatchOutputType(..)
        | EvalAltResult::ErrorParsing(ParseErrorType::MismatchedType(..), _) => {
            translated(&error.to_string())
        }
        _ => error.to_string(),
    }
}

fn help(session: &Session, error: &EvalAltResult) -> Option<String> {
    match error {
        EvalAltResult::ErrorStackOverflow(_) => Some(format!(
            "calls nest more than {} deep; look for endless recursion, or raise the limit with --script-depth",
            session.host.sandbox().depth
        )),
        EvalAltResult::ErrorFunctionNotFound(call, _) => {
            let name = call.split([' ', '(']).next()?;
            let entries = api::entries();
            let name = nearest(name, entries.iter().map(api::Entry::name))?;
            let forms: Vec<&str> = entries
                .iter()
                .filter(|entry| entry.name() == name)
                .map(|entry| entry.usage)
                .collect();
            Some(format!("there is {}", forms.join(" and ")))
        }
        EvalAltResult::ErrorParsing(ParseErrorType::PropertyExpected, _) => {
            Some("a keyword cannot follow a dot: for inches write `4.inch`".to_owned())
        }
        EvalAltResult::ErrorParsing(ParseErrorType::VariableUndefined(_), _) => Some(
            "declare it with `let`; inside `fn`, a constant of the script is `global::NAME`"
                .to_owned(),
        ),
        _ => None,
    }
}

/// The result of a script whose output nobody reads any more. If it might have gone on to set a
/// limit, it gets one that cannot be judged, so that its exit status is not that of a GO.
pub(super) fn cut_short(session: &Session) -> Published {
    let mut published = Published::default();
    if session.may_judge() {
        published.outcome.limits.push(Limit::on(
            "the rest of the script",
            "unfinished",
            "a closed pipe",
        ));
    }
    published
}

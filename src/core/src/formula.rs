//! Formula parameters: a built-in name, or a script function with a signature in units.
//!
//! The core knows nothing of the scripting language. The host hands it a [`Function`], and every
//! result that comes back is checked here, once, for all plugins.

use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;

use crate::units::{Dimension, Measure, Quantity};
use crate::{Inputs, Problem, Result, Site};

/// A named quantity that a formula takes or gives.
#[derive(Clone, Copy, Debug)]
pub struct Argument {
    /// Its name.
    pub name: &'static str,
    /// Its dimension.
    pub dimension: Dimension,
}

impl Argument {
    /// An argument of type `T`.
    pub const fn of<T: Measure>(name: &'static str) -> Self {
        Self { name, dimension: T::DIMENSION }
    }
}

/// What a formula gives.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Returns {
    /// One finite quantity that is not negative.
    Amount(Argument),
    /// A list of rows of finite quantities of either sign, such as the points of an outline.
    Rows(&'static [Argument]),
}

/// What a script function must take and give to stand in for a formula.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    /// What it is called with.
    pub arguments: &'static [Argument],
    /// What it gives.
    pub returns: Returns,
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let one = |argument: &Argument| {
            if argument.dimension.is_none() {
                argument.name.to_owned()
            } else {
                format!("{} [{}]", argument.name, argument.dimension.usual_unit())
            }
        };
        let list =
            |arguments: &[Argument]| arguments.iter().map(one).collect::<Vec<_>>().join(", ");
        match self.returns {
            Returns::Amount(result) => write!(f, "({}) -> {}", list(self.arguments), one(&result)),
            Returns::Rows(row) => {
                write!(f, "({}) -> rows of ({})", list(self.arguments), list(row))
            }
        }
    }
}

/// What a function gave, before it is checked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer {
    /// One quantity.
    One(Quantity),
    /// A list of rows.
    Rows(Vec<Vec<Quantity>>),
}

type Body = dyn Fn(&[Quantity]) -> Result<Answer> + Send + Sync;

/// A function over quantities, written in a script or built into a plugin. Cheap to clone.
#[derive(Clone)]
pub struct Function {
    name: Arc<str>,
    site: Option<Site>,
    arity: Option<usize>,
    body: Arc<Body>,
}

impl Function {
    /// A function called `name`.
    pub fn new(
        name: &str,
        body: impl Fn(&[Quantity]) -> Result<Answer> + Send + Sync + 'static,
    ) -> Self {
        Self { name: name.into(), site: None, arity: None, body: Arc::new(body) }
    }

    /// Says where it is written, for errors.
    pub fn at(self, site: Option<Site>) -> Self {
        Self { site, ..self }
    }

    /// Says how many arguments it takes, so that a wrong count is found before a run.
    pub fn taking(self, count: Option<usize>) -> Self {
        Self { arity: count, ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Holds it to `signature`. It may take one more argument, for which its script gives it [`calling_run`].
    pub fn checked(self, signature: &'static Signature) -> Result<Scripted, Problem> {
        let scripted = Scripted { function: self, signature, run: None };
        let wanted = signature.arguments.len();
        match scripted.function.arity {
            Some(count) if !(wanted..=wanted + 1).contains(&count) => Err(scripted.problem(format!(
                "takes {count} arguments, but is called with {}, and the run's inputs if it takes one more",
                signature.arguments.len()
            ))),
            _ => Ok(scripted),
        }
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Function({})", self.name)
    }
}

/// A function held to a signature: a wrong dimension, NaN or a negative amount is an error at its
/// line. A script's call costs microseconds, so tabulate it before a hot loop.
#[derive(Clone, Debug)]
pub struct Scripted {
    function: Function,
    signature: &'static Signature,
    /// The run whose model has read it from a key.
    run: Option<Inputs>,
}

thread_local! {
    static CALLING_RUN: RefCell<Option<Inputs>> = const { RefCell::new(None) };
}

/// The inputs of the run whose model is calling a formula on this thread, if one is.
pub fn calling_run() -> Option<Inputs> {
    CALLING_RUN.with_borrow(Clone::clone)
}

/// Makes a run the calling one for as long as it lives, and then puts back the one before.
struct Calling(Option<Inputs>);

impl Calling {
    fn enter(run: &Inputs) -> Self {
        Self(CALLING_RUN.replace(Some(run.clone())))
    }
}

impl Drop for Calling {
    fn drop(&mut self) {
        CALLING_RUN.set(self.0.take());
    }
}

impl Scripted {
    /// The same formula, to be called by the run that has `inputs`.
    pub(crate) fn for_run(&self, inputs: &Inputs) -> Self {
        Self { run: Some(inputs.top()), ..self.clone() }
    }

    /// The function's name.
    pub fn name(&self) -> &str {
        self.function.name()
    }

    /// Whether it has a line in a script.
    pub(crate) fn is_written(&self) -> bool {
        self.function.site.is_some()
    }

    /// What it takes and gives.
    pub fn signature(&self) -> &'static Signature {
        self.signature
    }

    /// A problem at the function's line. `what` continues "the formula `name` ...".
    pub fn problem(&self, what: impl fmt::Display) -> Problem {
        Problem::new(format!("the formula `{}` {what}", self.name()))
            .at(self.function.site.clone())
            .help(format!("its signature is {}", self.signature))
    }

    /// Calls it, checking the arguments and the result.
    pub fn call(&self, arguments: &[Quantity]) -> Result<Answer> {
        let wanted = self.signature.arguments;
        let dimensions = arguments.iter().map(|given| given.dimension());
        if !dimensions.eq(wanted.iter().map(|argument| argument.dimension)) {
            return Err(self.problem(format!("cannot take ({})", listed(arguments))).into());
        }
        let at_function = |problem: Problem| problem.at(self.function.site.clone());
        let _calling = self.run.as_ref().map(Calling::enter);
        let answer = (self.function.body)(arguments).map_err(|all| all.map(at_function))?;
        match self.fault(&answer) {
            Some(fault) => Err(self.problem(format!("{fault}, at ({})", listed(arguments))).into()),
            None => Ok(answer),
        }
    }

    fn fault(&self, answer: &Answer) -> Option<String> {
        match (self.signature.returns, answer) {
            (Returns::Amount(wanted), Answer::One(value)) => misfit(*value, wanted)
                .or_else(|| (value.si() < 0.0).then(|| format!("gave a negative {}", wanted.name))),
            (Returns::Rows(wanted), Answer::Rows(rows)) => rows.iter().find_map(|row| {
                if row.len() != wanted.len() {
                    return Some(format!(
                        "gave a row of {} values, not {}",
                        row.len(),
                        wanted.len()
                    ));
                }
                row.iter().zip(wanted).find_map(|(value, wanted)| misfit(*value, *wanted))
            }),
            (Returns::Amount(_), _) => Some("gave a list, not one value".to_owned()),
            (Returns::Rows(_), _) => Some("gave one value, not a list".to_owned()),
        }
    }

    /// Calls a formula that gives one amount.
    pub fn amount<T: Measure>(&self, arguments: &[Quantity]) -> Result<T> {
        match self.call(arguments)? {
            Answer::One(value) => Ok(value.typed()?),
            Answer::Rows(_) => Err(self.problem("gives rows").into()),
        }
    }

    /// Calls a formula that gives rows.
    pub fn rows(&self, arguments: &[Quantity]) -> Result<Vec<Vec<Quantity>>> {
        match self.call(arguments)? {
            Answer::Rows(rows) => Ok(rows),
            Answer::One(_) => Err(self.problem("gives one value").into()),
        }
    }
}

fn misfit(value: Quantity, wanted: Argument) -> Option<String> {
    if value.dimension() != wanted.dimension {
        let found = value.dimension().describe();
        let expected = wanted.dimension.describe();
        return Some(format!("gave {found} where {expected} is needed"));
    }
    (!value.si().is_finite()).then(|| format!("gave {} for its {}", value.si(), wanted.name))
}

fn listed(arguments: &[Quantity]) -> String {
    let shown = arguments.iter().map(|value| value.show(&value.dimension().usual_unit()));
    shown.collect::<Vec<_>>().join(", ")
}

/// The value of a formula key.
#[derive(Clone, Debug)]
pub enum Formula<C> {
    /// One of the plugin's own.
    BuiltIn(C),
    /// The study author's.
    Script(Scripted),
}

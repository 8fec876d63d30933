//! Reads a generator: built in, listed in the study, or given by a script.

use standoff_core::formula::{Answer, Argument, Formula, Function, Returns, Scripted, Signature};
use standoff_core::schema::{Kind, ParamType, Value};
use standoff_core::text::significant;
use standoff_core::units::Quantity;
use standoff_core::{All, Inputs, Param, Problem, Result, choice};

use super::piece::{Generator, Piece};
use super::ratio::{Division, MAX_GENERATOR, MAX_RATIO, is_within, ratio_error};
use super::{STYLE, Style, TOLERANCE, symmetric};

choice! {
    /// The built-in generators.
    pub enum BuiltIn {
        /// Equal pieces, mirrored about the middle of a side or the diagonal of a square.
        Symmetric = "symmetric",
    }
}

const fn number(name: &'static str) -> Argument {
    Argument::of::<f64>(name)
}

pub const SIGNATURE: Signature = Signature {
    arguments: &[number("ratio"), number("pieces")],
    returns: Returns::Rows(&[number("x0"), number("y0"), number("x1"), number("y1")]),
};

/// No end of a piece may be further than this from the start of its side.
const REACH: f64 = 1000.0;

/// What a `generator` key holds.
pub enum Source {
    Formula(Formula<BuiltIn>),
    List(Vec<[f64; 4]>),
}

impl ParamType for Source {
    const KIND: Kind = Kind::Either(&Formula::<BuiltIn>::KIND, &Vec::<[f64; 4]>::KIND);

    fn from_value(value: &Value, inputs: &Inputs) -> Result<Self, Problem> {
        match value {
            Value::List(_) => Vec::from_value(value, inputs).map(Self::List),
            _ => Formula::from_value(value, inputs).map(Self::Formula),
        }
    }
}

/// The keys that describe one figure.
pub struct Keys {
    pub dimension: Param<f64>,
    pub ratio: Param<u32>,
    pub generator: Param<Source>,
}

/// A generator, and how near it is to the dimension that was asked for.
pub struct Design {
    pub generator: Generator,
    pub ratio: f64,
    /// Nothing if no dimension was asked for.
    pub ratio_error: Option<f64>,
    /// What to say if that error is past the tolerance.
    pub mismatch: Option<String>,
}

impl Design {
    /// Each strip becomes two: the count goes as 1 / area, which the study calls dimension 1.
    pub fn halving() -> Self {
        let generator = symmetric::coastline(Division { ratio: 2, pieces: 2 });
        Self { generator, ratio: 2.0, ratio_error: Some(0.0), mismatch: None }
    }

    pub fn read(keys: &Keys, style: Style, inputs: &Inputs) -> Result<Self> {
        let (source, dimension, tolerance) =
            (inputs.get(&keys.generator), inputs.optional(&keys.dimension), inputs.get(&TOLERANCE))
                .all()?;
        let divide = || divide(keys, dimension, tolerance, inputs);
        let (generator, whole_ratio) = match source {
            Source::List(rows) => {
                let listed =
                    from_rows(rows).map_err(|fault| inputs.problem(&keys.generator, fault));
                (listed?, None)
            }
            Source::Formula(Formula::Script(function)) => (scripted(&function, divide()?)?, None),
            Source::Formula(Formula::BuiltIn(BuiltIn::Symmetric)) => {
                let division = divide()?;
                let generator = built_in(style, division).map_err(|problem| {
                    inputs.problem(&keys.dimension, problem.message).maybe_help(problem.help)
                });
                (generator?, Some(f64::from(division.ratio)))
            }
        };
        let own_dimension = generator.similarity_dimension();
        let ratio = whole_ratio.unwrap_or(generator.scale().recip());
        // Unequal pieces count as so many of the longest as would give the same dimension.
        let pieces = whole_ratio.map_or(ratio.powf(own_dimension), |_| generator.count() as f64);
        let ratio_error = dimension.map(|dimension| ratio_error(dimension, ratio, pieces));
        let missed = ratio_error.is_some_and(|error| !is_within(error, tolerance));
        let mismatch = dimension.filter(|_| missed).map(|dimension| {
            let key = keys.dimension.path();
            let own = significant(own_dimension, 4);
            format!("The pieces give dimension {own}, not the {dimension} of `{key}`")
        });
        let ratio_error = ratio_error.filter(|error| error.is_finite());
        Ok(Self { generator, ratio, ratio_error, mismatch })
    }
}

fn divide(
    keys: &Keys,
    dimension: Option<f64>,
    tolerance: f64,
    inputs: &Inputs,
) -> Result<Division> {
    let dimension = dimension.ok_or_else(|| inputs.missing(&keys.dimension))?;
    let division = match inputs.optional(&keys.ratio)? {
        Some(ratio) => Division::at_ratio(dimension, ratio).ok_or_else(|| {
            let message = format!("{ratio}^{dimension} is more than {MAX_GENERATOR} pieces");
            inputs.problem(&keys.ratio, message).help("use a smaller ratio")
        }),
        None => Division::simplest(dimension, tolerance).ok_or_else(|| {
            let message = format!(
                "no ratio up to {MAX_RATIO} with at most {MAX_GENERATOR} pieces is within tolerance"
            );
            let help = format!("raise `tolerance`, or give `{}`", keys.ratio.path());
            inputs.problem(&keys.dimension, message).help(help)
        }),
    };
    Ok(division?)
}

fn built_in(style: Style, division: Division) -> Result<Generator, Problem> {
    match style {
        Style::Coastline | Style::Segments => Ok(symmetric::coastline(division)),
        Style::Gasket => symmetric::gasket(division).ok_or_else(|| {
            let Division { ratio, pieces } = division;
            Problem::new(format!("{pieces} squares do not fit in a gasket of {ratio} by {ratio}"))
                .help("a gasket's dimension is at most 2: use the coastline style")
        }),
    }
}

fn scripted(function: &Scripted, division: Division) -> Result<Generator> {
    let rows = function.rows(&[division.ratio, division.pieces].map(|n| f64::from(n).into()))?;
    let rows = rows.iter().map(|row| std::array::from_fn(|index| row[index].si())).collect();
    Ok(from_rows(rows).map_err(|fault| function.problem(fault))?)
}

/// A fault continues a sentence whose subject is the generator.
fn from_rows(rows: Vec<[f64; 4]>) -> Result<Generator, String> {
    if !(1..=MAX_GENERATOR as usize).contains(&rows.len()) {
        return Err(format!("has {} pieces, and needs 1 to {MAX_GENERATOR}", rows.len()));
    }
    let piece = |(row, number): ([f64; 4], usize)| match Piece::between(row) {
        _ if row.iter().any(|along| along.abs() > REACH) => {
            Err(format!("has piece {number} more than {REACH} sides away"))
        }
        piece if (1e-9..=0.999).contains(&piece.length()) => Ok(piece),
        piece => Err(format!(
            "has piece {number} of length {}; each must be longer than 0 and shorter than the \
             side, which runs from (0, 0) to (1, 0)",
            significant(piece.length(), 4)
        )),
    };
    rows.into_iter().zip(1..).map(piece).collect::<Result<_, _>>().map(Generator)
}

/// The built-in generator of the study's style, for a script to call and change.
pub fn bind(inputs: &Inputs) -> Result<Function> {
    let style = inputs.get(&STYLE)?;
    Ok(Function::new("symmetric", move |arguments| {
        let whole = |index: usize, least: u32, most: u32| {
            let value = arguments[index].si();
            let name = SIGNATURE.arguments[index].name;
            let valid =
                value.fract() == 0.0 && (f64::from(least)..=f64::from(most)).contains(&value);
            valid.then_some(value as u32).ok_or_else(|| {
                Problem::new(format!("`{name}` must be a whole number from {least} to {most}"))
            })
        };
        let division =
            Division { ratio: whole(0, 2, MAX_RATIO)?, pieces: whole(1, 1, MAX_GENERATOR)? };
        let Generator(pieces) = built_in(style, division)?;
        Ok(Answer::Rows(
            pieces.iter().map(|piece| piece.ends().map(Quantity::from).into()).collect(),
        ))
    }))
}

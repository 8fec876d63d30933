//! The model `fractal-figure`: a self-similar figure drawn from its generator, and its dimension.

mod boxes;
mod checks;
mod design;
mod details;
mod drawing;
mod piece;
mod ratio;
mod symmetric;

use standoff_core::outcome::{Code, MetricSpec};
use standoff_core::schema::{Declaration, Declared};
use standoff_core::text::significant;
use standoff_core::validation::Check;
use standoff_core::{
    All, Context, Example, Inputs, Model, ModelInfo, Outcome, Param, Result, choice, declare,
    example,
};

use crate::codes::figure as codes;
use boxes::BoxCount;
use design::{Design, Keys, SIGNATURE};

/// The most pieces in a figure. A greater depth is cut back to fit.
const MAX_PIECES: usize = 1 << 20;
/// The depth at which even halving reaches [`MAX_PIECES`].
const MAX_DEPTH: i32 = 20;
/// The most pieces when the study gives no depth.
const USUAL_PIECES: usize = 20_000;

choice! {
    /// What is replaced by smaller copies of itself.
    pub enum Style {
        /// Each side of a square becomes a line of smaller pieces, or dust if they cannot span it.
        Coastline = "coastline",
        /// A square becomes smaller squares.
        Gasket = "gasket",
        /// A rectangle is halved again and again.
        Segments = "segments",
    }
}

const STYLE: Param<Style> = Param::new("style", "The kind of figure").default("coastline");
const TOLERANCE: Param<f64> =
    Param::new("tolerance", "The largest `ratio_error` accepted in choosing the ratio")
        .fraction()
        .default("0.025");
const DEPTH: Param<u32> = Param::new(
    "depth",
    "How many times to replace the pieces; cut back to keep a figure within 1,048,576 of them",
)
.at_most("20")
.optional();
const FRAMES: Param<u32> = Param::new("morph.frames", "The frames of the morph, with both ends")
    .at_least("2")
    .at_most("100")
    .default("12");

const fn keys([dimension, ratio, generator]: [(&'static str, &'static str); 3]) -> Keys {
    Keys {
        dimension: Param::new(dimension.0, dimension.1).above("0").at_most("13").optional(),
        ratio: Param::new(ratio.0, ratio.1).at_least("2").at_most("10000").optional(),
        generator: Param::new(generator.0, generator.1).signature(&SIGNATURE).default("symmetric"),
    }
}

const FIGURE: Keys = keys([
    ("dimension", "The dimension to draw; needed unless the generator is a list"),
    ("ratio", "How many times smaller each piece is; by default the least within tolerance"),
    (
        "generator",
        "The pieces [x0, y0, x1, y1] that replace a side from (0, 0) to (1, 0); in a gasket each is \
         the bottom edge of a square",
    ),
]);
const MORPH: Keys = keys([
    ("morph.dimension", "The dimension of the figure that a morph ends on"),
    ("morph.ratio", "The ratio of that figure"),
    ("morph.generator", "The generator of that figure"),
]);

const MEASURED_DIMENSION: MetricSpec =
    MetricSpec::new::<f64>("measured_dimension", "The dimension found by box counting")
        .labelled("Dimension by box counting")
        .costly();
const SIMILARITY_DIMENSION: MetricSpec =
    MetricSpec::new::<f64>("similarity_dimension", "log pieces / log ratio, for equal pieces")
        .labelled("Similarity dimension");
const RATIO: MetricSpec =
    MetricSpec::new::<f64>("ratio", "The side over the longest piece").labelled("Scaling ratio");
const PIECES: MetricSpec = MetricSpec::new::<f64>("pieces", "The pieces in the generator")
    .labelled("Pieces in the generator");
const RATIO_ERROR: MetricSpec =
    MetricSpec::new::<f64>("ratio_error", "|pieces^(1 / dimension) - ratio| / ratio")
        .labelled("Relative error of the ratio");

const COASTLINE: Example = example!("fractal-figure");

/// Draws a self-similar figure of a given dimension, and measures it.
#[derive(Clone, Copy, Debug, Default)]
pub struct FractalFigure;

/// A figure to draw.
pub struct Case {
    style: Style,
    design: Design,
    depth: usize,
    /// The depth that the study gave, if it had to be cut back.
    depth_asked: Option<usize>,
    morph: Option<Morph>,
}

struct Morph {
    to: Design,
    frames: usize,
}

impl Morph {
    fn read(style: Style, inputs: &Inputs) -> Result<Option<Self>> {
        if !inputs.has_section("morph") {
            return Ok(None);
        }
        if style == Style::Segments {
            let problem = inputs.problem_at("morph", "there is only one figure of segments");
            return Err(problem.help("morph a coastline or a gasket").into());
        }
        let (to, frames) = (Design::read(&MORPH, style, inputs), inputs.get(&FRAMES)).all()?;
        Ok(Some(Self { to, frames: frames as usize }))
    }
}

impl Model for FractalFigure {
    type Case = Case;

    fn info(&self) -> ModelInfo {
        ModelInfo {
            name: "fractal-figure",
            summary: "A coastline, dust or gasket of a given dimension, with morphs and box counting",
            sources: &[crate::STUDY],
            assumptions: &["A figure illustrates a dimension. Its shape is not a result."],
        }
    }

    fn parameters(&self) -> Vec<Declaration> {
        let generators = [FIGURE.generator, MORPH.generator].map(|generator| {
            let mut declared = generator.declaration();
            declared.bind = Some(design::bind);
            declared
        });
        let mut parameters = declare![STYLE, FIGURE.dimension, TOLERANCE, FIGURE.ratio, DEPTH];
        parameters.push(generators[0]);
        parameters.extend(declare![MORPH.dimension, MORPH.ratio, FRAMES]);
        parameters.push(generators[1]);
        parameters
    }

    fn metrics(&self) -> Vec<MetricSpec> {
        vec![MEASURED_DIMENSION, SIMILARITY_DIMENSION, RATIO, PIECES, RATIO_ERROR]
    }

    fn codes(&self) -> Vec<Code> {
        codes::ALL.to_vec()
    }

    fn examples(&self) -> Vec<Example> {
        vec![COASTLINE, example!("fractal-gasket"), example!("fractal-morph")]
    }

    fn checks(&self) -> Result<Vec<Check>> {
        checks::all()
    }

    fn read(&self, inputs: &Inputs) -> Result<Case> {
        let style = inputs.get(&STYLE)?;
        let design = match style {
            Style::Segments => Ok(Design::halving()),
            _ => Design::read(&FIGURE, style, inputs),
        };
        let (design, asked, morph) =
            (design, inputs.optional(&DEPTH), Morph::read(style, inputs)).all()?;
        let deepest = |pieces: usize| design.generator.deepest(pieces / style.seed().len());
        let asked = asked.map(|depth| depth as usize);
        let depth = asked.unwrap_or(deepest(USUAL_PIECES).clamp(1, 6)).min(deepest(MAX_PIECES));
        Ok(Case { style, depth, depth_asked: asked.filter(|asked| *asked > depth), design, morph })
    }

    fn run(&self, case: &Case, context: &Context) -> Result<Outcome> {
        let mut outcome = Outcome::new();
        let generator = &case.design.generator;
        let similarity = generator.similarity_dimension();
        if context.wants(&MEASURED_DIMENSION) {
            match BoxCount::of(generator, context)? {
                Some(boxes) => {
                    outcome.add(&MEASURED_DIMENSION, boxes.dimension());
                    outcome
                        .charts
                        .extend(context.wants_details().then(|| details::box_chart(&boxes)));
                }
                None => outcome.raise(
                    codes::NOT_MEASURED
                        .warning("Not measured: the pieces are too many or too long to count"),
                ),
            }
        }
        outcome.add(&SIMILARITY_DIMENSION, similarity);
        outcome.add(&RATIO, case.design.ratio);
        outcome.add(&PIECES, generator.count() as f64);
        outcome.metrics.extend(case.design.ratio_error.map(|error| RATIO_ERROR.of(error)));

        let designs = [&case.design].into_iter().chain(case.morph.as_ref().map(|morph| &morph.to));
        designs
            .filter_map(|design| design.mismatch.as_ref())
            .for_each(|text| outcome.raise(codes::MISMATCH.warning(text)));
        if similarity > 2.0 + 1e-9 {
            let dimension = significant(similarity, 4);
            outcome.raise(
                codes::OVERLAP.warning(format!(
                    "A plane cannot hold dimension {dimension}: the pieces overlap"
                )),
            );
        }
        if let Some(asked) = case.depth_asked {
            outcome.raise(codes::SHALLOW.warning(format!(
                "Drawn to depth {}, not {asked}: the limit is {MAX_PIECES} pieces, of 1e-10 or more",
                case.depth
            )));
        }
        if context.wants_details() {
            outcome.maps = details::maps(case, context)?;
            outcome.tables = details::tables(case);
        }
        Ok(outcome)
    }
}

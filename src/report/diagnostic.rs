//! Problems as labelled excerpts of their source.

use std::fmt;

use miette::{
    Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError,
    MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};
use standoff_core::text::printable;
use standoff_core::{Problem, Problems, Site};

/// Whether a report may use colour and lines other than ASCII.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoration {
    Plain,
    Coloured,
}

/// Every problem, with its place and its fix.
pub fn render(problems: &Problems, decoration: Decoration) -> String {
    let mut theme = if decoration == Decoration::Coloured {
        GraphicalTheme::ascii()
    } else {
        GraphicalTheme::none()
    };
    theme.characters.error = "error:".to_owned();
    let handler =
        GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_context_lines(0);
    let mut text = String::new();
    for problem in problems.iter() {
        let mut one = String::new();
        if handler.render_report(&mut one, &Excerpt::of(problem)).is_err() {
            one = format!("error: {}\n", printable(&problem.to_string()));
        }
        text.push_str(one.trim_matches('\n'));
        text.push_str("\n\n");
    }
    match (problems.iter().count(), problems.omitted()) {
        (1, 0) => {}
        (shown, 0) => text.push_str(&format!("{shown} errors")),
        (shown, more) => text.push_str(&format!("{shown} errors shown, and {more} more")),
    }
    text.trim_end().to_owned()
}

/// A problem whose text is safe to print.
#[derive(Debug)]
struct Excerpt {
    message: String,
    help: Option<String>,
    line: Option<Line>,
}

#[derive(Debug)]
struct Line {
    name: String,
    number: usize,
    text: String,
    span: SourceSpan,
}

impl Excerpt {
    fn of(problem: &Problem) -> Self {
        let line = |Site { source, line, excerpt, span }: &Site| {
            let length = |end: usize| printable(excerpt.get(..end).unwrap_or_default()).len();
            let text = format!("{} ", printable(excerpt));
            Line {
                name: printable(source).into(),
                number: *line,
                text,
                span: (length(span.start)..length(span.end)).into(),
            }
        };
        Self {
            message: printable(&problem.message).into(),
            help: problem.help.as_deref().map(|help| printable(help).into()),
            line: problem.site.as_deref().map(line),
        }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Excerpt {}

impl Diagnostic for Excerpt {
    fn help<'a>(&'a self) -> Option<Box<dyn fmt::Display + 'a>> {
        Some(Box::new(self.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.line.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new([LabeledSpan::underline(self.line.as_ref()?.span)].into_iter()))
    }
}

/// One line stands for its whole file, which may be too large to keep.
impl SourceCode for Line {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let whole = (0..self.text.len()).into();
        let line = self.number.saturating_sub(1);
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            self.text.as_bytes(),
            whole,
            line,
            span.offset(),
            1,
        )))
    }
}

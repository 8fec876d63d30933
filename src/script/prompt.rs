//! A prompt that remembers variables, functions and imports from line to line.

use std::path::Path;
use std::sync::Arc;

use rhai::{AST, Dynamic, Engine, ImmutableString};
use standoff_core::files::Files;
use standoff_core::text::printable;
use standoff_core::{Context, Result};

use super::session::Session;
use crate::request::Request;
use crate::study::scripting::Printing;
use crate::study::{Host, Study};

pub struct Prompt {
    host: Host,
    /// The session and the studies made at the prompt hold their files only weakly.
    files: Vec<Arc<Files>>,
    session: Arc<Session>,
    engine: Arc<Engine>,
    scope: rhai::Scope<'static>,
    functions: AST,
    imports: String,
    lines: usize,
}

impl Prompt {
    /// A prompt that may read the working folder.
    pub fn new(host: &Host, printing: Printing) -> Self {
        let files = host.fresh_files();
        let (session, engine) =
            Session::start(host, &files, Path::new(""), &Context::new(), printing);
        let scope = rhai::Scope::new();
        let functions = AST::empty();
        Self {
            host: host.clone(),
            files: vec![files],
            session,
            engine,
            scope,
            functions,
            imports: String::new(),
            lines: 0,
        }
    }

    /// Gives the variable `s` the `current` study, and `studies` all those that load.
    pub fn bind(&mut self, current: &Request, all: &[Request]) -> Result<()> {
        self.renew(&Context::new());
        let load =
            |request: &Request| request.load(&self.host, &self.session.files()).map(Dynamic::from);
        let studies: rhai::Array = all.iter().filter_map(|request| load(request).ok()).collect();
        let current = load(current)?;
        self.scope.set_or_push("studies", studies).set_or_push("s", current);
        Ok(())
    }

    /// A line sees files as they are when it is entered.
    fn renew(&mut self, context: &Context) {
        let files = self.host.fresh_files();
        self.session.renew(&files, context);
        self.files.push(files);
    }

    /// The study in the variable `s`, with whatever has been set on it.
    pub fn current(&self) -> Option<Request> {
        let study = self.scope.get_value::<Study>("s")?;
        Some(Request::new(study.path(), study.changes().to_vec()))
    }

    /// Whether `text` stops inside a bracket, so that more lines should follow.
    pub fn is_unfinished(&self, text: &str) -> bool {
        let depth = |open: &[char], close: &[char]| {
            text.matches(open).count() as isize - text.matches(close).count() as isize
        };
        let ran_out = |error: rhai::ParseError| {
            error.position().line().is_none_or(|line| line >= text.lines().count())
        };
        depth(&['(', '[', '{'], &[')', ']', '}']) > 0
            && self.engine.compile_with_scope(&self.scope, text).is_err_and(ran_out)
    }

    /// Runs `line`. Gives what it printed, its value and its warnings as lines, and how it ended.
    pub fn enter(&mut self, line: &str, context: &Context) -> (Vec<String>, Result<()>) {
        self.renew(context);
        let value = self.evaluate(line);
        let published = std::mem::take(&mut *self.session.published());
        let mut lines = published.printed;
        let shown = value.iter().flatten().flat_map(|text| text.lines());
        lines.extend(shown.map(|line| printable(line).into_owned()));
        let unseen =
            |text: &&String| !lines.iter().any(|line| line == "Warnings") && !text.is_empty();
        let warnings =
            published.outcome.warnings.iter().map(|warning| &warning.text).filter(unseen);
        let warnings: Vec<String> = warnings.map(|text| format!("! {}", printable(text))).collect();
        lines.extend(warnings);
        (lines, value.map(drop))
    }

    fn evaluate(&mut self, line: &str) -> Result<Option<ImmutableString>> {
        self.lines += 1;
        // Rhai forgets imports at the end of each evaluation, so earlier ones are made again.
        let name = format!("line {}", self.lines);
        let text = format!("{}{line}", self.imports);
        let ast = self.session.compile(&self.engine, &name, &text, &self.scope)?;
        self.functions.combine(ast.clone_functions_only());
        let mut whole = self.functions.merge(&ast);
        whole.set_source(&name);
        let engine = &self.engine;
        let scope = &mut self.scope;
        let shown = self.session.guarded(&name, || {
            let value: Dynamic = engine.eval_ast_with_scope(scope, &whole)?;
            if value.is_unit() {
                Ok(None)
            } else {
                engine.eval_fn_call("to_string", None, (value,)).map(Some)
            }
        })?;
        for import in line
            .split([';', '\n'])
            .map(str::trim)
            .filter(|statement| statement.starts_with("import "))
        {
            self.imports.push_str(&format!("{import};\n"));
        }
        Ok(shown)
    }
}

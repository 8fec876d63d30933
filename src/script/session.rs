//! The state of one running script: its files, its sources and what it has published.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, Weak};

use rhai::{AST, Dynamic, Engine, NativeCallContext, Position};
use standoff_core::document::Entry;
use standoff_core::files::{Files, InputFile, lock};
use standoff_core::formula::calling_run;
use standoff_core::outcome::{Metric, Severity, Warning};
use standoff_core::text::{printable, suggest};
use standoff_core::{Context, Document, Problem, Problems, Result, Scope, Site};

use super::confined::Confined;
use super::errors::{self, Fallible, Stop};
use super::imports::Resolver;
use super::inherited::Inherited;
use super::timer::Running;
use super::{api, callbacks, language, lint, switch};
use crate::output::{self, Reader};
use crate::study::scripting::{Printing, Published};
use crate::study::{Evaluation, Host, Verdict, accept, keys};

/// How deep scripts may run scripts, through studies and formulas.
const MAX_NESTING: usize = 8;

/// The most printed lines that are kept.
const MAX_PRINTED: usize = 10_000;

/// The most warnings passed on from the studies that a script runs, but for the first of each code.
const MAX_PASSED_ON: usize = 20;

pub(super) struct Session {
    pub host: Host,
    pub folder: PathBuf,
    pub printing: Printing,
    context: Mutex<Context>,
    files: Mutex<Arc<Files>>,
    engine: OnceLock<Weak<Engine>>,
    sources: Mutex<HashMap<String, Arc<str>>>,
    overrides: OnceLock<Vec<Arc<Entry>>>,
    published: Mutex<Published>,
    inherited: Mutex<Inherited>,
    reader_gone: OnceLock<()>,
    /// The tables that another script has given it in place of files.
    lent: Mutex<Vec<InputFile>>,
}

fn confined(host: &Host, files: &Arc<Files>, folder: &Path) -> Arc<Files> {
    let roots = [folder.to_owned()].into_iter().chain(host.sandbox().allowed.iter().cloned());
    Files::new(Arc::new(Confined { files: Arc::downgrade(files), roots: roots.collect() }))
}

fn lent_name(file: &InputFile) -> String {
    format!("{} {}", file.name(), file.sha256())
}

impl Session {
    /// A session for a script in `folder`, and the engine that runs it.
    pub fn start(
        host: &Host,
        files: &Arc<Files>,
        folder: &Path,
        context: &Context,
        printing: Printing,
    ) -> (Arc<Self>, Arc<Engine>) {
        let session = Arc::new(Self {
            host: host.nested(),
            files: confined(host, files, folder).into(),
            folder: folder.to_owned(),
            context: context.with_scope(Scope::Everything).into(),
            printing,
            engine: OnceLock::new(),
            sources: Mutex::default(),
            overrides: OnceLock::new(),
            published: Mutex::default(),
            inherited: Mutex::default(),
            reader_gone: OnceLock::new(),
            lent: Mutex::default(),
        });
        let mut engine = language::engine(host.sandbox());
        callbacks::register(&mut engine);
        api::register(&mut engine, &session);
        Resolver::install(&mut engine, session.clone());
        let printer = session.clone();
        let debugger = session.clone();
        let watcher = session.clone();
        engine.on_print(move |text| printer.print(text));
        engine.on_debug(move |text, _, _| debugger.print(text));
        engine.on_progress(move |_| {
            Running::step().then(|| watcher.reason_to_stop())?.map(Dynamic::from)
        });
        let engine = Arc::new(engine);
        session.engine.get_or_init(|| Arc::downgrade(&engine));
        (session, engine)
    }

    /// The files that the script may read.
    pub fn files(&self) -> Arc<Files> {
        lock(&self.files).clone()
    }

    /// Lets the script open `file`, which is on no disk, by the name that this gives.
    pub fn lend(&self, file: &InputFile) -> String {
        lock(&self.lent).push(file.clone());
        lent_name(file)
    }

    /// The file that the script calls `name`.
    pub fn open(&self, name: &str) -> Result<InputFile, Problem> {
        let lent = lock(&self.lent).iter().find(|file| lent_name(file) == name).cloned();
        lent.map_or_else(|| self.files().open(&self.folder.join(name)), Ok)
    }

    pub fn context(&self) -> Context {
        lock(&self.context).clone()
    }

    /// Goes on with other files and another cancellation, as a prompt does for each line.
    pub fn renew(&self, files: &Arc<Files>, context: &Context) {
        *lock(&self.context) = context.clone();
        *lock(&self.files) = confined(&self.host, files, &self.folder);
    }

    pub fn engine(&self) -> Result<Arc<Engine>> {
        Ok(self
            .engine
            .get()
            .and_then(Weak::upgrade)
            .ok_or_else(|| Problem::new("the script has ended"))?)
    }

    pub fn reason_to_stop(&self) -> Option<Stop> {
        if lock(&self.context).is_cancelled() {
            Some(Stop::Cancelled)
        } else if self.reader_gone.get().is_some() {
            Some(Stop::ReaderGone)
        } else {
            Running::is_late().then_some(Stop::Late)
        }
    }

    /// Compiles `text`, and keeps it for showing errors in.
    pub fn compile(
        &self,
        engine: &Engine,
        name: &str,
        text: &str,
        scope: &rhai::Scope,
    ) -> Result<AST> {
        lock(&self.sources).insert(name.to_owned(), text.into());
        let parse = |text: &str| {
            lint::reset();
            switch::reset();
            engine
                .compile_with_scope(scope, text)
                .map_err(|e| errors::explain(self, name, e.into()))
        };
        let mut ast = parse(text)?;
        if let Some(mended) = switch::mended(text) {
            ast = parse(&mended)?;
        }
        ast.set_source(name);
        Ok(ast)
    }

    /// Runs Rhai code from the source `name` against the clock, and explains its errors.
    pub fn guarded<T>(&self, name: &str, run: impl FnOnce() -> Fallible<T>) -> Result<T> {
        if self.host.nesting() > MAX_NESTING {
            let problem =
                Problem::new(format!("scripts run one another more than {MAX_NESTING} deep"));
            return Err(problem.help("does a script or a formula run its own study?").into());
        }
        let _running = Running::enter(self.host.sandbox().time);
        run().map_err(|error| errors::explain(self, name, *error))
    }

    /// The place of `position` in the source `name`.
    pub fn site(&self, name: &str, position: Position) -> Option<Site> {
        let text = lock(&self.sources).get(name)?.clone();
        let line = position.line()?;
        let text = text.lines().nth(line - 1).unwrap_or_default();
        let start = text
            .char_indices()
            .nth(position.position().unwrap_or(1) - 1)
            .map_or(text.len(), |(at, _)| at);
        let word = text[start..]
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(text.len() - start);
        Some(Site::in_line(name, line, text, start..start + word.max(1)))
    }

    /// The place of the call that `call` is answering.
    pub fn call_site(&self, call: &NativeCallContext) -> Site {
        let site = self.site(call.call_source().unwrap_or_default(), call.call_position());
        site.unwrap_or_else(|| Site::in_line("script", 1, call.fn_name(), 0..call.fn_name().len()))
    }

    /// Whether any source read so far could set a limit.
    pub fn may_judge(&self) -> bool {
        lock(&self.sources).values().any(|text| api::JUDGING.iter().any(|name| text.contains(name)))
    }

    fn print(&self, text: &str) {
        for line in text.split('\n') {
            let line = line.split('\t').map(printable).collect::<Vec<_>>().join("\t");
            match self.printing {
                Printing::Aside => output::remark(line),
                Printing::Command(_)
                    if output::print(format!("{line}\n")) == Ok(Reader::Listening) => {}
                Printing::Command(_) => drop(self.reader_gone.set(())),
                Printing::Keep => {
                    let printed = &mut self.published().printed;
                    match printed.len() {
                        ..MAX_PRINTED => printed.push(line),
                        MAX_PRINTED => {
                            printed.push(format!("(only the first {MAX_PRINTED} lines are kept)"))
                        }
                        _ => {}
                    }
                }
            }
        }
    }

    pub fn published(&self) -> MutexGuard<'_, Published> {
        lock(&self.published)
    }

    /// Takes the values set on a script from outside, for its `input` calls.
    pub fn take_inputs_from(&self, document: &Document) {
        let own = document.entries().iter().filter(|entry| !keys::belongs_to_host(&entry.key));
        self.overrides.get_or_init(|| own.cloned().collect());
    }

    pub fn overrides(&self) -> &[Arc<Entry>] {
        self.overrides.get().map_or(&[], Vec::as_slice)
    }

    /// Adds a warning. That of a study's library goes to the run that is calling its formula.
    pub fn raise(&self, warning: Warning) {
        match calling_run().filter(|_| self.printing == Printing::Aside) {
            Some(run) => run.raise(warning),
            None => self.published().outcome.raise(warning),
        }
    }

    /// What a study warns of, what it leaves unjudged and the age of its data hold for whatever a
    /// script makes of its numbers.
    pub fn take_caveats(&self, evaluation: &Evaluation) {
        let title = &evaluation.title;
        let outcome = &evaluation.outcome;
        let own = &mut *self.published();
        for observation in &outcome.observations {
            if !own.outcome.observations.contains(observation) {
                own.outcome.observations.push(observation.clone());
            }
        }
        outcome.not_judged.iter().for_each(|what| own.outcome.leave_unjudged(what));
        if evaluation.verdict == Verdict::NoGo {
            own.outcome.leave_unjudged(unpublished_no_go(title));
        }
        // A study with no limits has not tried its bad cases on any; the script's own will.
        let (untried, settled): (Vec<&Warning>, Vec<&Warning>) = (outcome.warnings.iter())
            .partition(|warning| warning.is_bounded_doubt() && evaluation.limits.is_empty());
        // An acceptance up to some size must cover the doubt's size against the script's limits too.
        let is_capped =
            |doubt: &&&Warning| doubt.accepted_up_to.is_some() && doubt.bad_case.is_some();
        let capped = settled.iter().filter(is_capped).map(|doubt| {
            let mut doubt = (*doubt).clone();
            doubt.severity = Severity::Hold;
            doubt
        });
        let bounded = untried.into_iter().chain(&evaluation.cleared).cloned().chain(capped);
        lock(&self.inherited).take(evaluation, bounded);
        for warning in &settled {
            let mut warning = (*warning).clone();
            warning.text = format!("{title}: {}", warning.text);
            warning.bad_case = None;
            // Those that differ only in a number become one, which must have the size of them all.
            let alike = || settled.iter().filter(|other| other.code == warning.code);
            if warning.is_doubt() && alike().count() > 1 {
                warning.size =
                    accept::together(&outcome.warnings, &warning.code).and_then(|all| all.size);
                warning.is_alternative = true;
            }
            if let Some(run) = calling_run().filter(|_| self.printing == Printing::Aside) {
                run.raise(warning);
            } else {
                pass_on(warning, &mut own.outcome.warnings);
            }
        }
    }

    /// Notes that the script has read a value off a map, which any doubt so far may move.
    pub fn note_all_read(&self) {
        lock(&self.inherited).note_all_read();
    }

    /// Notes that the script has looked at `metrics` of a result.
    pub fn note_read<'a>(&self, metrics: impl IntoIterator<Item = &'a Metric>) {
        lock(&self.inherited).note_read(metrics);
    }

    /// What the script published, unless it failed or was given an input that it does not have.
    pub fn finish(&self, ran: Result<()>) -> Result<Published> {
        if self.reader_gone.get().is_some() && ran.is_err() {
            return Ok(errors::cut_short(self));
        }
        ran?;
        let mut published = std::mem::take(&mut *self.published());
        for limit in std::mem::take(&mut published.default_limits) {
            if published.outcome.limits.iter().all(|own| own.metric != limit.metric) {
                published.outcome.limits.push(limit);
            }
        }
        lock(&self.inherited).pass_to(&mut published.outcome);
        let names = || published.inputs.iter().map(|input| input.key.as_str());
        let mut problems = Problems::new();
        for entry in self
            .overrides()
            .iter()
            .filter(|entry| names().all(|name| name != entry.key.to_string()))
        {
            let problem = Problem::new(format!("the script has no input `{}`", entry.key));
            problems.push(
                problem
                    .help(suggest(&entry.key.to_string(), names()))
                    .at(entry.key_site.clone())
                    .about(&entry.key),
            );
        }
        problems.finish().map(|()| published)
    }
}

/// What a script leaves unjudged when it runs a study that is NO-GO, and does not publish it.
pub fn unpublished_no_go(title: &str) -> String {
    format!("the limits of {title}, which one of its runs broke")
}

/// Adds `warning` to `known`, where a loop of runs must neither flood the list nor lose a doubt.
fn pass_on(warning: Warning, known: &mut Vec<Warning>) {
    let is_kin = |other: &Warning| other.code == warning.code && other.severity == warning.severity;
    let alike = known.iter().position(|other| is_kin(other) && other.is_like(&warning));
    let is_full = known.len() >= MAX_PASSED_ON;
    match alike.or_else(|| known.iter().position(is_kin).filter(|_| is_full)) {
        // An acceptance's `up_to` must meet the largest of them.
        Some(at) if warning.size > known[at].size => known[at] = warning,
        Some(_) => {}
        None if is_full && warning.severity == Severity::Caution => {}
        None => known.push(warning),
    }
}

//! Checks a study, runs it and judges what it gives.

use std::panic::{AssertUnwindSafe, catch_unwind};

use standoff_core::inputs::Usage;
use standoff_core::outcome::{Code, Limit, Warning};
use standoff_core::{All, Context, Inputs, Key, Outcome, Problem, Result};

use super::judge::{Judgement, Terms};
use super::scripting::Printing;
use super::{
    Evaluation, Provenance, SCRIPT_MODEL, Study, accept, codes, is_script, judge, keys, pins,
    uncertainty,
};

impl Study {
    /// Reads every input and file, and reports all that is wrong, without computing. A script's
    /// inputs are known only as it runs, so one that has been given values is run.
    pub fn check(&self) -> Result<()> {
        let (inputs, problems) = self.inputs()?;
        let case = match self.model()? {
            Some(model) => {
                model.model().prepare(&inputs).and_then(|_| self.check_pins(&inputs)).map(drop)
            }
            None if self.document.entries().is_empty() => {
                self.host.scripts().compile(&self.host, &self.files, &self.model_script()?)
            }
            None => return self.evaluate(&Context::new()).map(drop),
        };
        let uncertainty = uncertainty::check(self, &inputs);
        (problems.finish(), self.terms(&inputs), uncertainty, case).all().map(drop)
    }

    fn check_pins(&self, inputs: &Inputs) -> Result<Vec<Warning>> {
        pins::check(inputs, &self.document, &self.files)
    }

    /// The study's own limits and acceptances.
    fn terms(&self, inputs: &Inputs) -> Result<Terms> {
        let model = self.model()?;
        let codes = || -> Vec<Code> {
            let models = model.map_or(self.host.registry().models(), std::slice::from_ref);
            let own = models.iter().flat_map(|model| model.model().warning_codes());
            [standoff_core::codes::ALL, codes::ALL].concat().into_iter().chain(own).collect()
        };
        // A script's own code is known by standing in quotes in a script that has been read.
        let is_scripted = |code: &str| {
            let mut scripts =
                self.files.attempted().into_iter().filter(|(path, _)| is_script(path));
            scripts.any(|(_, file)| {
                file.is_some_and(|file| file.text().contains(&format!("\"{code}\"")))
            })
        };
        let limits = keys::limits(inputs, self.metric_specs()?);
        let (limits, acceptances) = (limits, accept::read(inputs, codes, is_scripted)).all()?;
        Ok(Terms { limits, acceptances, is_run_by_script: self.is_run_by_script() })
    }

    /// Runs it and judges the outcome.
    pub fn evaluate(&self, context: &Context) -> Result<Evaluation> {
        self.evaluate_with(context, Printing::Keep)
    }

    pub(crate) fn evaluate_with(
        &self,
        context: &Context,
        printing: Printing,
    ) -> Result<Evaluation> {
        // A fault in a model must end as an error, never as a missing or an old verdict.
        catch_unwind(AssertUnwindSafe(|| self.run(context, printing))).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let why = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
            let problem = Problem::new(format!("internal error: {why}"));
            Err(problem
                .help("this is a fault in the program; please report it with the study")
                .into())
        })
    }

    fn run(&self, context: &Context, printing: Printing) -> Result<Evaluation> {
        let (inputs, problems) = self.inputs()?;
        let Some(model) = self.model()? else {
            (problems.finish(), keys::limits(&inputs, None)).all()?;
            let mut run =
                self.host.scripts().run(self, &self.model_script()?, context, printing)?;
            keys::refuse_scales(&self.document, &inputs, &run.temperature_differences)?;
            run.outcome.warnings.extend(self.check_pins(&inputs)?);
            let mut evaluation =
                self.judged(SCRIPT_MODEL, run.outcome, self.terms(&inputs)?, context);
            let has_title = self.host_entry(keys::TITLE.path()).is_some();
            evaluation.title = run.title.filter(|_| !has_title).unwrap_or(evaluation.title);
            keys::mark_read(&inputs);
            let of_host =
                inputs.readings().into_iter().filter(|reading| reading.usage == Usage::Given);
            evaluation.inputs = run.inputs.into_iter().chain(of_host).collect();
            evaluation.declared = run.declared;
            evaluation.printed = run.printed;
            return Ok(evaluation);
        };
        let ((), terms, case) =
            (problems.finish(), self.terms(&inputs), model.model().prepare(&inputs)).all()?;
        let unused_pins = self.check_pins(&inputs)?;
        let known_limits = (!terms.is_run_by_script).then(|| terms.limits.as_slice().into());
        let mut outcome =
            case(&with_judged_metrics(context, &terms.limits).with_limits(known_limits))?;
        outcome.warnings.extend(unused_pins);
        if let Some(entry) = self.script_entry() {
            self.library(entry)?
                .warnings()
                .iter()
                .for_each(|warning| outcome.raise(warning.clone()));
        }
        // Someone who sets a value takes the verdict to be that of their value.
        let ignored: Vec<String> = self.unread(&inputs).iter().map(Key::to_string).collect();
        if !ignored.is_empty() {
            let text = format!("set but not used, so of no effect: {}", ignored.join(", "));
            outcome.warnings.insert(0, codes::UNUSED_OVERRIDE.warning(text));
        }
        let is_unseen =
            |key: &&Key| !self.may_be_captured.contains(key) && inputs.is_cost_only(key);
        let unseen: Vec<String> =
            self.overridden.iter().filter(is_unseen).map(Key::to_string).collect();
        if !unseen.is_empty() {
            let text = format!(
                "the formula does not read {}, so only the mass follows it",
                unseen.join(", ")
            );
            outcome.warnings.insert(0, codes::UNSEEN_BY_FORMULA.warning(text));
        }
        let mut evaluation = self.judged(model.name(), outcome, terms, context);
        if context.wants_details() {
            keys::mark_read(&inputs);
            let about = model.model().about();
            evaluation.inputs = inputs.readings();
            evaluation.sources = about.sources.iter().map(ToString::to_string).collect();
            evaluation
                .outcome
                .assumptions
                .extend(about.assumptions.iter().map(ToString::to_string));
        }
        Ok(evaluation)
    }

    fn judged(
        &self,
        model: &str,
        mut outcome: Outcome,
        terms: Terms,
        context: &Context,
    ) -> Evaluation {
        outcome.warnings.extend(self.doubts.iter().cloned());
        let Judgement { verdict, limits, cleared } = judge::judge(&mut outcome, terms);
        let provenance =
            if context.wants_details() { self.provenance() } else { Provenance::default() };
        tracing::debug!(study = self.file.name(), %verdict, "evaluated");
        Evaluation {
            title: self.title(),
            model: model.to_owned(),
            verdict,
            limits,
            cleared,
            outcome,
            provenance,
            inputs: Vec::new(),
            declared: Vec::new(),
            sources: Vec::new(),
            printed: Vec::new(),
        }
    }

    /// A result about this study, such as a sweep's, that has no verdict of its own.
    pub(crate) fn summary(&self, kind: &str, title: &str, outcome: Outcome) -> Evaluation {
        let mut evaluation = self.judged(kind, outcome, Terms::default(), &Context::new());
        evaluation.title = format!("{}: {title}", evaluation.title);
        evaluation
    }
}

/// A run that wants only some metrics must still give those that the study's limits judge.
fn with_judged_metrics(context: &Context, limits: &[Limit]) -> Context {
    match context.scope() {
        standoff_core::Scope::Metrics(names)
            if limits.iter().any(|limit| !names.contains(&limit.metric)) =>
        {
            let names =
                names.iter().cloned().chain(limits.iter().map(|limit| limit.metric.clone()));
            context.with_scope(standoff_core::Scope::Metrics(names.collect()))
        }
        _ => context.clone(),
    }
}

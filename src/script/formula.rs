//! Script functions as formulas, and formulas as script functions.

use std::path::Path;
use std::sync::Arc;

use rhai::{
    Array, Dynamic, Engine, EvalAltResult, FnAccess, FnPtr, GlobalRuntimeState, Module,
    NativeCallContext, Position,
};
use standoff_core::files::{Files, InputFile};
use standoff_core::formula::{Answer, Function, Scripted, calling_run};
use standoff_core::units::Quantity;
use standoff_core::{Context, Inputs, Problem, Result, Site};

use super::errors::{Fallible, fail, raise};
use super::session::Session;
use super::values::{as_quantity, from_quantity, kind_of, read_quantity};
use crate::study::Host;
use crate::study::scripting::{FormulaLibrary, Printing};

/// How deep the values that a closure has captured may nest.
const MAX_CAPTURE_DEPTH: usize = 32;

/// The functions of a study's `script` file.
pub struct Library {
    session: Arc<Session>,
    engine: Arc<Engine>,
    state: GlobalRuntimeState,
    module: Arc<Module>,
}

impl Library {
    /// Compiles `file` and runs its top level once, for its imports and constants.
    pub fn load(host: &Host, files: &Arc<Files>, file: &InputFile) -> Result<Self> {
        let folder = file.path().parent().unwrap_or(Path::new(""));
        let (session, engine) =
            Session::start(host, files, folder, &Context::new(), Printing::Aside);
        let ast = session.compile(&engine, file.name(), &file.text(), &rhai::Scope::new())?;
        let module =
            Arc::new(session.guarded(file.name(), || {
                Module::eval_ast_as_new(rhai::Scope::new(), &ast, &engine)
            })?);
        let mut state = engine.new_global_runtime_state();
        state.source = Some(file.name().into());
        state.lib.push(module.clone());
        Ok(Self { session, engine, state, module })
    }
}

impl FormulaLibrary for Library {
    fn warnings(&self) -> Vec<standoff_core::outcome::Warning> {
        self.session.published().outcome.warnings.clone()
    }

    fn function(&self, name: &str) -> Option<Function> {
        self.module
            .iter_script_fn_info()
            .find(|(_, access, known, ..)| *known == name && *access == FnAccess::Public)?;
        Some(wrap(
            &self.session,
            self.engine.clone(),
            self.state.clone(),
            FnPtr::new(name).ok()?,
            None,
        ))
    }
}

/// A closure, or a named function, given to a study by the script that `call` comes from.
pub(super) fn from_pointer(
    session: &Arc<Session>,
    call: &NativeCallContext,
    pointer: FnPtr,
) -> Fallible<Function> {
    let pointer = detached(pointer.into(), 0)?.cast::<FnPtr>();
    let engine = session.engine().map_err(raise)?;
    let state = call.global_runtime_state().clone();
    Ok(wrap(session, engine, state, pointer, Some(session.call_site(call))))
}

/// A copy that shares nothing with the script. A formula is called from many threads, and must
/// give the same answer however often and in whatever order it is called.
fn detached(value: Dynamic, depth: usize) -> Fallible<Dynamic> {
    if depth > MAX_CAPTURE_DEPTH {
        return fail(
            "the function captures itself, or values nested too deep",
            "use a named `fn` for recursion",
        );
    }
    let mut value = value.flatten_clone();
    let detach = |inner: &mut Dynamic| detached(inner.take(), depth + 1).map(|copy| *inner = copy);
    if let Some(mut pointer) = value.write_lock::<FnPtr>() {
        pointer.iter_curry_mut().try_for_each(detach)?;
    }
    if let Ok(mut items) = value.as_array_mut() {
        items.iter_mut().try_for_each(detach)?;
    }
    if let Ok(mut fields) = value.as_map_mut() {
        fields.values_mut().try_for_each(detach)?;
    }
    Ok(value)
}

fn wrap(
    session: &Arc<Session>,
    engine: Arc<Engine>,
    state: GlobalRuntimeState,
    pointer: FnPtr,
    given_at: Option<Site>,
) -> Function {
    let source = state.source().unwrap_or_default().to_owned();
    let mut definitions = state
        .lib
        .iter()
        .flat_map(|module| module.iter_script_fn_info().map(move |found| (module, found)));
    let definition = definitions.find(|(_, (_, _, name, ..))| *name == pointer.fn_name());
    drop(definitions);
    let arity =
        definition.as_ref().and_then(|(_, found)| found.3.checked_sub(pointer.curry().len()));
    let written_at = definition.and_then(|(module, found)| {
        session.site(module.id().unwrap_or(&source), found.4.body.start_position())
    });
    let name = if pointer.is_anonymous() { "closure" } else { pointer.fn_name() }.to_owned();
    let session = session.clone();
    let body = move |arguments: &[Quantity]| {
        let call = NativeCallContext::new_with_all_fields(
            &engine,
            pointer.fn_name(),
            None,
            &state,
            Position::NONE,
        );
        let inputs =
            (arity == Some(arguments.len() + 1)).then(calling_run).flatten().map(Dynamic::from);
        let arguments: Vec<Dynamic> =
            arguments.iter().map(|value| from_quantity(*value)).chain(inputs).collect();
        answer(&session.guarded(&source, || pointer.call_raw(&call, None, arguments))?)
    };
    Function::new(&name, body).at(written_at.or(given_at)).taking(arity)
}

fn answer(value: &Dynamic) -> Result<Answer> {
    let quantity = |value: &Dynamic| {
        as_quantity(value).ok_or_else(|| {
            Problem::new(format!("the formula gave {} where a quantity is needed", kind_of(value)))
                .help("end it with its result, and no semicolon after an `if` branch's value")
        })
    };
    let row = |row: &Dynamic| match row.as_array_ref() {
        Ok(values) => values.iter().map(quantity).collect(),
        Err(_) => quantity(row).map(|value| vec![value]),
    };
    Ok(match value.as_array_ref() {
        Ok(rows) => Answer::Rows(rows.iter().map(row).collect::<Result<_, _>>()?),
        Err(_) => Answer::One(quantity(value)?),
    })
}

/// A formula as a function that a script can `call`, or give to another study.
pub(super) fn callable(
    formula: Scripted,
    after_call: impl Fn() + Send + Sync + 'static,
) -> Fallible<FnPtr> {
    let body = move |_: NativeCallContext, arguments: &mut [&mut Dynamic]| {
        // Called as a method, a function is handed itself first.
        // It finds the run's inputs for itself.
        let given = arguments.iter().filter(|value| !value.is_fnptr() && !value.is::<Inputs>());
        let arguments = given.map(|value| read_quantity(value)).collect::<Fallible<Vec<_>>>()?;
        let list = |row: Vec<Quantity>| {
            Dynamic::from(row.into_iter().map(from_quantity).collect::<Array>())
        };
        let answer = formula.call(&arguments).map_err(raise)?;
        after_call();
        Ok(match answer {
            Answer::One(value) => from_quantity(value),
            Answer::Rows(rows) => rows.into_iter().map(list).collect::<Array>().into(),
            _ => Dynamic::UNIT,
        })
    };
    #[expect(deprecated, reason = "Rhai marks its volatile interfaces so")]
    FnPtr::from_fn("formula", body)
}

/// Calls `formula` with `arguments`, and with the inputs of the calling run if it takes one more.
pub(super) fn call_formula(
    call: NativeCallContext,
    formula: FnPtr,
    arguments: Array,
) -> Fallible<Dynamic> {
    let answer = formula.call_raw(&call, None, arguments.clone());
    let is_other_count = |error: &EvalAltResult| matches!(error, EvalAltResult::ErrorFunctionNotFound(name, _) if name.starts_with(formula.fn_name()));
    match (answer, calling_run()) {
        (Err(error), Some(run)) if is_other_count(&error) => {
            formula.call_raw(&call, None, [arguments, vec![Dynamic::from(run)]].concat())
        }
        (answer, _) => answer,
    }
}

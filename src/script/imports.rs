//! Finds the files that a script imports: beside it, or in the built-in library.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};

use rhai::{Engine, Module, ModuleResolver, Position};
use standoff_core::files::lock;
use standoff_core::text::suggest;
use standoff_core::{Problem, Result};

use super::confined::tidy;
use super::errors::{self, Fallible, raise};
use super::session::Session;
use crate::study::bundled;
use crate::study::source::SCRIPTS;

/// What the name of a module of the built-in library starts with.
const LIBRARY: &str = "standoff/";

/// What the name that Rhai gives a closure starts with.
const CLOSURE: &str = "anon$";

/// The longest chain of imports. A loop through links never repeats a name, but ends here.
const MAX_CHAIN: usize = 16;

pub(super) struct Resolver {
    session: Arc<Session>,
    loading: Mutex<Vec<(ThreadId, PathBuf)>>,
    loaded: Arc<Mutex<HashMap<PathBuf, Arc<Module>>>>,
}

impl Resolver {
    /// Lets `engine` import.
    pub fn install(engine: &mut Engine, session: Arc<Session>) {
        let resolver = Self { session, loading: Mutex::default(), loaded: Arc::default() };
        let loaded = resolver.loaded.clone();
        // Rhai loses track of a closure once it has been returned from the module that it is in.
        #[expect(deprecated, reason = "Rhai marks its volatile interfaces so")]
        engine.on_missing_function(move |name, arguments, _, mut context| {
            let holds = |module: &Module| module.get_script_fn(name, arguments.len()).is_some();
            if !name.starts_with(CLOSURE) || context.iter_namespaces().any(holds) {
                return Ok(None);
            }
            let Some(module) = lock(&loaded).values().find(|module| holds(module)).cloned() else {
                return Ok(None);
            };
            // A call consumes its arguments, and the first may be an item of the caller's list.
            let mut copies: Vec<_> =
                arguments.iter().map(|argument| (**argument).clone()).collect();
            let mut frame = context.new_frame().with_new_caching_layer().with_namespace(module);
            frame
                .call_fn_raw(name, false, false, &mut copies.iter_mut().collect::<Vec<_>>())
                .map(Some)
        });
        engine.set_module_resolver(resolver);
    }

    fn locate(&self, importer: Option<&str>, name: &str) -> Result<PathBuf> {
        let stem = name.strip_suffix(".rhai").unwrap_or(name);
        let Some(module) = stem.strip_prefix(LIBRARY) else {
            let beside = importer
                .map(Path::new)
                .filter(|path| path.extension().is_some())
                .and_then(Path::parent);
            return Ok(tidy(&beside.unwrap_or(&self.session.folder).join(format!("{stem}.rhai"))));
        };
        if bundled::library().all(|(known, _)| known != module) {
            let help = suggest(module, bundled::library().map(|(known, _)| known));
            return Err(Problem::new(format!("the library has no module `{module}`"))
                .help(help)
                .into());
        }
        Ok(Path::new(SCRIPTS).join(format!("lib/{module}.rhai")))
    }

    fn load(&self, engine: &Engine, path: PathBuf) -> Result<Arc<Module>> {
        if let Some(module) = lock(&self.loaded).get(&path) {
            return Ok(module.clone());
        }
        let this = (thread::current().id(), path.clone());
        let chain: Vec<PathBuf> = lock(&self.loading)
            .iter()
            .filter(|(id, _)| *id == this.0)
            .map(|(_, p)| p.clone())
            .collect();
        if chain.contains(&path) || chain.len() >= MAX_CHAIN {
            let names: Vec<String> =
                chain.iter().chain([&path]).map(|path| path.display().to_string()).collect();
            let problem = Problem::new(format!("cyclic import: {}", names.join(" -> ")));
            return Err(problem.help("move what they share into a third file").into());
        }
        let file = self.session.files().open(&path)?;
        let ast = self.session.compile(engine, file.name(), &file.text(), &rhai::Scope::new())?;
        lock(&self.loading).push(this.clone());
        let module = Module::eval_ast_as_new(rhai::Scope::new(), &ast, engine);
        lock(&self.loading).retain(|other| *other != this);
        let module =
            Arc::new(module.map_err(|error| errors::explain(&self.session, file.name(), *error))?);
        lock(&self.loaded).insert(path, module.clone());
        Ok(module)
    }
}

impl ModuleResolver for Resolver {
    fn resolve(
        &self,
        engine: &Engine,
        importer: Option<&str>,
        name: &str,
        position: Position,
    ) -> Fallible<Arc<Module>> {
        self.locate(importer, name).and_then(|path| self.load(engine, path)).map_err(|problems| {
            let mut error = raise(problems);
            error.set_position(position);
            error
        })
    }
}

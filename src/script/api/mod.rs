//! The functions that scripts can call. Each is registered together with its entry in the manual,
//! so the reference cannot fall behind.

mod exploring;
mod fits;
mod inputs;
mod json;
mod lists;
mod numbers;
mod pictures;
mod publishing;
mod results;
mod studies;

use std::sync::Arc;

use rhai::{Engine, RhaiNativeFunc, Variant};
use standoff_core::{Context, Registry};

use super::session::Session;
use crate::study::scripting::Printing;
use crate::study::{Host, bundled};

/// The functions through which a script comes to have a verdict.
pub const JUDGING: [&str; 2] = ["publish_limit", "publish_result"];

/// A function in the manual.
pub struct Entry {
    section: &'static str,
    /// How it is called: `study.set(key, value)`, or `result.verdict` for a property.
    pub usage: &'static str,
    help: &'static str,
}

impl Entry {
    pub fn name(&self) -> &'static str {
        let call = self.usage.split('(').next().unwrap_or_default();
        call.rsplit('.').next().unwrap_or_default()
    }
}

/// An engine being filled.
struct Api<'a> {
    engine: &'a mut Engine,
    session: &'a Arc<Session>,
    section: &'static str,
    entries: Vec<Entry>,
}

impl Api<'_> {
    /// Registers `function` under the name in `usage`.
    fn add<A: 'static, const N: usize, const X: bool, R: Variant + Clone, const F: bool>(
        &mut self,
        usage: &'static str,
        help: &'static str,
        function: impl RhaiNativeFunc<A, N, X, R, F> + Send + Sync + 'static,
    ) -> &mut Self {
        self.document(usage, help).also(function)
    }

    /// Registers another form of the function last added.
    fn also<A: 'static, const N: usize, const X: bool, R: Variant + Clone, const F: bool>(
        &mut self,
        function: impl RhaiNativeFunc<A, N, X, R, F> + Send + Sync + 'static,
    ) -> &mut Self {
        if let Some(entry) = self.entries.last() {
            let getter = if entry.usage.contains('(') { "" } else { "get$" };
            self.engine.register_fn(format!("{getter}{}", entry.name()), function);
        }
        self
    }

    fn document(&mut self, usage: &'static str, help: &'static str) -> &mut Self {
        self.entries.push(Entry { section: self.section, usage, help });
        self
    }

    /// Names a type, and says how `print` shows it.
    fn printable<T: Variant + Clone>(&mut self, name: &str, show: fn(&mut T) -> String) {
        self.engine
            .register_type_with_name::<T>(name)
            .register_fn("to_string", show)
            .register_fn("to_debug", show);
    }

    /// The session, for a function to keep.
    fn session(&self) -> Arc<Session> {
        self.session.clone()
    }
}

pub(super) fn register(engine: &mut Engine, session: &Arc<Session>) -> Vec<Entry> {
    let mut api = Api { engine, session, section: "", entries: Vec::new() };
    let sections = [
        ("Numbers and units", numbers::register as fn(&mut Api)),
        ("Lists", lists::register),
        ("Studies", studies::register),
        ("Results and tables", results::register),
        ("Results and tables", json::register),
        ("What-ifs", exploring::register),
        ("Fits", fits::register),
        ("Making tables, charts and maps", pictures::register),
        ("A script as a study", inputs::register),
        ("A script as a study", publishing::register),
    ];
    for (section, register) in sections {
        api.section = section;
        register(&mut api);
    }
    api.entries
}

pub(super) fn entries() -> Vec<Entry> {
    let host = Host::with_engine(Registry::new(), Arc::new(crate::script::Rhai));
    let (session, _) =
        Session::start(&host, &host.fresh_files(), "".as_ref(), &Context::new(), Printing::Keep);
    register(&mut Engine::new_raw(), &session)
}

/// The manual's page of functions, in Markdown.
pub fn reference() -> String {
    let row = |usage: &str, help: &str| {
        format!("| `{}` | {} |\n", usage.replace('|', "\\|"), help.replace('|', "\\|"))
    };
    let heading = |title: &str| format!("\n## {title}\n\n| Function | What it does |\n|---|---|\n");
    let mut page = String::new();
    for section in entries().chunk_by(|a, b| a.section == b.section) {
        page += &heading(section[0].section);
        page.extend(section.iter().map(|entry| row(entry.usage, entry.help)));
    }
    for (name, text) in bundled::library() {
        page += &heading(&format!("Library: `import \"standoff/{name}\" as {name};`"));
        let mut comment = Vec::new();
        for line in text.lines() {
            match (line.strip_prefix("/// "), line.strip_prefix("fn ")) {
                (Some(text), _) => comment.push(text),
                (_, Some(call)) => {
                    page += &row(
                        &format!("{name}::{}", call.trim_end_matches([' ', '{'])),
                        &std::mem::take(&mut comment).join(" "),
                    )
                }
                _ => comment.clear(),
            }
        }
    }
    page
}

//! Tables of key bindings. Handling, the help screen and the hints are all read from one table.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// Some keys and what they do.
pub struct Binding<A: 'static> {
    /// The keys, as help shows them.
    pub label: &'static str,
    pub help: &'static str,
    /// Its word on the bottom line, if it has a place there.
    pub hint: &'static str,
    pub keys: &'static [(KeyCode, A)],
}

/// The action of `key` in `bindings`.
pub fn look_up<A: Copy>(bindings: &[Binding<A>], key: KeyEvent) -> Option<A> {
    let plain = !key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT);
    bindings
        .iter()
        .flat_map(|binding| binding.keys)
        .find(|(code, _)| plain && *code == key.code)
        .map(|(_, action)| *action)
}

pub fn is_interrupt(key: KeyEvent) -> bool {
    key.code == KeyCode::Char('c') && key.modifiers.contains(KeyModifiers::CONTROL)
}

/// A binding without its actions: label, help and hint.
pub type Described = [&'static str; 3];

pub fn described<A>(bindings: &[Binding<A>]) -> impl Iterator<Item = Described> {
    bindings.iter().map(|binding| [binding.label, binding.help, binding.hint])
}

/// Makes a table of [`Binding`]s from rows of `label, help, hint, [key => action, ...]`.
macro_rules! bindings {
    ($($label:literal, $help:literal, $hint:literal, [$($key:expr => $action:expr),+];)*) => {
        &[$($crate::tui::bindings::Binding { label: $label, help: $help, hint: $hint, keys: &[$(($key, $action)),+] }),*]
    };
}
pub(crate) use bindings;

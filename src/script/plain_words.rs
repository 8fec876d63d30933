//! Rhai's messages name the types of Rust. These are the words that a script's author knows.

/// Each name, before any that is part of it.
const TYPES: [(&str, &str); 15] = [
    ("&str | ImmutableString | String", "text"),
    ("ImmutableString", "text"),
    ("string", "text"),
    ("&str", "text"),
    ("String", "text"),
    ("char", "letter"),
    ("i64", "whole number"),
    ("f64", "number"),
    ("bool", "true or false"),
    ("array", "list"),
    ("FnPtr", "function"),
    ("Fn", "function"),
    ("Dynamic", "value"),
    ("Quantity", "quantity"),
    ("usize", "whole number"),
];

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// `message` with each type in plain words.
pub fn translated(message: &str) -> String {
    replaced(message, &TYPES)
}

/// `text`, which may be a user's, with only the full paths of Rust's types replaced.
pub fn without_paths(text: &str) -> String {
    replaced(text, &[])
}

fn replaced(message: &str, types: &[(&str, &'static str)]) -> String {
    let mut plain = String::new();
    let mut rest = message;
    while let Some(letter) = rest.chars().next() {
        let name = &rest[..rest.find(|letter| !is_in_name(letter)).unwrap_or(rest.len())];
        let known = types.iter().find(|(own, _)| {
            rest.strip_prefix(own).is_some_and(|after| !after.starts_with(is_in_name))
        });
        let (length, words) = match known {
            Some((own, words)) => (own.len(), *words),
            None if !name.is_empty() && is_path_of_rust(rest) => (path_length(rest), "object"),
            None if name.is_empty() => (letter.len_utf8(), &rest[..letter.len_utf8()]),
            None => (name.len(), name),
        };
        plain += words;
        rest = &rest[length..];
    }
    plain
}

fn is_path_of_rust(text: &str) -> bool {
    ["alloc::", "core::", "std::", "rhai::", "standoff::", "standoff_core::"]
        .iter()
        .any(|start| text.starts_with(start))
}

/// The length of the path at the start of `text`, with its arguments in angle brackets.
fn path_length(text: &str) -> usize {
    let mut depth = 0;
    let ends = |letter: char| {
        depth += i32::from(letter == '<') - i32::from(letter == '>');
        depth <= 0 && !is_in_name(letter) && !matches!(letter, ':' | '>')
    };
    text.find(ends).unwrap_or(text.len())
}

//! Text in and out: decoding files, writing numbers, and keeping users' text harmless.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a text file as UTF-8, UTF-16 or else Windows-1252, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        None => match (unmarked_utf16(bytes), std::str::from_utf8(bytes)) {
            (Some(encoding), _) => encoding.decode_without_bom_handling(bytes).0,
            (None, Ok(text)) => Cow::Borrowed(text),
            (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        },
    };
    // DOS tools end a file with Ctrl-Z, and a twice-converted file has "\r\r\n".
    if text.contains('\r') || text.ends_with('\x1a') {
        let unix = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        return Cow::Owned(unix.trim_end_matches('\x1a').to_owned());
    }
    text
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(256);
    let mostly = |zero: usize| {
        2 * pairs().filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count() > pairs().len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(zero, _)| mostly(*zero)).map(|pair| pair.1)
}

/// Replaces what a terminal would obey rather than show: control and direction characters.
pub fn printable(text: &str) -> Cow<'_, str> {
    let obeyed =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(obeyed) {
        return Cow::Borrowed(text);
    }
    let shown = |c: char| match c {
        '\t' | '\n' => ' ',
        _ if obeyed(c) => '?',
        _ => c,
    };
    Cow::Owned(text.chars().map(shown).collect())
}

/// A number to at most `digits` significant digits; 17 or more gives the shortest exact form.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    if !value.is_finite() {
        return value.to_string();
    }

    let rounded = match digits.max(1) {
        17.. => value,
        digits => format!("{value:.*e}", digits - 1).parse().unwrap_or(value),
    };
    if (1e-3..1e6).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

/// The candidate most like `word`, if any is close enough to be a slip of the keys.
pub fn nearest<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    let word: String = word.to_lowercase().chars().take(200).collect();
    let likeness = |candidate: &S| {
        let candidate: String = candidate.as_ref().to_lowercase().chars().take(200).collect();
        strsim::normalized_damerau_levenshtein(&word, &candidate)
    };
    candidates
        .into_iter()
        .map(|candidate| (likeness(&candidate), candidate))
        .filter(|(score, _)| *score >= 0.5)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, candidate)| candidate)
}

/// Help for an unknown name: the nearest candidate, or else the first few of them.
pub fn suggest<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> String {
    const LISTED: usize = 16;
    let candidates: Vec<S> = candidates.into_iter().collect();
    if let Some(name) = nearest(word, candidates.iter().map(AsRef::as_ref)) {
        return format!("did you mean `{name}`?");
    }
    if candidates.is_empty() {
        return "there are none to choose from".to_owned();
    }
    let names = candidates.iter().take(LISTED).map(|name| format!("`{}`", name.as_ref()));
    let more = if candidates.len() > LISTED { ", ..." } else { "" };
    format!("choose from {}{more}", names.collect::<Vec<_>>().join(", "))
}

/// The first few of some names and how many more there are, for a warning that must fit a line.
pub fn some_of<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 3;
    let shown: Vec<&str> = names.iter().take(SHOWN).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A name such as `shield_mass` as words: `Shield mass`.
pub fn as_words(name: &str) -> String {
    let mut letters = name.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

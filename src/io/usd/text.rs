//! Respells what is valid in a text layer and `openusd` cannot parse. Every line keeps its number.

use openusd::usda::parser::Parser;

use super::tree::check_depth;
use crate::error::Result;

/// What opens and closes each stretch that is not code, with the longer openings first.
const VERBATIM: [(&str, &str); 10] = [
    ("\"\"\"", "\"\"\""),
    ("'''", "'''"),
    ("@@@", "@@@"),
    ("\"", "\""),
    ("'", "'"),
    ("@", "@"),
    ("<", ">"),
    ("/*", "*/"),
    ("//", "\n"),
    ("#", "\n"),
];

/// Braces may also nest in dictionaries and variants, and a prim's are what [`check_depth`] counts.
const BRACES_BESIDES_PRIMS: usize = 16;

/// Refuses text that nests too deeply, before the parser takes memory for its paths.
pub(super) fn respelled(mut text: &str) -> Result<String> {
    let (mut result, mut depth) = (String::with_capacity(text.len()), 0_usize);
    while !text.is_empty() {
        let word;
        (word, text) = text.split_at(length_of_first_word(text));
        let is_number = || word.contains('.') && word.parse::<f64>().is_ok();
        match word.as_bytes() {
            b"{" => {
                depth += 1;
                check_depth(depth.saturating_sub(BRACES_BESIDES_PRIMS))?;
                result += word;
            }
            b"}" => {
                depth = depth.saturating_sub(1);
                result += word;
            }
            b"pathExpression" => result += "string",
            // An edit to this list becomes a field of its own, such as `append_inactiveIds`.
            b"add" | b"prepend" | b"append" | b"delete" if text.starts_with(" inactiveIds") => {
                result.extend([word, "_"]);
                text = &text[1..];
            }
            [b'/', b'/', ..] => result.extend(["#", word]),
            // An asset as a time sample, such as an animated texture. lissom needs none.
            [b'@', ..] if result.trim_end().ends_with(':') => result += "None",
            [b'.', ..] if is_number() => result.extend(["0", word]),
            [b'0'..=b'9', ..] if (word.ends_with('.') || word.contains(".e")) && is_number() => {
                result += &word.replace('.', ".0");
            }
            _ => result += word,
        }
    }
    Ok(result)
}

/// A word is a verbatim stretch, a name, a number or a run of separators, or else one character.
fn length_of_first_word(text: &str) -> usize {
    let name = text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_')).count();
    if name > 0 {
        return name;
    }
    let plain = text.bytes().take_while(|byte| matches!(byte, b' ' | b',' | b'(' | b')' | b'-' | b'\n')).count();
    if plain > 0 {
        return plain;
    }
    let Some((open, close)) = VERBATIM.iter().find(|(open, _)| text.as_bytes().starts_with(open.as_bytes())) else {
        return text.chars().next().map_or(0, char::len_utf8);
    };
    let (inside, has_escapes) = (&text[open.len()..], open.starts_with(['"', '\'']));
    let is_escaped =
        |at: usize| has_escapes && inside[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    let end = inside.match_indices(close).find(|&(at, _)| !is_escaped(at));
    end.map_or(text.len(), |(at, _)| open.len() + at + close.len())
}

/// The line at which the parser gives up, if it does.
pub(super) fn broken_line(text: &str) -> Option<usize> {
    let text = respelled(text).ok()?;
    let mut parser = Parser::new(&text);
    parser.parse().err().and_then(|_| parser.last_error_highlight()).map(|place| place.line)
}

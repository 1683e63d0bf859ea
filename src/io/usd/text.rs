//! Respells what is valid in a text layer and `openusd` cannot parse. Every line keeps its number.

use openusd::usda::parser::Parser;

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

pub(super) fn respelled(mut text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    while !text.is_empty() {
        let word;
        (word, text) = text.split_at(length_of_first_word(text));
        let is_number = || word.contains('.') && word.parse::<f64>().is_ok();
        match word {
            "pathExpression" => result += "string",
            _ if word.starts_with("//") => result.extend(["#", word]),
            // An asset as a time sample, such as an animated texture. lissom needs none.
            _ if word.starts_with('@') && result.trim_end().ends_with(':') => result += "None",
            _ if !word.ends_with('.') && !word.starts_with('.') && !word.contains(".e") => result += word,
            _ if is_number() => result += &word.replace('.', if word.starts_with('.') { "0." } else { ".0" }),
            _ => result += word,
        }
    }
    result
}

/// A word is a verbatim stretch, a name or a number, or else one character.
fn length_of_first_word(text: &str) -> usize {
    let name = text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_')).count();
    if name > 0 {
        return name;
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
    let text = respelled(text);
    let mut parser = Parser::new(&text);
    parser.parse().err().and_then(|_| parser.last_error_highlight()).map(|place| place.line)
}

//! The escapes in strings.

/// Takes what lies between the apostrophes. An escape that makes no sense is kept as it is.
pub(super) fn decode(text: &str) -> String {
    let text = text.replace(['\r', '\n'], "").replace("''", "'");
    let mut decoded = String::with_capacity(text.len());
    let mut rest = text.as_str();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        decoded.push_str(plain);
        let (meaning, after) = escape(escaped).unwrap_or_else(|| ("\\".into(), escaped));
        decoded.push_str(&meaning);
        rest = after;
    }
    decoded + rest
}

/// What the text after a backslash means, and what follows that.
fn escape(text: &str) -> Option<(String, &str)> {
    let (code, rest) = text.split_once('\\')?;
    match code {
        "" => Some(("\\".into(), rest)),
        "X" => {
            let (digits, rest) = rest.split_at_checked(2)?;
            Some((char::from(u8::from_str_radix(digits, 16).ok()?).into(), rest))
        }
        "S" => {
            let (letter, rest) = rest.split_at_checked(1)?;
            Some((char::from(letter.as_bytes()[0] | 0x80).into(), rest))
        }
        "X2" => {
            let (codes, rest) = codes(rest, 4)?;
            Some((String::from_utf16_lossy(&codes.into_iter().map(|code| code as u16).collect::<Vec<_>>()), rest))
        }
        "X4" => {
            let (codes, rest) = codes(rest, 8)?;
            Some((codes.into_iter().filter_map(char::from_u32).collect(), rest))
        }
        // A choice of code page.
        _ if code.len() == 2 && code.starts_with('P') => Some((String::new(), rest)),
        _ => None,
    }
}

/// A run of hexadecimal numbers of `width` digits, and what follows its end mark.
fn codes(text: &str, width: usize) -> Option<(Vec<u32>, &str)> {
    let (digits, rest) = text.split_once('\\')?;
    let code = |start: usize| u32::from_str_radix(digits.get(start..start + width)?, 16).ok();
    Some(((0..digits.len()).step_by(width).map(code).collect::<Option<_>>()?, rest.strip_prefix("X0\\")?))
}

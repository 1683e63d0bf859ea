//! How the commands and the viewer put things to the user.

use std::io::Write;

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub(crate) fn tell(kind: &str, message: &dyn std::fmt::Display) {
    _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

pub(crate) fn with_commas(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", with_commas(count / 1000), count % 1000),
    }
}

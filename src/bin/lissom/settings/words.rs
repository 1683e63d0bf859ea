//! How the commands and the viewer put things to the user.

/// Unlike `eprintln!`, this does not panic when standard error is closed.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn tell(kind: &str, message: &dyn std::fmt::Display) {
    use std::io::Write;
    _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// A bad file is no fault of the page, so even an error is only information to the browser's console.
#[cfg(target_family = "wasm")]
pub(crate) fn tell(kind: &str, message: &dyn std::fmt::Display) {
    web_sys::console::info_1(&format!("{kind}: {message}").into());
}

pub(crate) fn with_commas(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", with_commas(count / 1000), count % 1000),
    }
}

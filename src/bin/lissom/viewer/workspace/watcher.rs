//! Notices when another program changes the open file.

use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use notify::{RecursiveMode, Watcher};

use super::dialog::folder_of;

/// A file counts as written once it has been left alone this long.
const QUIET: Duration = Duration::from_millis(300);

/// Watches until the result is dropped. It is the folder that is watched, since many programs replace a file whole.
pub(super) fn watch(path: &Path, on_change: impl Fn() + Send + 'static) -> Option<notify::RecommendedWatcher> {
    let path = std::fs::canonicalize(path).ok()?;
    let (name, (sender, touches)) = (path.file_name()?.to_owned(), mpsc::channel());
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        if event.is_ok_and(|event| {
            !event.kind.is_access() && event.paths.iter().any(|path| path.file_name() == Some(&name))
        }) {
            _ = sender.send(());
        }
    })
    .ok()?;
    watcher.watch(folder_of(&path), RecursiveMode::NonRecursive).ok()?;
    std::thread::spawn(move || {
        while touches.recv().is_ok() {
            while touches.recv_timeout(QUIET).is_ok() {}
            on_change();
        }
    });
    Some(watcher)
}

/// Whether a file has shrunk, and stops inside a line where it did not before. Some editors drop the last line's end,
/// so a last line that is as it was counts as whole.
pub(in crate::viewer) fn looks_cut_off(now: &[u8], before: &[u8]) -> bool {
    let [last_now, last_before] = [now, before].map(|text| text.trim_ascii_end().rsplit(|&byte| byte == b'\n').next());
    now.len() < before.len() && before.ends_with(b"\n") && !now.ends_with(b"\n") && last_now != last_before
}

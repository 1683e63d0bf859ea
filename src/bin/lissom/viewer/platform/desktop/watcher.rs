//! Notices when another program changes the open file.

use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use notify::{RecursiveMode, Watcher as _};

use crate::viewer::platform::folder_of;

pub type Watcher = notify::RecommendedWatcher;

/// A file counts as written once it has been left alone this long.
const QUIET: Duration = Duration::from_millis(300);

/// Watches until the result is dropped. It is the folder that is watched, since many programs replace a file whole.
pub fn watch(path: &Path, on_change: impl Fn() + Send + 'static) -> Option<Watcher> {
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

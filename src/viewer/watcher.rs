//! Notices when another program changes the open file.

use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use notify::{RecursiveMode, Watcher};

use super::worker::{Done, Worker};
use crate::formats::folder_of;

/// A file counts as written once it has been left alone this long.
const QUIET: Duration = Duration::from_millis(300);

/// Watches until the result is dropped. It is the folder that is watched, since many programs replace a file whole.
pub(super) fn watch(path: &Path, worker: &Worker) -> Option<notify::RecommendedWatcher> {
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
    let proxy = worker.0.clone();
    std::thread::spawn(move || {
        while touches.recv().is_ok() {
            while touches.recv_timeout(QUIET).is_ok() {}
            _ = proxy.send_event(Done::Touched);
        }
    });
    Some(watcher)
}

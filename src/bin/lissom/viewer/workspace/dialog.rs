//! The desktop's dialogs for choosing files.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::time::{Duration, Instant};

use crate::viewer::action::Purpose;

/// A dialog that cannot open looks like one that was cancelled, but for how soon it answers.
const QUICKEST_CANCEL: Duration = Duration::from_millis(400);

pub(in crate::viewer) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Opens a dialog at the file `suggestion`. The result waits for the files that are chosen, and gives None if the
/// desktop had no dialog to show.
pub(super) fn open(
    purpose: Purpose,
    suggestion: &Path,
    extensions: &[&str],
) -> impl FnOnce() -> Option<Vec<PathBuf>> + Send + use<> {
    let dialog = rfd::AsyncFileDialog::new()
        .set_title(purpose.title())
        .set_directory(if purpose == Purpose::Open { suggestion } else { folder_of(suggestion) })
        .add_filter("Models", extensions);
    let chosen: Pin<Box<dyn Future<Output = _> + Send>> = if purpose == Purpose::Open {
        Box::pin(dialog.add_filter("All files", &["*"]).pick_files())
    } else {
        let file = dialog.set_file_name(suggestion.file_name().unwrap_or_default().to_string_lossy()).save_file();
        Box::pin(async { file.await.map(|file| vec![file]) })
    };
    move || {
        let start = Instant::now();
        let paths: Vec<_> =
            pollster::block_on(chosen).into_iter().flatten().map(|file| file.path().to_owned()).collect();
        (!paths.is_empty() || start.elapsed() > QUICKEST_CANCEL).then_some(paths)
    }
}

//! The desktop's dialogs for choosing files.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::time::{Duration, Instant};

use winit::window::Window;

use crate::viewer::action::Purpose;
use crate::viewer::platform::folder_of;

/// A dialog that cannot open looks like one that was cancelled, but for how soon it answers.
const QUICKEST_CANCEL: Duration = Duration::from_millis(400);

/// Opens a dialog at the file `suggestion`. The result waits for the files that are chosen, and gives None if the
/// desktop had no dialog to show.
pub fn choose_files(
    parent: Option<&Window>,
    purpose: Purpose,
    suggestion: &Path,
    extensions: &[&str],
) -> impl AsyncFnOnce() -> Option<Vec<PathBuf>> + Send + use<> {
    let mut dialog = rfd::AsyncFileDialog::new()
        .set_title(purpose.title())
        .set_directory(if purpose == Purpose::Open { suggestion } else { folder_of(suggestion) });
    if let Some(parent) = parent {
        dialog = dialog.set_parent(parent);
    }
    dialog = match purpose {
        // There all filters become one, in which a star matches nothing. And an OBJ file may have any name.
        Purpose::Open if cfg!(target_os = "macos") => dialog,
        Purpose::Open => dialog.add_filter("Models", extensions).add_filter("All files", &["*"]),
        Purpose::SaveAs | Purpose::Export => dialog.add_filter("Models", extensions),
    };
    let chosen: Pin<Box<dyn Future<Output = _> + Send>> = if purpose == Purpose::Open {
        Box::pin(dialog.pick_files())
    } else {
        let file = dialog.set_file_name(suggestion.file_name().unwrap_or_default().to_string_lossy()).save_file();
        Box::pin(async { file.await.map(|file| vec![file]) })
    };
    async move || {
        let start = Instant::now();
        let paths: Vec<_> = chosen.await.into_iter().flatten().map(|file| file.path().to_owned()).collect();
        (!paths.is_empty() || start.elapsed() > QUICKEST_CANCEL).then_some(paths)
    }
}

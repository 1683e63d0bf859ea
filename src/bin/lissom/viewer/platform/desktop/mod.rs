//! Linux, Windows and macOS: threads, a disk, and a window of lissom's own.

mod dialog;
mod watcher;

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;
use std::{fs, io};

pub use dialog::choose_files;
use lissom::{Error, FileSystem, Result};
pub use watcher::{Watcher, watch};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowAttributes};

use super::{Status, folder_of};

pub const CAN_QUIT: bool = true;
/// Whether an adapter gives any number of devices.
pub const HAS_MANY_DEVICES: bool = true;

/// Runs the event loop, and gives the application back if it ends.
pub fn run<T: 'static, A: ApplicationHandler<T> + 'static>(
    make: impl FnOnce(EventLoopProxy<T>) -> A,
) -> Result<Option<A>> {
    let mut builder = EventLoop::with_user_event();
    // Its Quit would end the process with no question about unsaved edits. Without it, Cmd+Q is a key like any other.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let event_loop = builder.build().map_err(|_| {
        Error::new("there is no display to open a window on. `lissom render FILE -o OUT.png` needs none")
    })?;
    let mut app = make(event_loop.create_proxy());
    event_loop.run_app(&mut app).map_err(|error| Error::new(format!("the window failed: {error}")))?;
    Ok(Some(app))
}

/// Work that goes on beside the event loop.
pub struct Task(JoinHandle<()>);

impl Task {
    pub fn spawn(work: impl AsyncFnOnce() + Send + 'static) -> Self {
        Self(std::thread::spawn(move || pollster::block_on(work())))
    }

    pub fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    pub fn join(self) {
        _ = self.0.join();
    }
}

/// Does work that must stay on the event loop's thread.
pub fn run_here(work: impl Future<Output = ()> + 'static) {
    pollster::block_on(work);
}

/// With no `size` in pixels, it takes the usual one, or as much of that as fits the screen.
pub fn window(event_loop: &ActiveEventLoop, size: Option<[u32; 2]>) -> WindowAttributes {
    /// Room is left for the frame and a task bar.
    const SHARE_OF_SCREEN: f64 = 0.9;
    let usual = LogicalSize::new(1280f64, 800f64);
    let size: Size = match (size, event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next())) {
        (Some([width, height]), _) => PhysicalSize::new(width, height).into(),
        (None, Some(screen)) if screen.size().width > 0 => {
            let room: LogicalSize<f64> = screen.size().to_logical(screen.scale_factor() / SHARE_OF_SCREEN);
            LogicalSize::new(usual.width.min(room.width), usual.height.min(room.height)).into()
        }
        (None, _) => usual.into(),
    };
    let attributes = Window::default_attributes().with_inner_size(size).with_min_inner_size(LogicalSize::new(480, 320));
    // The desktop finds the icon by this name, on X11 too.
    #[cfg(target_os = "linux")]
    let attributes = winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "lissom", "lissom");
    attributes
}

pub fn show_status(window: &Window, status: &Status) {
    window.set_title(&status.title);
}

/// With no device, the title is all that can still tell the user what has happened.
pub fn show_failure(window: Option<&Window>, error: &Error) {
    if let Some(window) = window {
        window.set_title(&format!("{error} · lissom"));
    }
}

pub fn is_mac() -> bool {
    cfg!(target_os = "macos")
}

/// An event as egui should hear it.
pub fn for_egui(event: WindowEvent) -> WindowEvent {
    event
}

/// egui has the system's clipboard already.
pub fn copy(_text: &str) {}

/// winit prefers Wayland where these are set, and hears of no dropped files there.
pub fn takes_drops() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !(cfg!(target_os = "linux") && ["WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set))
}

/// Files that are dropped come as events of the window.
pub fn listen_for_files(_open: impl Fn(Vec<PathBuf>) + 'static) {}

pub fn file_system() -> FileSystem {
    FileSystem::DISK
}

/// Whether any file that the last reading missed has come since.
pub async fn fetch_missing() -> bool {
    false
}

/// Files are where the user wants them once they are written.
pub fn deliver_files() -> Result<()> {
    Ok(())
}

fn preferences_path() -> Option<PathBuf> {
    Some(dirs::config_dir()?.join("lissom").join("preferences.json"))
}

pub fn read_preferences() -> Option<String> {
    fs::read_to_string(preferences_path()?).ok()
}

/// Where they cannot be written, they are only forgotten.
pub fn write_preferences(text: &str) {
    _ = preferences_path().map(|path| replace(&path, text));
}

/// The file is replaced whole or not at all.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    let mut file = tempfile::NamedTempFile::new_in(folder_of(path))?;
    io::Write::write_all(&mut file, text.as_bytes())?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

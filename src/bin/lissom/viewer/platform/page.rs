//! A page in a browser: one thread, files in memory, and a canvas. The scripts in `web/site` are its other half.

use std::convert::Infallible;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Weak};

use clap::{Args, FromArgMatches};
use lissom::{Error, FileSystem, Result};
use winit::application::ApplicationHandler;
use winit::event::{DeviceId, Touch, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop, EventLoopProxy};
use winit::keyboard::ModifiersState;
use winit::platform::web::{EventLoopExtWebSys, WindowAttributesExtWebSys};
use winit::window::{Window, WindowAttributes};

use super::Status;
use crate::settings::ViewCommand;
use crate::viewer::action::Purpose;

mod js {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen(raw_module = "./files.js")]
    extern "C" {
        pub fn read(path: &str) -> Option<Vec<u8>>;
        #[wasm_bindgen(js_name = fetchMissing)]
        pub async fn fetch_missing() -> JsValue;
        pub fn download(name: &str, bytes: &[u8]);
    }

    #[wasm_bindgen(raw_module = "./page.js")]
    extern "C" {
        pub fn canvas() -> web_sys::HtmlCanvasElement;
        pub fn options(name: &str) -> Vec<String>;
        /// Returns the files that have been asked for so far.
        #[wasm_bindgen(js_name = firstFiles)]
        pub fn first_files() -> Vec<String>;
        #[wasm_bindgen(js_name = listenForFiles)]
        pub fn listen_for_files(open: JsValue);
        #[wasm_bindgen(js_name = chooseFiles)]
        pub fn choose_files();
        #[wasm_bindgen(js_name = showStatus)]
        pub fn show_status(title: &str, is_opening: bool, has_unsaved_edits: bool);
        #[wasm_bindgen(js_name = showMessage)]
        pub fn show_message(text: &str);
        #[wasm_bindgen(js_name = showFailure)]
        pub fn show_failure(text: &str);
        #[wasm_bindgen(js_name = nextPaint)]
        pub async fn next_paint();
        #[wasm_bindgen(js_name = isMac)]
        pub fn is_mac() -> bool;
        pub fn copy(text: &str);
        #[wasm_bindgen(js_name = readPreferences)]
        pub fn read_preferences() -> Option<String>;
        #[wasm_bindgen(js_name = writePreferences)]
        pub fn write_preferences(text: &str);
    }
}

pub use js::{copy, is_mac, read_preferences, write_preferences};

pub const CAN_QUIT: bool = false;
/// A browser's adapter is used up by its first device.
pub const HAS_MANY_DEVICES: bool = false;

/// The page's address holds the viewer's options, under their names on the command line. If one is wrong, none is used.
pub fn command() -> ViewCommand {
    std::panic::set_hook(Box::new(|panic| js::show_failure(&format!("lissom has stopped: {panic}"))));
    let parser = ViewCommand::augment_args(clap::Command::new("lissom").no_binary_name(true));
    let mut words = Vec::new();
    for (name, argument) in parser.get_arguments().filter_map(|argument| Some((argument.get_long()?, argument))) {
        let word = |value| {
            if argument.get_action().takes_values() { format!("--{name}={value}") } else { format!("--{name}") }
        };
        words.extend(js::options(name).into_iter().map(word));
    }
    let parsed = parser.try_get_matches_from(words).and_then(|matches| ViewCommand::from_arg_matches(&matches));
    let options = parsed.unwrap_or_else(|error| {
        let text = error.to_string().replace("--", "");
        let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        js::show_message(&format!("The options in the address were not used: {cause}"));
        ViewCommand::default()
    });
    ViewCommand { files: js::first_files().into_iter().map(PathBuf::from).collect(), ..options }
}

/// The browser runs the event loop, which never ends.
pub fn run<T: 'static, A: ApplicationHandler<T> + 'static>(
    make: impl FnOnce(EventLoopProxy<T>) -> A,
) -> Result<Option<A>> {
    let event_loop = EventLoop::with_user_event().build().map_err(|error| Error::new(error.to_string()))?;
    let app = make(event_loop.create_proxy());
    event_loop.spawn_app(app);
    Ok(None)
}

/// Work that takes turns with the event loop. It starts once the page has had a chance to say what it is about to do.
pub struct Task(Weak<()>);

impl Task {
    pub fn spawn(work: impl AsyncFnOnce() + Send + 'static) -> Self {
        let is_running = Arc::new(());
        let task = Self(Arc::downgrade(&is_running));
        run_here(async move {
            js::next_paint().await;
            work().await;
            drop(is_running);
        });
        task
    }

    pub fn is_finished(&self) -> bool {
        self.0.strong_count() == 0
    }

    /// Nothing outlives a page.
    pub fn join(self) {}
}

pub fn run_here(work: impl Future<Output = ()> + 'static) {
    wasm_bindgen_futures::spawn_local(work);
}

/// The style sheet gives the canvas its size.
pub fn window(_: &ActiveEventLoop, _size: Option<[u32; 2]>) -> WindowAttributes {
    Window::default_attributes().with_canvas(Some(js::canvas()))
}

pub fn show_status(_: &Window, status: &Status) {
    js::show_status(&status.title, status.is_opening, status.has_unsaved_edits);
}

pub fn show_failure(_: Option<&Window>, error: &Error) {
    js::show_failure(&error.to_string());
}

/// An event as egui should hear it.
pub fn for_egui(event: WindowEvent) -> WindowEvent {
    match event {
        // winit calls each finger a device of its own, and egui makes gestures only of the fingers of one.
        WindowEvent::Touch(touch) => WindowEvent::Touch(Touch { device_id: DeviceId::dummy(), ..touch }),
        // egui takes Cmd for the command key only when it is built for macOS.
        WindowEvent::ModifiersChanged(held) if held.state().super_key() && is_mac() => {
            WindowEvent::ModifiersChanged((held.state() | ModifiersState::CONTROL).into())
        }
        other => other,
    }
}

pub fn takes_drops() -> bool {
    true
}

/// `open` hears of the files that are dropped or chosen.
pub fn listen_for_files(open: impl Fn(Vec<PathBuf>) + 'static) {
    let open = move |names: Vec<String>| open(names.into_iter().map(PathBuf::from).collect());
    js::listen_for_files(wasm_bindgen::closure::Closure::<dyn Fn(Vec<String>)>::new(open).into_js_value());
}

/// A download takes the name that is suggested. Files to open come as those that are dropped do.
pub fn choose_files(
    _parent: Option<&Window>,
    purpose: Purpose,
    suggestion: &Path,
    _extensions: &[&str],
) -> impl AsyncFnOnce() -> Option<Vec<PathBuf>> + Send + use<> {
    let mut paths = Vec::new();
    match purpose {
        Purpose::Open => js::choose_files(),
        Purpose::SaveAs | Purpose::Export => paths.extend(suggestion.file_name().map(PathBuf::from)),
    }
    async move || Some(paths)
}

pub fn file_system() -> FileSystem {
    static FILES: LazyLock<FileSystem> = LazyLock::new(|| {
        FileSystem::in_memory(|path| js::read(&path.to_string_lossy()).ok_or(io::ErrorKind::NotFound.into()))
    });
    FILES.clone()
}

/// A reader cannot wait for the site's files, so it reads again once those that it missed have come.
pub async fn fetch_missing() -> bool {
    js::fetch_missing().await.is_truthy()
}

/// Makes one download of what has been written: the file, or a ZIP of it and its materials and textures.
pub fn deliver_files() -> Result<()> {
    let name_of = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    match &file_system().take_written()[..] {
        [] => {}
        [(path, bytes)] => js::download(&name_of(path), bytes),
        files @ [(first, _), ..] => {
            let mut archive = zip::ZipWriter::new(io::Cursor::new(Vec::new()));
            for (path, bytes) in files {
                archive.start_file(name_of(path), zip::write::SimpleFileOptions::default()).map_err(io::Error::from)?;
                archive.write_all(bytes)?;
            }
            js::download(&name_of(&first.with_extension("zip")), archive.finish().map_err(io::Error::from)?.get_ref());
        }
    }
    Ok(())
}

pub type Watcher = Infallible;

/// A page has only copies of files, which never change.
pub fn watch(_: &Path, _on_change: impl Fn() + Send + 'static) -> Option<Watcher> {
    None
}

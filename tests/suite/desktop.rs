//! A real window on a display of its own (Xvfb), driven with xdotool.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::Folder;

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub struct Desktop {
    viewer: Running,
    _server: Running,
    /// Where the viewer keeps its preferences.
    _settings: tempfile::TempDir,
    display: String,
    window: String,
}

/// Waits for `attempt` to give something, for far longer than it should need.
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(90), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

impl Desktop {
    /// The viewer's messages go to `log` in the folder.
    pub fn open(folder: &Folder, arguments: &str) -> Self {
        let mut server = Command::new("Xvfb");
        server
            .args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1280x800x24"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut server = Running(server.spawn().expect("Xvfb is needed; scripts/test installs it"));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        let (mut viewer, settings) = (folder.command(arguments), tempfile::tempdir().unwrap());
        viewer
            .env("XDG_CONFIG_HOME", settings.path())
            .env("DISPLAY", &display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .stderr(std::fs::File::create(folder.path("log")).unwrap());
        let mut desktop = Self {
            viewer: Running(viewer.spawn().unwrap()),
            _server: server,
            _settings: settings,
            display,
            window: String::new(),
        };
        desktop.window =
            eventually("the window", || Some(desktop.send("search --name triangles")).filter(|id| !id.is_empty()));
        desktop.send("windowfocus --sync WINDOW");
        desktop
    }

    /// Runs xdotool, with `WINDOW` standing for the viewer's, and returns what it prints.
    pub fn send(&self, commands: &str) -> String {
        let mut xdotool = Command::new("xdotool");
        xdotool.args(commands.replace("WINDOW", &self.window).split_whitespace()).env("DISPLAY", &self.display);
        String::from_utf8_lossy(&xdotool.output().expect("xdotool is needed; scripts/test installs it").stdout)
            .trim()
            .to_owned()
    }

    pub fn expect_title(&self, start: &str) {
        eventually(start, || self.send("getwindowname WINDOW").starts_with(start).then_some(()));
    }

    /// Presses F12, and takes the file that it makes.
    pub fn screenshot(&self, folder: &Folder, name: &str) -> image::RgbaImage {
        self.send("key F12");
        let picture = eventually(name, || image::open(folder.path(name)).ok());
        std::fs::remove_file(folder.path(name)).unwrap();
        picture.into_rgba8()
    }

    pub fn expect_idle(&self) {
        eventually("the viewer to be idle", || {
            let before = self.cpu_time();
            std::thread::sleep(Duration::from_secs(1));
            (self.cpu_time() == before).then_some(())
        });
    }

    /// The clock ticks that the viewer has used.
    fn cpu_time(&self) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", self.viewer.0.id())).unwrap();
        status.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
    }

    pub fn expect_clean_exit(&mut self) {
        assert!(eventually("the viewer to end", || self.viewer.0.try_wait().unwrap()).success());
    }
}

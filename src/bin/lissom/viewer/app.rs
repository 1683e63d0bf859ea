//! The event loop. It sleeps until there is input, or a thread has finished something.

use std::sync::Arc;
use std::time::Instant;

use lissom::{Error, Result};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::{Window, WindowId};

use super::action::Request;
use super::layout::Layout;
use super::preferences::Preferences;
use super::screen::Screen;
use super::workspace::Workspace;
use super::{menus, panel};
use crate::settings::{ViewCommand, tell};

pub(super) struct App {
    command: ViewCommand,
    proxy: EventLoopProxy<()>,
    workspace: Option<Workspace>,
    window: Option<Arc<Window>>,
    title: String,
    /// None if there is no device to paint with.
    face: Option<Face>,
    /// Files that are dropped together arrive one at a time.
    dropped: Vec<std::path::PathBuf>,
    failure: Option<Error>,
    /// As they were last read or written.
    preferences: Preferences,
}

/// What the window shows. All of it holds textures, so it is made anew with each device.
struct Face {
    screen: Screen,
    input: egui_winit::State,
    layout: Layout,
}

impl Face {
    fn new(window: &Window, screen: Screen) -> Self {
        let (context, scale) = (egui::Context::default(), window.scale_factor() as f32);
        panel::set_style(&context);
        let input = egui_winit::State::new(context, egui::ViewportId::ROOT, window, Some(scale), None, None);
        Self { screen, input, layout: Layout::default() }
    }

    /// Returns when the next frame is wanted, if no input comes first.
    fn draw(&mut self, window: &Window, workspace: &mut Workspace) -> Option<Instant> {
        let picture = self.screen.picture(workspace.viewport.frame().map(|frame| &frame.texture));
        let context = self.input.egui_ctx().clone();
        let output = context.run_ui(self.input.take_egui_input(window), |ui| self.layout.show(ui, workspace, picture));
        self.input.handle_platform_output(window, output.platform_output);

        let (scale, background) = (output.pixels_per_point, workspace.session.background);
        let painted =
            self.screen.paint(&context.tessellate(output.shapes, scale), output.textures_delta, scale, background);
        if !workspace.viewport.is_lost() {
            workspace.report(painted);
        }
        Instant::now().checked_add(output.viewport_output.get(&egui::ViewportId::ROOT)?.repaint_delay)
    }
}

impl App {
    pub fn new(command: ViewCommand, proxy: EventLoopProxy<()>) -> Self {
        let (title, dropped) = Default::default();
        let preferences = Preferences::path().map(|path| Preferences::read(&path)).unwrap_or_default();
        Self { command, proxy, workspace: None, window: None, title, face: None, dropped, failure: None, preferences }
    }

    pub fn finish(self) -> Result<()> {
        let finished = self.workspace.map_or(Ok(()), Workspace::finish);
        self.failure.map_or(finished, Err)
    }

    fn start(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let size: Size = match self.command.camera.size {
            Some([width, height]) => PhysicalSize::new(width, height).into(),
            None => LogicalSize::new(1280, 800).into(),
        };
        let attributes = Window::default_attributes()
            .with_title("lissom")
            .with_inner_size(size)
            .with_min_inner_size(LogicalSize::new(480, 320));
        let window = event_loop.create_window(attributes);
        let window = Arc::new(window.map_err(|error| Error::new(format!("no window could be opened: {error}")))?);
        let (screen, devices) = Screen::open(&window)?;

        let proxy = self.proxy.clone();
        let mut workspace = Workspace::new(&self.command, devices, Arc::new(move || _ = proxy.send_event(())));
        self.preferences.apply(&mut workspace, self.command.look.show.is_none());
        // The file may be read, and framed, before the first frame is laid out.
        if let Some(size) = screen.size() {
            let taken = [if workspace.session.shows_panel { panel::WIDTH } else { 0.0 }, menus::HEIGHT];
            let left = |axis: usize| size[axis].saturating_sub((f64::from(taken[axis]) * window.scale_factor()) as u32);
            workspace.session.size = [left(0).max(1), left(1).max(1)];
        }
        self.face = Some(Face::new(&window, screen));
        self.workspace = Some(workspace);
        self.window = Some(window);
        Ok(())
    }

    /// Writes the preferences if they have changed. Where they cannot be written, they are only forgotten.
    fn remember(&mut self) {
        let Some(workspace) = &self.workspace else { return };
        let preferences = self.preferences.updated(workspace, self.command.look.show.is_none());
        if preferences != self.preferences {
            _ = Preferences::path().map(|path| preferences.write(&path));
            self.preferences = preferences;
        }
    }

    /// With no device, the title is all that can still tell the user what has happened.
    fn recover(&mut self) {
        let (Some(window), Some(workspace)) = (&self.window, &mut self.workspace) else { return };
        // A window can have only one surface.
        self.face = None;
        match workspace.recover(|| Screen::open(window)) {
            Ok(screen) => {
                self.face = Some(Face::new(window, screen));
                window.request_redraw();
            }
            Err(error) => {
                tell("error", &error);
                window.set_title(&format!("{error} · lissom"));
                self.failure = Some(error);
            }
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.workspace.is_none()
            && let Err(error) = self.start(event_loop)
        {
            self.failure = Some(error);
            event_loop.exit();
        }
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some(window)) = (cause, &self.window) {
            event_loop.set_control_flow(ControlFlow::Wait);
            window.request_redraw();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        if let (Some(window), Some(workspace), Some(_)) = (&self.window, &mut self.workspace, &self.face) {
            workspace.receive();
            window.request_redraw();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let (Some(window), Some(workspace), Some(face)) = (&self.window, &mut self.workspace, &mut self.face) else {
            if matches!(event, WindowEvent::CloseRequested | WindowEvent::Destroyed) {
                event_loop.exit();
            }
            return;
        };
        match event {
            WindowEvent::RedrawRequested if face.screen.size().is_some() => {
                if !self.dropped.is_empty() {
                    workspace.request(Request::Open(std::mem::take(&mut self.dropped)));
                }
                let next = face.draw(window, workspace);
                event_loop.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
                if let Some(title) = workspace.title().filter(|title| *title != self.title) {
                    window.set_title(&title);
                    self.title = title;
                }
            }
            WindowEvent::RedrawRequested => {}
            WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::CloseRequested => {
                workspace.request(Request::Quit);
                window.request_redraw();
            }
            WindowEvent::DroppedFile(path) => {
                self.dropped.push(path);
                window.request_redraw();
            }
            _ if face.input.on_window_event(window, &event).repaint => window.request_redraw(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.remember();
        match &self.workspace {
            Some(workspace) if workspace.has_quit => event_loop.exit(),
            Some(workspace) if workspace.viewport.is_lost() && self.face.is_some() => self.recover(),
            _ => {}
        }
    }

    /// The surface must go while the display's connection is still open.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.face = None;
        self.window = None;
    }
}

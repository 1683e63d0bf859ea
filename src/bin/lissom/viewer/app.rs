//! The event loop. It sleeps until there is input, or a task has finished something.

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use lissom::{Error, Result};
use web_time::Instant;
use winit::application::ApplicationHandler;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::{Window, WindowId};

use super::action::Request;
use super::devices::{Devices, with_retries};
use super::layout::Layout;
use super::platform::{self, Status};
use super::preferences::Preferences;
use super::screen::Screen;
use super::workspace::Workspace;
use super::{menus, panel};
use crate::settings::{ViewCommand, tell};

/// A window that is narrower than this, in points, as a phone's is, opens with no panel.
const NARROW: f64 = 600.0;

pub(super) enum Message {
    /// A task has finished something.
    Wake,
    Open(Vec<PathBuf>),
}

type Opened = Result<(Screen, Devices)>;

pub(super) struct App {
    command: ViewCommand,
    proxy: EventLoopProxy<Message>,
    workspace: Option<Workspace>,
    window: Option<Arc<Window>>,
    status: Status,
    /// Where a new screen arrives.
    opened: Rc<Cell<Option<Opened>>>,
    /// None if there is no device to paint with.
    face: Option<Face>,
    /// Files that are dropped together arrive one at a time.
    dropped: Vec<PathBuf>,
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
        for command in &output.platform_output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                platform::copy(text);
            }
        }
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
    pub fn new(command: ViewCommand, proxy: EventLoopProxy<Message>) -> Self {
        let for_files = proxy.clone();
        platform::listen_for_files(move |paths| _ = for_files.send_event(Message::Open(paths)));
        Self {
            command,
            proxy,
            workspace: None,
            window: None,
            status: Status::default(),
            opened: Rc::default(),
            face: None,
            dropped: Vec::new(),
            failure: None,
            preferences: Preferences::from_json(&platform::read_preferences().unwrap_or_default()),
        }
    }

    pub fn outcome(mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Starts to open devices and a surface: at first, and after a loss.
    fn open_screen(&mut self) {
        let Some(window) = self.window.clone() else { return };
        // A window can have only one surface.
        self.face = None;
        let (is_first, opened, proxy) = (self.workspace.is_none(), Rc::clone(&self.opened), self.proxy.clone());
        platform::run_here(async move {
            let open = async || Screen::open(&window).await;
            opened.set(Some(if is_first { open().await } else { with_retries(open).await }));
            _ = proxy.send_event(Message::Wake);
        });
    }

    fn take_screen(&mut self, window: &Arc<Window>, opened: Opened) -> Result<()> {
        let screen = match &mut self.workspace {
            Some(workspace) => workspace.recover(opened).inspect_err(|error| tell("error", error))?,
            None => {
                let (screen, devices) = opened?;
                self.workspace = Some(self.first_workspace(window, &screen, devices));
                screen
            }
        };
        self.face = Some(Face::new(window, screen));
        Ok(())
    }

    fn first_workspace(&self, window: &Arc<Window>, screen: &Screen, devices: Devices) -> Workspace {
        let proxy = self.proxy.clone();
        let mut workspace =
            Workspace::new(&self.command, devices, Arc::new(move || _ = proxy.send_event(Message::Wake)));
        workspace.window = Arc::downgrade(window);
        self.preferences.apply(&mut workspace, self.command.look.show.is_none());
        // The file may be read, and framed, before the first frame is laid out.
        if let Some(size) = screen.size() {
            let (session, scale) = (&mut workspace.session, window.scale_factor());
            session.shows_panel &= self.command.camera.size.is_some() || f64::from(size[0]) >= NARROW * scale;
            let taken = [if session.shows_panel { panel::WIDTH } else { 0.0 }, menus::HEIGHT];
            let left = |axis: usize| size[axis].saturating_sub((f64::from(taken[axis]) * scale) as u32);
            session.size = [left(0).max(1), left(1).max(1)];
        }
        workspace
    }

    /// A window that has been in use stays open, to say what has become of the edits.
    fn fail(&mut self, event_loop: &ActiveEventLoop, error: Error) {
        platform::show_failure(self.window.as_deref(), &error);
        self.failure = Some(error);
        if self.workspace.is_none() {
            event_loop.exit();
        }
    }

    /// Keeps any edits that the user has been neither asked nor told about.
    fn rescue_edits(&self) {
        let Some(workspace) = self.workspace.as_ref().filter(|_| platform::CAN_QUIT) else { return };
        if !workspace.has_quit && self.failure.is_none() && workspace.session.document.is_modified() {
            tell("warning", &format!("The window was closed with no chance to ask. {}", workspace.rescue_edits()));
        }
    }

    /// Writes the preferences if they have changed.
    fn remember(&mut self) {
        let Some(workspace) = &self.workspace else { return };
        let preferences = self.preferences.updated(workspace, self.command.look.show.is_none());
        if preferences != self.preferences {
            platform::write_preferences(&preferences.to_json());
            self.preferences = preferences;
        }
    }
}

/// A panic ends the event loop with no call of `exiting`. winit raises one if X11 destroys the window during a frame.
impl Drop for App {
    fn drop(&mut self) {
        self.rescue_edits();
    }
}

impl ApplicationHandler<Message> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_some() {
            return;
        }
        match event_loop.create_window(platform::window(event_loop, self.command.camera.size).with_title("lissom")) {
            Ok(window) => self.window = Some(Arc::new(window)),
            Err(error) => self.fail(event_loop, Error::new(format!("no window could be opened: {error}"))),
        }
        self.open_screen();
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some(window)) = (cause, &self.window) {
            event_loop.set_control_flow(ControlFlow::Wait);
            window.request_redraw();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, message: Message) {
        if let Message::Open(paths) = message {
            self.dropped = paths;
        }
        if let (Some(window), Some(workspace), Some(_)) = (&self.window, &mut self.workspace, &self.face) {
            workspace.receive();
            window.request_redraw();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if event == WindowEvent::Destroyed {
            // A redraw may still follow, and must not ask anything of a window that is gone.
            (self.face, self.window) = (None, None);
        }
        let (Some(window), Some(workspace), Some(face)) = (&self.window, &mut self.workspace, &mut self.face) else {
            if matches!(event, WindowEvent::CloseRequested | WindowEvent::Destroyed) {
                event_loop.exit();
            }
            return;
        };
        let event = platform::for_egui(event);
        match event {
            WindowEvent::RedrawRequested if face.screen.size().is_some() => {
                if !self.dropped.is_empty() {
                    workspace.request(Request::Open(std::mem::take(&mut self.dropped)));
                }
                let next = face.draw(window, workspace);
                event_loop.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
                let status = Status {
                    title: workspace.title().unwrap_or_else(|| self.status.title.clone()),
                    is_opening: workspace.is_opening(),
                    has_unsaved_edits: workspace.session.document.is_modified(),
                };
                if status != self.status {
                    platform::show_status(window, &status);
                    self.status = status;
                }
            }
            WindowEvent::RedrawRequested => {}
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
        // A canvas learns its size a little later, and the model must be framed for that.
        if let Some(window) = self.window.clone().filter(|it| self.workspace.is_some() || it.inner_size().width > 0)
            && let Some(opened) = self.opened.take()
        {
            match self.take_screen(&window, opened) {
                Ok(()) => window.request_redraw(),
                Err(error) => self.fail(event_loop, error),
            }
        }
        self.remember();
        match &self.workspace {
            Some(workspace) if workspace.has_quit => event_loop.exit(),
            Some(workspace) if workspace.viewport.is_lost() && self.face.is_some() => self.open_screen(),
            _ => {}
        }
    }

    /// The surface must go while the display's connection is still open. On macOS the process may end as soon as this
    /// returns, as when the user quits from the Dock or logs out.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.rescue_edits();
        (self.face, self.window) = (None, None);
        let Some(workspace) = self.workspace.take().filter(|_| platform::CAN_QUIT) else { return };
        let finished = workspace.finish();
        self.failure = self.failure.take().or(finished.err());
    }
}

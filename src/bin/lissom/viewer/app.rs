//! The event loop. It sleeps until there is input, or a thread has finished.

use std::sync::Arc;
use std::time::Instant;

use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::{Window, WindowId};

use super::action::Request;
use super::screen::Screen;
use super::window::Viewer;
use super::worker::{Done, Worker};
use crate::settings::ViewCommand;
use crate::{Error, Result};

pub(super) struct Launcher {
    command: ViewCommand,
    worker: Worker,
    running: Option<Result<(Viewer, egui_winit::State)>>,
}

impl Launcher {
    pub fn new(command: ViewCommand, proxy: EventLoopProxy<Done>) -> Self {
        Self { command, worker: Worker(proxy), running: None }
    }

    pub fn finish(self) -> Result<()> {
        self.running.transpose().map(drop)
    }

    fn start(&self, event_loop: &ActiveEventLoop) -> Result<(Viewer, egui_winit::State)> {
        let size: Size = match self.command.camera.size {
            Some([width, height]) => PhysicalSize::new(width, height).into(),
            None => LogicalSize::new(1280, 800).into(),
        };
        let attributes = Window::default_attributes()
            .with_title("lissom")
            .with_inner_size(size)
            .with_min_inner_size(LogicalSize::new(480, 320));
        let window = event_loop
            .create_window(attributes)
            .map_err(|error| Error::new(format!("no window could be opened: {error}")))?;
        let input = egui_winit::State::new(egui::Context::default(), egui::ViewportId::ROOT, &window, None, None, None);
        super::panel::set_style(input.egui_ctx());
        Ok((Viewer::new(&self.command, Screen::new(Arc::new(window))?, self.worker.clone()), input))
    }
}

impl ApplicationHandler<Done> for Launcher {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.running.is_none() && self.running.insert(self.start(event_loop)).is_err() {
            event_loop.exit();
        }
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some(Ok((viewer, _)))) = (cause, &self.running) {
            event_loop.set_control_flow(ControlFlow::Wait);
            viewer.screen.window.request_redraw();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, done: Done) {
        if let Some(Ok((viewer, _))) = &mut self.running {
            viewer.receive(done);
            viewer.screen.window.request_redraw();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(Ok((viewer, input))) = &mut self.running else { return };
        let window = Arc::clone(&viewer.screen.window);
        match event {
            WindowEvent::RedrawRequested if viewer.screen.size().is_some() => {
                let (platform, delay) = viewer.frame(&input.egui_ctx().clone(), input.take_egui_input(&window));
                input.handle_platform_output(&window, platform);
                event_loop.set_control_flow(
                    Instant::now().checked_add(delay).map_or(ControlFlow::Wait, ControlFlow::WaitUntil),
                );
            }
            WindowEvent::RedrawRequested => {}
            WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::CloseRequested => {
                viewer.request(Request::Quit);
                window.request_redraw();
            }
            WindowEvent::DroppedFile(path) => {
                viewer.dropped.push(path);
                window.request_redraw();
            }
            _ if input.on_window_event(&window, &event).repaint => window.request_redraw(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if matches!(&self.running, Some(Ok((viewer, _))) if viewer.has_quit) {
            event_loop.exit();
        }
    }

    /// The surface must go while the display's connection is still open.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.running.take_if(|running| running.is_ok());
    }
}

//! Plays an animation by the clock, so that it keeps its pace however long a picture takes.

use web_time::Instant;

use super::Session;

/// At these rates a time code is a frame. A file that counts in seconds or in ticks is stepped at the usual rate.
const FRAME_RATES: std::ops::RangeInclusive<f64> = 5.0..=240.0;
const USUAL_FRAME_RATE: f64 = 24.0;

/// An animation's time codes.
#[derive(Clone, Copy)]
pub(in crate::viewer) struct Span {
    pub start: f64,
    pub end: f64,
    pub per_second: f64,
    /// How many make a frame.
    pub per_frame: f64,
}

impl Span {
    pub fn clamp(&self, time: f64) -> f64 {
        time.clamp(self.start, self.end)
    }

    pub fn nearest_frame(&self, time: f64) -> f64 {
        let frame = self.clamp((time / self.per_frame).round() * self.per_frame);
        // The ends need not be whole frames.
        [self.start, self.end].into_iter().find(|end| (end - time).abs() < (frame - time).abs()).unwrap_or(frame)
    }

    pub(super) fn stepped(&self, time: f64, frames: i8) -> f64 {
        ((self.clamp(time) / self.per_frame).round() + f64::from(frames)) * self.per_frame
    }
}

pub(in crate::viewer) struct Player {
    pub loops: bool,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Paused,
    /// The clock starts at the next pose.
    Starting,
    /// With the moment of the last pose.
    Running(Instant),
}

impl Default for Player {
    fn default() -> Self {
        Self { loops: true, state: State::Paused }
    }
}

impl Player {
    pub fn is_playing(&self) -> bool {
        self.state != State::Paused
    }

    pub(super) fn pause(&mut self) {
        self.state = State::Paused;
    }
}

impl Session {
    /// None if there is nothing to play.
    pub fn span(&self) -> Option<Span> {
        let scene = self.document.scene();
        let ([start, end], per_second) = (scene.time_range()?, scene.time_codes_per_second()?);
        let per_frame = if FRAME_RATES.contains(&per_second) { 1.0 } else { per_second / USUAL_FRAME_RATE };
        (start < end && (end - start).is_finite()).then_some(Span { start, end, per_second, per_frame })
    }

    fn now(&self) -> Option<(Span, f64)> {
        self.span().zip(self.document.scene().time())
    }

    pub(super) fn toggle_play(&mut self) {
        match self.now() {
            Some((span, time)) if !self.player.is_playing() => {
                self.player.state = State::Starting;
                self.pose(if time < span.end { span.clamp(time) } else { span.start });
            }
            _ => self.seek(Span::nearest_frame),
        }
    }

    /// Pauses at a time code, which is worked out from the present one.
    pub(super) fn seek(&mut self, new_time: impl Fn(&Span, f64) -> f64) {
        let Some((span, time)) = self.now() else { return self.note("Nothing in this model moves.") };
        self.player.pause();
        self.pose(span.clamp(new_time(&span, time)));
    }

    /// Moves on by the time that has passed, or stops the clock at a time code that is `held`. Of several in a row, the
    /// first holds.
    pub fn advance(&mut self, now: Instant, held: Option<f64>) {
        let Some((span, time)) = self.now() else { return };
        match (self.player.state, held) {
            (State::Paused, _) | (State::Starting, Some(_)) => {}
            (State::Starting, None) => self.player.state = State::Running(now),
            (State::Running(_), Some(held)) => {
                self.player.state = State::Starting;
                self.pose(held);
            }
            (State::Running(then), None) => {
                let time = time + (now - then).as_secs_f64() * span.per_second;
                let is_over = time >= span.end && !self.player.loops;
                self.player.state = if is_over { State::Paused } else { State::Running(now) };
                self.pose(if is_over { span.end } else { span.start + (time - span.start) % (span.end - span.start) });
            }
        }
    }

    pub(super) fn pose(&mut self, time: f64) {
        let structure = self.document.version().structure;
        if let Err(error) = self.document.set_time(time) {
            self.player.pause();
            return self.note(format!("The animation cannot be shown at time code {time}: {error}."));
        }
        self.follow_instances();
        self.derived.centre.take();
        self.derived.part_boxes.take();
        self.derived.plain.take();
        if self.document.version().structure != structure {
            self.forget_derived();
        }
    }
}

//! The frames that `lissom bench --pixels` times. Each chooses detail, evaluates and draws, as the viewer does.

use lissom::{Camera, Canvas, Detail, Gpu, Result, Scene, Style, Tessellation};

use super::bench_edits::dragged;
use super::timing::{Stages, median_of, stage_medians};

const FRAMES: usize = 15;
/// Where the drag of every crease ends.
const SHARPEST: f64 = 6.0;

/// A scene and a camera, for each frame of some motion.
type Motion = Vec<(Scene, Camera)>;

pub(super) struct Frames<'a> {
    pub gpu: &'a Gpu,
    pub scene: &'a Scene,
    pub camera: Camera,
    pub size: [u32; 2],
    pub pixels: f64,
}

impl Frames<'_> {
    /// Each motion, by its key.
    pub fn motions(&self) -> Result<Vec<(&'static str, Motion)>> {
        let motion = |change: &dyn Fn(&mut Scene, &mut Camera, f64) -> Result<()>| {
            let frame = |number: usize| {
                let (mut scene, mut camera) = (self.scene.clone(), self.camera);
                change(&mut scene, &mut camera, number as f64).map(|()| (scene, camera))
            };
            (1..=FRAMES).map(frame).collect::<Result<Motion>>()
        };
        let orbit = |_: &mut Scene, camera: &mut Camera, degrees: f64| {
            camera.azimuth += degrees;
            Ok(())
        };
        let mut motions = vec![
            ("draw_ms", motion(&|_, _, _| Ok(()))?),
            ("orbit_ms", motion(&orbit)?),
            ("drag_ms", motion(&|scene, _, frame| dragged(scene, SHARPEST * frame / FRAMES as f64))?),
        ];
        if let Some(([start, end], now)) = self.scene.time_range().zip(self.scene.time()) {
            // Every frame is a new pose, even in a short animation or from near its end.
            let step = ((end - start) / FRAMES as f64).min(1.0);
            let first = now.min(end - step * FRAMES as f64).max(start);
            motions.push(("play_ms", motion(&|scene, _, frame| scene.set_time(first + step * frame))?));
        }
        Ok(motions)
    }

    fn detail(&self, camera: &Camera) -> Detail {
        Detail::Pixels(self.pixels, camera.view(self.size))
    }

    fn at_rest(&self) -> Result<Tessellation> {
        let mut tessellation = Tessellation::empty(self.gpu);
        tessellation.set_scene(self.scene, self.detail(&self.camera)).map(|()| tessellation)
    }

    pub fn time(&self, motion: &Motion) -> Result<f64> {
        let (mut tessellation, mut canvas) = (self.at_rest()?, Canvas::new(self.gpu));
        let mut show = |scene: &Scene, camera: &Camera| {
            tessellation.set_scene(scene, self.detail(camera))?;
            canvas.paint(&mut tessellation, &camera.view(self.size), &Style::default(), [0; 4])?;
            self.gpu.wait()
        };
        show(self.scene, &self.camera)?;
        median_of(FRAMES, |frame| show(&motion[frame].0, &motion[frame].1))
    }

    pub fn time_stages(&self, motion: &Motion) -> Result<Stages> {
        let mut tessellation = self.at_rest()?;
        stage_medians(motion.iter().map(|(scene, camera)| tessellation.profile(scene, self.detail(camera))))
    }
}

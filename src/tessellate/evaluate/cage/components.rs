//! A batch's tables on the GPU, and the first step of subdivision over them.

use glam::Vec4;

use super::control_mesh::{ControlMesh, Reach};
use super::tables::{Component, Tables};
use crate::gpu::{Bindings, Commands, Gpu, Stage};

pub(crate) struct Components {
    components: Vec<Component>,
    /// The component of each polygon, and of each ring's centre.
    polygons: Vec<u32>,
    centres: Vec<u32>,
    pub buffers: Bindings,
}

impl Components {
    pub fn new(gpu: &Gpu, tables: Tables) -> Self {
        let buffers = Bindings::default().with([
            ("controls", &gpu.array::<Vec4>("controls", tables.components.len())),
            ("stepped", &gpu.array::<Vec4>("stepped", tables.components.len())),
            ("rings", &gpu.upload("rings", &tables.rings)),
            ("slots", &gpu.upload("slots", &tables.slots)),
            ("corners", &gpu.upload("corners", &tables.corners)),
            ("neighbourhoods", &gpu.upload("neighbourhoods", &tables.neighbourhoods)),
            ("polygons", &gpu.upload("polygons", &tables.polygons)),
            ("polygon_components", &gpu.upload("polygon_components", &tables.polygon_components)),
        ]);
        Self {
            polygons: tables.polygons.iter().map(|polygon| polygon.component).collect(),
            centres: tables.rings.iter().map(|ring| ring.centre).collect(),
            components: tables.components,
            buffers,
        }
    }

    /// Uploads `mesh`, and runs `steps` over the faces and then the vertices in `reach`.
    pub fn load(&self, commands: &mut Commands, mesh: &ControlMesh, reach: &Reach, steps: [Option<&'static Stage>; 2]) {
        let touched = |components: &[u32], is_touched: &dyn Fn(Component) -> bool| {
            let mut list = vec![0];
            list.extend(
                (0..)
                    .zip(components)
                    .filter(|&(_, &component)| is_touched(self.components[component as usize]))
                    .map(|(index, _)| index),
            );
            list[0] = list.len() as u32 - 1;
            list
        };
        let faces =
            touched(&self.polygons, &|component| matches!(component, Component::Face(face) if reach.has_face(face)));
        if faces[0] == 0 {
            return;
        }
        let vertices = touched(
            &self.centres,
            &|component| matches!(component, Component::Vertex(vertex) if reach.has_vertex(vertex)),
        );

        let control = |component: &Component| match *component {
            Component::Vertex(vertex) => mesh.vertices[vertex.index()],
            Component::Edge(edge) => Vec4::W * mesh.edges[edge.index()],
            Component::Face(face) if mesh.smooth_triangles && mesh.topology.sides(face) == 3 => Vec4::X,
            Component::Face(_) | Component::Nothing => Vec4::ZERO,
        };
        commands.gpu.write(self.buffers.get("controls"), &self.components.iter().map(control).collect::<Vec<_>>());
        for (stage, list) in steps.into_iter().zip([faces, vertices]).filter_map(|(stage, list)| Some((stage?, list))) {
            let bindings = self.buffers.with([("touched", &commands.gpu.upload("touched", &list))]);
            commands.dispatch(stage, &bindings, list.len() - 1);
        }
    }
}

//! A batch's tables on the GPU, and the first step of subdivision over them.

use glam::Vec4;

use super::control_mesh::{ControlMesh, Reach};
use super::tables::{Component, Tables};
use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::evaluate::cage::{bilinear, face_points, first_step, scheme, tables, touched};

pub(crate) struct Components {
    components: Vec<Component>,
    /// The component of each polygon, and of each ring's centre.
    polygons: Vec<u32>,
    centres: Vec<u32>,
    pub tables: tables::Resources,
    faces: face_points::Resources,
}

impl Components {
    pub fn new(gpu: &Gpu, tables: Tables) -> Self {
        Self {
            tables: tables::Resources {
                controls: gpu.array::<Vec4>("controls", tables.components.len()),
                stepped: gpu.array::<Vec4>("stepped", tables.components.len()),
                rings: gpu.upload("rings", &tables.rings),
                slots: gpu.upload("slots", &tables.slots),
                corners: gpu.upload("corners", &tables.corners),
            },
            faces: face_points::Resources {
                polygons: gpu.upload("polygons", &tables.polygons),
                polygon_components: gpu.upload("polygon_components", &tables.polygon_components),
            },
            polygons: tables.polygons.iter().map(|polygon| polygon.component).collect(),
            centres: tables.rings.iter().map(|ring| ring.centre).collect(),
            components: tables.components,
        }
    }

    /// Uploads `mesh`, and takes the first step within `reach`. With no scheme, that is the bilinear one.
    pub fn load(&self, commands: &mut Commands, mesh: &ControlMesh, reach: &Reach, scheme: Option<scheme::Variant>) {
        let faces = self.indices_of(&self.polygons, |it| matches!(it, Component::Face(face) if reach.has_face(face)));
        if faces.is_empty() {
            return;
        }
        let control = |component: &Component| match *component {
            Component::Vertex(vertex) => mesh.vertices[vertex.index()],
            Component::Edge(edge) => Vec4::W * mesh.edges[edge.index()],
            Component::Face(face) if mesh.smooth_triangles && mesh.topology.sides(face) == 3 => Vec4::X,
            Component::Face(_) | Component::Nothing => Vec4::ZERO,
        };
        commands.write(&self.tables.controls, &self.components.iter().map(control).collect::<Vec<_>>());
        if scheme.is_none_or(is_on_quads) {
            let touched = upload_list(commands.gpu, &faces);
            commands.dispatch(face_points::step_faces(&self.faces, &self.tables, &touched), faces.len());
        }
        let rings =
            self.indices_of(&self.centres, |it| matches!(it, Component::Vertex(vertex) if reach.has_vertex(vertex)));
        let touched = upload_list(commands.gpu, &rings);
        let step = match scheme {
            Some(scheme) => first_step::step_vertices(scheme, &self.tables, &touched),
            None => bilinear::step_bilinear(&self.tables, &touched),
        };
        commands.dispatch(step, rings.len());
    }

    /// The indices of those of `components` that pass the test.
    fn indices_of(&self, components: &[u32], is_touched: impl Fn(Component) -> bool) -> Vec<u32> {
        let touched = (0..).zip(components).filter(|&(_, &it)| is_touched(self.components[it as usize]));
        touched.map(|(index, _)| index).collect()
    }

    pub fn bytes(&self) -> u64 {
        self.tables.bytes() + self.faces.bytes()
    }
}

/// Whether a scheme has face points, and regular faces that are one bicubic patch.
pub(crate) fn is_on_quads(scheme: scheme::Variant) -> bool {
    scheme == scheme::Variant::CatmullClark
}

fn upload_list(gpu: &Gpu, items: &[u32]) -> touched::Resources {
    let header = touched::Touched { count: items.len() as u32 };
    touched::Resources { touched: gpu.upload("touched", &[bytemuck::cast_slice(&[header]), items].concat()) }
}

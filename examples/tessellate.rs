//! Tessellates a creased cage to a mesh.

use lissom::{Cage, Detail, Gpu, Mesh};

fn main() -> lissom::Result<()> {
    let points = [[1.0, 0.0, 1.0], [1.0, 0.0, -1.0], [-1.0, 0.0, -1.0], [-1.0, 0.0, 1.0], [0.0, 2.0, 0.0]];
    let faces: [&[u32]; 5] = [&[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4], &[3, 2, 1, 0]];
    let mut cage = Cage::new(points, faces)?;
    (0..4).try_for_each(|corner| cage.set_crease(corner, (corner + 1) % 4, 2.5))?;

    let mesh = Mesh::tessellate(&Gpu::headless()?, &cage.into(), Detail::Tolerance(0.001))?;
    println!("{} vertices, {} triangles", mesh.positions.len(), mesh.triangles.len());
    Ok(())
}

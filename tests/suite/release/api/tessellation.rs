//! Meshes in memory, and tessellations on the GPU.

use std::f64::consts::PI;

use lissom::glam::{DVec3, Vec2, Vec3};
use lissom::spline::{Curve, Surface};
use lissom::{Camera, Detail, Gpu, Mesh, Model, Result, Scheme, Tessellation, View, limits};

use crate::release::{GPU, area, cube, mesh_at, reaches};

#[test]
fn a_cube_tessellates_to_its_limit_surface() -> Result<()> {
    let _: fn() -> Result<Gpu> = Gpu::headless;
    let _: fn(&Gpu) -> String = Gpu::adapter_name;
    let _: fn(&Gpu, &Model, Detail) -> Result<Mesh> = Mesh::tessellate;
    assert!(!GPU.adapter_name().is_empty());
    // `&cage.into()` compiles only while the parameter is a plain `&Model`.
    let Mesh { positions, normals, uvs, triangles, segments, .. } =
        Mesh::tessellate(&GPU, &cube().into(), Detail::Level(2))?;
    let _: (&Vec<DVec3>, &Vec<Vec3>, &Vec<Vec2>) = (&positions, &normals, &uvs);
    let _: (&Vec<[u32; 3]>, &Vec<[u32; 2]>) = (&triangles, &segments);
    assert_eq!([positions.len(), normals.len(), uvs.len(), triangles.len(), segments.len()], [98, 98, 0, 192, 0]);

    // The limit mask at valence 3 takes a cube's corner half way to its centre.
    let corner = positions.iter().position(|point| point.distance(DVec3::splat(0.5)) < 1e-5).unwrap();
    assert!(normals[corner].distance(Vec3::ONE.normalize()) < 1e-3);
    for triangle in triangles {
        let [a, b, c] = triangle.map(|index| positions[index as usize]);
        assert!((b - a).cross(c - a).dot(a) > 0.0);
    }
    assert!(Mesh::default().positions.is_empty());
    Ok(())
}

#[test]
fn a_tolerance_bounds_the_distance_to_a_sphere() -> Result<()> {
    let mut model = Model::default();
    model.add_surface(&Surface::sphere(DVec3::ZERO, 2.0)?, &[], &[])?;
    let mesh = Mesh::tessellate(&GPU, &model, Detail::Tolerance(0.02))?;
    assert!(reaches(&mesh, [0.0, 0.0, 2.0]));
    for triangle in &mesh.triangles {
        let centre = triangle.iter().map(|&index| mesh.positions[index as usize]).sum::<DVec3>() / 3.0;
        assert!((1.98..2.0).contains(&centre.length()), "{centre}");
    }
    Ok(())
}

#[test]
fn added_curves_become_segments_and_trims_cut_surfaces() -> Result<()> {
    let _: fn(&mut Model, &Curve) -> Result<()> = Model::add_curve;
    let _: fn(&mut Model, &Surface, &[Curve], &[&[Curve]]) -> Result<()> = Model::add_surface;
    let circle = |radius| Curve::circle([0.5, 0.5, 0.0].into(), DVec3::Z, radius);
    let square = Surface::bezier([1, 1], &[DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::X + DVec3::Y])?;
    let mut model = Model::default();
    model.add_curve(&circle(3.0)?)?;
    model.add_surface(&square, &[circle(0.4)?], &[&[circle(0.2)?]])?;
    let mesh = mesh_at(4, &model);
    assert!((area(&mesh) / (PI * (0.16 - 0.04)) - 1.0).abs() < 0.02, "{}", area(&mesh));
    assert_eq!(mesh.segments.len(), 4 * 16);
    for &index in mesh.segments.as_flattened() {
        assert!((mesh.positions[index as usize].distance([0.5, 0.5, 0.0].into()) - 3.0).abs() < 1e-5);
    }
    Ok(())
}

#[test]
fn a_tessellation_follows_its_detail_and_its_model() -> Result<()> {
    let _: fn(&Gpu, &Model, Detail) -> Result<Tessellation> = Tessellation::new;
    let _: fn(&mut Tessellation, Detail) -> Result<()> = Tessellation::set_detail;
    let _: fn(&mut Tessellation, &Model) -> Result<()> = Tessellation::update;
    let _: fn(&Tessellation) -> Result<u64> = Tessellation::triangle_count;
    let _: fn(u8) -> Detail = Detail::Level;
    let _: fn(f64) -> Detail = Detail::Tolerance;
    let _: fn(f64, View) -> Detail = Detail::Pixels;
    let mut tessellation = Tessellation::new(&GPU, &cube().into(), Detail::Level(1))?;
    assert_eq!(tessellation.triangle_count()?, 6 * 8);
    tessellation.set_detail(Detail::Level(2))?;
    assert!(tessellation.set_detail(Detail::Level(limits::MAX_LEVEL + 1)).is_err());
    assert_eq!(tessellation.triangle_count()?, 6 * 32);

    let mut model = Model::from(cube());
    model.cages[0].set_hole(0, true)?;
    tessellation.update(&model)?;
    assert_eq!(tessellation.triangle_count()?, 5 * 32);
    let mut cage = cube();
    cage.set_scheme(Scheme::Bilinear);
    tessellation.update(&cage.into())?;
    assert_eq!(tessellation.triangle_count()?, 6 * 32);

    tessellation.update(&cube().into())?;
    let view = Camera::framing(&cube().into(), [256; 2]).view([256; 2]);
    tessellation.set_detail(Detail::Pixels(8.0, view))?;
    let coarse = tessellation.triangle_count()?;
    tessellation.set_detail(Detail::Pixels(0.1, view))?;
    assert!(tessellation.triangle_count()? > coarse);
    Ok(())
}

//! Opening and saving, with their errors and warnings.

use std::path::{Path, PathBuf};

use lissom::{BorderMode, Cage, Error, Model, Result, Scheme, Warning};

use crate::Folder;
use crate::release::{area, creases, cube, mesh_at, points, reaches};

#[test]
fn a_saved_model_opens_as_it_was() -> Result<()> {
    let _: fn(PathBuf) -> Result<(Model, Vec<Warning>)> = Model::open;
    let _: fn(&Model, String) -> std::result::Result<(), Error> = Model::save;
    let folder = Folder::with(&[]);
    let mut cage = cube();
    cage.set_crease(0, 1, 2.5)?;
    for name in ["cube.obj", "cube.usda"] {
        Model::from(cage.clone()).save(folder.path(name))?;
        let (model, warnings) = Model::open(folder.path(name).to_str().unwrap())?;
        assert_eq!(warnings, []);
        assert_eq!(model.cages[0].points(), cage.points());
        assert!(model.cages[0].faces().eq(cage.faces()));
        assert_eq!(creases(&model.cages[0]), [([0, 1], 2.5)]);
    }
    assert!(Model::default().save(folder.path("empty.obj")).is_err());
    Ok(())
}

#[test]
fn errors_and_warnings_name_their_file_and_line() {
    let _: fn(&Error) -> Option<&Path> = Error::path;
    let _: fn(&Error) -> Option<usize> = Error::line;
    let folder = Folder::with(&[]);
    folder.write("broken.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 70\n");
    let error = Model::open(folder.path("broken.obj")).unwrap_err();
    assert_eq!((error.path(), error.line()), (Some(&*folder.path("broken.obj")), Some(4)));
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(boxed.to_string().contains("broken.obj:4: "), "{boxed}");

    folder.write("odd.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nt unheardof 0/0/0\n");
    let (_, warnings) = Model::open(folder.path("odd.obj")).unwrap();
    assert!(warnings[0].to_string().contains("odd.obj:5: "), "{warnings:?}");
}

#[test]
fn an_io_error_converts_and_keeps_its_cause() {
    let failed: Result<(), std::io::Error> = Err(std::io::Error::other("the disk is full"));
    let error: Error = failed.map_err(Error::from).unwrap_err();
    assert_eq!((error.to_string().as_str(), error.path(), error.line()), ("the disk is full", None, None));
}

#[test]
fn a_patch_file_opens_as_surfaces() -> Result<()> {
    let folder = Folder::with(&[]);
    let net: String = (0..16).map(|i| format!("{} {} 0\n", i % 4, i / 4)).collect();
    let indices: Vec<String> = (1..=16).map(|index| index.to_string()).collect();
    folder.write("square.bpt", format!("1\n3 3\n{net}"));
    folder.write("square.bez", format!("1\n{net}"));
    folder.write("newell", format!("1\n{}\n16\n{net}", indices.join(",")));
    for name in ["square.bpt", "square.bez", "newell"] {
        assert!((area(&mesh_at(1, &Model::open(folder.path(name))?.0)) - 9.0).abs() < 1e-4, "{name}");
    }
    Ok(())
}

/// One triangle that faces +z, placed under a translation: turned, mirrored, and as two native instances.
const STAGE: &str = r#"#usda 1.0
class Xform "Part"
{
    def Mesh "Triangle"
    {
        point3f[] points = [(1, 0, 0), (2, 0, 0), (1, 1, 0)]
        int[] faceVertexCounts = [3]
        int[] faceVertexIndices = [0, 1, 2]
        double3 xformOp:translate = (0, 0, 1)
        uniform token[] xformOpOrder = ["xformOp:translate"]
    }
}
def Xform "World"
{
    double3 xformOp:translate = (10, 0, 0)
    uniform token[] xformOpOrder = ["xformOp:translate"]
    def Xform "Turned" (references = </Part>)
    {
        matrix4d xformOp:transform = ((0, 1, 0, 0), (-1, 0, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1))
        uniform token[] xformOpOrder = ["xformOp:transform"]
    }
    def Xform "Mirrored" (references = </Part>)
    {
        float3 xformOp:scale = (-1, 1, 1)
        uniform token[] xformOpOrder = ["xformOp:scale"]
    }
    def Xform "First" (
        instanceable = true
        references = </Part>
    )
    {
        double3 xformOp:translate = (0, 5, 0)
        uniform token[] xformOpOrder = ["xformOp:translate"]
    }
    def Xform "Second" (
        instanceable = true
        references = </Part>
    )
    {
        float3 xformOp:scale = (2, 2, 2)
        uniform token[] xformOpOrder = ["xformOp:scale"]
    }
}
"#;

#[test]
fn a_usd_stage_opens_as_one_world_space_cage_for_each_placement() -> Result<()> {
    let folder = Folder::with(&[]);
    folder.write("stage.usda", STAGE);
    let (model, warnings) = Model::open(folder.path("stage.usda"))?;
    assert_eq!(warnings, []);
    assert_eq!(
        model.cages.iter().map(points).collect::<Vec<_>>(),
        [
            [[10.0, 1.0, 1.0], [10.0, 2.0, 1.0], [9.0, 1.0, 1.0]],
            [[9.0, 0.0, 1.0], [8.0, 0.0, 1.0], [9.0, 1.0, 1.0]],
            [[11.0, 5.0, 1.0], [12.0, 5.0, 1.0], [11.0, 6.0, 1.0]],
            [[12.0, 0.0, 2.0], [14.0, 0.0, 2.0], [12.0, 2.0, 2.0]],
        ]
    );
    for cage in &model.cages {
        assert!(faces_positive_z(cage), "{cage:?}");
        assert_eq!((cage.scheme(), cage.border_mode()), (Scheme::CatmullClark, BorderMode::EdgeAndCorner));
    }

    // The corners are pinned, so the surface reaches each of them, and no transform is applied twice.
    let mesh = mesh_at(1, &model);
    assert!(model.cages.iter().flat_map(Cage::points).all(|&point| reaches(&mesh, point)));
    assert!((area(&mesh) - 3.5).abs() < 1e-4);
    Ok(())
}

fn faces_positive_z(cage: &Cage) -> bool {
    cage.faces().all(|face| {
        let [a, b, c] = [0, 1, 2].map(|corner| cage.points()[face[corner] as usize]);
        (b - a).cross(c - a).z > 0.0
    })
}

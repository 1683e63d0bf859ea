//! Cages, schemes and limits.

use lissom::glam::{DVec3, Vec3};
use lissom::{BorderMode, Cage, INFINITELY_SHARP, Model, Result, Scheme, limits};

use crate::release::{CUBE_FACES, CUBE_POINTS, creases, cube, points};

#[test]
fn a_cage_is_made_from_any_lists_of_points_and_faces() -> Result<()> {
    let _: fn(&Cage) -> &[DVec3] = Cage::points;
    let cage = cube();
    assert_eq!(points(&cage), CUBE_POINTS);
    assert_eq!(cage.faces().collect::<Vec<&[u32]>>(), CUBE_FACES);

    let faces: Vec<Vec<u32>> = cage.faces().map(<[u32]>::to_vec).collect();
    assert_eq!(Cage::new(cage.points().iter().copied(), cage.faces())?, cage);
    assert_eq!(Cage::new(cage.points().iter().map(|point| point.as_vec3()).collect::<Vec<Vec3>>(), &faces)?, cage);
    assert_eq!(Cage::new(CUBE_POINTS.map(|[x, y, z]| (x, y, z)), faces)?, cage);
    assert!(Cage::new(CUBE_POINTS, [[0, 1, 8]]).is_err());
    Ok(())
}

#[test]
fn a_cage_gives_back_its_edits() -> Result<()> {
    let _: fn(&mut Cage, u32, DVec3) -> Result<()> = Cage::set_point;
    let _: fn(&mut Cage, u32, u32, f32) -> Result<()> = Cage::set_crease;
    let _: fn(&mut Cage, u32, f32) -> Result<()> = Cage::set_corner;
    let _: fn(&mut Cage, u32, bool) -> Result<()> = Cage::set_hole;
    let original = cube();
    let mut cage = original.clone();
    cage.set_point(6, [2.0, 3.0, 4.0].into())?;
    cage.set_crease(1, 0, 2.5)?;
    cage.set_crease(1, 2, 99.0)?;
    cage.set_corner(7, 1.5)?;
    cage.set_hole(2, true)?;
    cage.set_hole(3, true)?;
    cage.set_hole(2, false)?;
    assert_eq!(cage.points()[6], DVec3::new(2.0, 3.0, 4.0));
    assert_eq!(creases(&cage), [([0, 1], 2.5), ([1, 2], INFINITELY_SHARP)]);
    assert_eq!(INFINITELY_SHARP, 10.0_f32);
    assert_eq!(cage.corners().collect::<Vec<(u32, f32)>>(), [(7, 1.5)]);
    assert_eq!(cage.holes().collect::<Vec<u32>>(), [3]);
    assert_eq!(original, cube());

    assert!(cage.set_point(0, DVec3::NAN).is_err());
    assert!(cage.set_crease(0, 6, 1.0).is_err());
    assert!(cage.set_corner(8, 1.0).is_err());
    assert!(cage.set_hole(6, true).is_err());
    Ok(())
}

#[test]
fn schemes_keep_their_names_and_defaults() -> Result<()> {
    const ALL: &[Scheme] = Scheme::ALL;
    let _: fn(Scheme) -> &'static str = Scheme::name;
    let _: fn(&str) -> Option<Scheme> = Scheme::from_name;
    let _: fn(&Cage) -> Scheme = Cage::scheme;
    let _: fn(&mut Cage, Scheme) = Cage::set_scheme;
    let mut cage = cube();
    assert_eq!(cage.scheme(), Scheme::CatmullClark);
    assert_eq!(Cage::new(CUBE_POINTS, [[0, 1, 2]])?.scheme(), Scheme::Loop);
    for (scheme, name) in [
        (Scheme::CatmullClark, "catmull-clark"),
        (Scheme::Loop, "loop"),
        (Scheme::Bilinear, "bilinear"),
        (Scheme::DooSabin, "doo-sabin"),
        (Scheme::Butterfly, "butterfly"),
    ] {
        assert!(ALL.contains(&scheme));
        assert_eq!((scheme.name(), Scheme::from_name(name)), (name, Some(scheme)));
        cage.set_scheme(scheme);
        assert_eq!(cage.scheme(), scheme);
    }
    assert_eq!(Scheme::from_name("no such scheme"), None);
    Ok(())
}

#[test]
fn the_border_mode_is_edge_only_until_it_is_set() {
    let _: fn(&Cage) -> BorderMode = Cage::border_mode;
    let _: fn(&mut Cage, BorderMode) = Cage::set_border_mode;
    let mut cage = cube();
    assert_eq!([cage.border_mode(), BorderMode::default()], [BorderMode::EdgeOnly; 2]);
    for mode in [BorderMode::None, BorderMode::EdgeAndCorner, BorderMode::EdgeOnly] {
        cage.set_border_mode(mode);
        assert_eq!(cage.border_mode(), mode);
    }
}

#[test]
fn a_model_is_a_plain_list_of_cages() {
    let mut model = Model::default();
    let cages: &mut Vec<Cage> = &mut model.cages;
    assert!(cages.is_empty());
    cages.push(cube());
    assert_eq!(model, cube().into());
    // Moving the field out would not compile if the model had a destructor.
    let Model { cages, .. } = model;
    assert_eq!(cages, [cube()]);
}

#[test]
fn no_limit_is_lower_than_it_was() {
    const LIMITS: (u8, usize, usize, u64, u32) = (
        limits::MAX_LEVEL,
        limits::MAX_DEGREE,
        limits::MAX_VALENCE,
        limits::MAX_EXPORT_TRIANGLES,
        limits::MAX_PICTURE_SIDE,
    );
    let (level, degree, valence, triangles, side) = LIMITS;
    assert!(level >= 10 && degree >= 20 && valence >= 16_384 && triangles >= 1 << 31 && side >= 16_384);
}

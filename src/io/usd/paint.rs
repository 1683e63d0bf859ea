//! How a prim's faces look: their materials or display colours, their UVs, and colours that vary within them.

use glam::{DVec3, Vec3};

use super::attributes::Attributes;
use super::inherited::Inherited;
use super::library::{Coat, LookIndex};
use super::primvar::{Place, Primvar};
use super::reading::Reading;
use crate::error::{Result, bail};
use crate::scene::{Material, srgb_from_linear};

const COLOUR: &str = "primvars:displayColor";
const OPACITY: &str = "primvars:displayOpacity";

pub(super) struct Paint<'a> {
    group: &'a str,
    /// The prim's own, and for each face that of its `GeomSubset`.
    look: Option<LookIndex>,
    subset_looks: Vec<Option<LookIndex>>,
    pub uvs: Option<Primvar<2>>,
    /// Those that tint the faces' materials.
    pub colours: Option<Primvar<3>>,
    /// Those that stand for a material.
    face_colours: Option<Primvar<3>>,
    opacities: Option<Primvar<1>>,
    last: Option<(Coat, u32)>,
}

impl<'a> Paint<'a> {
    /// The surface needs none of this, so what cannot be used is only a warning.
    pub fn read(prim: &Attributes<'a>, inherited: &Inherited, counts: Place, reading: &mut Reading) -> Self {
        let subset_looks = subset_looks(prim, inherited, counts.face, reading);
        let subset_looks = reading.or_pass_over(prim, "a GeomSubset", subset_looks).unwrap_or_default();
        let look = inherited.look();
        let mut used: Vec<Option<LookIndex>> = subset_looks.iter().map(|own| own.or(look)).collect();
        used.dedup();
        used.extend(used.is_empty().then_some(look));
        let looks = || used.iter().flatten().map(|&look| reading.materials.get(look));

        let uv_name = looks().filter_map(|look| look.uvs.clone()).find(|name| prim.is_authored(name));
        let uv_name = uv_name.unwrap_or_else(|| name_of_uvs(prim).to_owned());
        let wanted_colours = looks().find_map(|look| look.colours.clone());
        let are_all_tinted = looks().all(|look| look.colours.is_some());
        let colour_name = wanted_colours.clone().unwrap_or_else(|| name_of_colours(prim, inherited).to_owned());
        reading.note_unread_primvars(prim, &[&uv_name, &colour_name, COLOUR, OPACITY, "primvars:normals"]);

        let uvs = reading.primvar(prim, &uv_name, counts);
        let (mut colours, mut face_colours, mut opacities) = (None, None, None);
        if wanted_colours.is_some() || used.contains(&None) {
            match reading.primvar(&inherited.source(&colour_name, prim), &colour_name, counts) {
                Some(own) if wanted_colours.is_none() && !own.varies_within_faces() => face_colours = Some(own),
                own => colours = own.filter(|_| are_all_tinted),
            }
            opacities = reading.primvar(&inherited.source(OPACITY, prim), OPACITY, counts);
            if opacities.take_if(|it| it.varies_within_faces()).is_some_and(|it| it.values.iter().any(|v| *v != [1.0]))
            {
                reading.pass_over(prim, OPACITY, "lissom does not show an opacity that varies within faces");
            }
        }
        Self { group: prim.prim.name(), look, subset_looks, uvs, colours, face_colours, opacities, last: None }
    }

    pub fn subset_of(&mut self, face: usize, reading: &mut Reading) -> u32 {
        let place = Place { face, ..Place::default() };
        let opacity = self.opacities.as_ref().map_or(1.0, |it| it.value(place)[0].clamp(0.0, 1.0) as f32);
        let coloured = |colour: Vec3| Coat::Colour((colour.extend(opacity) + 0.0).to_array().map(f32::to_bits));
        let coat = match (self.subset_looks.get(face).copied().flatten().or(self.look), &self.face_colours) {
            (Some(look), _) => Coat::Look { look, shows_colours: self.colours.is_some() },
            (None, Some(colours)) => coloured(linear(colours.value(place))),
            (None, None) if opacity == 1.0 => Coat::Clay,
            (None, None) => coloured(if self.colours.is_some() { Vec3::ONE } else { Material::clay("").diffuse }),
        };
        // Neighbouring faces mostly have one coat.
        self.last.take_if(|last| last.0 != coat);
        self.last.get_or_insert_with(|| (coat, reading.palette.subset(self.group, coat, &reading.materials))).1
    }
}

impl Reading<'_> {
    /// None, with a warning, if it cannot be used.
    pub fn primvar<const N: usize>(&mut self, prim: &Attributes, name: &str, counts: Place) -> Option<Primvar<N>> {
        let primvar = Primvar::read(prim, name, counts);
        self.warn_of_what_is_held(prim);
        primvar.unwrap_or_else(|error| {
            self.pass_over(prim, name, &format!("{error}, so it was passed over"));
            None
        })
    }
}

fn linear(colour: [f64; 3]) -> Vec3 {
    DVec3::from(colour).as_vec3().clamp(Vec3::ZERO, Vec3::ONE)
}

pub(super) fn srgb(colour: [f64; 3]) -> Vec3 {
    srgb_from_linear(linear(colour))
}

/// Empty if no subset has a material.
fn subset_looks(
    prim: &Attributes,
    inherited: &Inherited,
    faces: usize,
    reading: &mut Reading,
) -> Result<Vec<Option<LookIndex>>> {
    let mut looks = Vec::new();
    for child in prim.prim.children()?.iter().filter(|child| child.type_name() == "GeomSubset") {
        let subset = reading.attributes(child);
        let look = inherited.entering(&subset, reading)?.look();
        if look == inherited.look() || subset.token("elementType")?.is_some_and(|kind| kind != "face") {
            continue;
        }
        looks.resize(faces, None);
        for face in subset.naturals("indices")? {
            let Some(slot) = looks.get_mut(face) else {
                bail!("{} has the face at index {face}, but there are {faces}", child.name());
            };
            *slot = look;
        }
    }
    Ok(looks)
}

/// The first primvar, by name, of the first of these types that there is one of.
fn first_of_type<'a>(prim: &Attributes<'a>, types: &[&str]) -> Option<&'a str> {
    let names = prim.prim.properties_under("primvars:");
    types.iter().find_map(|kind| names.iter().copied().find(|name| prim.type_of(name).starts_with(kind)))
}

fn name_of_uvs<'a>(prim: &Attributes<'a>) -> &'a str {
    const USUAL: &str = "primvars:st";
    first_of_type(prim, &["texCoord", "float2"]).filter(|_| !prim.is_authored(USUAL)).unwrap_or(USUAL)
}

/// Blender gives colours the name that they have there.
fn name_of_colours<'a>(prim: &Attributes<'a>, inherited: &Inherited) -> &'a str {
    first_of_type(prim, &["color"]).filter(|_| !inherited.source(COLOUR, prim).is_authored(COLOUR)).unwrap_or(COLOUR)
}

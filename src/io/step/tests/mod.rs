//! Each rule, on a few records.

mod assemblies;
mod colours;
mod geometry;
mod inspection;
mod opening;
mod saving;
mod syntax;
mod topology;

use std::cell::RefCell;
use std::fmt::Display;
use std::io;

use glam::DVec3;

use super::syntax::File;
use super::units::Units;
use crate::geometry::brep::body::Body;
use crate::{Result, Scene};

/// Records that are being written. Each method returns a reference, such as `#7`. The first record is on line 5.
#[derive(Default)]
struct Draft(RefCell<Vec<String>>);

const MILLIMETRE: &str = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))";
const METRE: &str = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.))";

/// A product's definition, and its shape's representation.
struct Product {
    definition: String,
    shape: String,
}

/// An occurrence, and the relationship that places it.
struct Placed {
    occurrence: String,
    relationship: String,
}

fn list(items: &[&String]) -> String {
    format!("({})", items.iter().map(|item| item.as_str()).collect::<Vec<_>>().join(","))
}

impl Draft {
    fn add(&self, record: impl Display) -> String {
        let mut records = self.0.borrow_mut();
        let reference = format!("#{}", records.len() + 1);
        records.push(format!("{reference}={record};\n"));
        reference
    }

    /// The reference that the next record will have.
    fn next(&self) -> String {
        format!("#{}", self.0.borrow().len() + 1)
    }

    fn text(&self) -> String {
        wrapped(&self.0.borrow().concat())
    }

    fn point(&self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    fn direction(&self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("DIRECTION('',({x:?},{y:?},{z:?}))"))
    }

    fn points(&self, points: &[[f64; 3]]) -> String {
        format!("({})", points.iter().map(|&point| self.point(point)).collect::<Vec<_>>().join(","))
    }

    /// A placement with the world's axes.
    fn at(&self, origin: [f64; 3]) -> String {
        self.add(format!("AXIS2_PLACEMENT_3D('',{},$,$)", self.point(origin)))
    }

    fn polygon(&self, corners: &[[f64; 3]]) -> String {
        let path = self.add(format!("POLY_LOOP('',{})", self.points(corners)));
        self.add(format!("FACE('',({}))", self.add(format!("FACE_BOUND('',{path},.T.)"))))
    }

    /// It spans 1 from the origin along x and y.
    fn triangle(&self) -> String {
        self.polygon(&[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])
    }

    /// A closed shell, whose faces point outwards if `size` is positive.
    fn tetrahedron(&self, corner: f64, size: f64) -> String {
        let o = DVec3::splat(corner);
        let [o, x, y, z] = [o, o + size * DVec3::X, o + size * DVec3::Y, o + size * DVec3::Z].map(Into::into);
        let faces = [[o, y, x], [o, x, z], [o, z, y], [x, y, z]].map(|corners| self.polygon(&corners));
        self.add(format!("CLOSED_SHELL('',{})", list(&faces.each_ref())))
    }

    fn sheet(&self, faces: &[&String]) -> String {
        self.add(format!("SHELL_BASED_SURFACE_MODEL('',({}))", self.add(format!("OPEN_SHELL('',{})", list(faces)))))
    }

    fn tile(&self) -> String {
        self.sheet(&[&self.triangle()])
    }

    fn shape_in(&self, units: &[&String], items: &[&String]) -> String {
        let units = format!("GLOBAL_UNIT_ASSIGNED_CONTEXT({})", list(units));
        let context = self.add(format!("(GEOMETRIC_REPRESENTATION_CONTEXT(3) {units} REPRESENTATION_CONTEXT('',''))"));
        self.add(format!("SHAPE_REPRESENTATION('',{},{context})", list(items)))
    }

    fn shape(&self, items: &[&String]) -> String {
        self.shape_in(&[&self.add(MILLIMETRE)], items)
    }

    fn product_of(&self, name: &str, shape: String) -> Product {
        let product = self.add(format!("PRODUCT('1','{name}','',())"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('','',{formation},$)"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({},{shape})", self.property(&definition)));
        Product { definition, shape }
    }

    fn product(&self, name: &str, items: &[&String]) -> Product {
        self.product_of(name, self.shape(items))
    }

    fn property(&self, of: &str) -> String {
        self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{of})"))
    }

    fn usage(&self, parent: &Product, child: &Product) -> String {
        self.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},{},$)", parent.definition, child.definition))
    }

    fn relate(&self, occurrence: String, [first, second]: [&String; 2], [from, to]: [&String; 2]) -> Placed {
        let operator = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{from},{to})"));
        let relationship = self.add(format!(
            "(SHAPE_REPRESENTATION_RELATIONSHIP() REPRESENTATION_RELATIONSHIP('','',{first},{second}) \
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({operator}))"
        ));
        self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{})", self.property(&occurrence)));
        Placed { occurrence, relationship }
    }

    fn place(&self, parent: &Product, child: &Product, offset: [f64; 3]) -> Placed {
        self.relate(self.usage(parent, child), [&child.shape, &parent.shape], [&self.at([0.0; 3]), &self.at(offset)])
    }

    /// It must give no warning.
    fn scene(&self) -> Scene {
        let (scene, warnings) = open(self.text()).unwrap();
        assert_eq!(warnings, [""; 0]);
        scene
    }

    fn error(&self) -> crate::Error {
        open(self.text()).unwrap_err()
    }

    /// A body as it is read, and why any of it was left out.
    fn read_body(&self, item: &str, units: Units) -> (Body, Vec<String>) {
        let file = File::index(self.text().into()).unwrap();
        let read = super::topology::read(file.get(item[1..].parse().unwrap()).unwrap(), units, &|| Ok(()));
        (read.body, read.failures.iter().map(ToString::to_string).collect())
    }

    fn body(&self, item: &str) -> Body {
        let (body, failures) = self.read_body(item, Units::default());
        assert_eq!(failures, [""; 0]);
        body
    }
}

fn wrapped(records: &str) -> String {
    format!("ISO-10303-21;\nHEADER; FILE_NAME('a;b',$);\nENDSEC;\nDATA;\n{records}ENDSEC;\nEND-ISO-10303-21;\n")
}

fn open(text: impl AsRef<[u8]>) -> Result<(Scene, Vec<String>)> {
    let (scene, warnings) = Scene::from_bytes(text.as_ref(), "a.step", |_| Err(io::ErrorKind::NotFound.into()))?;
    Ok((scene, warnings.iter().map(ToString::to_string).collect()))
}

/// Where each instance's origin lies.
fn origins(scene: &Scene) -> Vec<[f64; 3]> {
    scene.instances().iter().map(|instance| instance.world_from_shape.translation.into()).collect()
}

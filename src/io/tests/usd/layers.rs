//! Text and binary layers, packages, and what damage does to them.

use std::{fs, io};

use fastrand::Rng;

use super::{FACE, TRIANGLE, names, open, package, read, read_bytes, refusal, with_more};
use crate::Model;

#[test]
fn every_spelling_of_a_text_layer_gives_the_same_cage() {
    let clean = open(&[("a.usda", TRIANGLE)]).unwrap();
    for text in [
        TRIANGLE.replace("0.5", ".5").replace("(0, 1, 0)", "(0., 1.e0, -0.)"),
        TRIANGLE.replace("#usda 1.0", "\u{feff}#usda 1.3 ").replace('\n', "\r\n"),
        TRIANGLE.replace("point3f[]", "PointFloat []").replace("int[] faceVertexI", "PointIndex[] faceVertexI"),
        TRIANGLE.replace("\"tile\" {", "'tile' (\"\"\"a \"note\"\n\"\"\"; kind = \"part\") /* } */ {"),
        with_more("uint[] ids = [7]; asset file = \"a.png\"; custom Vec3f[] extent = [(0, -inf, 0),]; opaque hook"),
        with_more("reorder properties = [\"points\"]\nrel proxyPrim = None\nint[] more = edit [ append 3 ]"),
        with_more("// it's a \"comment"),
        with_more(r#"string note = "a \" // .5" "#),
        with_more("pathExpression members = \"/a//b\""),
        with_more("asset inputs:file.timeSamples = { 1: @a.1.png@, 2: @a.2.png@ }"),
        with_more(
            "float xformOp:rotateY.timeSamples = { 9: 90, 1: 0 }\nuniform token[] xformOpOrder = [\"xformOp:rotateY\"]",
        ),
    ] {
        assert!(open(&[("a.usda", &text)]).unwrap() == clean, "{text}");
    }
    assert_eq!(open(&[("a.usda", &with_more("int $ = 1"))]).unwrap_err().line(), Some(6));
}

#[test]
fn a_package_opens_under_any_name_and_finds_layers_from_its_root() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model [v2].usdz");
    let mut package = openusd::usdz::ArchiveWriter::new(fs::File::create(&path).unwrap());
    let referring_to = |name: &str| format!("#usda 1.0\ndef \"tile\" (references = @{name}@</tile>) {{}}");
    for (name, text) in
        [("a.usda", &*referring_to("0/b.usda")), ("0/b.usda", &referring_to("0/c.usda")), ("0/c.usda", TRIANGLE)]
    {
        package.add_layer(name, text.as_bytes()).unwrap();
    }
    package.finish().unwrap();
    let (model, warnings) = Model::open(path).unwrap();
    assert_eq!((model.cages.len(), warnings), (1, Vec::new()));
}

#[test]
fn layers_and_packages_come_from_the_resolver() {
    let referring_to = |name: &str| format!("#usda 1.0\ndef \"tile\" (references = @{name}@</tile>) {{}}").into_bytes();
    let inner = package(&[("c.usda", TRIANGLE.as_bytes())]);
    let outer =
        package(&[("b.usda", &referring_to("inner.usdz")), ("inner.usdz", &inner), ("d.usd", TRIANGLE.as_bytes())]);
    for name in ["../kit/toy.usdz", "./../kit/toy.usdz[d.usd]"] {
        let files = vec![("shots/a.usda".into(), referring_to(name)), ("kit/toy.usdz".into(), outer.clone())];
        let (scene, warnings) = read_bytes(files).unwrap();
        assert_eq!((scene.cages().count(), warnings), (1, Vec::new()));
    }
}

#[test]
fn broken_text_is_refused_with_its_line_and_cause() {
    for (text, error) in [
        ("def \"a\" {\nfloat3[] b = [(1, 2)]\n}", "a.usda:3: a tuple has 2 numbers, and its type has 3"),
        ("def \"a\" {\nfloat b = 1.2.3\n}", "a.usda:3: `1.2.3` is not a number"),
        ("def \"a\" {\nstring b = \"c\n}", "a.usda:3: a string is not closed"),
        ("def \"a\" {\n", "a.usda:3: the file ends where `}` should come"),
        ("def \"a b\" {}", "a.usda:2: `a b` cannot be a prim's name"),
    ] {
        let found = read(&[("a.usda", text)]).map(drop).unwrap_err().in_file("a.usda");
        assert_eq!(found.to_string(), error);
    }
    assert!(refusal(&format!("def \"a\" {{ int[] b = {} }}", "[".repeat(100_000))).contains("nested deeper"));
}

#[test]
fn a_layer_that_cannot_be_read_is_named_and_the_rest_opens() {
    let root = format!("def Mesh \"m\" {{ {FACE} }}\ndef \"a\" (references = [@b.usda@</b>, @c.mtlx@</c>]) {{}}");
    let warnings = read(&[("a.usda", &root), ("b.usda", "def {"), ("c.mtlx", "")]).unwrap().1;
    assert!(warnings.len() == 1 && warnings[0].contains("b.usda:2: a name should come"), "{warnings:?}");
    let warnings = read(&[("a.usda", &root.replace("@b.usda@</b>,", "")), ("c.mtlx", "")]).unwrap().1;
    assert!(warnings.len() == 1 && warnings[0].ends_with("c.mtlx: MaterialX is not read"), "{warnings:?}");
}

#[test]
fn expressions_choose_layers_and_variants() {
    let root = r#"(expressionVariables = { string PART = "b"; string SIZE = "big.1" })
        def "jar" (references = @`"${PART}.usda"`@</jar> variants = { string size = "`${SIZE}`" }) {}"#;
    let jar = format!(
        r#"def Xform "jar" (variantSets = "size") {{
            variantSet "size" = {{ "big.1" {{ def Mesh "lid" {{ {FACE} }} }} "small" {{}} }} }}"#
    );
    assert_eq!(names(&read(&[("a.usda", root), ("b.usda", &jar)]).unwrap().0), ["jar", "lid"]);
}

/// It has something of every type that lissom reads, and lists long enough to be compressed.
fn varied_stage() -> String {
    let (counts, indices) = ([3; 20], [0, 1, 2].repeat(20));
    format!(
        r#"#usda 1.0
        (upAxis = "Z" startTimeCode = 1 endTimeCode = 2.5 metersPerUnit = 0.3)
        class Xform "kind" (variantSets = "size" variants = {{ string size = "big" }}) {{
            variantSet "size" = {{ "big" {{ def Mesh "m" (customData = {{ dictionary a = {{ int[] b = [1, 2] }} }}) {{
                int[] faceVertexCounts = {counts:?}
                int[] faceVertexIndices = {indices:?}
                point3f[] points.timeSamples = {{ 1: [(0, 0, 0), (1, 0, 0), (0, 1, 0)], 2: [(0, 0, 0.1), (1, 0, 0), (0, 1, 0)] }}
                float[] primvars:displayOpacity = {:?} (interpolation = "uniform")
                half3[] normals = [(0, 0, 1), (0, 0.1, 1), (1, 0, 1)]
                quath xformOp:orient = (0.5, 0.5, -0.5, 0.5)
                double3 xformOp:translate = (1, -2, 3)
                matrix4d xformOp:transform = ((2, 0, 0, 0), (0, 3, 0, 0), (0, 0, -1, 0), (0, 0, 0, 1))
                uniform token[] xformOpOrder = ["xformOp:orient", "xformOp:translate", "xformOp:transform"]
            }} }} }}
        }}
        def PointInstancer "field" {{
            rel prototypes = </field/a>
            int[] protoIndices = [0, 0]
            int64[] invisibleIds = [1]
            point3f[] positions = [(0, 0, 0), (1, 0, 0)]
            def "a" (instanceable = true prepend references = </kind> (offset = 0.5)) {{}}
        }}
        def "b" (inherits = </kind>) {{}}"#,
        [0.25, 0.7].repeat(10)
    )
}

fn binary(text: &str) -> Vec<u8> {
    let mut binary = io::Cursor::new(Vec::new());
    openusd::usdc::CrateWriter::write(&openusd::usda::parse(text).unwrap(), &mut binary).unwrap();
    binary.into_inner()
}

#[test]
fn a_binary_layer_of_any_later_version_gives_the_scene_that_its_text_does() {
    let (text, mut binary) = (varied_stage().into_bytes(), binary(&varied_stage()));
    let expected = read_bytes(vec![("a.usd".into(), text)]).unwrap();
    assert_eq!((expected.0.instances().len(), expected.1.len()), (2, 0));
    for version in [binary[9], 13, 40] {
        binary[9] = version;
        assert_eq!(read_bytes(vec![("a.usd".into(), binary.clone())]).unwrap(), expected);
    }
}

#[test]
fn no_truncation_or_mutation_of_a_layer_or_a_package_panics() {
    let text = varied_stage().split_whitespace().collect::<Vec<_>>().join(" ").replacen(" (", "\n(", 1);
    let files = [
        ("a.usdc", binary(&varied_stage())),
        ("a.usda", text.into_bytes()),
        ("a.usdz", package(&[("a.usda", TRIANGLE.as_bytes())])),
    ];
    let mut rng = Rng::with_seed(1);
    for (name, whole) in files {
        let opens = |bytes: Vec<u8>| usize::from(read_bytes(vec![(name.into(), bytes)]).is_ok());
        let mut opened = 0;
        for at in 0..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= rng.u8(1..);
            opened += opens(whole[..at].to_vec()) + opens(damaged);
        }
        assert!(opened > 10 && opened < whole.len(), "{name}: {opened}");
    }
}

//! Reads the crate's own `use` declarations, to see that its modules import each other one way only.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type ModulePath = Vec<String>;

/// Every module but the tests, with the full path of each name that it imports from the crate.
#[derive(Default)]
struct Modules(BTreeMap<ModulePath, Vec<ModulePath>>);

impl Modules {
    fn read(&mut self, path: &Path, module: ModulePath, root: &[String]) {
        let Ok(entries) = std::fs::read_dir(path) else {
            let imports = imports(&std::fs::read_to_string(path).unwrap(), &module, root);
            self.0.insert(module, imports);
            return;
        };
        for entry in entries.map(|entry| entry.unwrap().path()) {
            let child = [&module[..], &[entry.file_stem().unwrap().to_str().unwrap().to_owned()]].concat();
            match child[module.len()].as_str() {
                name if name.ends_with("tests") => {}
                "lib" | "main" | "mod" => self.read(&entry, module.clone(), root),
                "lissom" => self.read(&entry, child.clone(), &child),
                _ => self.read(&entry, child, root),
            }
        }
    }

    /// The module that defines what `path` names, through any re-exports.
    fn home_of(&self, path: &[String]) -> ModulePath {
        let depth = (0..=path.len()).rfind(|&depth| self.0.contains_key(&path[..depth])).unwrap();
        let imported = self.0[&path[..depth]].iter().find(|import| import.last() == path.get(depth));
        match imported.filter(|import| import[..] != path[..import.len().min(path.len())]) {
            Some(import) => self.home_of(import),
            None => path[..depth].to_vec(),
        }
    }

    /// Each pair of sibling modules of which the first, or something in it, imports from the second.
    fn edges(&self) -> BTreeSet<(ModulePath, ModulePath)> {
        let mut edges = BTreeSet::new();
        for (from, imports) in &self.0 {
            for to in imports.iter().map(|import| self.home_of(import)) {
                if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                    edges.insert((from[..=fork].to_vec(), to[..=fork].to_vec()));
                }
            }
        }
        edges
    }
}

fn imports(source: &str, module: &[String], root: &[String]) -> Vec<ModulePath> {
    let code: String = source.lines().filter_map(|line| line.split("//").next()).collect::<Vec<_>>().join(" ");
    let mut paths = Vec::new();
    for tree in code.split(" use ").skip(1).filter_map(|rest| rest.split(';').next()) {
        // The path so far, and how long it was at each brace that is open.
        let (mut path, mut braces) = (module.to_vec(), Vec::new());
        for piece in tree.split_inclusive([',', '{', '}']) {
            let names = piece.trim_end_matches([',', '{', '}']).split(" as ").next().unwrap_or_default().trim();
            for name in names.split("::") {
                match name {
                    "crate" => path = root.to_vec(),
                    "super" => _ = path.pop(),
                    "self" | "" => {}
                    _ => path.push(name.to_owned()),
                }
            }
            if piece.ends_with('{') {
                braces.push(path.len());
                continue;
            }
            paths.extend((!names.is_empty()).then(|| path.clone()));
            braces.truncate(braces.len() - usize::from(piece.ends_with('}')));
            path.truncate(braces.last().copied().unwrap_or(0));
        }
    }
    paths
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut modules = Modules::default();
    modules.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), &[]);
    let mut edges = modules.edges();
    assert!(edges.contains(&(vec!["render".into()], vec!["tessellate".into()])));

    // An edge is on no circle if nothing leads to its start, or away from its end.
    loop {
        let (starts, ends): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        if edges.extract_if(.., |(from, to)| !ends.contains(from) || !starts.contains(to)).count() == 0 {
            break;
        }
    }
    let circles: Vec<String> =
        edges.iter().map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::"))).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}

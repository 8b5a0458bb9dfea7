//! Keeps the top-level modules of each crate from importing each other in a circle.

mod imports;
#[cfg(test)]
mod tests;

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    path::Path,
};

use anyhow::{Result, ensure};

use self::imports::Graph;

/// Every module returns a crate's error, and that holds the values of many. So it may import them.
const EXEMPT: &str = "error";
/// The most places that are named for one module's imports of another.
const MOST_PLACES: usize = 3;

/// Checks each library in the folder `crates`.
pub(crate) fn check(crates: &Path) -> Result<()> {
    let mut complaints = BTreeSet::new();
    for folder in crates.read_dir()? {
        let source = folder?.path().join("src");
        if source.join("lib.rs").is_file() {
            let mut graph = imports::of_library(&source)?;
            graph.remove(EXEMPT);
            complaints.extend(circles(&graph).map(|circle| described(&circle, &graph, crates)));
        }
    }
    let complaints = Vec::from_iter(complaints).join("\n");
    ensure!(complaints.is_empty(), "modules import each other in a circle\n{complaints}");
    Ok(())
}

/// A shortest circle through each module that is on one.
fn circles(graph: &Graph) -> impl Iterator<Item = Vec<&str>> {
    graph.keys().filter_map(|module| shortest_circle(graph, module))
}

/// It begins with the first of its modules in the alphabet, so that each circle has one spelling.
fn shortest_circle<'a>(graph: &'a Graph, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(mut way) = ways.pop_front() {
        for next in graph.get(*way.last()?).into_iter().flat_map(BTreeMap::keys) {
            if next == start {
                let first = (0..way.len()).min_by_key(|&at| way[at])?;
                way.rotate_left(first);
                return Some(way);
            }
            if seen.insert(next) {
                ways.push_back([&way[..], &[next]].concat());
            }
        }
    }
    None
}

/// The circle, and the imports that close it.
fn described(circle: &[&str], graph: &Graph, crates: &Path) -> String {
    let mut lines = vec![format!("{} → {}", circle.join(" → "), circle[0])];
    for (&from, &to) in circle.iter().zip(circle.iter().cycle().skip(1)) {
        let imports = &graph[from][to];
        for it in imports.iter().take(MOST_PLACES) {
            let file = it.file.strip_prefix(crates).unwrap_or(&it.file).display();
            lines.push(format!("  {file}:{}: `{}`, from {to}", it.line, it.name));
        }
        if imports.len() > MOST_PLACES {
            lines.push(format!("  and {} more of {from} from {to}", imports.len() - MOST_PLACES));
        }
    }
    lines.join("\n")
}

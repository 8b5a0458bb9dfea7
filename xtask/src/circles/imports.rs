//! What each top-level module of a library takes from the others, tests aside.
//!
//! A path can leave its top-level module only through the crate's root, by `crate` or by enough of
//! `super`. So the name that follows there tells where it goes: it is a module, or a re-export.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{
    Attribute, Item, ItemMod, UseTree,
    parse::{ParseStream, Parser},
};

/// The imports of each module, by the module that they come from.
pub(super) type Graph = BTreeMap<String, BTreeMap<String, Vec<Import>>>;

/// A path that takes `name` from the crate's root.
pub(super) struct Import {
    pub(super) name: String,
    pub(super) file: PathBuf,
    pub(super) line: usize,
}

pub(super) fn of_library(source: &Path) -> Result<Graph> {
    let root = source.join("lib.rs");
    let (mut homes, mut modules) = (BTreeMap::new(), Vec::new());
    for item in items_of(&root)?.into_iter().filter(|item| !is_for_tests(item)) {
        match item {
            Item::Use(it) => add_homes(&it.tree, None, &mut homes),
            Item::Mod(it) => modules.push(it),
            _ => {}
        }
    }
    let is_starred = |it: &&ItemMod| homes.contains_key(&format!("{}::*", it.ident));
    if let Some(module) = modules.iter().find(is_starred) {
        bail!("{}: a `*` hides which names come from {}", root.display(), module.ident);
    }
    // A function may be re-exported under the name of a module. The module counts.
    homes.extend(modules.iter().map(|it| (it.ident.to_string(), it.ident.to_string())));

    let mut graph = Graph::new();
    for module in modules {
        let (name, mut imports) = (module.ident.to_string(), Vec::new());
        add_module(module, &root, source, 1, &mut imports)?;
        for it in imports {
            let place = format!("{}:{}", it.file.display(), it.line);
            ensure!(it.name != "*", "{place}: a `*` of the crate's root hides what is imported");
            if let Some(home) = homes.get(&it.name).filter(|&home| *home != name) {
                graph.entry(name.clone()).or_default().entry(home.clone()).or_default().push(it);
            }
        }
    }
    Ok(graph)
}

fn items_of(file: &Path) -> Result<Vec<Item>> {
    let parse = || anyhow::Ok(syn::parse_file(&fs::read_to_string(file)?)?.items);
    parse().with_context(|| format!("cannot read {}", file.display()))
}

fn is_for_tests(item: &Item) -> bool {
    let split = |it: ParseStream| Ok((Attribute::parse_outer(it)?, it.parse::<TokenStream>()?));
    let attributes = split.parse2(item.to_token_stream()).unwrap_or_default().0;
    let mut lists = attributes.iter().filter_map(|it| it.meta.require_list().ok());
    lists.any(|it| it.path.is_ident("cfg") && it.tokens.to_string() == "test")
}

/// Notes, for each name that a `use` in the root brings there, the module that its path starts at.
fn add_homes(tree: &UseTree, home: Option<&str>, homes: &mut BTreeMap<String, String>) {
    let (own, given) = match tree {
        UseTree::Path(it) => {
            let own = it.ident.to_string();
            let own = Some(&*own).filter(|own| !["crate", "self"].contains(own));
            return add_homes(&it.tree, home.or(own), homes);
        }
        UseTree::Group(it) => return it.items.iter().for_each(|it| add_homes(it, home, homes)),
        UseTree::Glob(_) => (String::new(), format!("{}::*", home.unwrap_or_default())),
        UseTree::Name(it) => (it.ident.to_string(), it.ident.to_string()),
        UseTree::Rename(it) => (it.ident.to_string(), it.rename.to_string()),
    };
    homes.insert(given, home.map_or(own, String::from));
}

/// Goes through a module that `file` declares, `depth` below the root. Its own file is in `folder`.
fn add_module(
    module: ItemMod,
    file: &Path,
    folder: &Path,
    depth: usize,
    imports: &mut Vec<Import>,
) -> Result<()> {
    let folder = folder.join(module.ident.to_string());
    let mut add_items = |items: Vec<Item>, file: &Path, folder: &Path| {
        for item in items.into_iter().filter(|item| !is_for_tests(item)) {
            match item {
                Item::Mod(inner) => add_module(inner, file, folder, depth + 1, imports)?,
                _ => find_paths(item.to_token_stream(), depth, None, &mut |name, line| {
                    imports.push(Import { name, file: file.to_owned(), line });
                }),
            }
        }
        Ok(())
    };
    let chosen: Vec<_> = module.attrs.iter().filter_map(chosen_file).collect();
    match module.content {
        Some((_, items)) => add_items(items, file, &folder),
        None if chosen.is_empty() => {
            let file = Some(folder.join("mod.rs")).filter(|it| it.is_file());
            let file = file.unwrap_or_else(|| folder.with_extension("rs"));
            add_items(items_of(&file)?, &file, &folder)
        }
        None => chosen
            .iter()
            .map(|it| file.with_file_name(it))
            .try_for_each(|file| add_items(items_of(&file)?, &file, &file.with_file_name(""))),
    }
}

/// The file of `#[path = "…"]`. Under `cfg_attr` it counts too, whatever the condition.
fn chosen_file(attribute: &Attribute) -> Option<String> {
    let text = attribute.meta.to_token_stream().to_string();
    let (_, rest) = text.split_once("path = \"")?;
    Some(rest.split_once('"')?.0.into())
}

/// Reports each name that a path takes from the root, with its line. It reads tokens, so as to see
/// into macros too.
///
/// `prefix` is for the braces of a `use`: the depth of the enclosing module that they follow.
fn find_paths(
    tokens: TokenStream,
    depth: usize,
    prefix: Option<usize>,
    found: &mut dyn FnMut(String, usize),
) {
    // The depth of the enclosing module that the path so far names, if it names one.
    let (mut at, mut goes_on) = (prefix, prefix.is_some());
    let mut after_colon = false;
    for token in tokens {
        let word = match &token {
            TokenTree::Group(group) => {
                let is_list = goes_on && group.delimiter() == Delimiter::Brace;
                find_paths(group.stream(), depth, at.filter(|_| is_list), found);
                String::new()
            }
            _ => token.to_string(),
        };
        let from = if goes_on { at } else { Some(depth) };
        (at, goes_on) = match &*word {
            ":" => (at, after_colon),
            "," => (prefix, prefix.is_some()),
            "crate" => (Some(0), false),
            "self" => (from, false),
            "super" => (from.and_then(|depth| depth.checked_sub(1)), false),
            _ => (None, false),
        };
        after_colon = word == ":";
        if from == Some(0) && at.is_none() && !["", ","].contains(&&*word) {
            found(word, token.span().start().line);
        }
    }
}

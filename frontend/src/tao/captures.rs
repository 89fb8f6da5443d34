//! The outer variables that each local function needs, itself or for those that it calls.

use super::tree::{Kind, Local, Tree};
use crate::Atom;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

pub type Captures = FxHashMap<Atom, BTreeSet<Local>>;

pub fn of(tree: &Tree) -> Captures {
    let (mut captures, mut calls) = (Captures::default(), Vec::new());
    for (name, function) in tree.local_functions.iter().filter_map(|name| Some((*name, tree.function(*name)?))) {
        let own = captures.entry(name).or_default();
        function.body.visit(&mut |expr| match expr.kind {
            Kind::Local(local) | Kind::Place(local) | Kind::Assign(local, _) | Kind::Exit(local, ..) => {
                own.extend((local < function.first_own).then_some(local));
            }
            Kind::Call { name: callee, .. } | Kind::Named(callee) => calls.push((name, function.first_own, callee)),
            _ => {}
        });
    }
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (caller, first_own, callee) in &calls {
            let needed =
                Vec::from_iter(captures.get(callee).into_iter().flat_map(|all| all.range(..first_own)).copied());
            let own = captures.entry(*caller).or_default();
            needed.into_iter().for_each(|local| has_grown |= own.insert(local));
        }
    }
    captures
}

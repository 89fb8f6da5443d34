//! The warning about a clause that replaces what its module imports.

use tllp_frontend::Atom;
use tllp_frontend::core::{PredKey, library_names};
use tllp_frontend::load::library_module;

use crate::support::{Sandbox, check_all};

#[test]
fn a_clause_that_replaces_an_import_draws_a_warning() {
    let cases = [
        (":- use_module(library(lists)).\nmember(_, _).", Some("`member/2`, which is imported from `lists`")),
        ("last(_, _).\n:- use_module([library(apply), library(lists)]).", Some("`last/2`")),
        (":- use_module(library(dcg/basics)).\ndigits(_) --> [].", Some("`digits/3`")),
        (":- use_module(library(lists), [last/2, missing/1]).\nlast(_, _).", Some("`last/2`")),
        (":- use_module(shapes).\narea(_).", Some("`area/1`, which is imported from `shapes`")),
        (":- use_module(shapes, [side/1]).\nside(_).", Some("`side/1`")),
        ("member(_, _).", None),
        (":- use_module([library(lists), library(ugraphs)]).\ntranspose(_, _).\nedges(_, _).", None),
        (":- use_module(library(apply)).\nmember(_, _).", None),
        (":- use_module(library(lists)).\nmember(_, _, _).", None),
        (":- use_module(library(lists), [last/2]).\nmember(_, _).", None),
        (":- use_module(library(lists), except([member/2])).\nmember(_, _).", None),
        (":- use_module(shapes, [side/1]).\narea(_).", None),
        (":- use_module(shapes).\nmember(_, _).", None),
    ];
    check_all(&cases, |(text, warning)| {
        let sandbox = Sandbox::with_file("p.pl", format!("{text}\n:- initialization(true).\n"));
        sandbox.write(
            "shapes.pl",
            ":- module(shapes, [area/1, side/1]).\n:- use_module(library(lists)).\narea(1).\nside(1).\n",
        );
        sandbox.write("loader.pl", "main :- consult(p).\n");
        ["p.pl", "loader.pl"].into_iter().try_for_each(|file| {
            let stderr = &sandbox.tllp(&["run", file]).stderr;
            let is_warned = |warning| stderr.matches(&format!("a clause replaces {warning}")).count() == 1;
            warning.map_or(stderr.is_empty(), is_warned).then_some(()).ok_or(format!("{text}\n{file}: {stderr}"))
        })
    });
}

#[test]
fn what_a_library_exports_exists() {
    for name in library_names() {
        for (key, _) in library_module(name).predicates {
            assert!(tllp_runtime::library::parsed().defines(PredKey { module: Atom::SYSTEM, ..key }), "{key}");
        }
    }
}

#[test]
fn the_library_and_its_index_agree() {
    assert_eq!(tllp_runtime::library::parsed().problems(), Vec::<String>::new());
}

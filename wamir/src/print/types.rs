//! The listing of `--emit types`: each procedure's modes, types and determinacy.

use super::short_name;
use crate::ir::{Kinds, Mode, Module, Proc, Summary, Ty};
use std::fmt::Write;

/// A set is named by the first of these that it holds, and then by what is left of it.
const KIND_NAMES: [(Kinds, &str); 14] = [
    (Kinds::ALL, "any"),
    (Kinds::NONVAR, "nonvar"),
    (Kinds::ATOMIC, "atomic"),
    (Kinds::NUMBER, "number"),
    (Kinds::INTEGER, "integer"),
    (Kinds::INT, "small integer"),
    (Kinds::BIG, "big integer"),
    (Kinds::FLOAT, "float"),
    (Kinds::STRING, "string"),
    (Kinds::ATOM, "atom"),
    (Kinds::COMPOUND, "compound"),
    (Kinds::LIST, "list cell"),
    (Kinds::STRUCT, "structure"),
    (Kinds::VAR, "reference"),
];

pub fn kinds_name(mut kinds: Kinds) -> String {
    let mut names = Vec::new();
    for (named, name) in KIND_NAMES {
        if named.within(kinds) {
            names.push(name);
            kinds = kinds - named;
        }
    }
    if names.is_empty() { "nothing".to_owned() } else { names.join(" or ") }
}

fn type_name(ty: Ty) -> String {
    let name = match ty.kinds {
        Kinds::NONVAR if ty.ground => "ground".to_owned(),
        kinds if ty.ground && kinds.overlaps(Kinds::COMPOUND) => format!("ground {}", kinds_name(kinds)),
        kinds => kinds_name(kinds),
    };
    if ty.direct { format!("{name} (direct)") } else { name }
}

pub fn signature(proc: &Proc) -> String {
    let (signature, mut text) = (&proc.signature, short_name(proc));
    text += match signature.summary {
        None => ": never succeeds\n",
        Some(Summary { deterministic: true, .. }) => ": deterministic\n",
        Some(_) => ": may leave choice points\n",
    };
    for (position, (mode, on_entry)) in signature.modes.iter().zip(&signature.types).enumerate() {
        let on_success = signature.summary.as_ref().map(|summary| summary.args[position]);
        let (mode, on_entry, on_success) = match mode {
            Mode::In => ("in", type_name(*on_entry), on_success.filter(|ty| !on_entry.implies(*ty))),
            Mode::Free => ("free", "unbound".to_owned(), on_success),
            Mode::Out => ("out", "unbound".to_owned(), on_success),
        };
        let on_success = on_success.map_or(String::new(), |ty| format!(" -> {}", type_name(ty)));
        _ = writeln!(text, "{:>4}  {mode:<4}  {on_entry}{on_success}", position + 1);
    }
    text
}

pub fn signatures(module: &Module) -> String {
    module.procs.iter().map(signature).collect::<Vec<_>>().join("\n")
}

//! The process-wide table of atoms.
//!
//! The compiler and the machine share it, so an atom's number can be written into native code. An executable
//! restores the compiler's numbering with [`Atom::preload`].
//!
//! The system's own predicates have *internal* names, which [`Atom::system`] makes. One prints like any other atom, but
//! reading or building its text gives a different atom. So no program can name such a predicate, and nothing that looks
//! a predicate up has to ask who calls it. The system must not hand these atoms to a program.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

/// An interned name. Its order is that of interning, not of the alphabet.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

macro_rules! well_known {
    ($($constant:ident $name:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum WellKnown { $($constant),* }
        const WELL_KNOWN: &[&str] = &[$($name),*];
        impl Atom { $(pub const $constant: Atom = Atom(WellKnown::$constant as u32);)* }
    };
}

well_known! {
    NIL "[]" DOT "." CURLY "{}" TRUE "true" FALSE "false" FAIL "fail" CUT "!" COMMA "," SEMICOLON ";" BAR "|"
    ARROW "->" SOFT_ARROW "*->" NOT "\\+" NECK ":-" COLON ":" CALL "call" MINUS "-" PLUS "+" STAR "*" SLASH "/"
    CARET "^" EQUAL "=" LESS "<" GREATER ">" USER "user" SYSTEM "system" ERROR "error" EMPTY "" VAR "$VAR"
    END_OF_FILE "end_of_file" LOLLI "-<>" IMPLIES "=>" WITH "&" NEXT "@" BOX "#" RESOURCE_ENTRY "$resource"
    DELAY "@+" ERASE "erase" TOP "top" FORALL "forall" BACKSLASH "\\" RECORD "$record" STREAM_POSITION "$stream_position"
    CLAUSE "$clause" SWI_CONS "[|]" QUOTED_NIL "[]"
}

#[derive(Clone, Copy)]
struct Name {
    text: &'static str,
    /// The first bytes as a number, which decides most comparisons, or `INTERNAL`.
    prefix: u64,
}

/// No UTF-8 text starts with these bytes.
const INTERNAL: u64 = u64::MAX;

impl Name {
    fn new(text: &'static str, is_internal: bool) -> Name {
        let prefix = text.bytes().zip((0..8).rev()).map(|(byte, place)| u64::from(byte) << (8 * place)).sum();
        Name { text, prefix: if is_internal { INTERNAL } else { prefix } }
    }
}

/// The names that are not well known, in order of interning.
static NAMES: boxcar::Vec<Name> = boxcar::Vec::new();
/// Covers a prefix of the atoms: preloaded ones are hashed only when something is interned.
static BY_NAME: Mutex<HashTable<Atom>> = Mutex::new(HashTable::new());

thread_local! {
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

/// What the tables and the allocator spend on an atom beside its text.
const OVERHEAD_BYTES: usize = 56;

impl Atom {
    pub fn new(name: &str) -> Atom {
        Atom::intern(name, false)
    }

    /// What a name means in the system's own code. One that starts with `$` is internal, but for the well-known ones,
    /// which name data that programs see.
    pub fn system(name: &str) -> Atom {
        Atom::intern(name, name.len() > 1 && name.starts_with('$') && !WELL_KNOWN.contains(&name))
    }

    fn intern(name: &str, is_internal: bool) -> Atom {
        let hash_of = |atom: &Atom| FxBuildHasher.hash_one(atom.name());
        let mut table = BY_NAME.lock().unwrap_or_else(PoisonError::into_inner);
        let unhashed = table.len()..Atom::count();
        table.reserve(unhashed.len(), hash_of);
        for atom in unhashed.map(|index| Atom(index as u32)) {
            table.insert_unique(hash_of(&atom), atom, hash_of);
        }
        let may_have_twin = name.starts_with('$');
        let is_wanted = |atom: &Atom| {
            atom.name() == name && *atom != Atom::QUOTED_NIL && (!may_have_twin || atom.is_internal() == is_internal)
        };
        let entry = table.entry(FxBuildHasher.hash_one(name), is_wanted, hash_of);
        *entry
            .or_insert_with(|| {
                BYTES.set(BYTES.get() + name.len() + OVERHEAD_BYTES);
                Atom((WELL_KNOWN.len() + NAMES.push(Name::new(String::leak(name.to_owned()), is_internal))) as u32)
            })
            .get()
    }

    #[inline]
    pub fn name(self) -> &'static str {
        match (self.0 as usize).checked_sub(WELL_KNOWN.len()) {
            None => WELL_KNOWN[self.0 as usize],
            Some(index) => NAMES[index].text,
        }
    }

    #[inline]
    pub fn is_internal(self) -> bool {
        self.prefix() == Some(INTERNAL)
    }

    /// A well-known atom has none.
    #[inline(always)]
    fn prefix(self) -> Option<u64> {
        Some(NAMES.get((self.0 as usize).checked_sub(WELL_KNOWN.len())?)?.prefix)
    }

    /// The order of the names, by their characters' codes.
    #[inline]
    pub fn compare_names(self, other: Atom) -> Ordering {
        match (self.prefix(), other.prefix()) {
            (Some(own), Some(other)) if own != other => own.cmp(&other),
            // The order of UTF-8 bytes is that of the codes.
            _ => self.name().cmp(other.name()).then(self.cmp(&other)),
        }
    }

    #[inline]
    pub const fn index(self) -> u32 {
        self.0
    }

    /// The inverse of [`Atom::index`].
    #[inline]
    pub const fn from_index(index: u32) -> Atom {
        Atom(index)
    }

    pub fn count() -> usize {
        WELL_KNOWN.len() + NAMES.count()
    }

    /// The memory taken by atoms that this thread has interned.
    #[inline]
    pub fn bytes_used() -> usize {
        BYTES.get()
    }

    /// Lets machines that take turns on a thread each keep a count of their own.
    pub fn replace_bytes_used(bytes: usize) -> usize {
        BYTES.replace(bytes)
    }

    /// The names that [`Atom::preload`] needs to restore this process's numbering. The empty name, which is well known
    /// and so is not listed, marks the next as internal.
    pub fn snapshot() -> impl Iterator<Item = &'static str> {
        NAMES.iter().flat_map(|(_, name)| (name.prefix == INTERNAL).then_some("").into_iter().chain([name.text]))
    }

    /// Restores a snapshot. It must come before any interning; a repeated call changes nothing.
    pub fn preload(names: impl Iterator<Item = &'static str>) {
        let _interning_waits = BY_NAME.lock().unwrap_or_else(PoisonError::into_inner);
        if NAMES.is_empty() {
            let mut is_marked = false;
            for name in names {
                if !name.is_empty() {
                    NAMES.push(Name::new(name, is_marked));
                }
                is_marked = name.is_empty();
            }
        }
    }
}

/// The atom of a literal name, interned once. `atom!(system "$name")` is that of [`Atom::system`].
#[macro_export]
macro_rules! atom {
    ($name:literal) => {
        $crate::atom!(new $name)
    };
    ($intern:ident $name:literal) => {{
        static ATOM: std::sync::OnceLock<$crate::Atom> = std::sync::OnceLock::new();
        *ATOM.get_or_init(|| $crate::Atom::$intern($name))
    }};
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}", self.name())
    }
}

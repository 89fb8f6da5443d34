//! The process-wide table of atoms.
//!
//! The compiler and the machine share it, so an atom's number can be written into native code. An executable
//! restores the compiler's numbering with [`Atom::preload`].
//!
//! An atom that has come from [`Atom::new`], or has been given to [`Atom::pin`], is *pinned*: it lasts as long as the process.
//! Any other was made by a running program through its [`AtomHolder`]. It is freed, with its number and the text that
//! [`Atom::name`] gave, once no holder has it. `tllp_machine::AtomMarks` says how a machine's state keeps one.
//!
//! The system's own predicates have *internal* names, which [`Atom::system`] makes. One prints like any other atom, but
//! reading or building its text gives a different atom. So no program can name such a predicate, and nothing that looks
//! a predicate up has to ask who calls it. The system must not hand these atoms to a program.

mod name;

mod slots;

mod table;

mod holder;

pub use holder::AtomHolder;

use name::Key;
use slots::{INTERNAL, PINNED, slot};
use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Release};
use table::with_table;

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
    DELAY "@+" ERASE "erase" TOP "top" FORALL "forall" EXISTS "exists" BACKSLASH "\\" RECORD "$record" STREAM_POSITION "$stream_position"
    CLAUSE "$clause" SWI_CONS "[|]" QUOTED_NIL "[]"
    INF "inf" SUP "sup"
}

thread_local! {
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

impl Atom {
    /// The pinned atom of this name.
    pub fn new(name: &str) -> Atom {
        Atom::intern(name, false)
    }

    /// What a name means in the system's own code. One that starts with `$` is internal, but for the well-known ones,
    /// which name data that programs see.
    pub fn system(name: &str) -> Atom {
        Atom::intern(name, name.len() > 1 && name.starts_with('$') && !WELL_KNOWN.contains(&name))
    }

    fn intern(name: &str, is_internal: bool) -> Atom {
        let key = Key::of(name);
        with_table(|table| {
            let (index, found) = table.find_or_add(&key, if is_internal { INTERNAL } else { 0 });
            if found.is_unclaimed() {
                BYTES.set(BYTES.get() + found.name().cost());
            }
            found.set_state(found.state() | PINNED);
            Atom(index)
        })
    }

    /// Makes the atom last as long as the process.
    #[inline]
    pub fn pin(self) -> Atom {
        if slot(self.0).state() & PINNED == 0 {
            self.pin_held();
        }
        self
    }

    #[cold]
    fn pin_held(self) {
        with_table(|_| {
            let own = slot(self.0);
            assert!(!own.is_unclaimed(), "an atom has been kept where the collector does not look");
            own.set_state(own.state() | PINNED);
        });
    }

    /// The text lasts only as long as the atom.
    #[inline(always)]
    pub fn name(self) -> &'static str {
        slot(self.0).name().text()
    }

    #[inline]
    pub fn is_internal(self) -> bool {
        slot(self.0).state() & INTERNAL != 0
    }

    /// The name, if it is one ASCII character.
    #[inline(always)]
    pub fn only_byte(self) -> Option<u8> {
        slot(self.0).name().only_byte()
    }

    /// A test in constant time that most names pass.
    #[inline(always)]
    pub fn is_short_ascii(self) -> bool {
        slot(self.0).name().is_short_ascii()
    }

    /// The first bytes of the name as a number. Where two of these differ, the names are in the same order.
    #[inline(always)]
    pub fn prefix(self) -> u64 {
        slot(self.0).name().prefix()
    }

    /// The order of the names, by their characters' codes.
    #[inline]
    pub fn compare_names(self, other: Atom) -> Ordering {
        slot(self.0).name().compare(slot(other.0).name()).then(self.cmp(&other))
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
        with_table(|table| table.count())
    }

    /// The memory taken by the atoms that this thread has pinned first, or holds. The global allocator does not see it.
    #[inline]
    pub fn bytes_used() -> usize {
        BYTES.get()
    }

    /// Lets machines that take turns on a thread each keep a count of their own.
    pub fn replace_bytes_used(bytes: usize) -> usize {
        BYTES.replace(bytes)
    }

    /// The names that [`Atom::preload`] needs to restore this process's numbering. The empty name, which is well known
    /// and so is not listed, marks the next as internal. A number that is not in use gets the internal empty name.
    pub fn snapshot() -> impl Iterator<Item = &'static str> {
        (WELL_KNOWN.len() as u32..with_table(|table| table.end())).map(Atom).flat_map(|atom| {
            let is_marked = atom.is_internal() || atom.name().is_empty();
            is_marked.then_some("").into_iter().chain([atom.name()])
        })
    }

    /// Restores a snapshot. It must come before any interning; a repeated call changes nothing.
    pub fn preload(mut names: impl Iterator<Item = &'static str>) {
        with_table(|table| {
            if table.count() > WELL_KNOWN.len() {
                return;
            }
            while let Some(name) = names.next() {
                match name {
                    "" => table.preload(names.next().unwrap_or_default(), INTERNAL),
                    _ => table.preload(name, 0),
                }
            }
        });
    }
}

/// Where [`atom!`] keeps its atom: one more than its index, or 0 at first. A `OnceLock` would add code for each use.
#[doc(hidden)]
#[derive(Default)]
pub struct LiteralAtom(AtomicU32);

impl LiteralAtom {
    pub const fn new() -> LiteralAtom {
        LiteralAtom(AtomicU32::new(0))
    }

    #[inline(always)]
    pub fn get(&self, name: &str, intern: fn(&str) -> Atom) -> Atom {
        self.0.load(Acquire).checked_sub(1).map_or_else(|| self.fill(name, intern), Atom)
    }

    #[cold]
    #[inline(never)]
    fn fill(&self, name: &str, intern: fn(&str) -> Atom) -> Atom {
        let atom = intern(name);
        self.0.store(atom.0 + 1, Release);
        atom
    }
}

/// The atom of a literal name, interned once. `atom!(system "$name")` is that of [`Atom::system`].
#[macro_export]
macro_rules! atom {
    ($name:literal) => {
        $crate::atom!(new $name)
    };
    ($intern:ident $name:literal) => {{
        static ATOM: $crate::LiteralAtom = $crate::LiteralAtom::new();
        ATOM.get($name, $crate::Atom::$intern)
    }};
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}", self.name())
    }
}

//! The operator table.

use crate::{Atom, Dialect};
use OperatorKind::*;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorKind {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

const PREFIX: usize = 0;
const INFIX: usize = 1;
const POSTFIX: usize = 2;

impl OperatorKind {
    pub fn from_name(name: &str) -> Option<OperatorKind> {
        [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf].into_iter().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Fx => "fx",
            Fy => "fy",
            Xfx => "xfx",
            Xfy => "xfy",
            Yfx => "yfx",
            Xf => "xf",
            Yf => "yf",
        }
    }

    fn position(self) -> usize {
        match self {
            Fx | Fy => PREFIX,
            Xfx | Xfy | Yfx => INFIX,
            Xf | Yf => POSTFIX,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// From 1 to 1200.
    pub priority: u16,
    pub kind: OperatorKind,
}

impl Operator {
    /// The highest priority of the operand on the left.
    pub fn left_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Yfx | Yf))
    }

    /// The highest priority of the operand on the right.
    pub fn right_priority(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Xfy | Fy))
    }
}

/// Why `op/3` refuses a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorError {
    /// Above 1200: `domain_error(operator_priority, P)`.
    Priority,
    /// The comma: `permission_error(modify, operator, ',')`.
    Modify,
    /// `[]`, `{}`, a bar that is not infix above 1000, or a name that would be both infix and postfix:
    /// `permission_error(create, operator, Name)`.
    Create,
}

#[derive(Clone, Debug)]
pub struct Operators {
    by_name: FxHashMap<Atom, [Option<Operator>; 3]>,
    tllp: bool,
    dialect: Dialect,
}

/// The priority of `dynamic` and its kin, which ISO does not have as operators.
pub(super) const DECLARATION_PRIORITY: u16 = 1150;

type Table = &'static [(u16, OperatorKind, &'static str)];

const PROLOG: Table = &[
    (1200, Xfx, ":- -->"),
    (1200, Fx, ":- ?-"),
    (DECLARATION_PRIORITY, Fx, "dynamic discontiguous initialization meta_predicate module_transparent"),
    (DECLARATION_PRIORITY, Fx, "multifile public table"),
    (1100, Xfy, "; |"),
    (1050, Xfy, "-> *->"),
    (1000, Xfy, ","),
    (900, Fy, "\\+"),
    (700, Xfx, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= =@= \\=@="),
    (600, Xfy, ":"),
    (500, Yfx, "+ - /\\ \\/"),
    (400, Yfx, "* / // rem mod div xor << >>"),
    (200, Xfx, "**"),
    (200, Xfy, "^"),
    (200, Fy, "- + \\"),
];

/// What SWI-Prolog adds or changes. Its `.` is left out, since that serves dicts.
const SWI: Table = &[
    (1200, Xfx, "=>"),
    (DECLARATION_PRIORITY, Fx, "thread_local thread_initialization volatile"),
    (1105, Xfy, "|"),
    (800, Xfx, ":="),
    (700, Xfx, "as >:< :<"),
    (400, Yfx, "rdiv"),
    (1, Fx, "$"),
];

const TLLP: Table = &[
    (1190, Fy, "forall"),
    (DECLARATION_PRIORITY, Fx, "resource"),
    (1140, Xfy, "\\"),
    (1060, Xfy, "&"),
    (950, Xfy, "-<> =>"),
    (900, Fy, "! @ #"),
];

/// GNU Prolog's operators for constraints. Source text may use one without a definition, where it has no other reading.
const GNU_CONSTRAINTS: Table = &[
    (750, Xfy, "#<=> #\\<=>"),
    (740, Xfy, "#==> #\\==>"),
    (730, Xfy, "##"),
    (730, Yfx, "#\\/ #\\\\/"),
    (720, Yfx, "#/\\ #\\/\\"),
    (710, Fy, "#\\"),
    (700, Xfx, "#= #\\= #< #> #=< #>= #=# #\\=# #<# #># #=<# #>=#"),
];

pub(super) fn gnu_constraint(name: Atom, is_prefix: bool) -> Option<Operator> {
    let name = Some(name.name()).filter(|name| name.starts_with('#'))?;
    let fits = |kind, names: &str| (kind == Fy) == is_prefix && names.split(' ').any(|own| own == name);
    GNU_CONSTRAINTS.iter().find(|row| fits(row.1, row.2)).map(|&(priority, kind, _)| Operator { priority, kind })
}

/// TLLP's `@+`. It yields to any definition that the program gives the name, in a file of any language.
const DELAY: Operator = Operator { priority: 920, kind: Yfx };

impl Operators {
    pub fn prolog() -> Operators {
        Operators { by_name: FxHashMap::default(), tllp: false, dialect: Dialect::Default }.with(PROLOG)
    }

    /// The table that a Prolog program starts with.
    pub fn of(dialect: Dialect) -> Operators {
        Operators { dialect, ..Operators::prolog() }.with(if dialect.is_swi() { SWI } else { &[] })
    }

    /// Whose rules of reading and writing apply along with the operators.
    #[inline]
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub fn tllp() -> Operators {
        Operators::prolog().into_tllp()
    }

    /// This table with TLLP's operators added.
    pub fn into_tllp(mut self) -> Operators {
        if self.infix(Atom::DELAY).or(self.postfix(Atom::DELAY)).is_none() {
            self.set(DELAY.priority, DELAY.kind, Atom::DELAY);
        }
        Operators { tllp: true, ..self }.with(TLLP)
    }

    /// Whether TLLP's rules of syntax apply along with its operators.
    pub fn is_tllp(&self) -> bool {
        self.tllp
    }

    /// Whether `@+` is the operator that TLLP makes it.
    pub fn has_delay(&self) -> bool {
        self.infix(Atom::DELAY) == Some(DELAY)
    }

    /// Whether TLLP keeps this name for an operator that Prolog lacks.
    pub fn is_tllp_name(name: Atom) -> bool {
        TLLP.iter().any(|(_, _, names)| names.split(' ').any(|own| own == name.name()))
    }

    /// Defines GNU Prolog's operators for constraints, but for the names that are operators already.
    pub fn add_gnu_constraints(&mut self) {
        for &(priority, kind, names) in GNU_CONSTRAINTS {
            for name in names.split(' ').map(Atom::new) {
                if !self.is_operator(name) {
                    self.set(priority, kind, name);
                }
            }
        }
    }

    fn with(mut self, table: Table) -> Operators {
        for &(priority, kind, names) in table {
            names.split(' ').for_each(|name| self.set(priority, kind, Atom::new(name)));
        }
        self
    }

    fn set(&mut self, priority: u16, kind: OperatorKind, name: Atom) {
        let definitions = self.by_name.entry(name.pin()).or_default();
        definitions[kind.position()] = (priority > 0).then_some(Operator { priority, kind });
        if *definitions == [None; 3] {
            self.by_name.remove(&name);
        }
    }

    /// Whether [`Operators::add`] would succeed, so that a list of names can be added wholly or not at all.
    pub fn check(&self, priority: u16, kind: OperatorKind, name: Atom) -> Result<(), OperatorError> {
        let clashes = match kind.position() {
            _ if self.dialect.is_swi() => false,
            INFIX => self.postfix(name).is_some(),
            POSTFIX => self.infix(name).is_some() && !(name == Atom::DELAY && self.tllp && self.has_delay()),
            _ => false,
        };
        match name {
            _ if priority > 1200 => Err(OperatorError::Priority),
            Atom::COMMA => Err(OperatorError::Modify),
            Atom::NIL | Atom::CURLY => Err(OperatorError::Create),
            Atom::BAR if kind.position() != INFIX || (1..=1000).contains(&priority) => Err(OperatorError::Create),
            _ if clashes && priority > 0 => Err(OperatorError::Create),
            _ => Ok(()),
        }
    }

    /// Defines an operator, or removes one if the priority is 0.
    pub fn add(&mut self, priority: u16, kind: OperatorKind, name: Atom) -> Result<(), OperatorError> {
        self.check(priority, kind, name)?;
        if priority > 0 && kind.position() == POSTFIX && !self.dialect.is_swi() {
            self.set(0, Yfx, name);
        }
        self.set(priority, kind, name);
        Ok(())
    }

    #[inline]
    pub fn prefix(&self, name: Atom) -> Option<Operator> {
        self.by_name.get(&name)?[PREFIX]
    }

    #[inline]
    pub fn infix(&self, name: Atom) -> Option<Operator> {
        self.by_name.get(&name)?[INFIX]
    }

    #[inline]
    pub fn postfix(&self, name: Atom) -> Option<Operator> {
        self.by_name.get(&name)?[POSTFIX]
    }

    #[inline]
    pub fn is_operator(&self, name: Atom) -> bool {
        self.by_name.contains_key(&name)
    }

    /// How many names are operators.
    pub fn name_count(&self) -> usize {
        self.by_name.len()
    }

    /// Every definition, in an order that does not depend on how atoms are numbered.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, Operator)> + use<> {
        let definitions = self.by_name.iter().flat_map(|(name, all)| all.iter().flatten().map(|one| (*name, *one)));
        let mut sorted: Vec<_> = definitions.collect();
        sorted.sort_by_key(|(name, operator)| (name.name(), operator.kind.position()));
        sorted.into_iter()
    }
}

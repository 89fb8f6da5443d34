//! A predicate that calls a C function.

use crate::{Atom, SourceMap, Span};
use tllp_syntax::PredKey;

pub const MAX_FOREIGN_ARITY: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CType {
    Signed {
        bits: u8,
    },
    Unsigned {
        bits: u8,
    },
    /// A `long` that is not negative.
    Positive,
    /// `true` or `false`, as an integer of this width.
    Truth {
        bits: u8,
    },
    Double,
    Single,
    /// A `char *`, and what it becomes.
    Text(TextForm),
}

impl CType {
    pub fn is_float(self) -> bool {
        matches!(self, CType::Double | CType::Single)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextForm {
    String,
    Atom,
    Codes,
    Chars,
}

/// The names that a declaration may use. Every platform that tllp compiles for has 64 bits in a `long`.
const TYPES: &[(&str, CType)] = &[
    ("integer", CType::Signed { bits: 64 }),
    ("long", CType::Signed { bits: 64 }),
    ("positive", CType::Positive),
    ("int", CType::Signed { bits: 32 }),
    ("short", CType::Signed { bits: 16 }),
    ("int8", CType::Signed { bits: 8 }),
    ("size", CType::Unsigned { bits: 64 }),
    ("uint64", CType::Unsigned { bits: 64 }),
    ("pointer", CType::Unsigned { bits: 64 }),
    ("unsigned", CType::Unsigned { bits: 32 }),
    ("uint16", CType::Unsigned { bits: 16 }),
    ("byte", CType::Unsigned { bits: 8 }),
    ("float", CType::Double),
    ("double", CType::Double),
    ("single", CType::Single),
    ("boolean", CType::Truth { bits: 32 }),
    ("bool", CType::Truth { bits: 8 }),
    ("string", CType::Text(TextForm::String)),
    ("atom", CType::Text(TextForm::Atom)),
    ("codes", CType::Text(TextForm::Codes)),
    ("chars", CType::Text(TextForm::Chars)),
];

/// A row of the table of types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypeName(u8);

impl TypeName {
    pub fn all() -> impl Iterator<Item = TypeName> + Clone {
        (0..TYPES.len() as u8).map(TypeName)
    }

    pub fn named(name: &str) -> Option<TypeName> {
        TypeName::all().find(|known| known.name() == name)
    }

    pub fn name(self) -> &'static str {
        TYPES[usize::from(self.0)].0
    }

    pub fn c_type(self) -> CType {
        TYPES[usize::from(self.0)].1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    In,
    /// The function is given an address to store it at.
    Out,
    /// It is the function's value.
    Returned,
}

const PASSINGS: [Passing; 3] = [Passing::In, Passing::Out, Passing::Returned];

/// How a function is called.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CSignature {
    /// The predicate's, for errors.
    pub name: Atom,
    pub arguments: Vec<(Passing, TypeName)>,
    /// The width of a value that says whether the predicate succeeds, or 0.
    pub success_bits: u8,
    /// Whether another function frees the texts that it gives.
    pub frees: bool,
    /// It leaves the standard streams alone.
    pub is_silent: bool,
}

#[derive(Clone, Debug)]
pub struct Foreign {
    pub key: PredKey,
    pub span: Span,
    pub signature: CSignature,
    /// The function's name, and then that of the one which frees.
    pub symbols: Vec<Atom>,
}

impl Foreign {
    /// The functions' names, in the order in which the runtime takes their addresses.
    pub fn all_symbols(all: &[Foreign]) -> Vec<&'static str> {
        all.iter().flat_map(|foreign| &foreign.symbols).map(|symbol| symbol.name()).collect()
    }

    /// A line for each function that `is_missing`, if there is one.
    pub fn describe_missing(all: &[Foreign], sources: &SourceMap, is_missing: impl Fn(&str) -> bool) -> Option<String> {
        let uses = all.iter().flat_map(|foreign| foreign.symbols.iter().map(move |symbol| (foreign, symbol.name())));
        let describe = |(foreign, symbol): (&Foreign, &str)| {
            let file = sources.file(foreign.span).map_or(String::new(), |file| file.path.display().to_string());
            let line = sources.line(foreign.span);
            format!("{file}:{line}: cannot find the C function `{symbol}`, which `{}` calls\n", foreign.key)
        };
        Some(String::from_iter(uses.filter(|(_, symbol)| is_missing(symbol)).map(describe)))
            .filter(|lines| !lines.is_empty())
    }
}

impl CSignature {
    pub fn encode(&self) -> Vec<u8> {
        let head = [self.success_bits, self.frees.into(), self.is_silent.into(), self.arguments.len() as u8];
        let arguments = self.arguments.iter().flat_map(|(passing, kind)| [*passing as u8, kind.0]);
        self.name.index().to_le_bytes().into_iter().chain(head).chain(arguments).collect()
    }

    /// Takes one from the front of the bytes, in a process whose atoms have the same numbers.
    pub fn decode(bytes: &mut &[u8]) -> Option<CSignature> {
        let (name, rest) = bytes.split_first_chunk()?;
        let (&[success_bits, frees, is_silent, count], rest) = rest.split_first_chunk()?;
        let (arguments, rest) = rest.split_at_checked(2 * usize::from(count))?;
        *bytes = rest;
        Some(CSignature {
            name: Atom::from_index(u32::from_le_bytes(*name)),
            arguments: arguments.chunks(2).map(|pair| (PASSINGS[usize::from(pair[0])], TypeName(pair[1]))).collect(),
            success_bits,
            frees: frees != 0,
            is_silent: is_silent != 0,
        })
    }
}

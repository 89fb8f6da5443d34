//! Terms to text. What is written with `quoted` reads back as the same term under the same operators.

mod cycles;
mod letters;
mod tokens;

mod layout;

use crate::io::{self, StreamId};
use crate::text;
use layout::{Pause, Writer};
use rustc_hash::{FxBuildHasher, FxHashMap};
use tllp_machine::{Error, Machine, Result, Word};
use tllp_syntax::reader::chars::Escapes;
use tllp_syntax::{Atom, atom};

#[derive(Clone)]
pub struct Options {
    pub quoted: bool,
    pub ignore_ops: bool,
    /// In the `swi` dialect, `ignore_ops` spares lists and braces unless these say otherwise.
    pub dotted_lists: bool,
    pub named_lists: bool,
    pub plain_braces: bool,
    pub swi_escapes: Escapes,
    pub numbervars: bool,
    pub portray: bool,
    /// A space after each comma.
    pub spacing: bool,
    pub full_stop: bool,
    pub newline: bool,
    pub priority: u16,
    pub max_depth: Option<u32>,
    pub variable_names: FxHashMap<Word, Atom>,
}

impl Options {
    /// Those of `write_term/2` with an empty list.
    pub const PLAIN: Options = Options {
        quoted: false,
        ignore_ops: false,
        dotted_lists: false,
        named_lists: false,
        plain_braces: false,
        swi_escapes: Escapes::Hexadecimal,
        numbervars: false,
        portray: false,
        spacing: false,
        full_stop: false,
        newline: false,
        priority: 1200,
        max_depth: None,
        variable_names: FxHashMap::with_hasher(FxBuildHasher),
    };

    pub fn write() -> Options {
        Options { numbervars: true, ..Options::PLAIN }
    }

    pub fn writeq() -> Options {
        Options { quoted: true, ..Options::write() }
    }

    pub fn print() -> Options {
        Options { portray: true, swi_escapes: Escapes::Unicode, ..Options::writeq() }
    }

    /// Those for writing this term. The `swi` dialect names its variables.
    pub fn canonical(m: &mut Machine, term: Word) -> Result<Options> {
        let variable_names = if m.dialect().is_swi() { letters::for_variables(m, term)? } else { FxHashMap::default() };
        Ok(Options { quoted: true, ignore_ops: true, plain_braces: true, variable_names, ..Options::PLAIN })
    }
}

/// How much text gathers before it goes to its stream.
const CHUNK_BYTES: usize = 1 << 15;

/// The term as `writeq/1` writes it. Text that would pass the memory limit ends in `...`.
pub fn quoted(m: &Machine, term: Word) -> String {
    within(m, term, &Options::writeq(), text::text_limit(m).max(CHUNK_BYTES))
}

/// The term for a message: quoted, and cut short if it is deep or long.
pub fn abridged(m: &Machine, term: Word) -> String {
    within(m, term, &Options { max_depth: Some(12), ..Options::writeq() }, 400)
}

fn within(m: &Machine, term: Word, options: &Options, length: usize) -> String {
    let mut text = String::new();
    let pause = Writer::new(m, term, options, &mut text).run(&m.operators, length);
    if !matches!(pause, Pause::Finished) || text.len() > length {
        text.truncate(text.floor_char_boundary(length));
        text.push_str("...");
    }
    text
}

/// Appends the term to a text.
pub fn to_text(m: &mut Machine, term: Word, options: &Options, out: &mut String) -> Result<()> {
    drive(m, term, options, out, None)
}

pub fn to_stream(m: &mut Machine, term: Word, options: &Options, stream: StreamId) -> Result<()> {
    text::with_scratch(m, |m, text| {
        drive(m, term, options, text, Some(stream))?;
        io::put_text(m, stream, text)
    })
}

fn drive(m: &mut Machine, term: Word, options: &Options, out: &mut String, stream: Option<StreamId>) -> Result<()> {
    let mut writer = Writer::new(m, term, options, out);
    let length = if stream.is_some() { CHUNK_BYTES } else { text::text_limit(m) };
    loop {
        match (writer.run(&m.operators, length), stream) {
            (Pause::Finished, _) => break,
            (Pause::Full, None) | (Pause::TooDeep, _) => return Err(Error::memory()),
            (Pause::Full, Some(stream)) => {
                io::put_text(m, stream, writer.tokens.out)?;
                writer.tokens.out.clear();
            }
            (Pause::Portray(term), _) => _ = portray(m, term)?.map(|text| writer.replace_offered(&text)),
        }
    }
    if options.full_stop {
        writer.tokens.token(if options.newline { "." } else { ". " });
    }
    if options.newline {
        writer.tokens.attach('\n');
    }
    Ok(())
}

/// What the program's `portray/1` writes for the term, if there is one and it succeeds.
fn portray(m: &mut Machine, term: Word) -> Result<Option<String>> {
    if m.resolve_own(Atom::USER, atom!("portray"), 1).is_none() {
        return Ok(None);
    }
    let goal = m.compound(atom!("portray"), &[term]);
    let (succeeded, text) = output_of(m, goal)?;
    Ok(succeeded.then_some(text))
}

/// Runs a goal once and undoes its bindings. Gives whether it succeeded, and what it wrote.
pub fn output_of(m: &mut Machine, goal: Word) -> Result<(bool, String)> {
    let negated = m.compound(Atom::NOT, &[goal]);
    let capture = io::begin_capture(m);
    let failed = m.solve_once(negated);
    let text = io::end_capture(m, capture).unwrap_or_default();
    Ok((!failed?, text))
}

//! Reading terms from streams and from text.

mod postfix;
mod quick;
mod source;

use super::flags;
use super::options::{after_stream, settings_in};
use crate::io::{self, Content, Position, StreamId, Streams};
use crate::text::{self, Form};
use crate::write::{self, Options};
use postfix::Postfix;
use quick::{Ending, Reading};
use source::StreamSource;
use tllp_machine::flags::Flags;
use tllp_machine::{Error, Machine, Result, Word, builtins, det};
use tllp_syntax::Atom;
use tllp_syntax::reader::{self, CharSource, DoubleQuotes, ReadOptions, ReadTerm, SyntaxError};

builtins! {
    "Reading terms"
    read_1: det("read(Term)", read, "Reads a term and its full stop, or end_of_file."),
    read_2: det("read(Stream, Term)", read, "As read/1, from a stream."),
    read_term_2: det("read_term(Term, Options)", read_term,
        "As read/1. Options: variables, variable_names, singletons, term_position, line, syntax_errors, \
         double_quotes, and syntax(lenient) for the syntax of source files."),
    read_term_3: det("read_term(Stream, Term, Options)", read_term, "As read_term/2, from a stream."),
    read_term_from_atom_3: det("read_term_from_atom(Text, Term, Options)", read_from_atom,
        "As read_term/2, from a text."),
    atom_to_term_3: det("atom_to_term(Text, Term, Bindings)", atom_to_term,
        "Reads a text, giving Name=Variable pairs too."),
    term_to_atom_2: det("term_to_atom(Term, Atom)", |m, args| term_text(m, args, Form::Atom),
        "Reads Atom if it is bound, or else writes Term with quotes."),
    term_string_2: det("term_string(Term, Text)", |m, args| term_text(m, args, Form::of_strings(m)),
        "As term_to_atom/2, giving a string."),
}

#[derive(Clone, Copy)]
enum Report {
    Variables,
    VariableNames,
    Singletons,
    Position,
    Line,
    IsOperation,
    HasGnuConstraint,
}

#[derive(Clone, Copy, PartialEq)]
enum OnSyntaxError {
    Raise,
    WarnAndFail,
    Fail,
    WarnAndRetry,
}

struct Request {
    reports: Vec<(Report, Word)>,
    on_error: OnSyntaxError,
    double_quotes: DoubleQuotes,
    lenient: bool,
}

struct Quickly {
    term: Word,
    /// The argument of `variable_names`, and its answer.
    names: [Word; 2],
    bytes: usize,
}

impl Quickly {
    fn deliver(&self, m: &mut Machine, target: Word) -> bool {
        m.unify_in_line(target, self.term) && m.unify(self.names[0], self.names[1])
    }
}

fn converts(flags: &Flags) -> bool {
    !flags.ignores_conversions && !flags.conversions.is_empty()
}

impl Request {
    fn new(m: &Machine, options: Word, lenient: bool) -> Result<Request> {
        let (double_quotes, lenient) = (m.flags.double_quotes, lenient && !m.flags.iso);
        let mut request = Request { reports: Vec::new(), on_error: OnSyntaxError::Raise, double_quotes, lenient };
        if options == Word::NIL {
            return Ok(request);
        }
        for setting in settings_in(m.dialect(), options, "read_option")? {
            let setting = setting?;
            match setting.name {
                "variables" => request.reports.push((Report::Variables, setting.value)),
                "variable_names" => request.reports.push((Report::VariableNames, setting.value)),
                "singletons" => request.reports.push((Report::Singletons, setting.value)),
                "term_position" => request.reports.push((Report::Position, setting.value)),
                "line" => request.reports.push((Report::Line, setting.value)),
                "double_quotes" => request.double_quotes = setting.one_of(flags::DOUBLE_QUOTES)?,
                "syntax" => request.lenient = setting.one_of(&[("iso", false), ("lenient", true)])?,
                // All modules share one operator table.
                "module" => _ = setting.parse(Word::as_atom)?,
                "syntax_errors" => {
                    use OnSyntaxError::*;
                    let actions = [("error", Raise), ("fail", WarnAndFail), ("quiet", Fail), ("dec10", WarnAndRetry)];
                    request.on_error = setting.one_of(&actions)?;
                }
                "subterm_positions" | "comments" => return Err(setting.unknown()),
                _ if m.dialect().is_swi() => {}
                _ => return Err(setting.unknown()),
            }
        }
        Ok(request)
    }

    /// Nothing if the text or the request needs the reader proper.
    fn read_quickly(&self, m: &mut Machine, text: &[u8], ending: Ending) -> Option<Quickly> {
        let names = match self.reports[..] {
            _ if converts(&m.flags) => return None,
            [] => None,
            [(Report::VariableNames, names)] => Some(names),
            _ => return None,
        };
        let mut reading = Reading::new(m, text, self.double_quotes);
        let (term, bytes) = reading.whole(ending)?;
        let names = if let Some(target) = names { [target, reading.variable_names()?] } else { [Word::NIL; 2] };
        Some(Quickly { term, names, bytes })
    }

    /// Runs the reader with the options that the request and the flags call for.
    fn parse<T>(&self, flags: &Flags, base: ReadOptions, run: impl FnOnce(&ReadOptions) -> T) -> T {
        let convert = |c| flags.conversions.get(&c).copied().unwrap_or(c);
        let char_conversion = converts(flags).then_some(&convert as &dyn Fn(char) -> char);
        let offers_constraints = self.reports.iter().any(|(report, _)| matches!(report, Report::HasGnuConstraint));
        let (double_quotes, lenient) = (self.double_quotes, self.lenient);
        run(&ReadOptions { double_quotes, lenient, offers_constraints, char_conversion, ..base })
    }

    /// Puts the term on the heap, and unifies it and all that the options ask for.
    fn deliver(&self, m: &mut Machine, read: Option<ReadTerm<Postfix>>, start: Position, target: Word) -> Result<bool> {
        let mut cells = Vec::new();
        m.ensure_atom_room(0)?;
        let is_operation = read.as_ref().is_some_and(|read| read.is_operation);
        let has_gnu_constraint = read.as_ref().is_some_and(|read| read.has_gnu_constraint);
        let (term, variables) = match read {
            Some(read) => (read.term.to_heap(m, &mut cells)?, read.variables),
            None => (Atom::END_OF_FILE.into(), Vec::new()),
        };
        if self.reports.is_empty() {
            return Ok(m.unify(target, term));
        }
        let mut answers = vec![(target, term)];
        for &(report, target) in &self.reports {
            let mut bindings = |only_singletons: bool| {
                m.ensure_room(3 * cells.len())?;
                let named = variables.iter().zip(&cells).filter(|(variable, _)| !variable.is_anonymous());
                let pairs: Vec<Word> = (named.filter(|(variable, _)| !only_singletons || variable.occurrences == 1))
                    .map(|(variable, cell)| {
                        let name = m.new_atom_regardless(&variable.name);
                        m.compound(Atom::EQUAL, &[name.into(), *cell])
                    })
                    .collect();
                m.list(&pairs)
            };
            let answer = match report {
                Report::VariableNames => bindings(false)?,
                Report::Singletons => bindings(true)?,
                Report::Variables => m.list(&cells)?,
                Report::Position => start.to_term(m),
                Report::Line => Word::int(start.line as i64),
                Report::IsOperation => Word::int(is_operation.into()),
                Report::HasGnuConstraint => Word::int(has_gnu_constraint.into()),
            };
            answers.push((target, answer));
        }
        Ok(answers.into_iter().all(|(target, answer)| m.unify(target, answer)))
    }

    /// Deals with a syntax error, unless it is to be raised.
    fn tolerate(&self, m: &mut Machine, error: &SyntaxError, place: String) -> Result<()> {
        let hint = error.hint.as_ref().map_or(String::new(), |hint| format!("; {hint}"));
        match self.on_error {
            _ if error.message == reader::TOO_LARGE => return Err(Error::memory()),
            OnSyntaxError::Raise => return Err(Error::syntax(&error.message).with_message(place + &hint)),
            OnSyntaxError::Fail => {}
            _ => io::report(m, &format!("warning: {place}: syntax error: {}{hint}", error.message)),
        }
        Ok(())
    }
}

fn read_stream(m: &mut Machine, stream: StreamId, target: Word, request: &Request) -> Result<bool> {
    let quickly = io::with_ascii_at_hand(m, stream, |m, text| {
        request.read_quickly(m, text, Ending::FullStop).map(|read| (read.bytes, read))
    });
    if let Some(read) = quickly {
        return Ok(read.deliver(m, target));
    }
    loop {
        let (limit, builder, holder) = (text::text_limit(m), Postfix::new(m), m.atom_holder());
        let (streams, operators, flags) = m.extension_with_syntax::<Streams>();
        let mut reader = streams.reader(stream);
        reader.skip_mark()?;
        let mut source = StreamSource::new(reader, limit);
        let base = ReadOptions { holder: Some(&holder), ..ReadOptions::new(operators) };
        let outcome = request.parse(flags, base, |options| reader::read_term_with(&mut source, options, builder));
        if let Some(failure) = source.failure {
            return Err(failure);
        }
        let error = match outcome {
            Ok(read) => {
                source.reader.input.past_end = read.is_none();
                let start = source.position_at(read.as_ref().map_or(source.offset(), |read| read.span.start));
                drop(source);
                return request.deliver(m, read, start, target);
            }
            Err(error) => error,
        };
        let at = source.position_at(error.span.start);
        let place = format!("{}:{}:{}", source.reader.input.name, at.line, at.column + 1);
        drop(source);
        request.tolerate(m, &error, place)?;
        if request.on_error != OnSyntaxError::WarnAndRetry {
            return Ok(false);
        }
    }
}

pub struct SourceText {
    pub term: Word,
    pub line: usize,
    /// See [`ReadTerm::is_operation`].
    pub is_operation: bool,
    pub has_gnu_constraint: bool,
}

/// The next term of a source file, or `None` after a syntax error.
pub fn read_source_term(m: &mut Machine, stream: StreamId, reports_errors: bool) -> Result<Option<SourceText>> {
    m.ensure_room(4)?;
    let [term, line, is_operation, is_gnu] = [(); 4].map(|()| m.new_var());
    let on_error = if reports_errors { OnSyntaxError::WarnAndFail } else { OnSyntaxError::Fail };
    let reports = vec![(Report::Line, line), (Report::IsOperation, is_operation), (Report::HasGnuConstraint, is_gnu)];
    let request = Request { reports, on_error, double_quotes: m.flags.double_quotes, lenient: true };
    Ok(read_stream(m, stream, term, &request)?.then(|| SourceText {
        term: term.deref(),
        line: line.deref().as_int().unwrap_or(0) as usize,
        is_operation: is_operation.deref() != Word::ZERO,
        has_gnu_constraint: is_gnu.deref() != Word::ZERO,
    }))
}

fn read(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, [term]) = after_stream(args);
    let stream = io::input_stream(m, stream, Content::Text)?;
    read_stream(m, stream, term, &Request::new(m, Word::NIL, false)?)
}

fn read_term(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, [term, options]) = after_stream(args);
    if stream.is_some_and(Word::is_var) {
        return Err(Error::instantiation());
    }
    let request = Request::new(m, options, false)?;
    let stream = io::input_stream(m, stream, Content::Text)?;
    read_stream(m, stream, term, &request)
}

fn read_text(m: &mut Machine, text: &str, target: Word, request: &Request) -> Result<bool> {
    if text.trim_ascii().is_empty() {
        return request.deliver(m, None, Position::START, target);
    }
    if let Some(read) = request.read_quickly(m, text.as_bytes(), Ending::Text) {
        return Ok(read.deliver(m, target));
    }
    if u32::try_from(text.len()).is_err() {
        return Err(Error::memory());
    }
    let (builder, holder) = (Postfix::new(m), m.atom_holder());
    let base = ReadOptions { holder: Some(&holder), ..ReadOptions::new(&m.operators) };
    match request.parse(&m.flags, base, |options| reader::parse_term_with(text, options, builder)) {
        Ok(read) => request.deliver(m, Some(read), Position::START, target),
        Err(error) => {
            let before = text.get(..error.span.start as usize).map_or(0, |before| before.chars().count());
            let shown = &text[..text.floor_char_boundary(80)];
            let more = if shown.len() < text.len() { "..." } else { "" };
            request.tolerate(m, &error, format!("character {} of `{shown}{more}`", before + 1)).map(|()| false)
        }
    }
}

fn read_from_atom(m: &mut Machine, args: &[Word]) -> Result<bool> {
    read_text(m, &text::of_name(args[0])?, args[1], &Request::new(m, args[2], true)?)
}

fn atom_to_term(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let request = Request { reports: vec![(Report::VariableNames, args[2])], ..Request::new(m, Word::NIL, true)? };
    read_text(m, &text::of_name(args[0])?, args[1], &request)
}

fn term_text(m: &mut Machine, args: &[Word], form: Form) -> Result<bool> {
    if !args[1].is_var() {
        return read_from_atom(m, &[args[1], args[0], Word::NIL]);
    }
    text::with_scratch(m, |m, text| {
        write::to_text(m, args[0], &Options { quoted: true, ..Options::PLAIN }, text)?;
        form.unify(m, args[1], text)
    })
}

//! Terms to tokens. What remains to be written waits on an explicit stack.

mod operators;

use super::tokens::{Tokens, is_negative};
use super::{Options, cycles, letters};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tllp_machine::{Args, Machine, VariableNumbers, View, Word};
use tllp_syntax::reader::chars::{Escapes, is_alphanumeric, is_variable_start};
use tllp_syntax::reader::{Operators, atom_needs_quotes};
use tllp_syntax::{Atom, Dialect, atom};

const ARGUMENT_PRIORITY: u16 = 999;

/// Where a term stands.
#[derive(Clone, Copy)]
struct Place {
    priority: u16,
    /// Next to an operator, where an atom that is one needs brackets.
    operand: bool,
    depth: u32,
}

impl Place {
    fn argument(self) -> Place {
        Place { priority: ARGUMENT_PRIORITY, operand: false, depth: self.depth.saturating_add(1) }
    }

    fn operand(self, priority: u16) -> Place {
        Place { priority, operand: true, ..self.argument() }
    }
}

#[derive(Clone, Copy)]
enum Task {
    Term(Word, Place),
    /// A term that `portray/1` has declined.
    Unportrayed(Word, Place),
    /// A compound term to be spelled out even though it has a name.
    Definition(Word, Place),
    /// The arguments after the first, and the closing parenthesis.
    Arguments(Args, Place),
    /// The rest of a list after an item at this place.
    Tail(Word, Place),
    Infix(Atom),
    Postfix(Atom),
    Token(&'static str),
}

/// Why [`Writer::run`] returned.
pub enum Pause {
    Finished,
    /// The text has reached the length that was asked for.
    Full,
    /// What remains to be written does not fit in memory.
    TooDeep,
    /// Offer the term to `portray/1`. If it accepts, call [`Writer::replace_offered`].
    Portray(Word),
}

pub struct Writer<'a> {
    pub tokens: Tokens<'a>,
    options: &'a Options,
    dialect: Dialect,
    tasks: SmallVec<[Task; 16]>,
    most_tasks: usize,
    /// The numbers of the subterms at which cycles are cut.
    cut_points: FxHashMap<Word, usize>,
    variable_numbers: VariableNumbers,
}

impl<'a> Writer<'a> {
    pub fn new(m: &Machine, term: Word, options: &'a Options, out: &'a mut String) -> Writer<'a> {
        let (tasks, cut_points) = Default::default();
        let most_tasks = match term.deref().is_compound() {
            true => m.workspace_words() / (size_of::<Task>() / size_of::<Word>()),
            false => usize::MAX,
        };
        let mut writer = Writer {
            tokens: Tokens::new(out),
            options,
            dialect: m.dialect(),
            tasks,
            most_tasks,
            cut_points,
            variable_numbers: m.variable_numbers(),
        };
        let (term, whole) = (term.deref(), Place { priority: options.priority, operand: false, depth: 1 });
        let whole = Place { operand: options.priority < ARGUMENT_PRIORITY, ..whole };
        if options.max_depth.is_some() || m.is_acyclic(term) {
            writer.tasks.push(Task::Term(term, whole));
        } else if let Ok(cuts) = cycles::cut_points(m, term) {
            writer.plan_cyclic(term, &cuts, whole);
        } else {
            writer.most_tasks = 0;
        }
        writer
    }

    /// Plans `@(Term,[_S1=Definition,...])`.
    #[cold]
    fn plan_cyclic(&mut self, term: Word, cuts: &[Word], whole: Place) {
        self.tasks.push(Task::Token("])"));
        for (index, cut) in cuts.iter().enumerate().rev() {
            self.cut_points.insert(*cut, index + 1);
            let (name, definition) = (Task::Unportrayed(*cut, whole), Task::Definition(*cut, whole.operand(699)));
            self.tasks.extend([definition, Task::Token("="), name, Task::Token(if index == 0 { ",[" } else { "," })]);
        }
        self.tasks.extend([Task::Term(term, whole.argument()), Task::Token("@(")]);
    }

    /// Writes until the text is `length` bytes long, or there is another reason to stop.
    pub fn run(&mut self, operators: &Operators, length: usize) -> Pause {
        while self.tokens.out.len() < length {
            if self.tasks.len() >= self.most_tasks {
                return Pause::TooDeep;
            }
            let Some(task) = self.tasks.pop() else { return Pause::Finished };
            match task {
                Task::Term(_, place) if self.is_too_deep(place) => self.tokens.token("..."),
                Task::Term(term, place) if self.options.portray && !term.is_var() => {
                    self.tasks.push(Task::Unportrayed(term, place));
                    return Pause::Portray(term);
                }
                Task::Term(term, place) | Task::Unportrayed(term, place) => self.term(term, place, operators),
                Task::Definition(term, place) => self.compound(term, place, operators),
                Task::Arguments(args, _) if args.is_empty() => self.tokens.attach(')'),
                Task::Arguments(args, place) => {
                    self.comma();
                    self.plan_arguments(args, place);
                }
                Task::Tail(tail, place) => self.tail(tail, place),
                Task::Infix(name) => self.infix(name, operators),
                Task::Postfix(name) => self.name(name, operators),
                Task::Token(text) => self.tokens.token(text),
            }
        }
        if self.tasks.is_empty() { Pause::Finished } else { Pause::Full }
    }

    pub fn replace_offered(&mut self, text: &str) {
        self.tasks.pop();
        self.tokens.token(text);
    }

    #[inline(always)]
    fn is_too_deep(&self, place: Place) -> bool {
        self.options.max_depth.is_some_and(|limit| place.depth > limit)
    }

    #[inline(always)]
    fn is_cut_point(&self, term: Word) -> bool {
        !self.cut_points.is_empty() && self.cut_points.contains_key(&term)
    }

    fn term(&mut self, term: Word, place: Place, operators: &Operators) {
        match term.view() {
            View::Var => match self.options.variable_names.get(&term) {
                Some(name) => self.tokens.token(name.name()),
                None => {
                    let (has_slot, number) = self.variable_numbers.of(term);
                    self.numbered(if has_slot { "_0" } else { "_" }, number)
                }
            },
            View::Atom(name) if place.operand && self.needs_brackets(name, operators) => {
                self.open_bracket();
                self.name(name, operators);
            }
            View::Atom(name) => self.name(name, operators),
            View::Compound(..) if self.is_cut_point(term) => self.numbered("_S", self.cut_points[&term]),
            View::Compound(..) => self.compound(term, place, operators),
            View::String => self.string(term.as_string().as_deref().unwrap_or_default()),
            _ => self.tokens.number(term),
        }
    }

    fn string(&mut self, text: &str) {
        if self.options.quoted { self.tokens.quoted(text, '"', self.escapes()) } else { self.tokens.token(text) }
    }

    fn escapes(&self) -> Escapes {
        if self.dialect.is_swi() { self.options.swi_escapes } else { Escapes::Octal }
    }

    fn numbered(&mut self, prefix: &str, number: usize) {
        self.tokens.token(prefix);
        crate::numerals::push_integer(self.tokens.out, number as i64);
    }

    fn name(&mut self, name: Atom, operators: &Operators) {
        if self.is_quoted(name, operators) {
            self.tokens.quoted(name.name(), '\'', self.escapes())
        } else {
            self.tokens.token(name.name())
        }
    }

    #[inline(always)]
    fn is_quoted(&self, name: Atom, operators: &Operators) -> bool {
        self.options.quoted
            && (atom_needs_quotes(name.name()) || name == Atom::QUOTED_NIL || reads_as_connectives(name, operators))
    }

    fn open_bracket(&mut self) {
        self.tokens.token("(");
        self.tasks.push(Task::Token(")"));
    }

    #[inline(always)]
    fn comma(&mut self) {
        self.tokens.attach(',');
        if self.options.spacing {
            self.tokens.attach(' ');
        }
    }

    /// The name of a `'$VAR'(N)` that is written as a variable.
    fn variable_name(&self, term: Word) -> Option<String> {
        let [label] = term.matching(Atom::VAR).filter(|_| self.options.numbervars)?;
        let is_name = |text: &&str| text.starts_with(is_variable_start) && text.chars().all(is_alphanumeric);
        match label.as_big() {
            Some(number) if !is_negative(label) => Some(letters::of_number(number)),
            _ if !self.dialect.is_swi() => None,
            Some(number) => Some(format!("S_{}", -number)),
            None => Some(label.as_atom()?.name()).filter(is_name).map(str::to_owned),
        }
    }

    fn compound(&mut self, term: Word, place: Place, operators: &Operators) {
        let Some((name, args)) = term.as_compound() else { return };
        let (dotted_lists, plain_braces) = match self.dialect {
            Dialect::Default => (self.options.ignore_ops, self.options.ignore_ops),
            Dialect::Swi => (self.options.dotted_lists, self.options.plain_braces || self.options.named_lists),
        };
        let name = if self.options.named_lists && name == Atom::DOT && args.len() == 2 { atom!("[|]") } else { name };
        if !dotted_lists && name == Atom::DOT && args.len() == 2 {
            self.tokens.attach('[');
            self.plan_item(args.get(0), args.get(1), place);
        } else if !plain_braces && name == Atom::CURLY && args.len() == 1 {
            self.tokens.open_brace(self.dialect);
            self.tasks.push(Task::Token("}"));
            self.tasks.push(Task::Term(args.get(0), Place { priority: 1200, ..place.argument() }));
        } else if let Some(variable) = self.variable_name(term) {
            self.tokens.token(&variable);
        } else if let Some(notation) = self.notation(term, operators) {
            self.operation(name, args, notation, place, operators);
        } else {
            self.name(name, operators);
            self.tokens.attach('(');
            self.plan_arguments(args, place.argument());
        }
    }

    fn plan_arguments(&mut self, mut args: Args, place: Place) {
        if args.is_empty() {
            return self.tokens.attach(')');
        }
        let first = args.take_first();
        self.tasks.push(Task::Arguments(args, place));
        self.plan_next(first, place);
    }

    /// What needs neither quotes nor brackets is written at once.
    #[inline(always)]
    fn plan_next(&mut self, argument: Word, place: Place) {
        match argument.as_atom() {
            _ if self.options.portray || self.options.max_depth.is_some() => {
                self.tasks.push(Task::Term(argument, place))
            }
            Some(name) if !self.options.quoted => self.tokens.token(name.name()),
            _ if argument.as_int().is_some() => self.tokens.number(argument),
            _ => self.tasks.push(Task::Term(argument, place)),
        }
    }

    #[inline(always)]
    fn plan_item(&mut self, item: Word, tail: Word, before: Place) {
        self.tasks.push(Task::Tail(tail, before.argument()));
        self.plan_next(item, before.argument());
    }

    fn tail(&mut self, tail: Word, place: Place) {
        match tail.as_cons() {
            _ if tail == Word::NIL => self.tokens.attach(']'),
            Some(_) if self.is_too_deep(place.argument()) => self.tokens.token("|...]"),
            Some((item, rest)) if !self.is_cut_point(tail) => {
                self.comma();
                self.plan_item(item, rest, place);
            }
            _ => {
                self.tokens.attach('|');
                self.tasks.push(Task::Token("]"));
                self.tasks.push(Task::Term(tail, place));
            }
        }
    }
}

/// Whether TLLP's reader would split the name, as it does `@@`.
fn reads_as_connectives(name: Atom, operators: &Operators) -> bool {
    let mut rest = name.name();
    if !operators.is_tllp() || !rest.starts_with(['@', '#', '&', '-', '=']) || operators.is_operator(name) {
        return false;
    }
    while let Some(after) = ["@", "#", "&", "-<>", "=>"].iter().find_map(|connective| rest.strip_prefix(connective)) {
        rest = after;
    }
    rest.is_empty()
}

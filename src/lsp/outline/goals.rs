//! Following a clause into its goals, closures, grammar bodies and resource formulas.

use super::declarations::{self, indicator};
use super::{Context, Definition, Kind, Mention, Outline, Reading, Role, tokens_in};
use tllp_frontend::core::{Language, MetaArg, PredKey, When};
use tllp_frontend::formula::ResourcePart;
use tllp_frontend::syntax::{Operators, TokenKind};
use tllp_frontend::{Atom, Connectives, Construct, GrammarPart, Located, Span, Term, atom, tokio};
use tllp_syntax::single_sided;

pub struct Walker<'a> {
    pub text: &'a str,
    context: &'a Context,
    pub operators: Operators,
    pub outline: Outline,
    /// Each with the module that it is written in, if any.
    pending: Vec<(Located, Reading, Option<Atom>)>,
    /// That of the term being looked at.
    module: Option<Atom>,
    is_directive: bool,
    is_among_tests: bool,
}

impl<'a> Walker<'a> {
    pub fn new(text: &'a str, context: &'a Context, operators: Operators) -> Walker<'a> {
        let (outline, pending, module, is_directive, is_among_tests) = Default::default();
        Walker { text, context, operators, outline, pending, module, is_directive, is_among_tests }
    }

    pub fn sentence(&mut self, whole: Located) {
        let span = whole.span;
        self.outline.sentences.push(span);
        self.is_directive = whole.is(Atom::NECK, 1) || whole.is(atom!("?-"), 1);
        self.pending.push(match self.is_directive {
            true => (whole.arg(0), Reading::Goal(0), None),
            false => (whole, Reading::Clause(Role::Defined), None),
        });
        while let Some((term, reading, module)) = self.pending.pop() {
            self.module = module;
            let Some((name, arity)) = term.functor() else { continue };
            // The reader keeps no places in a very long list.
            if matches!(&term.term, Term::Compound(compound) if compound.arg_spans.len() != arity) {
                continue;
            }
            match reading {
                _ if term.is(Atom::COLON, 2) => {
                    self.pending.push((term.arg(1), reading, term.arg(0).atom().or(module)))
                }
                Reading::Goal(extra) => self.goal(&term, name, arity, extra),
                Reading::Grammar => self.grammar(&term, name, arity),
                Reading::Formula => self.formula(&term, name, arity),
                Reading::Expression => self.mention_with(&term, Role::Evaluated, |_| Reading::Expression),
                Reading::Data => self.data(&term, name, arity),
                Reading::Clause(role) => self.clause(&term, role, span),
                Reading::Indicators(role) => self.indicators(&term, role),
            }
        }
    }

    fn is_tllp(&self) -> bool {
        self.context.language == Language::Tllp
    }

    fn follow(&mut self, term: Located, reading: Reading) {
        self.pending.push((term, reading, self.module));
    }

    fn follow_arguments(&mut self, term: &Located, reading: impl Fn(usize) -> Reading) {
        for index in (0..term.functor().map_or(0, |(_, arity)| arity)).rev() {
            self.follow(term.arg(index), reading(index));
        }
    }

    /// A name stands before the first argument, or else after it.
    fn place_of_name(&self, term: &Located, name: Atom) -> Option<Span> {
        let arguments = if let Term::Compound(compound) = &term.term { &compound.arg_spans[..] } else { &[] };
        let up_to = |index: usize| arguments.get(index).map_or(term.span.end, |argument| argument.start);
        let before = Span { end: up_to(0), ..term.span };
        let after = arguments.first().map(|first| Span { start: first.end, end: up_to(1), ..term.span });
        [before].into_iter().chain(after).filter(|gap| gap.start < gap.end).find_map(|gap| {
            let written = self.text.get(gap.start as usize..gap.end as usize)?;
            let start = gap.end - written.trim_start().len() as u32;
            if written.trim_start().starts_with(name.name()) && name != Atom::EMPTY {
                return Some(Span { start, end: start + name.name().len() as u32, ..gap });
            }
            let mut tokens = tokens_in(self.text, gap, &self.operators).into_iter();
            tokens.find(|token| matches!(token.kind, TokenKind::Name(own) if own == name)).map(|token| token.span)
        })
    }

    fn mention(&mut self, term: &Located, extra: u32, role: Role) -> Option<Mention> {
        let is_punctuation = |name| matches!(name, Atom::COMMA | Atom::DOT | Atom::NIL | Atom::CURLY);
        let (name, arity) = term.functor().filter(|(name, _)| !is_punctuation(*name))?;
        let (span, arity) = (self.place_of_name(term, name)?, (arity as u32).saturating_add(extra));
        let mention = Mention { span, module: self.module, name, arity, role };
        self.outline.mentions.push(mention);
        Some(mention)
    }

    fn mention_with(&mut self, term: &Located, role: Role, reading: impl Fn(usize) -> Reading) {
        self.mention(term, 0, role);
        self.follow_arguments(term, reading);
    }

    fn clause(&mut self, clause: &Located, role: Role, whole: Span) {
        let (mut head, mut extra) = (clause.clone(), 0);
        if let Some((neck, 2)) = clause.functor()
            && (neck == Atom::NECK || neck == atom!("-->") || single_sided::is_neck(neck))
        {
            let body = if neck == atom!("-->") { Reading::Grammar } else { Reading::Goal(0) };
            (head, extra) = (clause.arg(0), if body == Reading::Grammar { 2 } else { 0 });
            self.follow(clause.arg(1), body);
            // A guard, or what a grammar rule pushes back.
            if head.is(Atom::COMMA, 2) {
                self.follow(head.arg(1), body);
                head = head.arg(0);
            }
        }
        while head.is(Atom::COLON, 2) {
            (self.module, head) = (head.arg(0).atom().or(self.module), head.arg(1));
        }
        self.follow_arguments(&head, |_| Reading::Data);
        let Some(mention) = self.mention(&head, extra, role).filter(|_| role == Role::Defined) else { return };
        let kind = match (mention.name.name(), mention.arity) {
            _ if extra > 0 => Kind::NonTerminal,
            ("test", 1 | 2) if self.is_among_tests => Kind::Test(head.arg(0).span),
            _ => Kind::Predicate,
        };
        self.outline.starts |= mention.name == atom!("main") && mention.arity <= 1;
        self.outline.definitions.push(Definition { mention, kind, head: head.span, whole });
    }

    fn goal(&mut self, goal: &Located, name: Atom, arity: usize, extra: u32) {
        self.mention(goal, extra, Role::Called);
        if let Some(construct) = Construct::in_language(name, arity, self.is_tllp()).filter(|_| extra == 0) {
            return self.follow_arguments(goal, |index| match construct.goals(arity).contains(&index) {
                true => Reading::Goal(0),
                false if construct.adds_resources() => Reading::Formula,
                false => Reading::Expression,
            });
        }
        if self.is_tllp() && goal.term.quantified().is_some() {
            return self.follow(goal.arg(0).arg(1), Reading::Goal(0));
        }
        if self.context.language == Language::Tokio && extra == 0 && tokio::is_reserved(name, arity) {
            let has_values = matches!(name.name(), "length" | "stable" | "gets" | "<-" | "<--" | ":=" | "<=");
            return self.follow_arguments(goal, |_| if has_values { Reading::Expression } else { Reading::Goal(0) });
        }
        if extra == 0 {
            declarations::note(goal, self.is_directive, &mut self.outline, &mut self.operators);
            self.is_among_tests = (self.is_among_tests || name == atom!("begin_tests")) && name != atom!("end_tests");
        }
        let readings = self.argument_readings(goal, name, arity as u32 + extra);
        self.follow_arguments(goal, |index| readings.get(index).copied().unwrap_or(Reading::Data));
    }

    /// The arguments at the end are left out if they are data.
    fn argument_readings(&self, goal: &Located, name: Atom, arity: u32) -> Vec<Reading> {
        use Reading::{Clause, Data, Expression, Goal, Indicators};
        if let Some((_, own)) = self.context.metas.iter().find(|(own, all)| (*own, all.len() as u32) == (name, arity)) {
            return own.clone();
        }
        let is_tokio = self.context.language == Language::Tokio;
        match (name.name(), arity) {
            ("call", 1..) => vec![Goal(arity - 1)],
            (">>", 2..) => {
                let parameters = goal.args().next().map(|all| if all.is(Atom::SLASH, 2) { all.arg(1) } else { all });
                vec![
                    Data,
                    Goal((arity - 2).saturating_sub(parameters.map_or(0, |all| all.list_items().0.len() as u32))),
                ]
            }
            ("is", 2) => vec![Data, Expression],
            ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2) => vec![Expression; 2],
            ("#" | "@" | "<>" | "keep" | "fin" | "next", _) | ("halt", 1) if is_tokio => vec![Goal(0); arity as usize],
            ("initialization", 1 | 2) | ("if" | "elif", 1) if self.is_directive => vec![Goal(0)],
            ("assert" | "asserta" | "assertz", 1 | 2) | ("preassert", 1) => vec![Clause(Role::Asserted)],
            ("retract" | "retractall", 1) | ("clause", 2 | 3) => vec![Clause(Role::Called)],
            ("dynamic" | "discontiguous" | "multifile" | "thread_local", 1..) => {
                vec![Indicators(Role::Declared); arity as usize]
            }
            ("table" | "resource" | "public" | "meta_predicate" | "module_transparent" | "property", 1 | 2)
                if self.is_directive =>
            {
                vec![Indicators(Role::Declared)]
            }
            ("foreign", 1 | 2) if self.is_directive => vec![Indicators(Role::Declared)],
            ("export" | "import", 1) => vec![Indicators(Role::Listed)],
            ("module", 2 | 3) | ("use_module" | "reexport" | "autoload", 2) => vec![Data, Indicators(Role::Listed)],
            _ => {
                let kinds = tllp_runtime::library::parsed().meta(PredKey { module: Atom::SYSTEM, name, arity });
                let reading = |kind: &MetaArg| match kind {
                    MetaArg::Plain | MetaArg::Qualified => Data,
                    MetaArg::Grammar => Reading::Grammar,
                    goal => Goal(goal.extra_arguments() as u32),
                };
                kinds.unwrap_or_default().iter().map(reading).collect()
            }
        }
    }

    fn grammar(&mut self, body: &Located, name: Atom, arity: usize) {
        match GrammarPart::of(name, arity, if self.is_tllp() { Connectives::ALL } else { Connectives::NONE }) {
            GrammarPart::Around(inner) => self.mention_with(body, Role::Called, |index| match index {
                _ if index == inner => Reading::Grammar,
                0 => Reading::Formula,
                _ => Reading::Expression,
            }),
            GrammarPart::Quantifier if body.term.quantified().is_some() => {
                self.mention(body, 0, Role::Called);
                self.follow(body.arg(0).arg(1), Reading::Grammar);
            }
            GrammarPart::NonTerminal | GrammarPart::Quantifier => self.goal(body, name, arity, 2),
            GrammarPart::Goal => self.follow_arguments(body, |_| Reading::Goal(0)),
            GrammarPart::Terminals => self.follow_arguments(body, |_| Reading::Data),
            _ => self.mention_with(body, Role::Called, |_| Reading::Grammar),
        }
    }

    fn formula(&mut self, formula: &Located, name: Atom, arity: usize) {
        if When::NOW.is_delayed_by(name, arity) {
            return self.mention_with(formula, Role::Called, |index| [Reading::Formula, Reading::Expression][index]);
        }
        match ResourcePart::of(formula) {
            Ok(ResourcePart::Head(..)) => self.mention_with(formula, Role::Added, |_| Reading::Data),
            Ok(ResourcePart::Rule { head, body, .. }) => {
                self.mention(formula, 0, Role::Called);
                self.follow(head, Reading::Formula);
                self.follow(body, Reading::Goal(0));
            }
            Ok(ResourcePart::Forall { resource, .. }) => {
                self.mention(formula, 0, Role::Called);
                self.follow(resource, Reading::Formula);
            }
            _ => self.mention_with(formula, Role::Called, |_| Reading::Formula),
        }
    }

    fn data(&mut self, term: &Located, name: Atom, arity: usize) {
        if self.is_tllp() && term.construct().is_some_and(Construct::adds_resources) {
            self.goal(term, name, arity, 0);
        } else if term.is(Atom::NECK, 2) || term.is(atom!("-->"), 2) {
            self.follow(term.clone(), Reading::Clause(Role::Data));
        } else if indicator(term).is_some() {
            self.indicators(term, Role::Data);
        } else {
            self.mention_with(term, Role::Data, |_| Reading::Data);
        }
    }

    fn indicators(&mut self, item: &Located, role: Role) {
        let Some((name, arity)) = item.functor() else { return };
        match (indicator(item), name.name(), arity) {
            (Some((module, name, arity)), ..) => {
                self.module = module.or(self.module);
                self.mention(&name, arity, role);
            }
            (_, "," | ".", 2) | (_, "except", 1) => self.follow_arguments(item, |_| Reading::Indicators(role)),
            (_, "as", 2) if let (Role::Listed, Some((_, old, arity))) = (role, indicator(&item.arg(0))) => {
                self.mention(&old, arity, Role::Renamed);
                self.mention(&item.arg(1), arity, role);
            }
            (_, "as", 2) => self.follow(item.arg(0), Reading::Indicators(role)),
            // A head with modes.
            _ if role == Role::Declared && !item.is(Atom::SLASH, 2) => _ = self.mention(item, 0, role),
            _ => {}
        }
    }
}

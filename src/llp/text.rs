//! The translation as source text, with one goal on each line and the source's names for variables.

use super::rewrite::Sentence;
use crate::Failure;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::core::SourceClause;
use tllp_frontend::syntax::Operators;
use tllp_frontend::syntax::chars::{is_alphanumeric, is_symbol, is_variable_start};
use tllp_frontend::{Atom, Construct, SourceMap, Term, Var};
use tllp_runtime::run::Settings;
use tllp_runtime::write::{self, Options};
use tllp_runtime::{Driver, Result, Word, convert};

const INDENT: usize = 4;
/// Goals that are nested further stay on one line, which also bounds the recursion.
const DEEPEST_INDENT: usize = 48;
/// Of a term that can stand on either side of `-<>`.
const GOAL_PRIORITY: u16 = 949;
const DIRECTIVE_PRIORITY: u16 = 1199;

pub fn source(paragraphs: &[Vec<Sentence>], sources: &SourceMap) -> std::result::Result<String, Failure> {
    let machine = Settings::from_environment(Vec::new()).and_then(|settings| settings.start(Default::default()));
    let mut machine = machine.map_err(Failure::Error)?;
    machine.operators = Operators::tllp();
    let options = Options { quoted: true, spacing: true, ..Options::PLAIN };
    let mut printer = Printer { m: &mut machine, options, variables: Vec::new(), text: String::new() };
    for paragraph in paragraphs {
        if !printer.text.is_empty() {
            printer.text.push('\n');
        }
        let printed = paragraph.iter().try_for_each(|sentence| printer.sentence(sentence, sources));
        printed.map_err(|_| Failure::Error("a clause is too large to write; raise TLLP_MEMORY_LIMIT".into()))?;
    }
    Ok(printer.text)
}

/// Lays out control constructs, and leaves all other terms to the runtime's writer.
struct Printer<'a> {
    m: &'a mut Driver,
    options: Options,
    variables: Vec<Word>,
    text: String,
}

impl Printer<'_> {
    fn sentence(&mut self, sentence: &Sentence, sources: &SourceMap) -> Result<()> {
        // Discarding a query that never runs gives back the heap.
        let scope = self.m.open_query(Atom::TRUE.into());
        self.variables.clear();
        self.options.variable_names.clear();
        for (variable, name) in variable_names(sentence, sources) {
            let word = convert::to_heap(self.m, &Term::Var(variable), &mut self.variables)?;
            self.options.variable_names.insert(word.deref(), Atom::new(&name));
        }
        match &sentence.head {
            None => {
                self.text += ":- ";
                self.term(&sentence.body, DIRECTIVE_PRIORITY)?;
            }
            Some(head) => {
                self.term(head, GOAL_PRIORITY)?;
                if sentence.body != Term::Atom(Atom::TRUE) || *head == Term::Atom(Atom::END_OF_FILE) {
                    self.text += " :-";
                    self.new_line(INDENT, "");
                    self.conjunction(&sentence.body, INDENT)?;
                }
            }
        }
        self.text += if self.text.ends_with(is_symbol) { " .\n" } else { ".\n" };
        self.m.discard_query(scope)
    }

    fn new_line(&mut self, indent: usize, start: &str) {
        self.text += &format!("\n{:indent$}{start}", "");
    }

    fn conjunction(&mut self, mut goal: &Term, indent: usize) -> Result<()> {
        while let Some((Atom::COMMA, [first, rest])) = goal.callable() {
            self.goal(first, indent)?;
            self.text.push(',');
            self.new_line(indent, "");
            goal = rest;
        }
        self.goal(goal, indent)
    }

    fn goal(&mut self, mut goal: &Term, indent: usize) -> Result<()> {
        while goal.construct().is_some_and(Construct::adds_resources)
            && let Some((arrow, [formula, inner])) = goal.callable()
        {
            self.term(formula, GOAL_PRIORITY)?;
            self.text.extend([" ", arrow.name()]);
            self.new_line(indent, "");
            goal = inner;
        }
        if !goal.construct().is_some_and(Construct::joins_goals) || indent >= DEEPEST_INDENT {
            return self.term(goal, GOAL_PRIORITY);
        }
        self.text += "(   ";
        while let (Some(Construct::Or), Some((_, [first, rest]))) = (goal.construct(), goal.callable()) {
            self.branch(first, indent)?;
            self.new_line(indent, ";   ");
            goal = rest;
        }
        self.branch(goal, indent)?;
        self.new_line(indent, ")");
        Ok(())
    }

    fn branch(&mut self, mut goal: &Term, indent: usize) -> Result<()> {
        if matches!(goal.construct(), Some(Construct::If | Construct::SoftIf))
            && let Some((arrow, [condition, then])) = goal.callable()
        {
            self.conjunction(condition, indent + INDENT)?;
            self.new_line(indent, &format!("{:INDENT$}", arrow.name()));
            goal = then;
        }
        self.conjunction(goal, indent + INDENT)
    }

    fn term(&mut self, term: &Term, priority: u16) -> Result<()> {
        let (word, mut text) = (convert::to_heap(self.m, term, &mut self.variables)?, String::new());
        self.options.priority = priority;
        write::to_text(self.m, word, &self.options, &mut text)?;
        let is_operator = matches!(*term, Term::Atom(name) if name != Atom::CUT && self.m.operators.is_operator(name));
        self.text.extend(if is_operator { ["(", &text, ")"] } else { ["", &text, ""] });
        Ok(())
    }
}

/// Ticks are `T`, `T1` and so on, other nameless variables `A`, `A1` and so on, and any that occurs once `_`.
fn variable_names(sentence: &Sentence, sources: &SourceMap) -> Vec<(Var, String)> {
    let mut occurrences = std::collections::BTreeMap::<Var, usize>::new();
    for variable in sentence.head.iter().chain([&sentence.body]).flat_map(Term::variables) {
        *occurrences.entry(variable).or_default() += 1;
    }
    let written = sentence.origin.map(|clause| written_names(clause, sources)).unwrap_or_default();
    let taken: FxHashSet<&str> = written.values().copied().collect();
    let numbered = |stem: &'static str| {
        let names = (0..).map(move |number| if number == 0 { stem.to_owned() } else { format!("{stem}{number}") });
        names.filter(|name| !taken.contains(name.as_str()))
    };
    let (mut ticks, mut others) = (numbered("T"), numbered("A"));
    let is_tick = |variable: Var| sentence.origin.map_or(variable.0 == 0, |clause| variable.0 >= clause.var_count);
    let name = |(variable, count)| {
        let name = match written.get(&variable) {
            _ if count == 1 => Some("_".to_owned()),
            Some(name) => Some((*name).to_owned()),
            None if is_tick(variable) => ticks.next(),
            None => others.next(),
        };
        (variable, name.unwrap_or_default())
    };
    occurrences.into_iter().map(name).collect()
}

/// No two are the same: a variable that the loader made up may have the place of another.
fn written_names<'a>(clause: &SourceClause, sources: &'a SourceMap) -> FxHashMap<Var, &'a str> {
    let (mut names, mut taken) = (FxHashMap::default(), FxHashSet::default());
    for term in super::limits::terms_of(clause) {
        let Term::Compound(compound) = term else { continue };
        for (arg, span) in compound.args.iter().zip(&compound.arg_spans) {
            if let Term::Var(variable) = arg
                && !names.contains_key(variable)
                && let Some(name) = sources.text(*span)
                && name != "_"
                && name.starts_with(is_variable_start)
                && name.chars().all(is_alphanumeric)
                && taken.insert(name)
            {
                names.insert(*variable, name);
            }
        }
    }
    names
}

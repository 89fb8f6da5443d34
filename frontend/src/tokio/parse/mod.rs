//! Source clauses to a [`Design`].

mod calls;
mod embedded;
mod functions;
mod goals;
mod shown;
mod values;

use super::tree::{Definition, DefinitionId, Design, Goal, Rule, Value};
use super::{Source, syntax};
use crate::core::{Language, PredKey, Predicate, SourceClause};
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, Term, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most that operators, or terms with variables or functions in them, may be nested.
const MAX_NESTING: usize = 5000;

type Parsed<T> = Result<T, Diagnostic>;

pub struct Parse {
    pub design: Design,
    pub rewritten: Vec<(PredKey, usize, Term)>,
    pub diagnostics: Vec<Diagnostic>,
}

struct Parser<'a> {
    source: &'a Source<'a>,
    ids: &'a FxHashMap<PredKey, DefinitionId>,
    /// The arguments that predicates run as goals.
    goal_parameters: &'a mut FxHashSet<(DefinitionId, usize)>,
    design: Design,
    diagnostics: Vec<Diagnostic>,

    // Of the clause being read:
    owner: PredKey,
    span: Span,
    /// Where names are looked up.
    module: Atom,
    var_count: u32,
    goal_variables: FxHashSet<Var>,
    /// The goals that give the conditional values of the goal being read, each with the variable that it sets.
    conditionals: Vec<(Var, Goal)>,
    depth: usize,
}

/// Ground facts stay a Prolog predicate, with all the indexing that such a table gets.
pub fn is_table(predicate: &Predicate) -> bool {
    let is_ground_fact = |clause: &SourceClause| clause.head.is_ground() && clause.body == Term::Atom(Atom::TRUE);
    is_written_in_tokio(predicate) && predicate.clauses.iter().all(is_ground_fact)
}

/// The clauses of a dynamic predicate are Prolog, wherever they stand.
pub fn is_written_in_tokio(predicate: &Predicate) -> bool {
    !predicate.dynamic && predicate.clauses.iter().any(|clause| clause.language == Language::Tokio)
}

pub fn parse(source: &Source, predicates: &[&Predicate]) -> Parse {
    let ids = predicates.iter().map(|predicate| predicate.key).zip(0..).collect();
    let mut goal_parameters = FxHashSet::default();
    loop {
        // A newly found goal parameter changes how the calls of its predicate are read.
        let known = goal_parameters.len();
        let parse = Parser::new(source, &ids, &mut goal_parameters).run(predicates);
        if goal_parameters.len() == known {
            return parse;
        }
    }
}

impl<'a> Parser<'a> {
    fn new(
        source: &'a Source<'a>,
        ids: &'a FxHashMap<PredKey, DefinitionId>,
        goal_parameters: &'a mut FxHashSet<(DefinitionId, usize)>,
    ) -> Self {
        Parser {
            source,
            ids,
            goal_parameters,
            design: Design::default(),
            diagnostics: Vec::new(),
            owner: PredKey { module: Atom::USER, name: Atom::EMPTY, arity: 0 },
            span: Span::default(),
            module: Atom::USER,
            var_count: 0,
            goal_variables: FxHashSet::default(),
            conditionals: Vec::new(),
            depth: 0,
        }
    }

    fn run(mut self, predicates: &[&Predicate]) -> Parse {
        for Predicate { key, .. } in predicates {
            let is_visible = self.source.program.resolve_own(Atom::USER, key.name, key.arity) == Some(*key);
            self.design.definitions.push(Definition {
                label: format!("{}#0", self.name_of(*key)),
                entry: Some(*key),
                called_as: is_visible.then_some(key.name),
                arity: key.arity as usize,
                rules: Vec::new(),
            });
        }
        for (id, predicate) in predicates.iter().enumerate() {
            self.check_definition(predicate);
            for clause in &predicate.clauses {
                let rule = self.rule(id, predicate.key, clause);
                self.design.definitions[id].rules.push(rule);
            }
        }
        let rewritten = self.embedded_goals();
        Parse { design: self.design, rewritten, diagnostics: self.diagnostics }
    }

    fn name_of(&self, key: PredKey) -> String {
        match key.name.name() {
            _ if self.source.query == Some(key) => "query".into(),
            // Messages leave out a name that starts so.
            generated if key.name.is_internal() && key.module == Atom::USER => format!("{generated}/{}", key.arity),
            _ => key.to_string(),
        }
    }

    fn check_definition(&mut self, predicate: &Predicate) {
        let (key, span) = (predicate.key, predicate.span);
        if let Some(other) = predicate.clauses.iter().find(|clause| clause.language != Language::Tokio) {
            let message = format!("`{key}` has clauses both in Tokio and in another language");
            self.diagnostics.push(Diagnostic::error(other.span, message).hint("give one of them another name"));
        }
        if predicate.takes_resources {
            let message = format!("`{key}` is a Tokio predicate, so it cannot be a resource");
            self.diagnostics.push(Diagnostic::error(span, message).hint("give one of them another name"));
        }
    }

    fn start_clause(&mut self, owner: PredKey, clause: &SourceClause) {
        (self.owner, self.span, self.module, self.var_count) = (owner, clause.span, clause.module, clause.var_count);
        self.goal_variables.clear();
    }

    fn rule(&mut self, id: DefinitionId, key: PredKey, clause: &SourceClause) -> Rule {
        self.start_clause(key, clause);
        let head = Located::new(clause.head.clone(), clause.span);
        let checked = self.check_head(&head);
        let args: Vec<Term> = head.args().map(|arg| arg.term).collect();
        self.diagnostics.extend(checked.err());
        let body = self.goal(&clause.located_body());
        let is_goal = |arg: &Term| matches!(arg, Term::Var(var) if self.goal_variables.contains(var));
        self.goal_parameters.extend((0..args.len()).filter(|index| is_goal(&args[*index])).map(|index| (id, index)));
        Rule { args, body, var_count: self.var_count, span: clause.span }
    }

    fn nested<T>(&mut self, span: Span, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= MAX_NESTING {
            return Err(Diagnostic::error(span, format!("this is nested more than {MAX_NESTING} levels deep"))
                .hint("split the clause"));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn fresh(&mut self) -> Var {
        self.var_count += 1;
        Var(self.var_count - 1)
    }

    /// Makes a predicate of a goal, with its variables as the arguments. `body` is given a call of that predicate.
    fn lift(&mut self, goal: &Located, body: impl FnOnce(&mut Self, Goal) -> Goal) -> (DefinitionId, Vec<Value>) {
        let mut seen = FxHashSet::default();
        let variables: Vec<Var> = goal.term.variables().filter(|var| seen.insert(*var)).collect();
        let values: Vec<Value> =
            variables.iter().map(|&var| Value::Variable { var, ahead: 0, span: goal.span }).collect();
        let id = self.design.definitions.len();
        let (label, arity) = (format!("{}#g{id}", self.name_of(self.owner)), variables.len());
        self.design.definitions.push(Definition { label, entry: None, called_as: None, arity, rules: Vec::new() });
        let body = body(self, Goal::Call { definition: id, args: values.clone() });
        let args = variables.into_iter().map(Term::Var).collect();
        self.design.definitions[id].rules.push(Rule { args, body, var_count: self.var_count, span: self.span });
        (id, values)
    }

    /// The Prolog predicate that runs the goal over a fresh interval, and its arguments.
    fn lift_to_fresh_interval(&mut self, goal: &Located) -> (PredKey, Vec<Value>) {
        let (id, args) = self.lift(goal, |parser, _| parser.goal(goal));
        let definition = &mut self.design.definitions[id];
        let name = Atom::new(&format!("{}.fresh", definition.label));
        let key = PredKey { module: self.source.module, name, arity: args.len() as u32 };
        definition.entry = Some(key);
        (key, args)
    }

    /// Whether the name means a predicate of the program and not something of Tokio's.
    fn is_programs(&self, name: Atom, arity: usize) -> bool {
        !syntax::is_reserved(name, arity) && self.source.program.resolve_own(self.module, name, arity as u32).is_some()
    }
}

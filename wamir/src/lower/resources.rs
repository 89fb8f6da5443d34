//! Adding resources and moving the clock, for the span of a goal.
//!
//! The goal's last call may leave the ends of these scopes to its caller: see `Service::JoinScopes`. That costs more than
//! a frame, so it happens only once the stack is deep.

use super::Lowerer;
use super::context::{Env, Follow};
use super::control::ON_FAILURE;
use super::state::{State, Value};
use crate::ir::{
    Cell, Class, ExprItem, Function, Instr, Key, Kinds, Label, Operand, Outcomes, PredRef, Reg, Service, Setting, Ty,
};
use crate::survey::goal::{Addition, Entry, Goal, Target};
use crate::survey::primitive::Primitive;
use tllp_frontend::{Atom, Term, atom};

/// A scope keeps more entries than this in a list, since registers that are all live at once are slow to compile.
const MOST_ENTRIES_IN_REGISTERS: usize = 8;

/// What is left to do after a goal.
#[derive(Clone, Copy)]
pub enum ScopeEnd {
    Ticks(Operand),
    Slack(Reg),
    Entry(PredRef, Reg, Class),
    Entries(Operand),
    /// A counter, and its count before the scope.
    Count(u8, Reg),
}

impl ScopeEnd {
    fn operands(self) -> Vec<Operand> {
        match self {
            ScopeEnd::Ticks(operand) | ScopeEnd::Entries(operand) => vec![operand],
            ScopeEnd::Slack(reg) => vec![Operand::Reg(reg, Kinds::INT)],
            ScopeEnd::Entry(_, reg, _) => vec![Operand::Reg(reg, Kinds::STRUCT)],
            ScopeEnd::Count(counter, before) => vec![Operand::Int(!i64::from(counter)), Operand::raw(before)],
        }
    }
}

impl Lowerer<'_, '_> {
    pub fn assume(
        &mut self,
        mut s: State,
        additions: &[Addition],
        goal: &Goal,
        env: Env,
        follow: Follow,
    ) -> Vec<State> {
        let is_bounded = additions.iter().any(|addition| addition.class != Class::Always);
        let mut ends = Vec::from_iter(is_bounded.then(|| ScopeEnd::Slack(self.begin_scope(&mut s))));
        let counter_of = |addition: &Addition| self.compiler.survey.resources[&addition.entries.first()?.pred].counter;
        let mut counters: Vec<u8> = additions.iter().filter_map(counter_of).collect();
        let additions: Vec<&Addition> = additions.iter().filter(|addition| counter_of(addition).is_none()).collect();
        counters.sort_unstable();
        for copies in counters.chunk_by(|a, b| a == b) {
            ends.push(ScopeEnd::Count(copies[0], self.add_to_count(&mut s, copies[0], copies.len())));
        }
        let mut list = (additions.len() > MOST_ENTRIES_IN_REGISTERS).then_some(Operand::Atom(Atom::NIL));
        for addition in additions {
            // The newest entry is tried first. Unlimited ones are never used up, so they need not know each other.
            let mut sibling = None;
            for entry in addition.entries.iter().rev() {
                let added = self.add_entry(&mut s, addition, entry, sibling, env.base);
                match &mut list {
                    _ if sibling.is_some() => {}
                    None => ends.push(ScopeEnd::Entry(entry.pred, added, addition.class)),
                    Some(list) => {
                        let (dst, cells) = (self.new_reg(), [Operand::raw(added), *list].map(Cell::Value).to_vec());
                        self.emit(&mut s, Instr::PutStructure { dst, key: Key::List, cells });
                        *list = Operand::raw(dst);
                    }
                }
                sibling = Some(added).filter(|_| addition.class != Class::Always);
            }
        }
        ends.extend(list.map(ScopeEnd::Entries));
        self.scoped(s, &ends, goal, env, Follow { tail: follow.tail && follow.commit.is_none(), ..Follow::GOES_ON })
    }

    /// The scope of a formula that was built.
    pub fn added(&mut self, mut s: State, entries: &Term, goal: &Goal, env: Env, follow: Follow) -> Vec<State> {
        let entries = self.build(&mut s, entries, env.base);
        let ends = [ScopeEnd::Slack(self.begin_scope(&mut s)), ScopeEnd::Entries(s.operand(entries))];
        self.scoped(s, &ends, goal, env, Follow { tail: follow.tail && follow.commit.is_none(), ..Follow::GOES_ON })
    }

    pub fn next(&mut self, mut s: State, ticks: &Term, goal: &Goal, env: Env, follow: Follow) -> Vec<State> {
        let ticks = self.checked_ticks(&mut s, ticks, env.base);
        self.emit(&mut s, Instr::BeginNext { ticks });
        // Its end cannot fail, so a cut that follows it may as well come first.
        self.scoped(s, &[ScopeEnd::Ticks(ticks)], goal, env, Follow { tested: false, rest: follow.rest + 4, ..follow })
    }

    pub fn begin_scope(&mut self, s: &mut State) -> Reg {
        let dst = self.new_reg();
        self.emit(s, Instr::BeginScope { dst });
        dst
    }

    fn scoped(&mut self, s: State, ends: &[ScopeEnd], goal: &Goal, env: Env, follow: Follow) -> Vec<State> {
        let outer = self.scope_ends.len();
        self.scope_ends.extend(ends);
        let states = self.goal(s, goal, env, follow);
        self.scope_ends.truncate(outer);
        let states = self.wake_apart(states);
        let mut states =
            if let [ScopeEnd::Ticks(_)] = ends { states } else { self.merge(states).into_iter().collect() };
        for s in &mut states {
            ends.iter().rev().for_each(|end| self.end_scope(s, *end));
        }
        states
    }

    fn end_scope(&mut self, s: &mut State, end: ScopeEnd) {
        let instr = match end {
            ScopeEnd::Ticks(ticks) => Instr::EndNext { ticks },
            ScopeEnd::Slack(slack) => Instr::EndScope { slack: Operand::raw(slack) },
            ScopeEnd::Entry(pred, entry, class) => {
                Instr::RemoveResource { pred, entry: Operand::raw(entry), class, fail: ON_FAILURE }
            }
            ScopeEnd::Entries(list) => {
                Instr::Service { service: Service::RemoveAll, args: vec![list], results: Vec::new(), fail: ON_FAILURE }
            }
            ScopeEnd::Count(counter, before) => return self.end_count(s, counter, before),
        };
        self.emit(s, instr);
    }

    /// Branches off for a deep stack before a last call. Gives the state in which the caller has taken the scopes' ends,
    /// and the one in which they are left to [`Lowerer::close_scopes`].
    pub fn join_scopes(&mut self, s: &mut State) -> [State; 2] {
        let [deep, first] = [(); 2].map(|()| self.new_block(s.cold));
        self.emit(s, Instr::TestShallow { otherwise: deep });
        let (ticks, others): (Vec<ScopeEnd>, Vec<_>) =
            self.scope_ends.iter().partition(|end| matches!(end, ScopeEnd::Ticks(_)));
        let delays = ticks.len();
        let mut args: Vec<Operand> = ticks.into_iter().chain(others).flat_map(ScopeEnd::operands).collect();
        args.splice(..0, [delays, args.len()].map(|count| Operand::Int(count as i64)));
        let mut joined = s.at(deep);
        self.emit(&mut joined, Instr::Service { service: Service::JoinScopes, args, results: Vec::new(), fail: first });
        [joined, s.at(first)]
    }

    pub fn close_scopes(&mut self, mut s: State) {
        self.wake(&mut s);
        self.emit(
            &mut s,
            Instr::Service { service: Service::CloseScopes, args: Vec::new(), results: Vec::new(), fail: Label::FAIL },
        );
        self.proceed(s);
    }

    /// The operand for a delay that has been checked.
    fn checked_ticks(&mut self, s: &mut State, ticks: &Term, base: usize) -> Operand {
        let ticks = self.build(s, ticks, base);
        let ticks = self.dereferenced(s, ticks);
        s.operand(ticks)
    }

    /// The tests are in line, and the built-in of the same name raises the error.
    pub fn must_be_delay(&mut self, s: &mut State, ticks: &Term, base: usize) -> bool {
        let (ticks, name) = (self.build(s, ticks, base), Primitive::MustBeDelay.name());
        let mut refused = s.at(self.new_block(true));
        let (fail, index, args) = (refused.block, self.compiler.survey.source.builtin(name, 1), vec![s.operand(ticks)]);
        self.emit(&mut refused, Instr::Builtin { index, name: Atom::new(name), binds: false, args, fail: Label::FAIL });
        self.emit(&mut refused, Instr::Jump { target: Label::FAIL });
        if !self.test(s, ticks, Kinds::INT, fail) {
            return false;
        }
        let (ticks, now) = (self.dereferenced(s, ticks), self.get(s, Setting::Clock));
        let [ticks, zero, last, now] =
            [s.operand(ticks), Operand::Int(0), Operand::Int(tllp_abi::LAST_TICK), Operand::Reg(now, Kinds::INT)]
                .map(ExprItem::Operand);
        for (outcomes, exprs) in [
            (Outcomes::AT_LEAST, vec![ticks, zero]),
            (Outcomes::AT_MOST, vec![ticks, last, now, ExprItem::Apply(Function::Subtract)]),
        ] {
            self.emit(s, Instr::Compare { outcomes, exprs, fail });
        }
        true
    }

    pub fn get(&mut self, s: &mut State, setting: Setting) -> Reg {
        let dst = if setting == Setting::Clock { self.define(s, Ty::direct(Kinds::INT)) } else { self.new_reg() };
        self.emit(s, Instr::Get { dst, setting });
        dst
    }

    /// Unifies the pattern with the result of a service that looks at the resources.
    pub fn reflect(&mut self, s: &mut State, service: Service, kinds: Kinds, pattern: &Term, base: usize) -> bool {
        let dst = self.define(s, Ty::direct(kinds));
        self.emit(s, Instr::Service { service, args: Vec::new(), results: vec![dst], fail: ON_FAILURE });
        self.unify(s, Value::Reg(dst), pattern, base)
    }

    fn add_entry(
        &mut self,
        s: &mut State,
        addition: &Addition,
        entry: &Entry,
        sibling: Option<Reg>,
        base: usize,
    ) -> Reg {
        let direct = self.fields(s, entry.pred, &entry.args, base);
        let closure = entry.closure.as_ref().map(|(id, shared)| {
            let code = Operand::Proc(self.compiler.general_version(Target::Static(*id)));
            let shared: Vec<Value> = shared.iter().map(|var| self.build(s, var, base)).collect();
            let cells = [code].into_iter().chain(shared.iter().map(|value| s.operand(*value))).map(Cell::Value);
            let (key, cells) = (Key::Struct(atom!("$closure"), 1 + shared.len() as u32), cells.collect());
            let dst = self.define(s, Ty::direct(key.kinds()));
            self.emit(s, Instr::PutStructure { dst, key, cells });
            Operand::raw(dst)
        });
        self.compiler.note_addition(entry.pred, direct.iter().map(|value| s.ty(*value)).collect());
        let (dst, args) = (self.new_reg(), direct.iter().map(|value| s.operand(*value)).collect());
        let delay = self.checked_ticks(s, &addition.delay, base);
        let (pred, class, sibling) = (entry.pred, addition.class, sibling.map(Operand::raw));
        self.emit(s, Instr::AddResource { dst, pred, class, delay, args, closure, sibling });
        dst
    }
}

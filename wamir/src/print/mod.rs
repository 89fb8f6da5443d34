//! The listings of `--emit wam` and `--emit types`. Their form is unstable.

mod aliases;
mod resources;
mod tables;
mod types;

pub use tables::representations;
pub use types::{kinds_name, signature, signatures};

use crate::ir::{
    Callee, Cell, Class, ExprItem, Instr, Key, Label, Module, Operand, PredRef, Proc, Reg, Service, Setting,
};
use crate::survey::primitive::Primitive;
use std::fmt::Write;
use tllp_frontend::Term;
use tllp_frontend::syntax::chars::spell_atom;

/// A constant shows this many nodes.
const SHOWN_NODES: usize = 24;

/// With the predicate's module, as a symbol needs it.
pub fn proc_name(proc: &Proc) -> String {
    with_variant(proc.pred.to_string(), proc)
}

/// As in a listing.
pub fn short_name(proc: &Proc) -> String {
    with_variant(proc.name.clone(), proc)
}

fn with_variant(name: String, proc: &Proc) -> String {
    if proc.variant.is_empty() { name } else { format!("{name} [{}]", proc.variant.escape_debug()) }
}

pub fn listing(module: &Module) -> String {
    let printer = Printer(module);
    let mut text = String::new();
    for plan in &module.resources {
        _ = writeln!(text, "resource {}: {}", printer.pred(plan.pred), resources::representation(module, plan));
    }
    for (key, dynamic) in &module.stored {
        _ = writeln!(text, "{} {key}{}", if *dynamic { "dynamic" } else { "table" }, tables::remark(module, *key));
    }
    for proc in &module.procs {
        _ = writeln!(text, "{}{}:", if text.is_empty() { "" } else { "\n" }, short_name(proc));
        for label in proc.labels() {
            if label != Label::ENTRY {
                _ = writeln!(text, "  L{}:{}", label.0, if proc[label].cold { " (cold)" } else { "" });
            }
            let instrs = proc[label].instrs.iter().filter(|instr| !matches!(instr, Instr::At { .. }));
            instrs.for_each(|instr| _ = writeln!(text, "    {}", printer.instr(instr).trim_end()));
        }
    }
    text
}

/// One instruction, as in the listing.
pub fn instruction(module: &Module, instr: &Instr) -> String {
    Printer(module).instr(instr)
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

fn positions(mask: u32) -> String {
    format!(
        "({})",
        list((0..32).filter(|position| mask >> position & 1 == 1).map(|position| (position + 1).to_string()))
    )
}

fn reg(reg: &Reg) -> String {
    format!("X{}", reg.0)
}

fn label(label: &Label) -> String {
    if *label == Label::FAIL { "fail".to_owned() } else { format!("L{}", label.0) }
}

fn or_else(target: &Label) -> String {
    if *target == Label::FAIL { String::new() } else { format!(" else {}", label(target)) }
}

fn key(key: &Key) -> String {
    match key {
        Key::Int(value) => value.to_string(),
        Key::Atom(name) => spell_atom(name.name()).to_string(),
        Key::List => "[_|_]".to_owned(),
        Key::Struct(name, arity) => format!("{}/{arity}", spell_atom(name.name())),
    }
}

fn term(shown: &Term, budget: &mut usize) -> String {
    *budget = budget.saturating_sub(1);
    match shown {
        _ if *budget == 0 => "...".to_owned(),
        Term::Var(var) => format!("_{}", var.0),
        Term::Atom(name) => spell_atom(name.name()).to_string(),
        Term::Int(value) => value.to_string(),
        Term::Big(value) => value.to_string(),
        Term::Float(value) => format!("{value:?}"),
        Term::String(text) => format!("{text:?}"),
        Term::Compound(compound) => match (Key::of(shown), &compound.args[..]) {
            (Some(Key::List), [head, tail]) => format!("[{}|{}]", term(head, budget), term(tail, budget)),
            (_, args) => {
                let args = args.iter().take(SHOWN_NODES).map(|arg| term(arg, budget));
                format!("{}({})", spell_atom(compound.name.name()), list(args))
            }
        },
    }
}

struct Printer<'m>(&'m Module);

impl Printer<'_> {
    fn pred(&self, pred: PredRef) -> String {
        self.0.predicates[pred.index()].to_string()
    }

    fn operand(&self, operand: &Operand) -> String {
        match operand {
            Operand::Reg(register, _) => reg(register),
            Operand::Int(value) => value.to_string(),
            Operand::Atom(name) => spell_atom(name.name()).to_string(),
            Operand::Constant(id) => term(&self.0.constants[id.index()], &mut { SHOWN_NODES }),
            Operand::Proc(id) => short_name(&self.0.procs[id.index()]),
            Operand::Pred(pred) => self.pred(*pred),
        }
    }

    fn operands<'o>(&self, operands: impl IntoIterator<Item = &'o Operand>) -> String {
        list(operands.into_iter().map(|operand| self.operand(operand)))
    }

    fn cells(&self, cells: &[Cell]) -> String {
        list(cells.iter().map(|cell| match cell {
            Cell::Value(value) => self.operand(value),
            Cell::Fresh(fresh) => format!("new {}", reg(fresh)),
        }))
    }

    fn expressions(&self, items: &[ExprItem]) -> Vec<String> {
        let mut stack = Vec::new();
        for item in items {
            let shown = match item {
                ExprItem::Operand(operand) => self.operand(operand),
                ExprItem::Apply(function) => {
                    let args = stack.split_off(stack.len() - function.arity());
                    format!("{}({})", function.name(), list(args))
                }
            };
            stack.push(shown);
        }
        stack
    }

    fn transfer(&self, verb: &str, callee: &Callee, args: &[Operand]) -> String {
        let name = match callee {
            Callee::Proc(id) => format!(" {}", short_name(&self.0.procs[id.index()])),
            Callee::Late(pred) => format!("_named {}", self.pred(*pred)),
            Callee::Stored(pred) => format!("_stored {}", self.pred(*pred)),
            Callee::Closure => "_closure".to_owned(),
        };
        format!("{verb}{name} ({})", self.operands(args))
    }

    fn instr(&self, instr: &Instr) -> String {
        use Instr::*;
        if let Some(aliased) = self.aliased(instr) {
            return aliased;
        }
        let op = |operand| self.operand(operand);
        match instr {
            Enter { params } => format!("enter {}", list(params.iter().map(reg))),
            Receive { results, .. } => format!("receive {}", list(results.iter().map(reg))),
            Resume { loads, .. } => format!("restore {}", list(loads.iter().map(|(_, loaded)| reg(loaded)))),
            Move { dst, src } => format!("{} = {}", reg(dst), op(src)),
            Deref { dst, src } => format!("{} = deref {}", reg(dst), op(src)),
            PutVariable { dst } => format!("{} = put_variable", reg(dst)),
            PutStructure { dst, key: shape, cells } => {
                let name =
                    if *shape == Key::List { "put_list".to_owned() } else { format!("put_structure {}", key(shape)) };
                format!("{} = {name} ({})", reg(dst), self.cells(cells))
            }
            GetCell { dst, column, number } => format!("{} = get_cell {}, {}", reg(dst), op(column), op(number)),
            GetArgument { dst, src, index } => format!("{} = get_argument {}, {}", reg(dst), op(src), index + 1),
            Bind { var, value } => format!("bind {}, {}", op(var), op(value)),
            GetConstant { src, value, fail } => format!("get_constant {}, {}{}", op(src), op(value), or_else(fail)),
            Unify { left, right, fail } => format!("get_value {}, {}{}", op(left), op(right), or_else(fail)),
            Identical { left, right, expected, fail } => {
                format!("test {} {} {}{}", op(left), if *expected { "==" } else { "\\==" }, op(right), or_else(fail))
            }
            SameWord { left, right, fail } => format!("test same_word({}, {}){}", op(left), op(right), or_else(fail)),
            Test { src, kinds, fail } => {
                let name = tables::test_name(*kinds);
                format!("test {name}({}){}", op(src), or_else(fail))
            }
            GetFunctor { name, arity, src } => format!("{}, {} = get_functor {}", reg(name), reg(arity), op(src)),
            Arg { dst, index, term, fail } => {
                format!("{} = arg {}, {}{}", reg(dst), op(index), op(term), or_else(fail))
            }
            GetItem { dst, name, mutable, index, fail } => {
                let [name, mutable, index] = [&Operand::Atom(*name), mutable, index].map(op);
                format!("{} = get_item {name}, {mutable}, {index}{}", reg(dst), or_else(fail))
            }
            GetLength { dst, string } => format!("{} = get_length {}", reg(dst), op(string)),
            GetAscii { dst, string, index, fail } => {
                format!("{} = get_ascii {}, {}{}", reg(dst), op(string), op(index), or_else(fail))
            }
            SetItem { mutable, index, value } => format!("set_item {}, {}, {}", op(mutable), op(index), op(value)),
            Eval { dst, expr } => format!("{} = eval {}", reg(dst), list(self.expressions(expr))),
            Compare { outcomes, exprs, fail } => {
                let operator = format!(" {} ", Primitive::Compare(*outcomes).name());
                format!("test {}{}", self.expressions(exprs).join(&operator), or_else(fail))
            }
            Builtin { name, args, fail, .. } => {
                format!("builtin {} ({}){}", spell_atom(name.name()), self.operands(args), or_else(fail))
            }
            Service { service, args, results, fail } => {
                let name = match service {
                    self::Service::Pickup => "pickup_timed_resource",
                    self::Service::Consume => "consume",
                    self::Service::Wake => "wake",
                    self::Service::Instantiate => "instantiate",
                    self::Service::RemoveAll => "remove_all_res",
                    self::Service::Offer => "offer_res",
                    self::Service::Agree => "agree_res",
                    self::Service::Absorb => "absorb_res",
                    self::Service::JoinScopes => "join_imp",
                    self::Service::CloseScopes => "end_joined_imp",
                    self::Service::NextDelay => "next_delay",
                    self::Service::State => "current_resources",
                    self::Service::MakeTerm => "put_functor",
                    self::Service::Duplicate => "duplicate",
                    self::Service::Table => "table",
                };
                let results =
                    if results.is_empty() { String::new() } else { format!("{} = ", list(results.iter().map(reg))) };
                format!("{}{}", format!("{results}{name} {}", self.operands(args)).trim_end(), or_else(fail))
            }
            Table { op, table, args, results, fail } => self.table(*op, *table, args, results, fail),
            GetLevel { dst } => format!("{} = get_level", reg(dst)),
            Cut { level } => format!("cut {}", op(level)),
            Mark { dst } => format!("{} = mark_trail", reg(dst)),
            Undo { mark } => format!("undo {}", op(mark)),
            Try { alts, mark, saved } => {
                let since = mark.iter().map(|mark| format!(" since {}", op(mark))).collect::<String>();
                format!("try_me_else {} ({}){since}", label(&alts[0]), self.operands(saved))
            }
            Retry { alt } => format!("retry_me_else {}", label(alt)),
            At { line } => format!("at {}", line.entry(&self.0.lines).place.unwrap_or("no line")),
            Trust => "trust_me".to_owned(),
            Resave { alt, reg: saved, src, .. } => {
                format!("retry_resource_else {} ({} = {})", label(alt), reg(saved), op(src))
            }
            Allocate { size } => format!("allocate {size}"),
            Deallocate => "deallocate".to_owned(),
            Save { slot, src } => format!("Y{slot} = {}", op(src)),
            Load { dst, slot } => format!("{} = Y{slot}", reg(dst)),
            BeginNext { ticks } => format!("begin_next {}", op(ticks)),
            EndNext { ticks } => format!("end_next {}", op(ticks)),
            Get { dst, setting: Setting::Clock } => format!("{} = now", reg(dst)),
            Get { dst, setting: Setting::Counter(number) } => {
                format!("{} = count_res {}", reg(dst), self.pred(self.0.counted[usize::from(*number)]))
            }
            Set { setting: Setting::Counter(number), src } => {
                format!("set_count {}, {}", self.pred(self.0.counted[usize::from(*number)]), op(src))
            }
            Get { dst, setting } => format!("{} = get_{}", reg(dst), format!("{setting:?}").to_lowercase()),
            Set { setting, src } => format!("set_{} {}", format!("{setting:?}").to_lowercase(), op(src)),
            TestWoken { otherwise } => format!("test nothing woken{}", or_else(otherwise)),
            TestShallow { otherwise } => format!("test shallow{}", or_else(otherwise)),
            RaiseSlack { slack } => format!("end_with {}", op(slack)),
            GetHeapTop { dst } => format!("{} = get_heap_top", reg(dst)),
            Reclaim { top } => format!("reclaim {}", op(top)),
            PickupAtSums { dst, pred, keys, otherwise, none, .. } => {
                let keys = keys.iter().map(|key| match key.dst {
                    Some(dst) => format!(
                        "{} = {} {} {}",
                        reg(&dst),
                        op(&key.left),
                        if key.subtracts { "-" } else { "+" },
                        op(&key.right)
                    ),
                    None => op(&key.left),
                });
                format!(
                    "{} = pickup_dense {} ({}){}, or {}",
                    reg(dst),
                    self.pred(*pred),
                    list(keys),
                    or_else(none),
                    label(otherwise)
                )
            }
            KeyOf { dst, src, fail } => format!("{} = key_of {}{}", reg(dst), op(src), or_else(fail)),
            GetClosure { dst, entry } => format!("{} = get_closure {}", reg(dst), op(entry)),
            Top => "top".to_owned(),
            BeginScope { dst } => format!("{} = begin_imp", reg(dst)),
            EndScope { slack } => format!("end_imp {}", op(slack)),
            AddResource { dst, pred, class, delay, args, closure, sibling } => {
                let (name, delay) = match class {
                    Class::Exact => ("add_exact_timed_res", format!(", {}", op(delay))),
                    Class::From => ("add_timed_res", format!(", {}", op(delay))),
                    Class::Always => ("add_exp_res", String::new()),
                };
                let extras = [("closure", closure), ("with", sibling)].map(|(word, extra)| {
                    extra.iter().map(|extra| format!(" {word} {}", op(extra))).collect::<String>()
                });
                format!(
                    "{} = {name} {} ({}){delay}{}",
                    reg(dst),
                    self.pred(*pred),
                    self.operands(args),
                    extras.concat()
                )
            }
            Order { dst, left, right } => format!("{} = compare {}, {}", reg(dst), op(left), op(right)),
            RemoveResource { entry, fail, .. } => format!("remove_res {}{}", op(entry), or_else(fail)),
            CheckPlain { pred, mask, otherwise } => {
                format!("test {}({}){}", mask.map_or("alike", |_| "plain"), self.pred(*pred), or_else(otherwise))
            }
            Pickup { dst, pred, mask, terms, after, none, .. } => {
                let after = after.iter().map(|entry| format!(" after {}", op(entry))).collect::<String>();
                let key = format!("{} = ({})", positions(*mask), self.operands(terms));
                format!("{} = pickup_timed_resource {}, {key}{after}{}", reg(dst), self.pred(*pred), or_else(none))
            }
            Consume { entry, .. } => format!("consume {}", op(entry)),
            GetResourceArgument { dst, entry, index } => {
                format!("{} = get_res_argument {}, {}", reg(dst), op(entry), index + 1)
            }
            Jump { target } if *target == Label::FAIL => "fail".to_owned(),
            Jump { target } => format!("jump {}", label(target)),
            Switch { dst, src, var, cases, default } => {
                let name = tables::switch_name(cases);
                let var = var.iter().map(|target| format!("var: {}", label(target)));
                let cases = cases.iter().map(|(case, target)| format!("{}: {}", key(case), label(target)));
                format!("{} = {name} {} ({}){}", reg(dst), op(src), list(var.chain(cases)), or_else(default))
            }
            Call { callee, args, next } => format!("{} then {}", self.transfer("call", callee, args), label(next)),
            Execute { callee, args } => self.transfer("execute", callee, args),
            Proceed { results } => format!("proceed {}", self.operands(results)),
        }
    }
}

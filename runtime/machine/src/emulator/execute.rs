//! The emulator's loop.
//!
//! Its one line of assembly emits only padding.

#![allow(unsafe_code, reason = "there is no safe way to align code")]

use super::R;
use super::op::{FRESH, Op};
use crate::memory::{Addr, Cursor};
use crate::resources::{self, Entry};
use crate::{Machine, Site, Word};
use tllp_abi::site::code;
use tllp_abi::{Kinds, SCRATCH, Service, choice, environment, status, tag};

#[derive(Clone, Copy)]
struct Registers(Addr);

impl Registers {
    #[inline(always)]
    fn get(self, register: R) -> Word {
        (self.0 + register as usize).get()
    }

    #[inline(always)]
    fn set(self, register: R, word: Word) {
        (self.0 + register as usize).set(word);
    }

    #[inline(always)]
    fn fill(self, cell: Addr, source: R) {
        if source >= FRESH {
            cell.set(Word::reference(cell));
            self.set(source - FRESH, Word::reference(cell));
        } else {
            cell.set(self.get(source));
        }
    }

    #[inline(always)]
    fn to_scratch(self, sources: &[R]) {
        sources.iter().zip(SCRATCH as R..).for_each(|(source, scratch)| self.set(scratch, self.get(*source)));
    }

    #[inline(always)]
    fn both_small(self, left: R, right: R) -> Option<(i64, i64)> {
        let (left, right) = (self.get(left), self.get(right));
        (Word::from_bits(left.0 | right.0).tag() == tag::INT).then_some((left.0 as i64, right.0 as i64))
    }
}

#[inline(always)]
fn kind_of(term: Word) -> Kinds {
    match term.tag() {
        tag::BOX => term.box_kind().kinds(),
        // The kinds are in the order of the tags.
        other => Kinds(1 << other),
    }
}

#[inline(always)]
fn slot(m: &Machine, slot: u32) -> Addr {
    m.e - environment::FIRST_SLOT - slot as usize
}

#[inline(always)]
fn resume(m: &mut Machine, x: Registers, loads: &[(u32, R)]) {
    m.restore_choice();
    loads.iter().for_each(|(index, dst)| x.set(*dst, (m.b - choice::FIRST_SAVED - *index as usize).get()));
}

#[inline(never)]
fn run_service(m: &mut Machine, service: Service) -> u64 {
    if service.is_for_resources() { m.run_resource_service(service) } else { m.run_service(service) }
}

#[cold]
#[inline(never)]
fn after_throw(m: &mut Machine, ip: Cursor<Op>) -> Site {
    m.blame(m.program.emulator_lines.get(&std::ptr::from_ref(ip.get()).addr()).copied().unwrap_or_default());
    m.alternative_site()
}

/// Runs until control is bound for a site that is not the emulator's.
pub fn run(m: &mut Machine, start: Addr) -> Site {
    let (x, mut ip) = (Registers(m.x(0)), Cursor::<Op>::at(start));
    // The few instructions that dispatch cost a quarter more if they lie across two cache lines. Without this, whether
    // they do depends on all that the linker has placed before them. After a change to the loop, look at where its indirect
    // jump lies in a release build, and suit the padding to it.
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the module's invariant.
    unsafe {
        std::arch::asm!(".p2align 6", ".nops 40", options(nomem, nostack, preserves_flags));
    }
    loop {
        macro_rules! jump {
            ($distance:expr) => {{
                ip = ip.offset($distance);
                continue;
            }};
        }
        macro_rules! go {
            ($site:expr) => {{
                let site: Site = $site;
                if site.code() <= code::LAST {
                    return site;
                }
                ip = Cursor::at(Addr(site.code() as usize));
                continue;
            }};
        }
        macro_rules! require {
            ($condition:expr, $fail:expr) => {
                if !$condition {
                    jump!($fail)
                }
            };
        }
        macro_rules! obey {
            ($status:expr, $fail:expr) => {
                match $status {
                    status::SUCCEEDED => {}
                    status::FAILED => jump!($fail),
                    _ => go!(after_throw(m, ip)),
                }
            };
        }
        macro_rules! evaluate {
            ($dst:expr, $quickly:expr, $expression:expr) => {
                match $quickly.or_else(|| m.evaluate_or_throw($expression.prepare(x.0))) {
                    Some(value) => x.set($dst, value),
                    None => go!(after_throw(m, ip)),
                }
            };
        }
        match *ip.get() {
            Op::Move { dst, src } => x.set(dst, x.get(src)),
            Op::Move2 { dst, src, dst2, src2 } => {
                x.set(dst, x.get(src));
                x.set(dst2, x.get(src2));
            }
            Op::Deref { dst, src } => x.set(dst, x.get(src).deref()),
            Op::PutVariable { dst } => x.set(dst, m.new_var()),
            Op::PutList { dst, head, tail } => {
                let cell = m.take(2);
                x.fill(cell, head);
                x.fill(cell + 1, tail);
                x.set(dst, Word::pointer(tag::LIST, cell));
            }
            Op::PutStructure { dst, functor, cells } => {
                let start = m.take(1 + cells.len());
                start.write(functor.0);
                cells.iter().zip(1..).for_each(|(source, index)| x.fill(start + index, *source));
                x.set(dst, Word::pointer(tag::STRUCT, start));
            }
            Op::Get { dst, src, offset } => x.set(dst, (x.get(src).addr() + offset as usize).get()),
            Op::Get2 { dst, src, offset, dst2, offset2 } => {
                let start = x.get(src).addr();
                x.set(dst, (start + offset as usize).get());
                x.set(dst2, (start + offset2 as usize).get());
            }
            Op::Bind { var, value } => m.bind(x.get(var).addr(), x.get(value)),
            Op::GetConstant { src, value, fail } => match x.get(src).deref() {
                term if term.is_var() => m.bind(term.addr(), x.get(value)),
                term => require!(term == x.get(value), fail),
            },
            Op::Unify { left, right, fail } => require!(m.unify(x.get(left), x.get(right)), fail),
            Op::Identical { expected, left, right, fail } => {
                require!(m.identical(x.get(left), x.get(right)) == expected, fail)
            }
            Op::Order { dst, left, right } => x.set(dst, m.order_symbol(x.get(left), x.get(right))),
            Op::Test { kinds, src, fail } => require!(kind_of(x.get(src)).overlaps(kinds), fail),
            Op::GetFunctor { name, arity, src } => {
                let (own_name, count) = m.name_and_arity(x.get(src));
                x.set(name, own_name);
                x.set(arity, Word::int(count as i64));
            }
            Op::Arg { dst, index, term, fail } => match (x.get(index).as_int(), x.get(term).as_compound()) {
                (Some(position @ 0..), Some((_, args))) => {
                    require!((1..=args.count).contains(&(position as usize)), fail);
                    x.set(dst, (args.first + position as usize - 1).get());
                }
                _ => obey!(m.reject_arg(x.get(index), x.get(term)), fail),
            },
            Op::GetItem { dst, name, mutable, index, fail } => {
                let items = x.get(mutable).as_compound().filter(|(own, _)| x.get(name) == Word::atom(*own));
                let (items, index) =
                    (items.map_or(crate::Args::NONE, |(_, args)| args), x.get(index).int_value() as usize);
                require!(index < items.count.saturating_sub(1), fail);
                x.set(dst, (items.first + index + 1).get());
            }
            Op::GetLength { dst, string } => x.set(dst, x.get(string).string_length().unwrap_or(Word::ZERO)),
            Op::GetAscii { dst, string, index, fail } => {
                let code = x.get(string).ascii_at(x.get(index));
                require!(code.is_some(), fail);
                x.set(dst, code.unwrap_or(Word::ZERO));
            }
            Op::SetItem { mutable, index, value } => {
                (x.get(mutable).addr() + x.get(index).int_value() as usize + 2).set(x.get(value));
            }
            Op::Add { dst, left, right, general } => {
                let sum = x.both_small(left, right).and_then(|(left, right)| left.checked_add(right));
                evaluate!(dst, sum.map(|sum| Word::from_bits(sum as u64)), general);
            }
            Op::Subtract { dst, left, right, general } => {
                let difference = x.both_small(left, right).and_then(|(left, right)| left.checked_sub(right));
                evaluate!(dst, difference.map(|difference| Word::from_bits(difference as u64)), general);
            }
            Op::Eval { dst, expression } => evaluate!(dst, expression.small_value(x.0), expression),
            Op::CompareTwo { outcomes, left, right, fail, general } => match x.both_small(left, right) {
                Some((left, right)) => require!(outcomes.admits(left.cmp(&right)), fail),
                None => obey!(m.compare_or_throw(general.prepare(x.0), outcomes), fail),
            },
            Op::Compare { outcomes, fail, expression } => match expression.small_values(x.0) {
                Some([left, right]) => require!(outcomes.admits(left.cmp(&right)), fail),
                None => obey!(m.compare_or_throw(expression.prepare(x.0), outcomes), fail),
            },
            Op::Builtin { fail, call } => {
                obey!(m.run_builtin(call.builtin, call.function, |position| x.get(call.args[position])), fail);
            }
            Op::Service { fail, call } => {
                x.to_scratch(&call.args);
                obey!(run_service(m, call.service), fail);
                call.results.iter().zip(SCRATCH as R..).for_each(|(dst, scratch)| x.set(*dst, x.get(scratch)));
            }

            Op::GetLevel { dst } => x.set(dst, Word::raw(m.b)),
            Op::Cut { level } => {
                if let Err(error) = m.cut(x.get(level).as_raw()) {
                    m.throw(error, None);
                    go!(m.alternative_site());
                }
            }
            Op::Mark { dst } => x.set(dst, Word::raw(m.mark())),
            Op::Undo { mark } => m.undo(x.get(mark).as_raw()),
            Op::Try { mark, alternative, saved } => {
                let trail = if mark == R::MAX { m.tr } else { x.get(mark).as_raw() };
                let first = m.push_choice(alternative, saved.len(), trail) - choice::FIRST_SAVED;
                saved.iter().enumerate().for_each(|(index, source)| (first - index).set(x.get(*source)));
            }
            Op::Resume { .. } if m.heap_limit == Addr::NULL => go!(m.check_memory_at_alternative()),
            Op::Resume { loads } => resume(m, x, loads),
            Op::ResumeAndTrust { loads } => {
                resume(m, x, loads);
                m.pop_choice();
            }
            Op::Retry { alternative } => (m.b - choice::ALTERNATIVE).set(alternative.word()),
            Op::Trust => m.pop_choice(),
            Op::Resave { index, src } => (m.b - choice::FIRST_SAVED - index as usize).set(x.get(src)),

            Op::Allocate { size } => {
                m.push_environment(size as usize);
            }
            Op::Deallocate => {
                m.pop_environment();
            }
            Op::Save { slot: at, src } => slot(m, at).set(x.get(src)),
            Op::Save2 { slot: at, src, slot2, src2 } => {
                slot(m, at).set(x.get(src));
                slot(m, slot2).set(x.get(src2));
            }
            Op::Load { dst, slot: at } => x.set(dst, slot(m, at).get()),
            Op::Load2 { dst, slot: at, dst2, slot2 } => {
                x.set(dst, slot(m, at).get());
                x.set(dst2, slot(m, slot2).get());
            }

            Op::Advance { ticks, sign } => resources::advance_clock(m, x.get(ticks).int_value() * i64::from(sign)),
            Op::GetGlobal { dst, global } => x.set(dst, m.global(global as usize).get()),
            Op::SetGlobal { global, src } => resources::set_global(m, global as usize, x.get(src)),
            Op::SameWord { left, right, fail } => require!(x.get(left) == x.get(right), fail),
            Op::TestWoken { otherwise } => require!(!m.has_woken(), otherwise),
            Op::TestShallow { otherwise } => require!(m.e <= m.shallow_limit.max(m.b), otherwise),
            Op::GetHeapTop { dst } => x.set(dst, Word::raw(m.h)),
            Op::Reclaim { top } => m.h = x.get(top).as_raw(),
            Op::RaiseSlack { slack } => resources::raise_slack(m, x.get(slack)),
            Op::KeyOf { dst, src, fail } => match resources::short_key(x.get(src)) {
                Some(key) => x.set(dst, key),
                None => jump!(fail),
            },
            Op::Top => resources::erase(m),
            Op::BeginScope { dst } => x.set(dst, resources::begin_scope(m)),
            Op::EndScope { slack } => resources::end_scope(m, x.get(slack)),
            Op::AddResource { dst, addition } => {
                x.to_scratch(&addition.operands);
                x.set(dst, resources::add_resource_from_scratch(m, addition.pred, addition.class));
            }
            Op::RemoveResource { entry, fail } => {
                require!(resources::remove_resource(m, Entry(x.get(entry).addr())), fail)
            }
            Op::CheckPlain { ways, otherwise, pred } => {
                require!(resources::is_regular(m, resources::resource_set(m, pred), ways.into()), otherwise);
            }
            Op::Pickup { dst, none, probe } => {
                let (set, after) =
                    (resources::resource_set(m, probe.pred), probe.after.and_then(|entry| Entry::of(x.get(entry))));
                let (how, term) = ((probe.index, !probe.is_marked), |number: usize| x.get(probe.terms[number]));
                match resources::pick_up_by_keys(m, set, how, term, |number| x.get(probe.keys[number]), after) {
                    Some(entry) => x.set(dst, entry.word()),
                    None => jump!(none),
                }
            }
            Op::Consume { entry } => resources::use_up(m, Entry(x.get(entry).addr())),

            Op::Jump { target } => jump!(target),
            Op::SwitchList { dst, src, var, other } => {
                let term = x.get(src).deref();
                x.set(dst, term);
                require!(term.tag() == tag::LIST, if term.is_var() { var } else { other });
            }
            Op::SwitchStructure { dst, src, var, other, functor } => {
                let term = x.get(src).deref();
                x.set(dst, term);
                require!(
                    term.tag() == tag::STRUCT && term.addr().read() == functor.0,
                    if term.is_var() { var } else { other }
                );
            }
            Op::Switch { dst, src, var, other, cases } => {
                let term = x.get(src).deref();
                x.set(dst, term);
                let key = match term.tag() {
                    tag::REF => jump!(var),
                    tag::LIST => tag::LIST,
                    tag::STRUCT => term.addr().get().0,
                    _ => term.0,
                };
                match cases.find(key) {
                    Some(target) => jump!(target),
                    None => jump!(other),
                }
            }
            Op::Call { target, entry, continuation } => {
                m.cp = continuation;
                if m.must_check_memory() {
                    go!(m.check_memory_at(entry));
                }
                jump!(target);
            }
            Op::Execute { target, entry } => {
                if m.must_check_memory() {
                    go!(m.check_memory_at(entry));
                }
                jump!(target);
            }
            Op::SetContinuation { continuation } => m.cp = continuation,
            Op::NoteCall { line } => (m.noted_line, m.noted_continuation) = (line.into(), m.cp),
            Op::ExecuteNamed { callee } => {
                if let Some(entry) = m.entry_of(callee) {
                    go!(entry);
                }
                m.callee = callee;
                return m.call_predicate;
            }
            Op::ExecuteClosure => go!(Site::stored_at(x.get(0).addr() + 1)),
            Op::Proceed if m.h > m.heap_limit => go!(m.check_memory_at(m.cp)),
            Op::Proceed => go!(m.cp),
            Op::Fail => go!(m.alternative_site()),
        }
        ip = ip.offset(1);
    }
}

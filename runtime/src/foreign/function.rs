//! A C function together with its declaration, which its author vouches for.
#![allow(unsafe_code, reason = "it calls C, and reads the text that C gives")]

use super::convention::{self, ALL_SLOTS, FEW_SLOTS, Slots};
use super::values::{from_c, lowest, to_c, unify_text};
use std::ffi::{CStr, c_char};
use tllp_builtins::io::{StreamId, streams};
use tllp_builtins::predicates::foreign::CFunctions;
use tllp_frontend::core::foreign::{CSignature, CType, Passing, TypeName};
use tllp_machine::os::host;
use tllp_machine::{Args, Error, Machine, Result, Word};
use tllp_syntax::Atom;

struct Argument {
    /// Among the predicate's.
    position: usize,
    name: TypeName,
    kind: CType,
    /// The function's value has none.
    slot: Option<usize>,
}

pub struct Function {
    signature: CSignature,
    address: usize,
    release: Option<usize>,
    inputs: Vec<Argument>,
    outputs: Vec<Argument>,
    gives_float: bool,
    has_few_slots: bool,
}

pub struct Functions(Vec<Function>);

impl Function {
    /// # Safety
    /// The addresses must be of functions that are as the signatures say, each followed by the one that frees, if any.
    pub unsafe fn all(
        signatures: impl Iterator<Item = CSignature>,
        mut addresses: impl Iterator<Item = usize>,
    ) -> Functions {
        let function = |signature: CSignature| {
            let address = addresses.next()?;
            let release = if signature.frees { Some(addresses.next()?) } else { None };
            Some(Function::new(signature, address, release))
        };
        Functions(signatures.map_while(function).collect())
    }

    fn new(signature: CSignature, address: usize, release: Option<usize>) -> Function {
        let (mut slots, mut inputs, mut outputs) = (Slots::new(), Vec::new(), Vec::<Argument>::new());
        for (position, &(passing, name)) in signature.arguments.iter().enumerate() {
            let kind = name.c_type();
            let slot = (passing != Passing::Returned).then(|| slots.take(passing == Passing::In && kind.is_float()));
            if passing == Passing::In { &mut inputs } else { &mut outputs }.push(Argument {
                position,
                name,
                kind,
                slot,
            });
        }
        let gives_float = outputs.iter().any(|output| output.slot.is_none() && output.kind.is_float());
        let has_few_slots = inputs.iter().chain(&outputs).all(|argument| argument.slot < Some(FEW_SLOTS));
        Function { signature, address, release, inputs, outputs, gives_float, has_few_slots }
    }

    #[inline(always)]
    fn call<const N: usize>(&self, m: &mut Machine, args: Args) -> Result<bool> {
        let (mut slots, mut stored, mut texts) = ([0; N], [0u64; N], Vec::new());
        for input in &self.inputs {
            slots[input.slot.unwrap_or(0)] = to_c(m, args.get(input.position), input.name, input.kind, &mut texts)?;
        }
        let places = stored.as_mut_ptr();
        for slot in self.outputs.iter().filter_map(|output| output.slot) {
            slots[slot] = places.wrapping_add(slot).expose_provenance() as u64;
        }
        if !self.signature.is_silent {
            streams(m).output(StreamId::OUTPUT).flush_if_used()?;
        }
        // SAFETY: the promise to `all`.
        let value = unsafe { convention::call(self.address, &slots, self.gives_float) };
        if !self.signature.is_silent {
            host::flush_what_c_has_printed();
        }
        if self.signature.success_bits > 0 && lowest(self.signature.success_bits, value) == 0 {
            return Ok(false);
        }
        // Each text is freed, whatever has become of those before it.
        let mut outcome = Ok(true);
        for output in &self.outputs {
            let (term, bits) = (args.get(output.position), output.slot.map_or(value, |slot| stored[slot]));
            if matches!(outcome, Ok(true)) {
                outcome = self.give(m, term, output.kind, bits);
            }
            if let Some(release) = self.release.filter(|_| matches!(output.kind, CType::Text(_)) && bits != 0) {
                // SAFETY: the promise to `all`.
                unsafe { std::mem::transmute::<usize, extern "C" fn(u64)>(release)(bits) };
            }
        }
        outcome
    }

    #[inline(always)]
    fn give(&self, m: &mut Machine, term: Word, kind: CType, bits: u64) -> Result<bool> {
        match kind {
            CType::Text(_) if bits == 0 => Ok(false),
            // SAFETY: the promise to `all`. The texts that went in, which it may point into, are still there.
            CType::Text(form) => unify_text(m, term, form, unsafe { CStr::from_ptr(bits as *const c_char) }),
            _ => from_c(m, kind, bits).map(|value| m.unify_in_line(term, value)),
        }
    }

    /// The error as one of the predicate.
    #[cold]
    fn blame(&self, m: &mut Machine, error: Error) -> Error {
        error.into_ball(m, None).map_or_else(Error::halt, |ball| {
            let context = ball.matching(Atom::ERROR).and_then(|[_, context]| context.as_compound());
            let indicator = m.indicator(self.signature.name, self.signature.arguments.len());
            _ = context.map(|(_, parts)| m.unify(parts.get(0), indicator));
            Error::ball(ball)
        })
    }
}

impl CFunctions for Functions {
    fn call(&self, m: &mut Machine, number: usize, args: Args) -> Result<bool> {
        let function = self.0.get(number).filter(|function| function.signature.arguments.len() == args.len());
        let Some(function) = function else { return Ok(false) };
        let outcome = match function.has_few_slots {
            true => function.call::<FEW_SLOTS>(m, args),
            false => function.call::<ALL_SLOTS>(m, args),
        };
        outcome.map_err(|error| function.blame(m, error))
    }
}

//! The source of the program that is on a machine.

use std::borrow::Cow;
use std::cell::OnceCell;
use tllp_abi::Reach;
use tllp_builtins::predicates::clauses::Head;
use tllp_frontend::core::{Program, SourceClause};
use tllp_machine::convert::to_heap;
use tllp_machine::{Definition, Machine, PredId, Result, Word, builtins, det, extension};
use tllp_syntax::{Atom, PredKey, is_generic};

builtins! {
    "The database"
    compiled_clauses_2: det("$compiled_clauses(Head, Clauses)", compiled_clauses,
        "Fails unless the predicate is compiled to code.").reaching(Reach::Anything),
}

#[derive(Default)]
pub struct Sources {
    /// An executable's form of the program, which is decoded when it is first needed.
    encoded: Cow<'static, [u8]>,
    program: OnceCell<Program>,
}

extension!(Sources);

impl Sources {
    pub fn whole(program: Program) -> Sources {
        Sources { program: program.into(), ..Sources::default() }
    }

    pub fn encoded(encoded: Cow<'static, [u8]>) -> Sources {
        Sources { encoded, ..Sources::default() }
    }

    pub fn program(&self) -> &Program {
        self.program.get_or_init(|| Program::decode(&self.encoded))
    }

    pub fn program_mut(&mut self) -> &mut Program {
        self.program();
        self.program.get_mut().unwrap_or_else(|| unreachable!("it has just been decoded"))
    }
}

/// The clauses that one of the program's own static predicates was compiled from.
pub fn source_clauses(m: &Machine, pred: PredId) -> &[SourceClause] {
    let predicate = m.extension::<Sources>().program().get(m.predicates()[pred].key);
    predicate.map_or(&[], |predicate| &predicate.clauses)
}

/// As [`Program::request`], which does not decode the program in vain.
pub fn request_generic(m: &mut Machine, source: PredKey) -> bool {
    is_generic(source) && m.extension_mut::<Sources>().program_mut().request(source)
}

fn compiled_clauses(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = Head::parse(args[0], Atom::USER)?.key;
    let pred = m.resolve_own(key.module, key.name, key.arity as usize).filter(|_| key.module != Atom::SYSTEM);
    let Some(pred) = pred.filter(|pred| matches!(m.predicates()[*pred].definition, Definition::Static)) else {
        return Ok(false);
    };
    let mut clauses = Vec::new();
    for clause in source_clauses(m, pred).to_vec() {
        let mut vars = Vec::new();
        let parts = [to_heap(m, &clause.head, &mut vars)?, to_heap(m, &clause.body, &mut vars)?];
        clauses.push(m.compound(Atom::NECK, &parts));
    }
    let clauses = m.list(&clauses)?;
    Ok(m.unify(args[1], clauses))
}

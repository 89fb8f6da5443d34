//! `memberchk/2` on a list of constants that is written out, as a switch.

use super::goal::{Goal, SUCCEED, Target, choose};
use super::primitive::Primitive;
use crate::ir::{Key, Kinds};
use tllp_frontend::Term;
use tllp_frontend::core::PredKey;

const MOST_ITEMS: usize = 32;

/// `call` is the call of `pred`. It stays for an item that is unbound.
pub fn in_line(pred: PredKey, args: &[Term], call: Goal) -> Goal {
    let [item @ Term::Var(_), list] = args else { return call };
    let is_constant = |term: &&Term| matches!(Key::of(term), Some(Key::Int(_) | Key::Atom(_)));
    let constants = list.list_items(MOST_ITEMS).filter(|items| items.len() > 1 && items.iter().all(is_constant));
    let Some(constants) = constants.filter(|_| pred == PredKey::system("memberchk", 2)) else { return call };
    let equal = |constant: &Term| Goal::call(Target::Primitive(Primitive::Unify), vec![item.clone(), constant.clone()]);
    let among = choose(Goal::Or(constants.into_iter().map(equal).collect()), SUCCEED, Goal::Fail);
    choose(Goal::call(Target::Primitive(Primitive::Test(Kinds::NONVAR)), vec![item.clone()]), among, call)
}

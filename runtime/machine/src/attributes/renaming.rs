//! Renaming the quantified variables inside a goal whose first operand is known only when it is reached.

use crate::encoding::shared_subterms;
use crate::memory::Addr;
use crate::terms::Variables;
use crate::{Machine, Result, Word};
use rustc_hash::FxHashMap;

/// A compound term whose copy is being filled in, and how many replacements there had been when it was entered.
struct Entered {
    original: Word,
    destination: Addr,
    next: usize,
    replaced: usize,
    heap_top: Addr,
}

/// The new variables, and the term with them in place of those of the binder. Parts without any stay as they are.
pub fn renamed(m: &mut Machine, binder: Word, term: Word) -> Result<(Vec<Word>, Word)> {
    let old = m.term_variables(binder)?;
    m.ensure_room(old.len())?;
    let new: Vec<Word> = old.iter().map(|_| m.new_var()).collect();
    let mut copies: FxHashMap<Word, Word> = old.into_iter().zip(new.iter().copied()).collect();
    if !Variables::of(term).any(|variable| copies.contains_key(&variable)) {
        return Ok((new, term));
    }
    let (shared, root) = (shared_subterms(vec![term], m.workspace_words())?, m.new_var().addr());
    let (mut path, mut replaced) = (Vec::<Entered>::new(), 0);
    let mut visit = Some((root, term.deref()));
    loop {
        if let Some((destination, original)) = visit.take() {
            match (copies.get(&original), original.as_compound()) {
                (Some(copy), _) => {
                    replaced += usize::from(*copy != original);
                    destination.set(*copy);
                }
                (None, Some((name, args))) if !args.is_empty() && m.is_on_heap(args.first) => {
                    path.push(Entered { original, destination, next: 0, replaced, heap_top: m.h });
                    m.ensure_workspace(5 * path.len())?;
                    destination.set(m.allocate_compound(name, args.count)?.0);
                    if shared.contains(&original) {
                        copies.insert(original, destination.get());
                    }
                }
                _ => destination.set(original),
            }
        }
        let Some(own) = path.last_mut() else { return Ok((new, root.get())) };
        let [from, to] = [own.original, own.destination.get()].map(|term| term.as_compound().map(|(_, args)| args));
        if let Some((from, to)) = from.zip(to).filter(|(from, _)| own.next < from.count) {
            visit = Some((to.first + own.next, from.get(own.next)));
            own.next += 1;
            continue;
        }
        if own.replaced == replaced {
            own.destination.set(own.original);
            copies.entry(own.original).and_modify(|copy| *copy = own.original);
            m.h = own.heap_top;
        }
        path.pop();
    }
}

//! A term that is compiled once for being copied often, with some of its variables new each time.
//!
//! A template is a list cell. Its head is a box with an image of the parts that hold those variables, and its tail is a
//! structure of the other parts, which every copy shares. In the image a pointer counts from the start, and a word with
//! the tag of a box is the position of a shared part.

use crate::{Machine, Result, Word, settling};
use rustc_hash::FxHashMap;
use tllp_abi::{BoxKind, RawWord, tag};
use tllp_syntax::Atom;

/// Past this many compound parts, the shared ones are worth remembering as ground.
const LARGE_TERM: usize = 64;

/// The compound parts of a term, and whether each holds a local variable.
struct Parts {
    all: Vec<(Word, bool)>,
    numbers: FxHashMap<Word, usize>,
}

impl Parts {
    fn of(m: &Machine, term: Word, locals: &FxHashMap<Word, Option<usize>>) -> Parts {
        let (mut parts, mut edges) =
            (Parts { all: vec![(term, false)], numbers: FxHashMap::from_iter([(term, 0)]) }, Vec::new());
        let is_known_ground = |part| !m.program.assumptions.mutable_terms && settling::is_settled(m, part);
        let mut next = 0;
        while let Some((_, args)) = parts.all.get(next).and_then(|(part, _)| part.as_compound()) {
            for arg in args.iter() {
                if arg.is_var() {
                    parts.all[next].1 |= locals.contains_key(&arg);
                } else if arg.is_compound() && !is_known_ground(arg) {
                    let number = *parts.numbers.entry(arg).or_insert(parts.all.len());
                    if number == parts.all.len() {
                        parts.all.push((arg, false));
                    }
                    edges.push((number, next));
                }
            }
            next += 1;
        }
        edges.sort_unstable();
        let mut pending: Vec<usize> = (0..next).filter(|number| parts.all[*number].1).collect();
        while let Some(inner) = pending.pop() {
            let outers =
                edges[edges.partition_point(|edge| edge.0 < inner)..].iter().take_while(|edge| edge.0 == inner);
            pending
                .extend(outers.map(|edge| edge.1).filter(|outer| !std::mem::replace(&mut parts.all[*outer].1, true)));
        }
        parts
    }

    fn is_copied(&self, term: Word) -> bool {
        self.numbers.get(&term).is_some_and(|number| self.all[*number].1)
    }
}

/// Takes a dereferenced compound term.
pub(super) fn compile(m: &mut Machine, term: Word, locals: &[Word]) -> Result<Word> {
    // Where each local variable and each copied part is in the image, once it is there.
    let mut places: FxHashMap<Word, Option<usize>> = locals.iter().map(|local| (*local, None)).collect();
    let parts = Parts::of(m, term, &places);
    let (mut image, mut shared, mut next) = (vec![term], vec![Word::ZERO], 0);
    while let Some(word) = image.get(next).map(|word| word.deref()) {
        let is_local = word.is_var() && places.contains_key(&word);
        image[next] = if is_local || parts.is_copied(word) {
            let place = places.entry(word).or_default().get_or_insert_with(|| {
                let start = image.len();
                match word.as_compound() {
                    Some((_, args)) => {
                        image.extend((word.tag() == tag::STRUCT).then(|| word.addr().get()));
                        image.extend(args.iter());
                    }
                    None if m.keeps_variables_apart() => image.push(word),
                    None => return next,
                }
                start
            });
            Word::of(RawWord::offset(word.tag(), *place))
        } else if word.is_pointer() {
            shared.push(word);
            Word::of(RawWord::offset(tag::BOX, shared.len()))
        } else {
            word
        };
        next += 1;
    }
    if parts.all.len() > LARGE_TERM && !m.program.assumptions.mutable_terms {
        shared.iter().filter(|part| part.is_compound()).try_for_each(|part| settling::settle_if_lasting(m, *part))?;
    }
    let boxed = m.allocate(1 + image.len())?;
    boxed.set(Word::box_header(BoxKind::PositiveBig, image.len()));
    image.iter().zip(1..).for_each(|(word, at)| (boxed + at).set(*word));
    let shared = m.compound_of(Atom::RESOURCE_ENTRY, shared.into_iter())?;
    Ok(m.cons(Word::pointer(tag::BOX, boxed), shared))
}

#[inline(always)]
pub(crate) fn instantiate(m: &mut Machine, template: Word) -> Result<Word> {
    let (image, shared) = (template.addr().get().addr(), (template.addr() + 1).get().addr());
    let size = image.get().header_size();
    let copy = m.allocate(size)?;
    for at in 0..size {
        let word = (image + 1 + at).get();
        let is_relative = word.tag().wrapping_sub(tag::REF) <= tag::STRUCT - tag::REF;
        (copy + at).write(word.0 + if is_relative { copy.0 as u64 } else { 0 });
        if word.tag() == tag::BOX {
            (copy + at).set(word.addr_in(shared).get());
        }
    }
    Ok(copy.get())
}

//! Which parts of a call's or an entry's arguments are bound, and hashes of just those parts.

use super::dating::Dating;
use super::keys::symbol;
use crate::memory::Addr;
use crate::{Args, Word};
use rustc_hash::FxHashSet;
use tllp_abi::resource::mix;

/// A shape has about this many parts at most, which bounds the recursion.
const MOST_PARTS: usize = 128;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Shape {
    Any,
    /// No variable is within reach.
    Whole,
    /// A compound term's symbol, and its arguments.
    Inside(u64, Vec<Shape>),
}

pub(super) enum Misfit {
    /// The term has another symbol than the shape.
    Clash,
    /// It has a variable where the shape has none.
    Unbound,
}

pub(super) struct Reader {
    /// How many nodes of a whole part count.
    reach: usize,
    /// Whether a part has had more.
    pub has_cut_short: bool,
    pub dating: Dating,
    /// Gets the symbol of each structure that is read, if terms may change.
    pub symbols: Option<FxHashSet<u64>>,
    pending: Vec<Args>,
}

impl Reader {
    pub fn new(reach: usize) -> Reader {
        Reader { reach, has_cut_short: false, dating: Dating::default(), symbols: None, pending: Vec::new() }
    }

    #[inline(always)]
    fn read(&mut self, cell: Addr) -> Word {
        let term = self.dating.read(cell);
        if let Some(symbols) = self.symbols.as_mut().filter(|_| term.is_compound()) {
            symbols.insert(symbol(term));
        }
        term
    }

    fn whole(&mut self, cell: Addr, mut hash: u64) -> Option<u64> {
        let mut cells = Args { first: cell, count: 1 };
        self.pending.clear();
        for _ in 0..self.reach {
            if cells.count == 0 {
                let Some(rest) = self.pending.pop() else { return Some(hash) };
                cells = rest;
            }
            let term = Some(self.read(cells.first)).filter(|term| !term.is_var())?;
            (hash, cells) = (mix(hash, symbol(term)), Args { first: cells.first + 1, count: cells.count - 1 });
            if let Some((_, args)) = term.as_compound() {
                if cells.count > 0 {
                    self.pending.push(cells);
                }
                cells = args;
            }
        }
        self.has_cut_short = true;
        Some(hash)
    }

    pub fn shapes(&mut self, args: Args) -> Vec<Shape> {
        let mut parts = MOST_PARTS;
        (0..args.count).map(|position| self.shape(args.first + position, &mut parts)).collect()
    }

    fn shape(&mut self, cell: Addr, parts: &mut usize) -> Shape {
        let term = self.read(cell);
        match term.as_compound() {
            _ if self.whole(cell, 0).is_some() => Shape::Whole,
            Some((_, args)) if args.count <= *parts => {
                *parts -= args.count;
                Shape::Inside(symbol(term), (0..args.count).map(|at| self.shape(args.first + at, parts)).collect())
            }
            _ => Shape::Any,
        }
    }

    /// The parts that are bound both in the shapes and in the terms from this cell on. None if they clash.
    pub fn common(&mut self, shapes: &[Shape], first: Addr) -> Option<Vec<Shape>> {
        let common = |(position, shape): (usize, &Shape)| match shape {
            Shape::Any => Some(Shape::Any),
            Shape::Whole => Some(self.shape(first + position, &mut { MOST_PARTS })),
            Shape::Inside(own, inner) => match self.read(first + position) {
                term if term.is_var() => Some(Shape::Any),
                term => {
                    let (_, args) = term.as_compound().filter(|_| symbol(term) == *own)?;
                    Some(Shape::Inside(*own, self.common(inner, args.first)?))
                }
            },
        };
        shapes.iter().enumerate().map(common).collect()
    }

    /// The hash of the terms from this cell on, at the shapes' whole parts.
    pub fn hash(&mut self, shapes: &[Shape], first: Addr, mut hash: u64) -> Result<u64, Misfit> {
        for (position, shape) in shapes.iter().enumerate() {
            match shape {
                Shape::Any => {}
                Shape::Whole => hash = self.whole(first + position, hash).ok_or(Misfit::Unbound)?,
                Shape::Inside(own, inner) => {
                    let term =
                        Some(self.read(first + position)).filter(|term| !term.is_var()).ok_or(Misfit::Unbound)?;
                    let (_, args) = term.as_compound().filter(|_| symbol(term) == *own).ok_or(Misfit::Clash)?;
                    hash = self.hash(inner, args.first, hash)?;
                }
            }
        }
        Ok(hash)
    }
}

//! An expression as a tree, and which ways of working it out in line apply to it.

use tllp_abi::{Direction, Division, OnIntegers, Yields};
use tllp_wamir::ir::{ExprItem, Function, Kinds, Module, Operand};

/// A longer expression is left to the runtime, which bounds the recursion here.
const LONGEST_IN_LINE: usize = 200;

pub enum Tree {
    Leaf(Operand),
    Apply(Function, Vec<Tree>),
}

/// The values that an instruction works out, and how its code tries to.
pub struct Attempts {
    pub trees: Vec<Tree>,
    pub on_integers: bool,
    pub on_floats: bool,
}

/// What the operand may be, with a constant looked up.
pub fn kinds_of(module: &Module, operand: Operand) -> Kinds {
    match operand {
        Operand::Constant(id) => tllp_wamir::ir::Ty::of_constant(&module.constants[id.index()]).kinds,
        _ => operand.kinds(),
    }
}

/// What the last value of an expression may be.
pub fn result_kinds(module: &Module, items: &[ExprItem]) -> Kinds {
    let mut stack = Vec::new();
    for item in items {
        let kinds = match *item {
            ExprItem::Operand(operand) => {
                Some(kinds_of(module, operand)).filter(|kinds| kinds.within(Kinds::NUMBER)).unwrap_or(Kinds::NUMBER)
            }
            ExprItem::Apply(function) => function.result(&stack.split_off(stack.len() - function.arity())),
        };
        stack.push(kinds);
    }
    stack.pop().unwrap_or(Kinds::NUMBER)
}

impl Attempts {
    /// Unless the program `has_floats`, only an operand that is known to be a float is expected to be one.
    pub fn of(items: &[ExprItem], has_floats: bool) -> Attempts {
        let mut trees = Vec::new();
        for item in items.iter().filter(|_| items.len() <= LONGEST_IN_LINE) {
            let tree = match *item {
                ExprItem::Operand(operand) => Tree::Leaf(operand),
                ExprItem::Apply(function) => Tree::Apply(function, trees.split_off(trees.len() - function.arity())),
            };
            trees.push(tree);
        }
        let is_float = |item: &ExprItem| matches!(item, ExprItem::Operand(Operand::Reg(_, Kinds::FLOAT)));
        Attempts {
            on_integers: !trees.is_empty() && trees.iter().all(Tree::suits_integers),
            on_floats: (has_floats || items.iter().any(is_float))
                && trees.iter().all(Tree::suits_floats)
                && !trees.iter().all(Tree::is_integer),
            trees,
        }
    }
}

impl Tree {
    /// Leaves out those that are rounded, since they do not decide the result's type.
    pub fn all_leaves(&self, holds: &mut impl FnMut(Operand) -> bool) -> bool {
        match self {
            Tree::Leaf(operand) => holds(*operand),
            Tree::Apply(..) if self.rounded().is_some() => true,
            Tree::Apply(_, args) => args.iter().all(|arg| arg.all_leaves(holds)),
        }
    }

    fn suits_integers(&self) -> bool {
        match self {
            Tree::Leaf(operand) => operand.kinds().overlaps(Kinds::INT),
            Tree::Apply(function, args) => match function.on_integers() {
                None => false,
                Some(OnIntegers::Round(_)) => self.rounded().is_some_and(|(_, operand)| operand.suits_floats()),
                Some(OnIntegers::Power) => args[1].literal() == Some(2) && args[0].suits_integers(),
                Some(_) => args.iter().all(Tree::suits_integers),
            },
        }
    }

    pub fn literal(&self) -> Option<i64> {
        match self {
            Tree::Leaf(Operand::Int(value)) => Some(*value),
            _ => None,
        }
    }

    /// How this rounds its operand to an integer, if it does. Only the innermost rounding is done in line, since
    /// each doubles the work of deciding what suits a tree.
    fn rounded(&self) -> Option<(Direction, &Tree)> {
        self.rounding().filter(|(_, operand)| !operand.has(&|part| part.rounding().is_some()))
    }

    /// Whether this holds for the tree or for a part of it.
    fn has(&self, holds: &impl Fn(&Tree) -> bool) -> bool {
        holds(self) || matches!(self, Tree::Apply(_, args) if args.iter().any(|arg| arg.has(holds)))
    }

    fn operation(&self) -> Option<OnIntegers> {
        if let Tree::Apply(function, _) = self { function.on_integers() } else { None }
    }

    fn rounding(&self) -> Option<(Direction, &Tree)> {
        match (self, self.operation()) {
            (Tree::Apply(_, args), Some(OnIntegers::Round(direction))) => Some((direction, &args[0])),
            _ => None,
        }
    }

    pub fn is_integer(&self) -> bool {
        self.suits_integers()
            && !self.may_leave_integers()
            && self.all_leaves(&mut |operand| operand.kinds().within(Kinds::INTEGER))
    }

    fn may_leave_integers(&self) -> bool {
        let Tree::Apply(function, args) = self else { return false };
        function.yields() == Yields::FloatIfAny || self.rounded().is_none() && args.iter().any(Tree::may_leave_integers)
    }

    fn suits_floats(&self) -> bool {
        match self {
            Tree::Leaf(operand) => operand.kinds().overlaps(Kinds::INT | Kinds::FLOAT),
            Tree::Apply(function, args) => {
                self.is_integer() || function.on_floats().is_some() && args.iter().all(Tree::suits_floats)
            }
        }
    }

    /// Whether a float among its operands would be an error, or is ruled out.
    pub fn needs_integers(&self) -> bool {
        match self {
            Tree::Leaf(operand) => operand.kinds().within(Kinds::INTEGER),
            Tree::Apply(function, args) => {
                function.yields() == Yields::AlwaysInteger || args.iter().all(Tree::needs_integers)
            }
        }
    }

    /// Whether it may often be beyond small integers although its operands are small: it divides them exactly, or it cuts
    /// a product down as hashes and random generators do.
    pub fn often_leaves_small_integers(&self) -> bool {
        use OnIntegers::{And, Divide, Multiply, Power, ShiftLeft, ShiftRight};
        let grows = |part: &Tree| matches!(part.operation(), Some(Multiply | Power | ShiftLeft));
        self.has(&|part| match part.operation() {
            Some(Divide(Division::Exact)) => true,
            Some(Divide(_) | And | ShiftRight) => part.has(&grows),
            _ => false,
        })
    }
}

//! How *direct* code, which keeps its frames on the system's stack, gives them to the machine.
//!
//! A direct function returns the heap's top, or else one of [`outcome`]. While it is leaving, each frame pushes its
//! values and then the address of a *recipe*, innermost first. The runtime follows the recipes from the outermost.

use crate::Line;

/// What a direct function returns in place of the heap's top.
pub mod outcome {
    pub const FAILED: i64 = 0;
    pub const LEAVING: i64 = 1;
}

/// How much of the system's stack direct code may take at most.
pub const STACK_BYTES: usize = 1 << 18;
/// No frame pushes more words than this, or has more made for it. Each takes 16 bytes of the system's stack or more, so all
/// fit the scratch registers and the room beyond the limit of the machine's stack.
pub const MOST_FRAME_WORDS: usize = 64;
/// How many counters there are of the calls that are to stay out of direct code.
pub const PAUSES: usize = 512;
/// Added to the line of an instruction that may throw, since the frames that say who called it are still to come.
pub const BLAME_LATER: u64 = 1 << u32::BITS;

/// A recipe is a count of values, a count of steps, and the steps. A site is given in words from the recipe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// The next three set the word in hand: to one of the values, to a float with its bits, or to the level that was the
    /// newest when the frame had made this many choice points.
    Word(u32),
    Float(u32),
    Level(u32),
    Allocate(u32),
    Save(u32),
    Deallocate,
    /// The word in hand is the trail's mark.
    Try(i32),
    /// Puts it among the newest choice point's saved words.
    Keep(u32),
    Argument(u32),
    Continue(i32),
    /// A last call of the library from this line.
    Note(Line),
    /// The innermost frame ends with one of these two, which say where the program goes on.
    GoTo(i32),
    Proceed,
}

impl Step {
    pub fn encode(self) -> u64 {
        let (code, operand) = match self {
            Step::Word(index) => (0, index),
            Step::Float(index) => (1, index),
            Step::Level(depth) => (2, depth),
            Step::Allocate(size) => (3, size),
            Step::Save(slot) => (4, slot),
            Step::Deallocate => (5, 0),
            Step::Try(site) => (6, site as u32),
            Step::Keep(index) => (7, index),
            Step::Argument(index) => (8, index),
            Step::Continue(site) => (9, site as u32),
            Step::Note(line) => (10, line.0),
            Step::GoTo(site) => (11, site as u32),
            Step::Proceed => (12, 0),
        };
        u64::from(operand) << u32::BITS | code
    }

    #[inline(always)]
    pub fn decode(word: u64) -> Step {
        let operand = (word >> u32::BITS) as u32;
        match word as u32 {
            0 => Step::Word(operand),
            1 => Step::Float(operand),
            2 => Step::Level(operand),
            3 => Step::Allocate(operand),
            4 => Step::Save(operand),
            5 => Step::Deallocate,
            6 => Step::Try(operand as i32),
            7 => Step::Keep(operand),
            8 => Step::Argument(operand),
            9 => Step::Continue(operand as i32),
            10 => Step::Note(Line(operand)),
            11 => Step::GoTo(operand as i32),
            _ => Step::Proceed,
        }
    }
}

//! Makes the environments and choice points of the direct code that has just been left; see `tllp_abi::direct`.

use crate::memory::Addr;
use crate::{Machine, Site, Word};
use tllp_abi::direct::{MOST_FRAME_WORDS, Step};
use tllp_abi::{Line, SCRATCH, WORD_BYTES, choice, environment};

/// So little that tests run out of it.
const STRESSED_STACK_BYTES: usize = 1 << 11;

/// What one frame has pushed.
struct Frame {
    values: Addr,
    recipe: Addr,
}

impl Frame {
    #[inline(always)]
    fn steps(&self) -> impl Iterator<Item = Step> + use<> {
        (self.recipe + 2).words((self.recipe + 1).read() as usize).iter().map(|word| Step::decode(*word))
    }

    #[inline(always)]
    fn site(&self, distance: i32) -> Site {
        Site(Addr(self.recipe.0.wrapping_add_signed(distance as isize * WORD_BYTES as isize)))
    }
}

impl Machine {
    /// Gives direct code its share of the system's stack. A query inside a built-in has what is left of it.
    pub(super) fn limit_direct_code(&mut self) {
        if self.control.nesting == 0 {
            let here = 0u8;
            let bytes = if self.is_stressed() { STRESSED_STACK_BYTES } else { self.control.direct_bytes };
            self.direct_limit = (&raw const here).addr().saturating_sub(bytes);
        }
    }

    /// Outermost first.
    #[inline(always)]
    fn take_frames(&mut self) -> impl Iterator<Item = Frame> + use<> {
        let bottom = self.x(SCRATCH);
        let mut top = std::mem::replace(&mut self.spilled, bottom);
        std::iter::from_fn(move || {
            let recipe = (top > bottom).then(|| (top - 1).get().as_raw())?;
            top = top - 1 - recipe.read() as usize;
            Some(Frame { values: top, recipe })
        })
    }

    /// Gives the site to go on at. The next calls that count on `pause` stay out of direct code, in case they too would leave it.
    pub(crate) fn leave_direct_code(&mut self, pause: usize) -> Site {
        if let Some(line) = self.control.blame.put_off.take() {
            let nearest = self.nearest_call();
            self.blame_within(nearest, line);
            return self.alternative_site();
        }
        self.pauses[pause] = if self.is_stressed() { 0 } else { u8::MAX };
        let site = self.rebuild_frames();
        match site == self.alternative_site() {
            _ if !self.must_check_memory() => site,
            true => self.check_memory_at_alternative(),
            false => self.check_memory_at(site),
        }
    }

    /// The line of the innermost call that has one.
    fn nearest_call(&mut self) -> Option<Line> {
        let mut nearest = None;
        for frame in self.take_frames() {
            for step in frame.steps() {
                match step {
                    Step::Continue(site) if frame.site(site).line().is_placed() => {
                        nearest = Some(frame.site(site).line())
                    }
                    Step::Note(line) if line.is_placed() => nearest = Some(line),
                    _ => {}
                }
            }
        }
        nearest
    }

    fn rebuild_frames(&mut self) -> Site {
        let (mut levels, mut site) = ([Addr::NULL; MOST_FRAME_WORDS / (choice::FIRST_SAVED - 1) + 1], Site::NONE);
        for frame in self.take_frames() {
            let (mut word, mut depth) = (Word::ZERO, 0);
            levels[0] = self.b;
            for step in frame.steps() {
                match step {
                    Step::Word(index) => word = (frame.values + index as usize).get(),
                    Step::Float(index) => word = self.float(f64::from_bits((frame.values + index as usize).read())),
                    Step::Level(depth) => word = Word::raw(levels[depth as usize]),
                    Step::Allocate(size) => self.push_environment(size as usize),
                    Step::Save(slot) => (self.e - environment::FIRST_SLOT - slot as usize).set(word),
                    Step::Deallocate => self.pop_environment(),
                    Step::Try(alternative) => {
                        let alternative = frame.site(alternative);
                        depth += 1;
                        levels[depth] = self.push_choice(alternative, alternative.count() as usize, word.as_raw());
                    }
                    Step::Keep(index) => {
                        (self.b - choice::FIRST_SAVED - index as usize).set(word);
                        // The word may be a float that has just been boxed.
                        (self.b - choice::HEAP).set(Word::raw(self.h));
                        self.hb = self.h;
                    }
                    Step::Argument(index) => self.x(index as usize).set(word),
                    Step::Continue(next) => self.cp = frame.site(next),
                    Step::Note(line) => (self.noted_line, self.noted_continuation) = (line.0.into(), self.cp),
                    Step::GoTo(next) => site = frame.site(next),
                    Step::Proceed => site = self.cp,
                }
            }
        }
        site
    }
}

//! Giving each variable a value, with limits on how often each value is taken.
//!
//! Another value is possible for a variable exactly if a cycle of moves leads through it, which is Régin's filtering.

use super::graph::{Graph, NONE};
use smallvec::SmallVec;

pub struct Assignment<'a> {
    /// From each variable to its values.
    choices: &'a Graph,
    value_of: Vec<u32>,
    holders: Vec<SmallVec<[u32; 4]>>,
}

/// Which values can be exchanged for which.
pub struct Exchanges {
    value_of: Vec<u32>,
    /// Of each value, and last of the node that stands for spare capacity.
    components: Vec<u32>,
}

impl Assignment<'_> {
    /// `limits` gives the least and the greatest number of variables for a value. `None` if they cannot be met.
    pub fn find(choices: &Graph, values: usize, limits: &dyn Fn(usize) -> (usize, usize)) -> Option<Exchanges> {
        let mut found =
            Assignment { choices, value_of: vec![NONE; choices.len()], holders: vec![SmallVec::new(); values] };
        // Extending it never takes a variable away from a value.
        let needed: usize = (0..values).map(|value| limits(value).0).sum();
        let meets_needs = needed == 0 || found.extend(&|value| limits(value).0) == needed;
        (meets_needs && needed + found.extend(&|value| limits(value).1) == choices.len())
            .then(|| found.exchanges(limits))
    }

    /// Gives as many more variables a value as it can, and counts them.
    fn extend(&mut self, capacity: &dyn Fn(usize) -> usize) -> usize {
        // For each value that the search has reached, the variable that would move to it.
        let mut mover = vec![NONE; self.holders.len()];
        let (mut reached, mut count) = (Vec::new(), 0);
        for start in 0..self.choices.len() as u32 {
            if self.value_of[start as usize] != NONE {
                continue;
            }
            let mut next = reached.len();
            let mut free = self.reach_from(start, capacity, &mut mover, &mut reached);
            while free.is_none() && next < reached.len() {
                let mut holders = self.holders[reached[next] as usize].iter();
                free = holders.find_map(|holder| self.reach_from(*holder, capacity, &mut mover, &mut reached));
                next += 1;
            }
            // What a search has reached in vain is of no use to the next one either.
            if let Some(value) = free {
                self.shift_towards(value, &mover);
                reached.drain(..).for_each(|value| mover[value as usize] = NONE);
                count += 1;
            }
        }
        count
    }

    /// Stops at a value that has room.
    #[inline(always)]
    fn reach_from(
        &self,
        var: u32,
        capacity: &dyn Fn(usize) -> usize,
        mover: &mut [u32],
        reached: &mut Vec<u32>,
    ) -> Option<u32> {
        for &value in self.choices.successors(var as usize) {
            if mover[value as usize] == NONE {
                mover[value as usize] = var;
                reached.push(value);
                if self.holders[value as usize].len() < capacity(value as usize) {
                    return Some(value);
                }
            }
        }
        None
    }

    fn shift_towards(&mut self, mut value: u32, mover: &[u32]) {
        while value != NONE {
            let var = mover[value as usize];
            self.holders[value as usize].push(var);
            value = std::mem::replace(&mut self.value_of[var as usize], value);
            if let Some(left) = self.holders.get_mut(value as usize) {
                left.retain(|holder| *holder != var);
            }
        }
    }

    fn exchanges(self, limits: &dyn Fn(usize) -> (usize, usize)) -> Exchanges {
        let values = self.holders.len();
        let mut moves = Graph::with_room(values + 1, self.choices.targets.len() + 2 * values);
        for (value, holders) in self.holders.iter().enumerate() {
            holders.iter().for_each(|var| moves.targets.extend_from_slice(self.choices.successors(*var as usize)));
            moves.targets.extend((holders.len() < limits(value).1).then_some(values as u32));
            moves.end_node();
        }
        moves
            .targets
            .extend((0..values).filter(|value| self.holders[*value].len() > limits(*value).0).map(|v| v as u32));
        moves.end_node();
        Exchanges { value_of: self.value_of, components: moves.components() }
    }
}

impl Exchanges {
    #[inline(always)]
    pub fn allows(&self, var: usize, value: u32) -> bool {
        self.components[self.value_of[var] as usize] == self.components[value as usize]
    }

    /// The values that every assignment uses up, where each may be taken once.
    pub fn used_up(&self) -> impl Iterator<Item = u32> {
        self.value_of.iter().copied().filter(|value| Some(&self.components[*value as usize]) != self.components.last())
    }
}

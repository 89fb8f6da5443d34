//! Directed graphs over small numbers, and their strongly connected components.

pub const NONE: u32 = u32::MAX;

/// The successors of each node, which are added node by node.
pub struct Graph {
    starts: Vec<u32>,
    pub targets: Vec<u32>,
}

impl Graph {
    pub fn with_room(nodes: usize, edges: usize) -> Graph {
        let mut starts = Vec::with_capacity(nodes + 1);
        starts.push(0);
        Graph { starts, targets: Vec::with_capacity(edges) }
    }

    /// The targets that have been added since the last node are those of a new one.
    pub fn end_node(&mut self) {
        self.starts.push(self.targets.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn successors(&self, node: usize) -> &[u32] {
        &self.targets[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// For each node, one that stands for its component. This is Tarjan's algorithm.
    pub fn components(&self) -> Vec<u32> {
        let (mut component, mut order) = (vec![NONE; self.len()], vec![NONE; self.len()]);
        // A step of the path is a node, its next edge and the earliest node that it is known to reach.
        let (mut path, mut open, mut visited) = (Vec::with_capacity(self.len()), Vec::with_capacity(self.len()), 0);
        for root in 0..self.len() {
            let mut entered = (order[root] == NONE).then_some(root);
            loop {
                if let Some(node) = entered.take() {
                    order[node] = visited;
                    path.push((node, self.starts[node], visited));
                    open.push(node);
                    visited += 1;
                }
                let Some((node, edge, earliest)) = path.last_mut() else { break };
                while *edge < self.starts[*node + 1] && entered.is_none() {
                    let target = self.targets[*edge as usize] as usize;
                    *edge += 1;
                    if order[target] == NONE {
                        entered = Some(target);
                    } else if component[target] == NONE {
                        *earliest = order[target].min(*earliest);
                    }
                }
                if entered.is_none() {
                    let (node, earliest) = (*node, *earliest);
                    path.pop();
                    while let Some(member) = open.pop_if(|member| earliest == order[node] && order[*member] >= earliest)
                    {
                        component[member] = node as u32;
                    }
                    if let Some(parent) = path.last_mut() {
                        parent.2 = parent.2.min(earliest);
                    }
                }
            }
        }
        component
    }
}

//! Cycles in a graph of calls, which is given as the successors of each node.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected components, each after all that it calls.
///
/// Kosaraju's algorithm, since petgraph's Tarjan recurses, and a chain of calls may be long.
pub(crate) fn components<Id: Copy + Ord + From<usize> + Into<usize>>(
    edges: &[Vec<Id>],
) -> Vec<Vec<Id>> {
    let mut graph = DiGraph::<(), (), usize>::default();
    let nodes: Vec<_> = edges.iter().map(|_| graph.add_node(())).collect();
    for (from, successors) in nodes.iter().zip(edges) {
        graph.extend_with_edges(successors.iter().map(|to| (*from, nodes[(*to).into()])));
    }
    let sorted = |component: Vec<NodeIndex<usize>>| {
        let mut members: Vec<Id> = component.into_iter().map(|it| it.index().into()).collect();
        members.sort_unstable();
        members
    };
    kosaraju_scc(&graph).into_iter().map(sorted).collect()
}

/// For each node, the index of its component.
pub(crate) fn component_of<Id: Copy + Ord + From<usize> + Into<usize>>(
    components: &[Vec<Id>],
) -> Vec<usize> {
    let mut indices = vec![0; components.iter().map(Vec::len).sum()];
    for (index, component) in components.iter().enumerate() {
        component.iter().for_each(|&member| indices[member.into()] = index);
    }
    indices
}

#[cfg(test)]
mod tests {
    use super::components;

    #[test]
    fn callees_come_first_and_cycles_stay_together() {
        let edges = [vec![1usize, 4], vec![2], vec![1, 3], vec![], vec![4, 2]];
        assert_eq!(components(&edges), [vec![3], vec![1, 2], vec![4], vec![0]]);
    }

    #[test]
    fn a_long_chain_needs_no_stack() {
        let edges: Vec<_> = (0..500_000usize).map(|node| vec![(node + 1) % 500_000]).collect();
        assert_eq!(components(&edges).len(), 1);
    }
}

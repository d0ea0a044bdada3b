//! Cycles in a graph of calls.

/// The strongly connected components, each after all that it calls. It is Tarjan's algorithm with
/// its own stack, since a chain of calls may be long.
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    let mut lowest = vec![UNSEEN; edges.len()];
    let (mut open, mut components) = (Vec::new(), Vec::new());
    for root in 0..edges.len() {
        if lowest[root] != UNSEEN {
            continue;
        }
        // Each visit has its node, that node's place in `open`, and its next edge.
        let mut visits = vec![(root, open.len(), 0)];
        lowest[root] = open.len();
        open.push(root);
        while let Some((node, place, edge)) = visits.pop() {
            match edges[node].get(edge) {
                Some(&next) if lowest[next] == UNSEEN => {
                    visits.extend([(node, place, edge), (next, open.len(), 0)]);
                    lowest[next] = open.len();
                    open.push(next);
                }
                Some(&next) => {
                    lowest[node] = lowest[node].min(lowest[next]);
                    visits.push((node, place, edge + 1));
                }
                None if lowest[node] == place => {
                    let mut component = open.split_off(place);
                    component.iter().for_each(|&member| lowest[member] = DONE);
                    component.sort_unstable();
                    components.push(component);
                }
                None => {}
            }
        }
    }
    components
}

/// For each node, the index of its component.
pub(crate) fn component_of(components: &[Vec<usize>]) -> Vec<usize> {
    let mut indices = vec![0; components.iter().map(Vec::len).sum()];
    for (index, component) in components.iter().enumerate() {
        component.iter().for_each(|&member| indices[member] = index);
    }
    indices
}

#[cfg(test)]
mod tests {
    use super::components;

    #[test]
    fn callees_come_first_and_cycles_stay_together() {
        let edges = [vec![1, 4], vec![2], vec![1, 3], vec![], vec![4, 3]];
        assert_eq!(components(&edges), [vec![3], vec![1, 2], vec![4], vec![0]]);
    }

    #[test]
    fn a_long_chain_needs_no_stack() {
        let edges: Vec<_> = (0..500_000).map(|node| vec![(node + 1) % 500_000]).collect();
        assert_eq!(components(&edges).len(), 1);
    }
}

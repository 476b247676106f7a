//! Disjoint sets of numbered members.

/// Sets that start with one member each, and are joined a pair at a time.
pub(crate) struct UnionFind {
    /// Each member points to a lower one of its set, but for the lowest, which points to itself.
    parents: Vec<usize>,
}

impl UnionFind {
    pub(crate) fn new(count: usize) -> Self {
        Self {
            parents: (0..count).collect(),
        }
    }

    /// The lowest member of the set that holds `member`.
    pub(crate) fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            // Skipping a generation halves the path for the next search.
            let grandparent = self.parents[self.parents[member]];
            self.parents[member] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Joins the sets of two members.
    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let root_a = self.find(a);
        let root_b = self.find(b);
        self.parents[root_a.max(root_b)] = root_a.min(root_b);
    }
}

//! The test that an access lies within the clause of every active frame, at a cost that doesn't grow with the stack.
//!
//! A callee's clause usually implies its caller's, and then the caller's needn't be tested again. So each frame links
//! to the nearest outer one that it doesn't imply, and in a well-behaved run that chain has one link.

/// One entry for each of the machine's frames.
#[derive(Clone, Debug)]
pub struct ActiveClauses<Clause> {
    entries: Vec<Entry<Clause>>,
}

#[derive(Clone, Debug)]
struct Entry<Clause> {
    clause: Option<Clause>,
    /// The next frame outwards that still has to be tested.
    outer: Option<u32>,
}

impl<Clause> Default for ActiveClauses<Clause> {
    fn default() -> Self {
        Self { entries: Vec::new() }
    }
}

impl<Clause> ActiveClauses<Clause> {
    /// `None` allows everything. `implies(new, outer)` must hold only if, for as long as the new frame lasts,
    /// every access that `new` allows or exempts is allowed or exempted by `outer`.
    #[inline]
    pub fn enter(&mut self, clause: Option<Clause>, mut implies: impl FnMut(&Clause, &Clause) -> bool) {
        let needed = self.first_broken(|_, outer| clause.as_ref().is_some_and(|new| implies(new, outer)));
        let outer = needed.map(|(frame, _)| frame as u32);
        self.entries.push(Entry { clause, outer });
    }

    /// Class initialisation is outside the clauses of all the frames that are already active.
    pub fn enter_initialiser(&mut self) {
        self.entries.push(Entry { clause: None, outer: None });
    }

    /// Gives the clause of the frame that is left.
    #[inline]
    pub fn leave(&mut self) -> Option<Clause> {
        self.entries.pop()?.clause
    }

    pub fn of_frame(&self, frame: usize) -> Option<&Clause> {
        self.entries.get(frame)?.clause.as_ref()
    }

    /// The innermost frame whose clause doesn't allow an access. It asks only those that together imply the rest.
    #[inline(always)]
    pub fn first_broken(&self, mut allows: impl FnMut(usize, &Clause) -> bool) -> Option<(usize, &Clause)> {
        let mut frame = self.entries.len().checked_sub(1)?;
        loop {
            let entry = self.entries.get(frame)?;
            match &entry.clause {
                Some(clause) if !allows(frame, clause) => return Some((frame, clause)),
                _ => frame = entry.outer? as usize,
            }
        }
    }
}

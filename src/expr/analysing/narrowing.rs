//! Shortens formulas, for the search for their jumps.

use crate::expr::{Binary, Formula, Id, Interval, Op, Var};

/// An operation, or an earlier node that stands in for it.
type Replacement = Result<Op, Id>;

/// Working memory for [`Narrowing::of`].
#[derive(Default)]
pub struct Narrowing {
    bounds: Vec<Interval>,
    renumbered: Vec<Option<Id>>,
    narrow: Formula,
}

impl Narrowing {
    /// A formula with the conditions that are settled within `region` made constant.
    pub fn of(&mut self, formula: &Formula, region: &[Interval; 5]) -> &Formula {
        formula.bound(region, &mut self.bounds);
        formula.narrow(&self.bounds, &mut self.narrow, &mut self.renumbered);
        &self.narrow
    }
}

impl Formula {
    /// A formula of no useful value that has the same switches, each within the same branches.
    pub(in crate::expr) fn skeleton(&self) -> Formula {
        // Which values some condition reads.
        let mut read = vec![false; self.ops.len()];
        for (index, &op) in self.ops.iter().enumerate().rev() {
            if read[index] || op.is_switch() {
                read[index] = true;
                op.for_operands(|id| read[id.index()] = true);
            } else if let Op::Select(condition, ..) = op {
                read[condition.index()] = true;
            }
        }
        // For each node that has switches within it, the first that has just those.
        let (mut holders, mut replacements) = (Vec::<Option<Id>>::new(), Vec::new());
        let mut blank = None;
        for (index, &op) in self.ops.iter().enumerate() {
            let (own, mut inner) = (Id(index as u32), Vec::new());
            op.for_operands(|id| inner.extend(holders[id.index()].filter(|holder| !inner.contains(holder))));
            let (replacement, holder) = match (op, &inner[..]) {
                _ if read[index] => (Ok(op), (op.is_switch() || !inner.is_empty()).then_some(own)),
                (_, []) => (blank.map_or(Ok(Op::Const(0)), Err), None),
                (Op::Select(..), _) => (Ok(op), Some(own)),
                (_, &[only]) => (Err(only), Some(only)),
                (_, &[a, b]) => (Ok(Op::Binary(Binary::Add, a, b)), Some(own)),
                _ => (Ok(op), Some(own)),
            };
            blank = blank.or((replacement == Ok(Op::Const(0))).then_some(own));
            holders.push(holder);
            replacements.push(replacement);
        }
        let mut skeleton = Formula::default();
        self.replace(|index| replacements[index], &mut skeleton, &mut Vec::new());
        skeleton
    }

    /// With each condition that does not vary in space left open: it is no jump there, and either branch may hold.
    pub(in crate::expr) fn for_all_times(&self) -> Formula {
        let (mut open, mut spatial) = (self.clone(), Vec::with_capacity(self.ops.len()));
        for op in &mut open.ops {
            let mut varies = matches!(op, Op::Var(Var::Space(_)));
            op.for_operands(|id| varies |= spatial[id.index()]);
            spatial.push(varies);
            *op = if op.is_switch() && !varies { Op::Var(Var::Unknown) } else { *op };
        }
        open
    }

    /// Whether [`Formula::narrow`] would change anything.
    pub(in crate::expr) fn can_narrow(&self, bounds: &[Interval]) -> bool {
        (0..self.ops.len()).any(|index| self.settled(index, bounds).is_some())
    }

    #[inline]
    fn settled(&self, index: usize, bounds: &[Interval]) -> Option<Replacement> {
        match self.ops[index] {
            op if op.is_switch() && bounds[index].is_point() => Some(Ok(Op::Const(bounds[index].low.to_bits()))),
            Op::Select(condition, a, b) if bounds[condition.index()].is_point() => {
                Some(Err(if bounds[condition.index()].low != 0.0 { a } else { b }))
            }
            _ => None,
        }
    }

    /// Writes into `narrow` what is left of this formula in a region with the given `bounds`:
    /// settled switches become constants, and branches that are not taken go.
    pub(in crate::expr) fn narrow(&self, bounds: &[Interval], narrow: &mut Formula, renumbered: &mut Vec<Option<Id>>) {
        self.replace(|index| self.settled(index, bounds).unwrap_or(Ok(self.ops[index])), narrow, renumbered);
    }

    /// Writes into `narrow` what the outputs need, once `settled` has replaced each node.
    fn replace(&self, settled: impl Fn(usize) -> Replacement, narrow: &mut Formula, renumbered: &mut Vec<Option<Id>>) {
        renumbered.clear();
        renumbered.resize(self.ops.len(), None);
        self.outputs.iter().for_each(|&id| renumbered[id.index()] = Some(id));
        for index in (0..self.ops.len()).rev() {
            if renumbered[index].is_some() {
                let mut keep = |id: Id| renumbered[id.index()] = Some(id);
                match settled(index) {
                    Ok(op) => op.for_operands(keep),
                    Err(taken) => keep(taken),
                }
            }
        }
        narrow.ops.clear();
        for index in 0..self.ops.len() {
            if renumbered[index].is_some() {
                renumbered[index] = match settled(index) {
                    Ok(op) => {
                        narrow.ops.push(op.map(|id| renumbered[id.index()].unwrap_or(id)));
                        Some(Id(narrow.ops.len() as u32 - 1))
                    }
                    Err(taken) => renumbered[taken.index()],
                };
            }
        }
        narrow.outputs.clear();
        narrow.outputs.extend(self.outputs.iter().filter_map(|id| renumbered[id.index()]));
        narrow.externals.clone_from(&self.externals);
    }
}

//! Finds the rule for the surfaces of some formulas on a lattice: once if they are at rest, and else for each time.

use std::sync::Arc;

use super::kernels::Kernels;
use super::sight::Sight;
use super::spreading::Spreading;
use super::survey::{Chart, Ground, Survey};
use crate::expr::analysing::fingerprint::mix;
use crate::expr::cut_cells::rule::Rule;
use crate::expr::{Deps, Formula, Lattice, Node, Op, Smoothing, Var};

pub struct Smoother {
    formula: Formula,
    /// See `Sides`.
    hidden: Option<Formula>,
    lattice: Lattice,
    deps: Deps,
    /// Whether the formulas vary along one axis only.
    is_flat: bool,
    /// Working memory for surfaces that move.
    kept: Option<([Kernels; 3], Survey, Chart)>,
}

impl Clone for Smoother {
    fn clone(&self) -> Smoother {
        let &Smoother { ref formula, ref hidden, ref lattice, deps, is_flat, .. } = self;
        Smoother {
            formula: formula.clone(),
            hidden: hidden.clone(),
            lattice: lattice.clone(),
            deps,
            is_flat,
            kept: None,
        }
    }
}

impl Smoother {
    /// The rule has an entry for each point along the axes of `deps`.
    pub fn new<'g>(formulas: &[Node<'g>], hidden: Node<'g>, lattice: &Lattice, deps: Deps, moving: bool) -> Smoother {
        let (graph, mut seen) = (formulas[0].graph, Vec::new());
        // A condition on time alone is no surface. Each becomes a variable of its own, so that it stays open.
        let mut open = |op: Op| {
            let mut varies = false;
            op.for_operands(|id| varies |= graph.node(id).deps().meets(Deps::SPACE));
            (op.is_switch() && !varies && !moving).then(|| {
                seen.extend((!seen.contains(&op)).then_some(op));
                graph.var(Var::Input(1 + seen.iter().position(|&known| known == op).unwrap_or(0)))
            })
        };
        let mut formulas: Vec<Node> = formulas.iter().map(|formula| formula.rewrite(&mut open)).collect();
        let hidden = hidden.spatial_switches().next().map(|_| hidden);
        let own = formulas.iter().fold(Deps::NONE, |own, formula| own | formula.deps());
        let is_flat = if hidden.is_some() { own } else { deps }.axes().count() == 1;
        // What is hidden is a side of its own, whichever of its conditions hold.
        formulas.extend(hidden.map(|hidden| hidden.select(graph.constant(2.0), graph.constant(3.0))));
        let (formula, hidden) = (graph.extract(&formulas), hidden.map(Node::formula));
        Smoother { formula, hidden, lattice: lattice.clone(), deps, is_flat, kept: None }
    }

    fn width(&self, Smoothing { widths: [flat, front, curved], .. }: &Smoothing, moving: bool) -> f64 {
        match (moving, self.is_flat) {
            (true, _) => *front,
            (false, true) => *flat,
            (false, false) => *curved,
        }
    }

    fn kernels(&self, moving: bool) -> [Kernels; 3] {
        let nodes = [6, 6, 4][self.deps.axes().count() - 1];
        [0, 1, 2].map(|axis| match self.lattice[axis].smoothing.as_ref().filter(|_| self.deps.has_axis(axis)) {
            Some(smoothing) => Kernels::new(&self.lattice, axis, smoothing, self.width(smoothing, moving), nodes),
            None => Kernels::single(),
        })
    }

    pub(in crate::expr::cut_cells) fn rule(&mut self, t: Option<f64>) -> Arc<Rule> {
        let Some(t) = t else { return self.at_rest() };
        let (kernels, mut survey, mut chart) = self.kept.take().unwrap_or_else(|| {
            let kernels = self.kernels(true);
            let (survey, chart) = (Survey::new(&self.formula, &kernels), Chart::new(&kernels, false));
            (kernels, survey, chart)
        });
        let moment = 1e-6 * self.lattice[0].step / self.lattice[0].speed + 1e-9 * t.abs();
        survey.run(&Ground { kernels: &kernels, time: Some([t, moment]) });
        let rule = Spreading::of(&kernels, &survey, &mut chart).rule(&self.lattice, self.deps);
        self.kept = Some((kernels, survey, chart));
        Arc::new(rule)
    }

    /// The lattices of one grid share the survey.
    fn at_rest(&self) -> Arc<Rule> {
        let memo = self.lattice[0].smoothing.as_ref().map(|smoothing| smoothing.memo.clone()).unwrap_or_default();
        let key =
            self.deps.axes().fold(self.formula.fingerprint(&[], &mut Vec::new()), |key, axis| mix(key, axis as u64));
        let on_faces = |axis: usize| self.lattice[axis].is_on_faces();
        let width = self.lattice[0].smoothing.as_ref().map_or(0, |smoothing| self.width(smoothing, false).to_bits());
        memo.get(self.deps.axes().fold(mix(key, width), |key, axis| mix(key, 4 + u64::from(on_faces(axis)))), || {
            let kernels = self.kernels(false);
            let survey = memo.get(key, || {
                let mut survey = Survey::new(&self.formula, &kernels);
                survey.run(&Ground { kernels: &kernels, time: None });
                survey
            });
            let chart = &mut Chart::new(&kernels, false);
            let mut spreading = Spreading::of(&kernels, &survey, chart);
            self.hidden.iter().for_each(|hidden| spreading.hide(&mut Sight::new(hidden), &self.lattice, self.deps));
            spreading.rule(&self.lattice, self.deps)
        })
    }
}

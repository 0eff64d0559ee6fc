//! Guards the non-conservative form against moving jumps, whose rate of change it would take for zero.
//! A moving condition at which the medium is continuous is fine.

use super::probes::Probes;
use crate::expr::{Crossings, Deps, Formula, Graph, Node, PointSampler};
use crate::model::{Form, Units};
use crate::problem::{Outcome, Problem};
use crate::schemes::Setup;
use crate::solver::stepping::Step;

pub struct MovingJumps {
    formulas: Vec<(&'static str, Formula)>,
    /// Gives a number that changes when any moving condition does.
    signature: PointSampler,
    points: Vec<[f64; 3]>,
    before: Vec<f64>,
    search: Crossings,
    values: Vec<f64>,
}

impl MovingJumps {
    pub fn of<'g>(setup: &Setup, graph: &'g Graph, formulas: &[(&'static str, Node<'g>)]) -> Option<MovingJumps> {
        let moving = |node: Node<'g>| node.spatial_switches().filter(|switch| switch.deps().meets(Deps::TIME));
        let switches = formulas.iter().flat_map(|entry| moving(entry.1));
        let signature = graph.sum(switches.enumerate().map(|(index, switch)| switch * (index as f64 + 2.0).ln()));
        (!signature.is(0.0) && setup.settings.form == Form::Nonconservative).then(|| {
            let points: Vec<[f64; 3]> =
                Probes::new(&setup.grid, signature.deps(), &setup.part.cells).every(1, 0, [0, 1]).collect();
            MovingJumps {
                formulas: formulas.iter().map(|(option, node)| (*option, node.formula())).collect(),
                signature: PointSampler::new(graph, &[signature], setup.hardware.isa),
                before: vec![0.0; points.len()],
                points,
                search: Crossings::default(),
                values: Vec::new(),
            }
        })
    }

    pub fn refuse_jumps(&mut self, setup: &Setup, step: Step, amplitude: f64) -> Outcome<()> {
        let own = self.first_jump(setup, step, amplitude).unwrap_or([f64::INFINITY; 5]);
        let [formula, x, y, z, t] = setup.part.first(own, |&[formula, x, y, z, _]| (z, y, x, formula));
        let Some(&(option, _)) = self.formulas.get(formula as usize) else { return Ok(()) };
        let message = format!(
            "form \"nonconservative\" cannot follow the moving jump of {option} at {}",
            setup.grid.place([x, y, z], t)
        );
        Err(Problem::new(message).help("use form \"conservative\", the default").about(option))
    }

    /// The index of a formula that jumps during the step, and the place and time.
    fn first_jump(&mut self, setup: &Setup, step: Step, amplitude: f64) -> Option<[f64; 5]> {
        self.signature.sample(step.start, amplitude, &self.points, |point, _, value| self.before[point] = value);
        self.signature.sample(step.latest, amplitude, &self.points, |point, _, value| self.before[point] -= value);
        for (&[x, y, z], _) in self.points.iter().zip(&self.before).filter(|(_, change)| **change != 0.0) {
            for (index, (option, formula)) in self.formulas.iter().enumerate() {
                let mut from = step.start;
                while let Some(crossing) = self.search.first(
                    formula,
                    [x, y, z, 0.0, amplitude],
                    3,
                    [from, step.latest],
                    1e-10 * step.length,
                    0,
                ) {
                    let [before, after] = [crossing.before, crossing.after]
                        .map(|t| formula.evaluate(&[x, y, z, t, amplitude], &mut self.values));
                    if (after - before).abs()
                        > 1e-7
                            * (before.abs()
                                + if ["D", "B"].contains(option) || setup.medium.units == Units::Si {
                                    0.0
                                } else {
                                    1.0
                                })
                    {
                        return Some([index as f64, x, y, z, crossing.after]);
                    }
                    from = crossing.after;
                }
            }
        }
        None
    }
}

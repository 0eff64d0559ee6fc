//! All that drives D and B besides the curls: sources, conduction, poles and the absorbing layers.

use super::setup::Setup;
use super::tensor::Vector;
use crate::expr::{Binary, CutQuantity, Deps, Formula, Graph, Node, Unary, Var};
use crate::model::{Component, Pole, PoleKind, Side};

/// A wave that crosses a PML head on, and comes back, is weakened by the exponential of minus this.
const PML_ATTENUATION: f64 = 32.0;
const PML_POWER: f64 = 4.0;
/// The absorption at a PML's far end, in units of c/Δ, is at most this; the step then needs no shortening.
const PML_STRONGEST: f64 = 3.4;
/// How damping and oscillation count toward the CFL number. SSPRK(10,4) is stable to 13.9 along the
/// negative real axis and to 4.9 along the imaginary one, where the curls reach 1.6 times the CFL number.
const DAMPING_WEIGHT: f64 = 0.4;
const OSCILLATION_WEIGHT: f64 = 0.7;

/// A variable of the state that is no field component.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Auxiliary {
    /// ψ for a component's derivative along an axis with a PML. The derivative T becomes T + rψ, with ψ′ = −σ(T/r + ψ).
    Pml(Component, usize),
    /// A pole's current, for one axis.
    Current(usize, PoleKind, usize),
    /// A pole's polarisation, for one axis.
    Polarization(usize, PoleKind, usize),
}

impl Auxiliary {
    pub fn all(setup: &Setup) -> Vec<Auxiliary> {
        let mut all = Vec::new();
        for &component in &setup.components {
            let absorbed = (0..3).filter(|&axis| setup.layers[axis] != [0; 2] && axis != component.axis);
            all.extend(absorbed.map(|axis| Auxiliary::Pml(component, axis)));
            for (index, &Pole { kind, .. }) in
                setup.medium.poles.iter().enumerate().filter(|_| component.side == Side::Electric)
            {
                all.extend((kind != PoleKind::Debye).then_some(Auxiliary::Current(index, kind, component.axis)));
                all.extend((kind != PoleKind::Drude).then_some(Auxiliary::Polarization(index, kind, component.axis)));
            }
        }
        all
    }
}

/// Current densities, each pair J then M: ∂D/∂t = curl H − ΣJ.
pub struct Currents<'g> {
    pub sources: [Vector<'g>; 2],
    pub conduction: [Vector<'g>; 2],
    pub poles: [Vector<'g>; 2],
    pub absorption: [Vector<'g>; 2],
}

/// A pole's coefficients in one cell: J′ = strength·E − damping·J − restoring·P and P′ = J, or for Debye's P′ = strength·E − damping·P.
struct Oscillator<'g> {
    strength: Node<'g>,
    damping: Node<'g>,
    restoring: Node<'g>,
}

impl Setup {
    fn in_cell<'g>(&self, formula: Node<'g>) -> Node<'g> {
        self.smoothed(formula).or_at_jumps(CutQuantity::Mean, formula, formula.graph.constant(0.0))
    }

    fn oscillator<'g>(&self, graph: &'g Graph, pole: &Pole) -> Oscillator<'g> {
        let (given, zero) = (|index: usize| graph.import(&pole.parameters[index]), graph.constant(0.0));
        let [strength, damping, restoring] = match pole.kind {
            PoleKind::Drude => [given(0).square(), given(1), zero],
            PoleKind::Lorentz => [given(2) * given(0).square(), given(1), given(0).square()],
            PoleKind::Debye => {
                [given(1) / given(0), zero.less(given(0)).select(given(0).recip(), graph.constant(f64::NAN)), zero]
            }
        }
        .map(|coefficient| self.in_cell(coefficient));
        Oscillator { strength: strength * self.medium.units.vacuum(Side::Electric), damping, restoring }
    }

    fn auxiliary<'g>(&self, graph: &'g Graph, wanted: Auxiliary) -> Node<'g> {
        self.auxiliaries
            .iter()
            .position(|&known| known == wanted)
            .map_or(graph.constant(0.0), |index| graph.input(self.components.len() + index))
    }

    /// The polarisation that Lorentz and Debye poles add to D.
    pub fn polarization<'g>(&self, graph: &'g Graph, axis: usize) -> Node<'g> {
        graph.sum(
            self.medium
                .poles
                .iter()
                .enumerate()
                .map(|(index, pole)| self.auxiliary(graph, Auxiliary::Polarization(index, pole.kind, axis))),
        )
    }

    fn pole_current<'g>(&self, index: usize, axis: usize, field: Node<'g>) -> Node<'g> {
        let (graph, pole) = (field.graph, &self.medium.poles[index]);
        if pole.kind != PoleKind::Debye {
            return self.auxiliary(graph, Auxiliary::Current(index, pole.kind, axis));
        }
        let Oscillator { strength, damping, .. } = self.oscillator(graph, pole);
        strength * field - damping * self.auxiliary(graph, Auxiliary::Polarization(index, pole.kind, axis))
    }

    pub fn currents<'g>(&self, graph: &'g Graph, fields: [Vector<'g>; 2]) -> Currents<'g> {
        let each = |current: &dyn Fn(Component, Node<'g>) -> Node<'g>| {
            Side::BOTH.map(|side| [0, 1, 2].map(|axis| current(Component { side, axis }, fields[side as usize][axis])))
        };
        let given = |formula: &Formula| self.in_cell(graph.import(formula));
        Currents {
            sources: each(&|component, _| {
                graph.sum(
                    self.sources
                        .iter()
                        .flat_map(|source| &source.currents)
                        .filter(|entry| entry.0 == component)
                        .map(|entry| given(&entry.1)),
                )
            }),
            conduction: each(&|component, field| given(&self.medium.conductivities[component.side as usize]) * field),
            poles: each(&|component, field| {
                graph.sum(
                    (0..self.medium.poles.len())
                        .filter(|_| component.side == Side::Electric)
                        .map(|index| self.pole_current(index, component.axis, field)),
                )
            }),
            absorption: each(&|component, _| {
                -self.pml_scale(graph, component.side)
                    * graph.sum((0..3).map(|axis| self.auxiliary(graph, Auxiliary::Pml(component, axis))))
            }),
        }
    }

    /// The rate of each auxiliary variable. `term` gives a component's curl term along an axis.
    pub fn auxiliary_rates<'g>(
        &self,
        graph: &'g Graph,
        electric: Vector<'g>,
        term: &dyn Fn(Component, usize) -> Node<'g>,
    ) -> Vec<Node<'g>> {
        let absorption = [0, 1, 2].map(|axis| self.pml_absorption(graph, axis));
        let rate = |&auxiliary: &Auxiliary| match auxiliary {
            Auxiliary::Pml(component, axis) => {
                -absorption[axis]
                    * (term(component, axis) / self.pml_scale(graph, component.side) + self.auxiliary(graph, auxiliary))
            }
            Auxiliary::Polarization(index, _, axis) => self.pole_current(index, axis, electric[axis]),
            Auxiliary::Current(index, kind, axis) => {
                let Oscillator { strength, damping, restoring } = self.oscillator(graph, &self.medium.poles[index]);
                strength * electric[axis]
                    - damping * self.auxiliary(graph, auxiliary)
                    - restoring * self.auxiliary(graph, Auxiliary::Polarization(index, kind, axis))
            }
        };
        self.auxiliaries.iter().map(rate).collect()
    }

    /// The rate that conduction and poles add to that of the curls, given κₑ and κₕ. It shortens the step.
    pub fn urgency<'g>(&self, stiffness: [Node<'g>; 2]) -> Node<'g> {
        let (graph, size) = (stiffness[0].graph, |node: Node<'g>| node.apply(Unary::Abs));
        let [mut damping, magnetic] =
            [0, 1].map(|side| size(self.in_cell(graph.import(&self.medium.conductivities[side]))) / stiffness[side]);
        let mut squares = graph.constant(0.0);
        for pole in &self.medium.poles {
            let oscillator = self.oscillator(graph, pole);
            let coupling = size(oscillator.strength) / stiffness[0];
            damping = damping + size(oscillator.damping);
            if pole.kind == PoleKind::Debye {
                damping = damping + coupling
            } else {
                squares = squares + coupling + oscillator.restoring
            }
        }
        (damping + magnetic) * DAMPING_WEIGHT + squares.sqrt() * OSCILLATION_WEIGHT
    }

    /// r: how a wave's curl terms scale as the medium changes under it. The PML's memory must scale along, or it would reflect.
    fn pml_scale<'g>(&self, graph: &'g Graph, side: Side) -> Node<'g> {
        let [electric, magnetic] =
            Side::BOTH.map(|side| self.medium.weak_slope(graph, side) / self.medium.units.vacuum(side));
        if self.layers == [[0; 2]; 3] || !(electric * magnetic).deps().meets(Deps::TIME) {
            return graph.constant(1.0);
        }
        let other = if side == Side::Electric { magnetic } else { electric };
        ((electric * magnetic).sqrt() * other).sqrt().recip()
    }

    /// σ of the PMLs across an axis: a power of the depth, as strong as the fastest wave at each wall needs.
    fn pml_absorption<'g>(&self, graph: &'g Graph, axis: usize) -> Node<'g> {
        let Some(line) = self.view.axes().get(axis).filter(|_| self.layers[axis] != [0; 2]) else {
            return graph.constant(0.0);
        };
        let speed = (self.medium.weak_slope(graph, Side::Electric) * self.medium.weak_slope(graph, Side::Magnetic))
            .sqrt()
            .recip();
        let formula = speed.formula();
        let wall = |(side, edge, outward): (usize, f64, f64)| {
            let cells = self.layers[axis][side] as f64;
            let on_wall = |index: usize, t: f64| {
                let mut point = self.view.scattered(index);
                point[axis] = edge + outward * 0.5 * line.step();
                [point[0], point[1], point[2], t, 0.0]
            };
            // Where the speed changes in time by one factor everywhere, that only rescales time, and σ must follow it.
            let change = |index: usize, t: f64| formula.at(&on_wall(index, t)) / formula.at(&on_wall(index, 0.0));
            let crossing = self.view.crossing_time();
            let uniform = speed.deps().meets(Deps::TIME)
                && (1..64).all(|index| {
                    (change(index, crossing * index as f64 / 17.3) / change(0, crossing * index as f64 / 17.3) - 1.0)
                        .abs()
                        < 1e-9
                });
            let (fastest, place) = (0..256)
                .map(|index| (formula.at(&on_wall(index, 0.0)), on_wall(index, 0.0)))
                .fold((0.0, [0.0; 5]), |best, next| if next.0 > best.0 { next } else { best });
            let there =
                (0..3).fold(speed, |speed, axis| speed.substitute(Var::Space(axis), graph.constant(place[axis])));
            let reference = if uniform { there } else { graph.constant(fastest) };
            let depth = ((graph.var(Var::Space(axis)) - edge) * (outward / (cells * line.step())))
                .combine(Binary::Max, graph.constant(0.0));
            depth.combine(Binary::Pow, graph.constant(PML_POWER))
                * ((0.5 * PML_ATTENUATION * (PML_POWER + 1.0) / cells).min(PML_STRONGEST) / line.step())
                * reference
        };
        graph.sum(
            [(0, line.low, -1.0), (1, line.high, 1.0)]
                .into_iter()
                .filter(|wall| self.layers[axis][wall.0] > 0)
                .map(wall),
        )
    }
}

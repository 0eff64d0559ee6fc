//! Everything that defines a run, and what follows from it directly.

use super::Hardware;
use super::response::{Response, Sampling, Vector};
use super::state::{Layout, State};
use crate::expr::{Deps, Graph, Lattice, Line, Node, Var};
use crate::model::{AXES, Component, Form, Grid, Medium, Method, Outcome, Problem, Settings, Side, Unknowns};
use crate::text::bytes;

/// A thread needs about this many cells to repay its fork and join in each stage.
const CELLS_PER_WORKER: usize = 3000;

#[derive(Clone)]
pub struct Setup {
    pub grid: Grid,
    pub medium: Medium,
    pub settings: Settings,
    pub hardware: Hardware,
    /// The excited components, in the order of the state's variables.
    pub components: Vec<Component>,
}

/// The fields and flux densities of both sides, in terms of a state's variables.
pub struct Local<'g> {
    pub responses: [Response<'g>; 2],
    /// E and H.
    pub fields: [Vector<'g>; 2],
    /// D and B.
    pub fluxes: [Vector<'g>; 2],
}

impl<'g> Local<'g> {
    /// ∂D/∂E or ∂B/∂H, in the direction in which it is least.
    pub fn stiffness(&self, side: Side) -> Node<'g> {
        self.responses[side as usize].stiffness(self.fields[side as usize])
    }

    /// The impedance and the greatest wave speed. The speed is positive and finite only if both laws are sound.
    pub fn impedance_and_speed(&self) -> [Node<'g>; 2] {
        let [electric, magnetic] = Side::BOTH.map(|side| self.stiffness(side));
        let impedance =
            if electric == magnetic { electric.graph.constant(1.0) } else { (electric.recip() * magnetic).sqrt() };
        [impedance, impedance * magnetic.recip()]
    }
}

impl Setup {
    pub fn new(grid: Grid, medium: Medium, settings: Settings, hardware: Hardware) -> Outcome<Setup> {
        settings.check()?;
        for (option, formula) in medium.formulas() {
            if let Some(axis) = formula.deps().axes().find(|&axis| axis >= grid.dimensions()) {
                return Err(Problem::new(format!(
                    "{option} depends on {}, but the grid is {}D",
                    AXES[axis],
                    grid.dimensions()
                ))
                .about(option));
            }
            if settings.form == Form::Nonconservative && formula.is_opaque() && formula.deps().meets(Deps::TIME) {
                let message = format!(
                    "form \"nonconservative\" needs the exact rate of change of {option}, whose closure could not be compiled"
                );
                return Err(Problem::new(message).help("use form \"conservative\", the default").about(option));
            }
        }
        let setup = Setup { grid, medium, settings, hardware, components: Vec::new() };
        setup.check_memory(setup.grid.dimensions() + 1)?;
        Ok(setup)
    }

    /// The same run with more components.
    pub fn exciting(&self, components: Vec<Component>) -> Outcome<Setup> {
        let components =
            Component::closure(components.into_iter().chain(self.components.iter().copied()), self.grid.dimensions());
        self.check_memory(components.len())?;
        Ok(Setup { components, ..self.clone() })
    }

    fn check_memory(&self, variables: usize) -> Outcome<()> {
        let [nx, ny, nz] = self.grid.shape().map(|cells| cells as f64);
        let registers = if self.settings.method == Method::Wave { 4.0 } else { 2.0 };
        let needed = 8.0 * (nx + 24.0) * ny * nz * (registers * variables as f64 + 2.0);
        match Hardware::memory().unwrap_or(1e15) {
            available if needed > available => {
                let message =
                    format!("this grid needs about {} of memory, and there is {}", bytes(needed), bytes(available));
                Err(Problem::new(message)
                    .help("use fewer cells; a reconstruction of higher order needs fewer for the same error"))
            }
            _ => Ok(()),
        }
    }

    pub fn workers(&self) -> usize {
        let work = if self.settings.method == Method::Wave { self.grid.cells() } else { self.grid.cells() / 8 };
        (work / CELLS_PER_WORKER).clamp(1, self.hardware.threads)
    }

    pub fn variable(&self, component: Component) -> Option<usize> {
        self.components.iter().position(|&known| known == component)
    }

    /// Along which axes a component lies on the cells' faces instead of at their centres.
    pub fn staggering(&self, component: Component) -> [bool; 3] {
        let yee = |axis| self.settings.method == Method::Fdtd && axis < self.grid.dimensions();
        [0, 1, 2].map(|axis| yee(axis) && (axis == component.axis) == (component.side == Side::Electric))
    }

    pub fn lattice(&self, staggering: [bool; 3]) -> Lattice {
        [0, 1, 2].map(|index| match self.grid.axes().get(index) {
            None => Line::point(),
            Some(axis) if !staggering[index] => {
                Line::new(axis.cells, axis.centre(0), axis.step(), |cell| axis.image(cell).cell)
            }
            Some(axis) if axis.is_periodic() => {
                Line::new(axis.cells, axis.low, axis.step(), |face| axis.image(face).cell)
            }
            Some(axis) => {
                Line::new(axis.cells + 1, axis.low, axis.step(), |face| (face.max(0) as usize).min(axis.cells))
            }
        })
    }

    pub fn centres(&self) -> Lattice {
        self.lattice([false; 3])
    }

    pub fn empty_state(&self) -> State {
        let faces = self.lattice([self.settings.method == Method::Fdtd; 3]);
        State::zeros(Layout { shape: faces.map(|line| line.cells), variables: self.components.len() })
    }

    /// The cell's faces as offsets from its centre, a hair inside so that a jump on a face is seen from within.
    pub fn faces(&self) -> impl Iterator<Item = (usize, f64)> {
        self.grid
            .axes()
            .iter()
            .enumerate()
            .flat_map(|(index, axis)| [-0.5, 0.5].map(|side| (index, side * (1.0 - 1e-9) * axis.step())))
    }

    pub fn response<'g>(&self, graph: &'g Graph, side: Side, sampling: Sampling) -> Response<'g> {
        let active = [0, 1, 2].map(|axis| self.variable(Component { side, axis }).is_some());
        let trapezoid = |formula: Node<'g>| {
            if sampling == Sampling::Point || self.settings.unknowns == Unknowns::Points {
                return formula;
            }
            let at_face = |(axis, offset)| formula.substitute(Var::Space(axis), graph.var(Var::Space(axis)) + offset);
            formula
                + graph.sum(self.faces().map(at_face).filter(|&face| face != formula).map(|face| face - formula))
                    / (2 * self.grid.dimensions()) as f64
        };
        Response::new(graph, &self.medium, side, active, sampling, &trapezoid)
    }

    /// One side's variables, from the input `first` on; zero for components that are not excited.
    pub fn inputs<'g>(&self, graph: &'g Graph, side: Side, first: usize) -> Vector<'g> {
        [0, 1, 2].map(|axis| {
            self.variable(Component { side, axis })
                .map_or(graph.constant(0.0), |variable| graph.input(first + variable))
        })
    }

    /// The physics of one cell of a state that holds the unknowns of `form`.
    pub fn local<'g>(&self, graph: &'g Graph, form: Form) -> Local<'g> {
        let responses = Side::BOTH.map(|side| self.response(graph, side, Sampling::Cell));
        let held = Side::BOTH.map(|side| self.inputs(graph, side, 0));
        let (fields, fluxes) = match form {
            Form::Conservative => ([0, 1].map(|side| responses[side].field(held[side])), held),
            Form::Nonconservative => (held, [0, 1].map(|side| responses[side].flux(held[side]))),
        };
        Local { responses, fields, fluxes }
    }

    /// The excited components of a pair of vectors, in the order of the state's variables.
    pub fn pick<'g>(&self, vectors: [Vector<'g>; 2]) -> Vec<Node<'g>> {
        self.components.iter().map(|component| vectors[component.side as usize][component.axis]).collect()
    }
}

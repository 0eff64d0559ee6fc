//! Everything that defines a run, and what follows from it directly.

use super::Hardware;
use super::currents::Auxiliary;
use super::part::Part;
use super::pml::pml_cells;
use super::response::{Response, Sampling};
use super::state::{Layout, State};
use super::tensor::Vector;
use crate::expr::{Deps, Formula, Graph, Interval, Lattice, Line, Node, Var};
use crate::model::{
    AXES, Axis, Component, Form, Grid, Medium, Method, Outcome, Problem, Settings, Side, Source, Unknowns, steadied,
};
use crate::ranks;
use crate::text::bytes;

/// A thread needs about this many cells to repay its fork and join in each stage.
const CELLS_PER_WORKER: usize = 3000;

#[derive(Clone)]
pub struct Setup {
    /// The grid as the user gave it.
    pub view: Grid,
    /// The grid that is solved on: the view with its PMLs, which are `layers` cells thick at each end.
    pub grid: Grid,
    pub layers: [[usize; 2]; 3],
    pub part: Part,
    /// The medium that is solved in. It differs from the one that was `written` only by rounding, and at the instant
    /// `switched`, at which a pulse was added and it is already what it is just after.
    pub medium: Medium,
    pub written: Medium,
    pub switched: Option<f64>,
    pub sources: Vec<Source>,
    pub settings: Settings,
    pub hardware: Hardware,
    /// The state's variables: the excited components, then the others.
    pub components: Vec<Component>,
    pub auxiliaries: Vec<Auxiliary>,
}

/// The fields and flux densities of both sides, in terms of a state's variables.
pub struct Local<'g> {
    pub responses: [Response<'g>; 2],
    /// E and H.
    pub fields: [Vector<'g>; 2],
    /// D, without the poles' polarisation, and B.
    pub fluxes: [Vector<'g>; 2],
}

impl<'g> Local<'g> {
    /// ∂D/∂E or ∂B/∂H, in the direction in which it is least.
    pub fn stiffness(&self, side: Side) -> Node<'g> {
        self.responses[side as usize].stiffness(self.fields[side as usize])
    }

    /// The impedance, and the greatest wave speed, raised to cover conduction and poles.
    /// The speed is positive and finite only if both laws are sound.
    pub fn impedance_and_speed(&self, setup: &Setup) -> [Node<'g>; 2] {
        let [electric, magnetic] = Side::BOTH.map(|side| self.stiffness(side));
        let impedance =
            if electric == magnetic { electric.graph.constant(1.0) } else { (electric.recip() * magnetic).sqrt() };
        let (speed, urgency) = (impedance * magnetic.recip(), setup.urgency([electric, magnetic]));
        [impedance, if urgency.is(0.0) { speed } else { speed + urgency * speed.sign() / setup.closeness() }]
    }
}

impl Setup {
    pub fn new(view: Grid, medium: Medium, settings: Settings, hardware: Hardware) -> Outcome<Setup> {
        let (grid, layers) = view.with_layers(|axis| pml_cells(&view, &medium, axis));
        // Yee's scheme is not split: every rank solves all of it.
        let (rank, count) = if settings.method == Method::Wave { (ranks::rank(), ranks::count()) } else { (0, 1) };
        let part = Part::new(&grid, settings.reconstruction.reach(), rank, count)?;
        Setup {
            medium: steadied(medium.clone(), &view),
            written: medium,
            switched: None,
            view,
            grid,
            layers,
            part,
            sources: Vec::new(),
            settings,
            hardware,
            components: Vec::new(),
            auxiliaries: Vec::new(),
        }
        .exciting(Vec::new())
    }

    /// The same run in another medium. It is not checked, and its sources are not matched anew.
    pub fn in_medium(&self, written: Medium) -> Setup {
        Setup { medium: steadied(written.clone(), &self.view), written, switched: None, ..self.clone() }
    }

    /// The same run once the medium has switched, if it does so at the very time `t`.
    pub fn switched_at(&self, t: f64) -> Option<Setup> {
        let after = self.view.just_after(t);
        let written = self.written.switched(t, after).filter(|_| self.switched != Some(t))?;
        Some(Setup { medium: steadied(written, &self.view), switched: Some(t), ..self.clone() })
    }

    /// The same run, checked, with these components too and all that they excite.
    pub fn exciting(&self, mut seeds: Vec<Component>) -> Outcome<Setup> {
        self.check()?;
        seeds.extend(
            self.components
                .iter()
                .copied()
                .chain(self.sources.iter().flat_map(|source| source.currents.iter().map(|entry| entry.0))),
        );
        let mut setup = Setup { components: self.excited_by(seeds), ..self.clone() };
        setup.auxiliaries = Auxiliary::all(&setup);
        setup.check_memory()?;
        Ok(setup)
    }

    /// These components, and all that they excite.
    pub fn excited_by(&self, seeds: Vec<Component>) -> Vec<Component> {
        let couples = |from: Component, axis: usize| {
            self.medium.tensors[from.side as usize].as_ref().is_some_and(|tensor| !tensor[from.axis][axis].is_zero())
        };
        Component::closure(seeds, self.grid.dimensions(), couples)
    }

    fn check(&self) -> Outcome<()> {
        self.settings.check()?;
        let dimensions = self.grid.dimensions();
        for (option, formula) in self.formulas() {
            if let Some(axis) = formula.deps().axes().find(|&axis| axis >= dimensions) {
                return Err(Problem::new(format!("{option} depends on {}, but the grid is {dimensions}D", AXES[axis]))
                    .about(option));
            }
        }
        let interpreted = self.laws().find(|(_, formula)| formula.is_opaque() && formula.deps().meets(Deps::TIME));
        if let (Some((option, _)), Form::Nonconservative) = (interpreted, self.settings.form) {
            let message = format!(
                "form \"nonconservative\" needs the exact rate of change of {option}, whose closure could not be compiled"
            );
            return Err(Problem::new(message).help("use form \"conservative\", the default").about(option));
        }
        if self.medium.conductor.deps().meets(Deps::TIME) {
            return Err(Problem::new("a perfect conductor cannot change in time")
                .help("use a large `sigma`, which can")
                .about("pec"));
        }
        let beyond_yee = self
            .medium
            .extra()
            .or((self.layers != [[0; 2]; 3]).then_some("a PML"))
            .or((!self.sources.is_empty()).then_some("sources"));
        match beyond_yee.filter(|_| self.settings.method == Method::Fdtd) {
            Some(feature) => Err(Problem::new(format!("method \"fdtd\" does not take {feature}"))
                .help("use method \"wave\", the default")),
            None => Ok(()),
        }
    }

    fn check_memory(&self) -> Outcome<()> {
        let [nx, ny, nz] = [0, 1, 2].map(|axis| self.part.share(axis, self.grid.shape()[axis]).kept as f64);
        let registers = if self.settings.method == Method::Wave { 4.0 } else { 2.0 };
        let needed = ranks::neighbours() as f64
            * 8.0
            * (nx + 24.0)
            * ny
            * nz
            * (registers * self.variables().max(self.grid.dimensions() + 1) as f64 + 2.0);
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

    /// Every formula of the medium and the sources, under its name.
    pub fn formulas(&self) -> Vec<(&'static str, Formula)> {
        let currents = self
            .sources
            .iter()
            .flat_map(|source| &source.currents)
            .map(|(component, formula)| (component.current(), formula.clone()));
        self.medium.formulas().into_iter().chain(currents).collect()
    }

    /// Those that relate D to E and B to H.
    pub fn laws(&self) -> impl Iterator<Item = (&'static str, Formula)> + use<> {
        self.medium.formulas().into_iter().filter(|(option, _)| {
            Side::BOTH.iter().any(|side| side.flux() == *option || side.coefficients().contains(option))
        })
    }

    /// The CFL number of a step is its length times the speed times this.
    pub fn closeness(&self) -> f64 {
        let inverse_steps = self.grid.axes().iter().map(|axis| 1.0 / axis.step());
        if self.settings.method == Method::Wave { inverse_steps.sum() } else { inverse_steps.fold(0.0, f64::hypot) }
    }

    pub fn workers(&self) -> usize {
        let cells: usize = self.part.cells.iter().map(|range| range.len()).product();
        let work = if self.settings.method == Method::Wave { cells } else { cells / 8 };
        (work / CELLS_PER_WORKER).clamp(1, self.hardware.threads)
    }

    pub fn variables(&self) -> usize {
        self.components.len() + self.auxiliaries.len()
    }

    pub fn variable(&self, component: Component) -> Option<usize> {
        self.components.iter().position(|&known| known == component)
    }

    /// x, y and z over the whole grid.
    pub fn everywhere(&self) -> [Interval; 3] {
        let range = |axis| self.grid.axes().get(axis).map(|line: &Axis| Interval::new(line.low, line.high));
        [0, 1, 2].map(|axis| range(axis).unwrap_or(Interval::at(0.0)))
    }

    /// The cells of the view along an axis.
    pub fn inside(&self, axis: usize) -> std::ops::Range<usize> {
        self.layers[axis][0]..self.layers[axis][0] + self.view.shape()[axis]
    }

    /// Along which axes a component lies on the cells' faces instead of at their centres.
    pub fn staggering(&self, component: Component) -> [bool; 3] {
        let yee = |axis| self.settings.method == Method::Fdtd && axis < self.grid.dimensions();
        [0, 1, 2].map(|axis| yee(axis) && (axis == component.axis) == (component.side == Side::Electric))
    }

    pub fn lattice(&self, staggering: [bool; 3]) -> Lattice {
        let line = |index: usize| match self.grid.axes().get(index) {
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
        };
        [0, 1, 2].map(|index| {
            let line = line(index).crossed_at(self.medium.units.light_speed());
            let share = self.part.share(index, line.cells);
            line.shared(share)
        })
    }

    pub fn centres(&self) -> Lattice {
        self.lattice([false; 3])
    }

    pub fn layout(&self) -> Layout {
        let faces = self.lattice([self.settings.method == Method::Fdtd; 3]);
        Layout {
            shape: faces.each_ref().map(|line| line.cells),
            variables: self.variables(),
            shares: faces.map(|line| line.share),
        }
    }

    pub fn empty_state(&self) -> State {
        State::zeros(self.layout())
    }

    /// The cell's faces as offsets from its centre, a hair inside so that a jump on a face is seen from within.
    pub fn faces(&self) -> impl Iterator<Item = (usize, f64)> {
        self.grid
            .axes()
            .iter()
            .enumerate()
            .flat_map(|(index, axis)| [-0.5, 0.5].map(|side| (index, side * (1.0 - 1e-9) * axis.step())))
    }

    /// A formula's value in a cell that no jump cuts: at the centre, or for cell averages the mean over the faces.
    pub fn smoothed<'g>(&self, formula: Node<'g>) -> Node<'g> {
        if self.settings.unknowns == Unknowns::Points {
            return formula;
        }
        let graph = formula.graph;
        let at_face = |(axis, offset)| formula.substitute(Var::Space(axis), graph.var(Var::Space(axis)) + offset);
        formula
            + graph.sum(self.faces().map(at_face).filter(|&face| face != formula).map(|face| face - formula))
                / (2 * self.grid.dimensions()) as f64
    }

    pub fn response<'g>(&self, graph: &'g Graph, side: Side, sampling: Sampling) -> Response<'g> {
        let active = [0, 1, 2].map(|axis| self.variable(Component { side, axis }).is_some());
        Response::new(graph, &self.medium, side, active, sampling, &|formula| {
            if sampling == Sampling::Cell { self.smoothed(formula) } else { formula }
        })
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

    /// `value`, or zero inside perfect conductors.
    pub fn outside_conductors<'g>(&self, value: Node<'g>) -> Node<'g> {
        value.graph.import(&self.medium.conductor).select(value.graph.constant(0.0), value)
    }
}

//! What is solved: a medium and its sources on a grid, and the variables that describe the light in it.

use super::auxiliary::Auxiliary;
use super::conductors::foil_marks;
use super::laws::{Response, Sampling, Vector};
use super::pml_thickness::pml_cells;
use super::thin_layers::{layers_as_sheets, sheets_as_layers};
use crate::expr::{Deps, Formula, Graph, Interval, Memo, Node, Var};
use crate::model::{AXES, Boundary, Component, Delta, Form, Grid, Medium, Planes, Side, Source, Unknowns, steadied};
use crate::problem::{Outcome, Problem};

/// What the physics must know of how it is solved.
#[derive(Clone, Copy)]
pub struct Discretisation {
    pub form: Form,
    pub unknowns: Unknowns,
    /// The CFL number of a step is its length times the speed times this.
    pub closeness: f64,
    /// How a rate of damping, and one of oscillation, count toward that number.
    pub rate_weights: [f64; 2],
    /// Whether the scheme damps nothing. Its sources can then be sharper.
    pub is_lossless: bool,
    /// Whether it treats sheets itself. Otherwise they are thin layers.
    pub has_sheets: bool,
    /// Whether the PMLs are those of a scheme that needs few cells for them, and has no open walls. Such a wall is then
    /// a PML too, in which the medium goes on as it is on the wall.
    pub has_lean_layers: bool,
}

impl Discretisation {
    fn solved(&self, written: Medium, view: &Grid) -> Medium {
        let medium = if self.has_lean_layers { written.continued(view) } else { written };
        steadied(if self.has_sheets { layers_as_sheets(medium, view) } else { sheets_as_layers(medium, view) }, view)
    }
}

#[derive(Clone)]
pub struct System {
    /// The grid as the user gave it.
    pub view: Grid,
    /// The grid that is solved on: the view with its PMLs, which are `layers` cells thick at each end.
    pub grid: Grid,
    pub layers: [[usize; 2]; 3],
    /// The medium that is solved in. Within the view it differs from the `written` one only by rounding, in what is a
    /// sheet, and at the instant `switched`, at which a pulse was added and it is already what it is just after.
    pub medium: Medium,
    pub written: Medium,
    pub switched: Option<f64>,
    /// 2 in the cells that hold a conductor too thin to cover a centre, 1 near those, and else 0.
    pub foils: Formula,
    pub sources: Vec<Source>,
    pub discretisation: Discretisation,
    /// What has been found about the medium's surfaces.
    pub memo: Memo,
    /// The state's variables: the excited components, then the others.
    pub components: Vec<Component>,
    pub auxiliaries: Vec<Auxiliary>,
}

/// The fields and flux densities of both sides, in terms of a state's variables.
#[derive(Clone, Copy)]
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
}

impl<'g> Local<'g> {
    /// The same with one component alone.
    pub fn only(&self, Component { side, axis }: Component) -> Local<'g> {
        let kept = |vectors: [Vector<'g>; 2]| {
            let mut kept = [[vectors[0][0].graph.constant(0.0); 3]; 2];
            kept[side as usize][axis] = vectors[side as usize][axis];
            kept
        };
        Local { responses: self.responses, fields: kept(self.fields), fluxes: kept(self.fluxes) }
    }
}

impl System {
    /// It is not checked, and nothing is excited.
    pub fn new(view: Grid, written: Medium, discretisation: Discretisation) -> System {
        let medium = discretisation.solved(written.clone(), &view);
        let open = if discretisation.has_lean_layers { Boundary::Pml } else { Boundary::Open };
        let walled = view.with_walls(Boundary::Open, open);
        let (grid, layers) =
            walled.with_layers(|axis| pml_cells(&walled, &medium, axis, discretisation.has_lean_layers));
        System {
            foils: foil_marks(&grid, &written.conductor),
            medium,
            written,
            switched: None,
            discretisation,
            memo: Memo::default(),
            view,
            grid,
            layers,
            sources: Vec::new(),
            components: Vec::new(),
            auxiliaries: Vec::new(),
        }
    }

    /// The same system in another medium. It is not checked, and its sources are not matched anew.
    pub fn in_medium(&self, written: Medium) -> System {
        let medium = self.discretisation.solved(written.clone(), &self.view);
        let foils = foil_marks(&self.grid, &written.conductor);
        System { medium, foils, memo: Memo::default(), written, switched: None, ..self.clone() }
    }

    /// The same system once the medium has switched, if it does so at the very time `t`.
    pub fn switched_at(&self, t: f64) -> Option<System> {
        let after = self.view.just_after(t);
        let written = self.written.switched(t, after).filter(|_| self.switched != Some(t))?;
        Some(System { medium: self.discretisation.solved(written, &self.view), switched: Some(t), ..self.clone() })
    }

    /// The same system, checked, with these components too and all that they and the sources excite.
    pub fn exciting(&self, mut seeds: Vec<Component>) -> Outcome<System> {
        self.check()?;
        seeds.extend(self.components.iter().copied().chain(self.all_currents().map(|entry| entry.0)));
        let components = self.excited_by(seeds);
        let shared = components.iter().flat_map(|&own| Auxiliary::of(own, &self.medium, self.layers));
        // Those that only one scheme has come last.
        let charges = components.iter().copied().filter(|&own| self.gathers_charge(own)).map(Auxiliary::Charge);
        let auxiliaries = shared.chain(charges).collect();
        Ok(System { components, auxiliaries, ..self.clone() })
    }

    /// These components, and all that they excite.
    pub fn excited_by(&self, seeds: Vec<Component>) -> Vec<Component> {
        let couples = |from: Component, axis: usize| {
            self.medium.tensors[from.side as usize].as_ref().is_some_and(|tensor| !tensor[from.axis][axis].is_zero())
        };
        Component::closure(seeds, &self.grid.varying_axes(), couples)
    }

    fn check(&self) -> Outcome<()> {
        let dimensions = self.grid.dimensions();
        for (option, formula) in self.formulas() {
            if let Some(axis) = formula.deps().axes().find(|&axis| axis >= dimensions) {
                return Err(Problem::new(format!("{option} depends on {}, but the grid is {dimensions}D", AXES[axis]))
                    .about(option));
            }
        }
        let interpreted = self.laws().find(|(_, formula)| formula.is_opaque() && formula.deps().meets(Deps::TIME));
        if let (Some((option, _)), Form::Nonconservative) = (interpreted, self.discretisation.form) {
            let message = format!(
                "form \"nonconservative\" needs the exact rate of change of {option}, whose closure could not be compiled"
            );
            return Err(Problem::new(message).help("use form \"conservative\", the default").about(option));
        }
        self.written.sheets.iter().try_for_each(|sheet| sheet.check(&self.view))?;
        self.check_k()?;
        if self.medium.conductor.deps().meets(Deps::TIME) {
            return Err(Problem::new("a perfect conductor cannot change in time")
                .help("use a large `sigma`, which can")
                .about("pec"));
        }
        Ok(())
    }

    /// A source with the delta function that suits the scheme.
    pub fn spread(&self, source: Source) -> Source {
        source
            .spread(&self.view, if self.discretisation.is_lossless { &Delta::TENTH_ORDER } else { &Delta::SIXTH_ORDER })
    }

    pub fn source_currents(&self) -> impl Iterator<Item = &(Component, Formula)> {
        self.sources.iter().flat_map(|source| &source.currents)
    }

    /// With those of the imaginary part.
    pub fn all_currents(&self) -> impl Iterator<Item = &(Component, Formula)> {
        self.source_currents().chain(self.sources.iter().flat_map(|source| &source.imaginary_currents))
    }

    /// Formulas that tell when and where each current is strong, with its planes. They leave out what matching to
    /// conduction and poles adds, which is costly to bound.
    pub fn plain_currents(&self) -> Vec<(Formula, Planes)> {
        let nominal = |source: &Source| {
            source
                .wave
                .as_ref()
                .filter(|wave| wave.beam.is_some() || self.medium.conducts() || self.view.is_complex())?
                .nominal(&self.view, &self.medium)
                .ok()
        };
        let plain = self.sources.iter().map(|source| nominal(source).unwrap_or_else(|| source.clone()));
        let of_source = |Source { currents, imaginary_currents, planes, .. }| {
            currents.into_iter().chain(imaginary_currents).map(move |entry| (entry.1, planes))
        };
        plain.flat_map(of_source).collect()
    }

    /// Every formula of the medium and the sources, under its name.
    pub fn formulas(&self) -> Vec<(&'static str, &Formula)> {
        let currents = self.all_currents().map(|(component, formula)| (component.current(), formula));
        self.medium.formulas().into_iter().chain(currents).collect()
    }

    pub fn variable_names(&self) -> String {
        let components = self.components.iter().map(ToString::to_string);
        components.chain(self.auxiliaries.iter().map(ToString::to_string)).collect::<Vec<_>>().join(" ")
    }

    /// Those that relate D to E and B to H.
    pub fn laws(&self) -> impl Iterator<Item = (&'static str, &Formula)> {
        self.medium.formulas().into_iter().filter(|(option, _)| {
            Side::BOTH.iter().any(|side| side.flux() == *option || side.coefficients().contains(option))
        })
    }

    pub fn variables(&self) -> usize {
        self.components.len() + self.auxiliaries.len()
    }

    pub fn variable(&self, component: Component) -> Option<usize> {
        self.components.iter().position(|&known| known == component)
    }

    /// The component that a variable is, or serves.
    pub fn component_of(&self, variable: usize) -> Component {
        self.components
            .get(variable)
            .copied()
            .unwrap_or_else(|| self.auxiliaries[variable - self.components.len()].component())
    }

    /// x, y and z over the whole grid.
    pub fn everywhere(&self) -> [Interval; 3] {
        let [x, y, z, ..] = self.grid.at_all_times();
        [x, y, z]
    }

    /// The cells of the view along an axis.
    pub fn inside(&self, axis: usize) -> std::ops::Range<usize> {
        self.layers[axis][0]..self.layers[axis][0] + self.view.shape()[axis]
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
        if self.discretisation.unknowns == Unknowns::Points {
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
        match sampling {
            Sampling::Point => Response::at_points(graph, &self.medium, side, active),
            Sampling::Cell => Response::in_cells(graph, &self.medium, side, active, &|formula| self.smoothed(formula)),
        }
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

    /// The fields at the very point, on its own side of a surface, from those of the smoothed medium there.
    pub fn sharpened<'g>(&self, local: &Local<'g>) -> Local<'g> {
        let responses = Side::BOTH.map(|side| self.response(local.fields[0][0].graph, side, Sampling::Point));
        let field = |side: usize| {
            responses[side].matched(local.fields[side], local.fluxes[side], local.responses[side].surface.normal)
        };
        let fields = [0, 1].map(field);
        Local { responses, fields, fluxes: [0, 1].map(|side| responses[side].flux(fields[side])) }
    }

    /// The excited components of a pair of vectors, in the order of the state's variables.
    pub fn pick<'g>(&self, vectors: [Vector<'g>; 2]) -> Vec<Node<'g>> {
        self.components.iter().map(|component| vectors[component.side as usize][component.axis]).collect()
    }

    /// `value`, or zero inside perfect conductors and in the cells that hold foils.
    pub fn outside_conductors<'g>(&self, value: Node<'g>) -> Node<'g> {
        let graph = value.graph;
        let holds_foil = graph.constant(1.0).less(graph.import(&self.foils));
        graph.import(&self.medium.conductor).or(holds_foil).select(graph.constant(0.0), value)
    }
}

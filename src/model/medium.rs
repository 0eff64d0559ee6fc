//! The material: constitutive laws, conductivities, poles and conductors.

use super::{Boundary, Grid, Pole, Sheet, Side, Units};
use crate::expr::{Binary, Deps, Formula, Graph, Node, Op, Var};

/// The variable of a free law.
pub const MAGNITUDE: Var = Var::Input(0);

#[derive(Clone)]
pub enum Law {
    /// D = ε₀(εE + χ²E² + χ³|E|²E), where χ² acts on each component alone. Holds ε, χ² and χ³;
    /// if ε is a tensor, a third of its trace.
    Polynomial([Formula; 3]),
    /// |D| as an increasing function of |E|, which is the formula's input.
    Free(Formula),
}

pub type Tensor = [[Formula; 3]; 3];

#[derive(Clone)]
pub struct Medium {
    /// Each pair is the electric one, then the magnetic one.
    pub laws: [Law; 2],
    pub tensors: [Option<Tensor>; 2],
    pub conductivities: [Formula; 2],
    pub poles: Vec<Pole>,
    pub sheets: Vec<Sheet>,
    /// 1 inside perfect conductors, and 0 elsewhere.
    pub conductor: Formula,
    pub units: Units,
}

/// Lists a medium's formulas, to be read or to be changed.
macro_rules! named_formulas {
    ($medium:ident, $iter:ident, $($borrow:tt)+) => {{
        let mut formulas = Vec::new();
        let sides = Side::BOTH.into_iter().zip($medium.laws.$iter()).zip($medium.tensors.$iter());
        for (((side, law), tensor), conductivity) in sides.zip($medium.conductivities.$iter()) {
            match law {
                Law::Polynomial(coefficients) => formulas.extend(side.coefficients().into_iter().zip(coefficients)),
                Law::Free(law) => formulas.push((side.flux(), law)),
            }
            formulas.extend(tensor.$iter().flatten().flatten().map(|entry| (side.coefficients()[0], entry)));
            formulas.push((side.conductivity(), conductivity));
        }
        formulas.extend($medium.poles.$iter().flat_map(|pole| pole.kind.names().zip(pole.parameters.$iter())));
        formulas.push(("pec", $($borrow)+ $medium.conductor));
        for sheet in $medium.sheets.$iter() {
            formulas.extend(Side::BOTH.map(Side::conductivity).into_iter().zip(sheet.conductances.$iter()));
            formulas.extend(Sheet::CHI.into_iter().zip(sheet.susceptibilities.$iter()));
            formulas.extend(sheet.poles.$iter().flat_map(|pole| pole.kind.names().zip(pole.parameters.$iter())));
        }
        formulas
    }};
}

impl Medium {
    /// An isotropic medium without loss, in normalised units.
    pub fn new(laws: [Law; 2]) -> Medium {
        let zero = || Formula::constant(0.0);
        Medium {
            laws,
            tensors: [None, None],
            conductivities: [zero(), zero()],
            poles: Vec::new(),
            sheets: Vec::new(),
            conductor: zero(),
            units: Units::Normalized,
        }
    }

    pub fn law(&self, side: Side) -> &Law {
        &self.laws[side as usize]
    }

    pub fn is_linear(&self, side: Side) -> bool {
        matches!(self.law(side), Law::Polynomial([_, nonlinear @ ..]) if nonlinear.iter().all(Formula::is_zero))
    }

    pub fn is_wholly_linear(&self) -> bool {
        Side::BOTH.into_iter().all(|side| self.is_linear(side))
    }

    /// Those of the volume and then those of the sheets, each with the number of its sheet.
    pub fn all_poles(&self) -> Vec<(&Pole, Option<usize>)> {
        let on_sheets = self
            .sheets
            .iter()
            .enumerate()
            .flat_map(|(index, sheet)| sheet.poles.iter().map(move |pole| (pole, Some(index))));
        self.poles.iter().map(|pole| (pole, None)).chain(on_sheets).collect()
    }

    pub fn without_sheets(&self) -> Medium {
        Medium { sheets: Vec::new(), ..self.clone() }
    }

    /// Whether its volume carries currents of its own.
    pub fn conducts(&self) -> bool {
        !self.poles.is_empty() || !self.conductivities.iter().all(Formula::is_zero)
    }

    /// The first option in use that goes beyond isotropic laws.
    pub fn extra(&self) -> Option<&'static str> {
        let tensors = Side::BOTH.map(|side| {
            (self.tensors[side as usize].is_some(), if side == Side::Electric { "a tensor eps" } else { "a tensor mu" })
        });
        let conductivities =
            Side::BOTH.map(|side| (!self.conductivities[side as usize].is_zero(), side.conductivity()));
        tensors
            .into_iter()
            .chain(conductivities)
            .chain([
                (!self.poles.is_empty(), "poles"),
                (!self.sheets.is_empty(), "sheets"),
                (!self.conductor.is_zero(), "pec"),
            ])
            .find(|option| option.0)
            .map(|option| option.1)
    }

    /// ∂D/∂E for weak fields, with its factor ε₀.
    pub fn weak_slope<'g>(&self, graph: &'g Graph, side: Side) -> Node<'g> {
        match self.law(side) {
            Law::Polynomial([linear, ..]) => graph.import(linear) * self.units.vacuum(side),
            Law::Free(law) => graph.import(law).derivative(MAGNITUDE).substitute(MAGNITUDE, graph.constant(0.0)),
        }
    }

    /// The relative ε or μ for weak fields.
    pub fn relative<'g>(&self, graph: &'g Graph, side: Side) -> Node<'g> {
        match self.law(side) {
            Law::Polynomial([linear, ..]) => graph.import(linear),
            Law::Free(_) => self.weak_slope(graph, side) / self.units.vacuum(side),
        }
    }

    /// Each formula, under the name of its option.
    pub fn formulas(&self) -> Vec<(&'static str, &Formula)> {
        named_formulas!(self, iter, &)
    }

    pub fn formulas_mut(&mut self) -> Vec<(&'static str, &mut Formula)> {
        named_formulas!(self, iter_mut, &mut)
    }

    /// The medium whose conditions on time are, from `t` on, what they are at `after`; `None` if they are so already.
    pub fn switched(&self, t: f64, after: f64) -> Option<Medium> {
        let (mut medium, graph, mut switches) = (self.clone(), Graph::default(), false);
        let (time, no_later) = (graph.var(Var::Time), Binary::LessEqual);
        let meanwhile = graph.constant(t).combine(no_later, time).and(time.combine(no_later, graph.constant(after)));
        for (_, formula) in medium.formulas_mut() {
            let settled = graph.import(formula).rewrite(|op| {
                let condition = match op {
                    Op::Unary(function, a) if op.is_switch() => graph.node(a).apply(function),
                    Op::Binary(function, a, b) if op.is_switch() => graph.node(a).combine(function, graph.node(b)),
                    _ => return None,
                };
                let [now, then] = [t, after].map(|t| condition.formula().at(&[0.0, 0.0, 0.0, t, 0.0]));
                (condition.deps() == Deps::TIME && now != then)
                    .then(|| meanwhile.select(graph.constant(then), condition))
            });
            switches |= settled != graph.import(formula);
            *formula = settled.formula();
        }
        switches.then_some(medium)
    }

    /// The medium that goes on beyond the open walls of a grid as it is just inside them.
    pub fn continued(mut self, grid: &Grid) -> Medium {
        let graph = &Graph::default();
        for (axis, line) in grid.axes().iter().enumerate().filter(|(_, line)| line.boundary.contains(&Boundary::Open)) {
            let hair = 1e-6 * line.step();
            let ends = [(Binary::Max, line.low + hair), (Binary::Min, line.high - hair)].into_iter().zip(line.boundary);
            let open = ends.filter(|end| end.1 == Boundary::Open).map(|end| end.0);
            let held = open
                .fold(graph.var(Var::Space(axis)), |place, (bound, edge)| place.combine(bound, graph.constant(edge)));
            for (_, formula) in self.formulas_mut() {
                *formula = graph.import(formula).substitute(Var::Space(axis), held).formula();
            }
        }
        self
    }

    /// Whether a pole's strength jumps at a resting plane across an axis.
    pub fn has_pole_faces(&self, axis: usize) -> bool {
        let graph = &Graph::default();
        let mut switches = self.poles.iter().flat_map(|pole| pole.coefficients(graph)[0].spatial_switches());
        switches.any(|switch| switch.deps() == Deps::of(Var::Space(axis)))
    }

    /// The medium that is, all along an axis, what this one is at `position`.
    pub fn extruded(&self, axis: usize, position: f64) -> Medium {
        let (mut medium, graph) = (self.clone(), Graph::default());
        medium.sheets.retain(|sheet| sheet.axis != axis);
        for (_, formula) in medium.formulas_mut() {
            *formula = graph.import(formula).substitute(Var::Space(axis), graph.constant(position)).formula();
        }
        medium
    }
}

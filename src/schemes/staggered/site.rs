//! One component's own part of its law, on its own points.

use super::conductors::Volumes;
use super::rows::{Peaks, Row, Rows, Scratch, inputs_with};
use super::sheets::{OnPlane, lay_out, stencils_of};
use super::split::Split;
use super::stencils::{Ghosts, Placement};
use super::tables::Tables;
use crate::expr::{Deps, Graph, Lattice, Node, Reuse, Sampler, Span};
use crate::model::Component;
use crate::numerics::{Difference, accumulate, multiply, multiply_add};
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Extremes, State, Writer};
use crate::simd::{Isa, extremes};

/// The groups of a site's sampler, whose inputs are the state's variables and then the sheets' polarisations.
/// The field, and then 1/κ if that is computed row by row.
const FIELD: usize = 0;
const COMPLIANCE: usize = 1;
const URGENCY: usize = 2;
/// For a coupled component: √(∂E/∂D) times D, and that root times the input 0.
const SCALED: usize = 3;
const UNSCALED: usize = 4;

/// Where the greatest value of something that limits the step comes from.
#[derive(Clone, Copy, PartialEq)]
enum Limit {
    Fixed([f64; 2]),
    Tabled,
    InRows,
}

impl Limit {
    fn of(setup: &Setup, lattice: &Lattice, node: Node) -> Limit {
        if node.deps().meets(Deps::TIME | Deps::INPUT) {
            return if Sampler::tabulates(lattice, node) { Limit::Tabled } else { Limit::InRows };
        }
        let mut found = node.value().map_or(Extremes::NONE, |value| Extremes([value; 2]));
        if node.value().is_none() {
            setup.visit(&State::without_variables(setup.layout()), &[node], lattice, 0.0, |_, _, values| {
                found = found.merge(Extremes(extremes(setup.hardware.isa, values)))
            });
        }
        Limit::Fixed([1.0, setup.part.max([found.sound().unwrap_or(f64::INFINITY)])[0]])
    }
}

/// What limits the step: 1/κ, and the rate of conduction and poles.
#[derive(Default)]
pub struct Limits {
    pub compliance: Peaks,
    pub urgency: Peaks,
}

pub struct Site {
    pub component: Component,
    pub variable: usize,
    pub counts: [usize; 3],
    pub ghosts: Ghosts,
    pub sampler: Sampler,
    /// Of 1/κ and of the urgency.
    limits: [Limit; 2],
    /// ∂E/∂D and, for a coupled component, its root. They stand in for the sampler where the law allows.
    tables: Option<Tables>,
    /// The polarisation of each sheet that has a χ, and the field on each that it lies along.
    polarizations: Vec<OnPlane>,
    pub on_sheets: Vec<OnPlane>,
}

impl Site {
    pub fn new(setup: &Setup, variable: usize, reuse: Reuse, finds_limits: bool) -> Site {
        let (graph, component) = (&Graph::default(), setup.components[variable]);
        let (Component { side, axis }, placement) = (component, Placement::of(setup, component));
        let (lattice, law) = (setup.lattice_of(variable), Split::new(setup, graph, side));
        let response = if law.is_coupled(axis) { law.response.weak() } else { law.response };
        let (sheets, mut flux, mut polarizations) =
            (stencils_of(setup, graph, component, 0), graph.input(variable), Vec::new());
        for stencil in sheets.iter().filter(|own| !own.sheet.capacity(setup).is(0.0)) {
            flux = flux - stencil.sheet.spread * graph.input(setup.variables() + polarizations.len());
            polarizations.push(OnPlane::polarization(setup, stencil, variable, law.compliance[axis][axis]));
        }
        let alone = |value| [0, 1, 2].map(|other| if other == axis { value } else { graph.constant(0.0) });
        let field =
            if response.is_linear() { alone(law.compliance[axis][axis] * flux) } else { response.field(alone(flux)) };

        // The urgency is kept above zero, like any sound limit.
        let weak = response.weak().stiffness(field);
        let of_sheets = sheets
            .iter()
            .map(|own| graph.constant(0.0).less(own.overlap) * own.sheet.urgency(setup, own.overlap / weak));
        let urgency = setup.urgency(side, weak) + graph.sum(of_sheets) + f64::MIN_POSITIVE;
        let watched = [response.stiffness(field).recip(), urgency];
        let limits =
            watched.map(|node| if finds_limits { Limit::of(setup, &lattice, node) } else { Limit::Fixed([1.0; 2]) });
        let group = |node, is_wanted: bool| Vec::from_iter(is_wanted.then_some(node));
        let groups = [
            [vec![field[axis]], group(watched[0], limits[0] == Limit::InRows)].concat(),
            group(watched[0], limits[0] == Limit::Tabled),
            group(watched[1], matches!(limits[1], Limit::Tabled | Limit::InRows)),
            group(law.scale(axis) * flux, law.is_coupled(axis)),
            group(law.scale(axis) * graph.input(0), law.is_coupled(axis)),
        ];
        let coefficients = [vec![law.compliance[axis][axis]], group(law.scale(axis), law.is_coupled(axis))].concat();
        let is_plain = response.is_linear() && polarizations.is_empty() && !limits.contains(&Limit::InRows);
        let tables = is_plain.then(|| Tables::of(setup, &lattice, &coefficients, reuse)).flatten();
        let reuse = if tables.is_some() && !limits.contains(&Limit::Tabled) { Reuse::Once } else { reuse };
        let sampler = Sampler::new(graph, &lattice, &groups.each_ref().map(Vec::as_slice), reuse, setup.hardware.isa);
        Site {
            tables,
            polarizations,
            on_sheets: sheets.iter().map(|own| OnPlane::field(setup, own, variable)).collect(),
            component,
            variable,
            counts: placement.counts(setup),
            ghosts: Ghosts::new(setup, placement),
            sampler,
            limits,
        }
    }

    /// Whether its limits are known for good, and on all ranks.
    pub fn is_steady(&self) -> bool {
        self.limits.iter().all(|limit| matches!(limit, Limit::Fixed(_)))
    }

    /// Samples the medium, and notes the limits that are known before a pass.
    pub fn prepare(&mut self, setup: &Setup, state: &State, t: f64, found: &Limits) {
        self.polarizations.iter_mut().for_each(|plane| plane.find(setup, state, t));
        self.sampler.set_time(t);
        for ((limit, group), peaks) in
            self.limits.into_iter().zip([COMPLIANCE, URGENCY]).zip([&found.compliance, &found.urgency])
        {
            let range = match limit {
                Limit::Fixed(range) => Some(range),
                Limit::Tabled => self.sampler.tabled_extremes(group),
                Limit::InRows => None,
            };
            range.into_iter().for_each(|range| peaks.note(self.component.side, Extremes(range)));
        }
    }

    #[inline]
    fn inputs<'a>(&self, state: &'a State, span: Span, planes: &'a mut [f64]) -> impl Fn(usize) -> &'a [f64] + use<'a> {
        lay_out(&self.polarizations, span, planes);
        inputs_with(state, span, planes)
    }

    /// Writes rows of u; see `split`.
    #[inline]
    pub fn scale(&self, isa: Isa, state: &State, rows: &Rows, scratch: &mut Scratch, to: &Writer, volumes: &Volumes) {
        let Some(rows) = &rows.among(&self.counts) else { return };
        rows.write(to, self.variable, &self.ghosts, |out| {
            if let Some(tables) = &self.tables {
                multiply(isa, out, &tables.over(1, rows), &rows.of(state, self.variable));
            } else {
                for (index, Row { span, .. }) in rows.each().enumerate() {
                    let input = self.inputs(state, span, &mut scratch.planes);
                    self.sampler.row(SCALED, span, &input, &mut scratch.registers, out.row(index), span.len);
                }
            }
            for (index, row) in rows.each().enumerate().take_while(|_| !volumes.are_whole()) {
                volumes.weigh(row.span, out.row(index), |volume| volume.min(1.0));
            }
        });
    }

    /// Adds s Iᵀv to rows of the field, with Iᵀv in the first input of `scratch`; see `split`.
    #[inline]
    pub fn add_share(&self, isa: Isa, rows: &Rows, scratch: &mut Scratch, to: &Writer, volumes: &Volumes) {
        let (Scratch { inputs, outputs, zeros, registers, .. }, len) = (scratch, rows.span.len);
        for (row, values) in rows.each().zip(inputs.chunks_mut(len)).take_while(|_| !volumes.are_whole()) {
            volumes.weigh(row.span, values, |volume| f64::from(volume > 0.0) / volume.max(1.0));
        }
        rows.write(to, self.variable, &self.ghosts, |out| match &self.tables {
            Some(tables) => multiply_add(isa, out, &tables.over(1, rows), &rows.packed(inputs)),
            None => {
                for (index, row) in rows.each().enumerate() {
                    let input = |_| &inputs[index * len..];
                    self.sampler.row(UNSCALED, row.span, &input, registers, outputs, Scratch::STRIDE);
                    accumulate(isa, out.row(index), &[Difference { scale: 1.0, high: outputs, low: zeros }]);
                }
            }
        });
    }

    /// Writes rows of the field, as far as it follows from this component alone.
    #[inline]
    pub fn recover(&self, isa: Isa, state: &State, rows: &Rows, scratch: &mut Scratch, to: &Writer, found: &Limits) {
        let Some(rows) = &rows.among(&self.counts) else { return };
        rows.write(to, self.variable, &self.ghosts, |out| match &self.tables {
            Some(tables) => multiply(isa, out, &tables.over(0, rows), &rows.of(state, self.variable)),
            None => {
                rows.each().enumerate().for_each(|(index, row)| self.sample(state, row, scratch, out.row(index), found))
            }
        });
    }

    /// The same for one row, by the law's formula.
    #[inline]
    fn sample(&self, state: &State, row: Row, scratch: &mut Scratch, field: &mut [f64], found: &Limits) {
        let (Scratch { outputs, planes, registers, .. }, span) = (scratch, row.span);
        let input = self.inputs(state, span, planes);
        for (index, group, peaks) in [(1, URGENCY, &found.urgency), (0, FIELD, &found.compliance)] {
            if self.limits[index] == Limit::InRows {
                let (points, out) = (row.points(self.counts), (&mut outputs[..], Scratch::STRIDE));
                peaks.note(
                    self.component.side,
                    Extremes(self.sampler.row_with_extremes(group, span, points, &input, registers, out)),
                );
            }
        }
        match self.limits[0] {
            Limit::InRows => field.copy_from_slice(&outputs[..span.len]),
            _ => self.sampler.row(FIELD, span, &input, registers, field, span.len),
        }
    }
}

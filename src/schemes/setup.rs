//! Everything that defines a run: a system, and the scheme and the machine that solve it.

use std::ops::Deref;

use super::character::Character;
use super::settings::Settings;
use super::storage::{Layout, Part, State};
use crate::expr::{Lattice, Line, Node, Reuse, Sampler, Smoothing};
use crate::model::{Component, Form, Grid, Medium, Sheet, Side, Tensor};
use crate::numerics::{Stepper, TAPS};
use crate::physics::{Discretisation, System};
use crate::problem::{Outcome, Problem};
use crate::ranks;
use crate::ranks::Hardware;
use crate::text::bytes;

/// A thread needs about this many cells to repay its fork and join in each stage.
const CELLS_PER_WORKER: usize = 3000;

#[derive(Clone)]
pub struct Setup {
    pub system: System,
    pub settings: Settings,
    pub character: Character,
    pub hardware: Hardware,
    pub part: Part,
}

impl Deref for Setup {
    type Target = System;

    fn deref(&self) -> &System {
        &self.system
    }
}

/// See [`Discretisation::closeness`]. A grid's K raises the highest frequency. It also has no cells of its own that would
/// keep the steps short beside its period, so those turn its phase by no more than some radians at the default CFL number.
fn closeness(view: &Grid, settings: &Settings, character: &Character) -> f64 {
    let of_cells = (character.closeness)(&view.axes().iter().map(|axis| 1.0 / axis.step()).collect::<Vec<_>>());
    let (wavenumber, radians) = (view.envelope_wavenumber(), if settings.stepper == Stepper::Rk5 { 0.6 } else { 0.2 });
    (of_cells + character.rate_weights[1] * wavenumber)
        .max(Settings::default_for(settings.method).cfl * wavenumber / radians)
}

impl Setup {
    pub fn new(
        view: Grid,
        medium: Medium,
        settings: Settings,
        character: Character,
        hardware: Hardware,
    ) -> Outcome<Setup> {
        let discretisation = Discretisation {
            form: settings.form,
            unknowns: settings.unknowns,
            closeness: closeness(&view, &settings, &character),
            rate_weights: character.rate_weights,
            has_sheets: character.has_sheets,
            is_lossless: character.damping.is_none(),
            has_lean_layers: settings.has_lean_layers,
        };
        let system = System::new(view, medium, discretisation);
        let part = match character.reach {
            Some(reach) => Part::new(&system.grid, reach, ranks::rank(), ranks::count())?,
            None => Part::new(&system.grid, 1, 0, 1)?,
        };
        settings.check()?;
        Setup { system, settings, character, hardware, part }.exciting(Vec::new())
    }

    /// The same scheme for another system on the same grid. It is not checked.
    pub fn solving(&self, system: System) -> Setup {
        let Setup { settings, character, hardware, part, .. } = self;
        Setup {
            system,
            settings: *settings,
            character: character.clone(),
            hardware: hardware.clone(),
            part: part.clone(),
        }
    }

    /// The same run, checked, with these components too and all that they excite.
    pub fn exciting(&self, seeds: Vec<Component>) -> Outcome<Setup> {
        let setup = self.solving(self.system.exciting(seeds)?);
        let layers = (self.layers != [[0; 2]; 3]).then_some("a PML");
        let driven = (!self.sources.is_empty()).then_some("sources");
        let extra = self.view.k.map(|_| "`k`").or(self.written.extra()).or(layers).or(driven);
        if let Some(feature) = extra.filter(|_| self.character.is_bare) {
            return Err(Problem::new(format!("method \"{}\" does not take {feature}", self.character.name))
                .help("leave `method` out"));
        }
        setup.check_sheets()?;
        setup.check_memory()?;
        Ok(setup)
    }

    /// The polarisations of sheets are found one by one, so the points that they are spread over must differ.
    fn check_sheets(&self) -> Outcome<()> {
        let sheets = &self.medium.sheets;
        let pairs = sheets.iter().enumerate().flat_map(|(index, a)| sheets[..index].iter().map(move |b| (a, b)));
        for ((a, b), side) in pairs.flat_map(|pair| [0, 1].map(|side| (pair, side))) {
            let (line, gap) = (&self.grid.axes()[a.axis], (a.position - b.position).abs());
            let cells = gap.min(if line.is_periodic() { line.length() - gap } else { gap }) / line.step();
            if (a.axis != b.axis || cells < TAPS as f64)
                && [a, b].iter().all(|own| !own.susceptibilities[side].is_zero())
            {
                let message = format!(
                    "the sheets at {b} and {a} both have `{}`, and cross or lie within {TAPS} cells",
                    Sheet::CHI[side]
                );
                return Err(Problem::new(message)
                    .help("add cells, or write one as a thin layer, or with a `lorentz` pole")
                    .about("sheets"));
            }
        }
        let is_tilted = |tensor: &Tensor| (0..3).any(|axis| !tensor[axis][(axis + 1) % 3].is_zero());
        let tilted = (0..2).find(|&side| {
            self.medium.tensors[side].as_ref().is_some_and(is_tilted)
                && sheets.iter().any(|own| !own.susceptibilities[side].is_zero())
        });
        tilted.map_or(Ok(()), |side| {
            let message =
                format!("a sheet with `{}` cannot lie in a medium whose tensor is not diagonal", Sheet::CHI[side]);
            Err(Problem::new(message).help("write it as a thin layer, or with a `lorentz` pole").about("sheets"))
        })
    }

    fn check_memory(&self) -> Outcome<()> {
        let [nx, ny, nz] = [0, 1, 2].map(|axis| self.part.share(axis, self.grid.shape()[axis]).kept as f64);
        let registers = self.character.registers as f64 * if self.view.is_complex() { 2.0 } else { 1.0 };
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

    /// The CFL number of a step is its length times the speed times this.
    pub fn closeness(&self) -> f64 {
        self.discretisation.closeness
    }

    pub fn workers(&self) -> usize {
        let cells: usize = self.part.cells.iter().map(|range| range.len()).product();
        (cells / self.character.cheapness / CELLS_PER_WORKER).clamp(1, self.hardware.threads)
    }

    /// Along which axes a component lies on the cells' faces instead of at their centres.
    pub fn staggering(&self, component: Component) -> [bool; 3] {
        let staggers = |axis| self.character.is_staggered && axis < self.grid.dimensions();
        [0, 1, 2].map(|axis| staggers(axis) && (axis == component.axis) == (component.side == Side::Electric))
    }

    pub fn lattice(&self, staggering: [bool; 3]) -> Lattice {
        self.lattice_for(staggering, self.grid.dimensions() == 3)
    }

    /// A component that `crosses` curved surfaces sees 1/ε there, which is sharper than ε and needs a wider kernel.
    pub fn lattice_for(&self, staggering: [bool; 3], crosses: bool) -> Lattice {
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
            let smoothing =
                self.character.smoothing.zip(self.grid.axes().get(index)).map(|([flat, front, crossed], axis)| {
                    Smoothing {
                        widths: [flat, front, if crosses { crossed } else { flat }],
                        low: axis.low,
                        cells: axis.cells,
                        is_periodic: axis.is_periodic(),
                        memo: self.memo.clone(),
                    }
                });
            let share = self.part.share(index, line.cells);
            line.shared(share).smoothed(smoothing)
        })
    }

    /// The form whose unknowns the state has once it is brought to the centres.
    pub fn centred_form(&self) -> Form {
        if self.character.is_staggered { Form::Nonconservative } else { self.settings.form }
    }

    /// The points of a variable.
    pub fn lattice_of(&self, variable: usize) -> Lattice {
        let component = self.component_of(variable);
        self.lattice_for(self.staggering(component), component.axis < self.grid.dimensions())
    }

    pub fn centres(&self) -> Lattice {
        self.lattice([false; 3])
    }

    pub fn layout(&self) -> Layout {
        let faces = self.lattice([self.character.is_staggered; 3]);
        Layout {
            shape: faces.each_ref().map(|line| line.cells),
            variables: self.variables(),
            shares: faces.map(|line| line.share),
        }
    }

    pub fn empty_state(&self) -> State {
        State::zeros(self.layout())
    }

    /// Evaluates `outputs`, whose inputs are the variables of `state`, in this rank's cells at time `t`.
    /// `take` gets each output's values over a run of cells along x, with the first of those cells.
    pub fn visit(
        &self,
        state: &State,
        outputs: &[Node],
        lattice: &Lattice,
        t: f64,
        take: impl FnMut(usize, [usize; 3], &[f64]),
    ) {
        let Some(first) = outputs.first() else { return };
        let sampler = Sampler::new(first.graph, lattice, &[outputs], Reuse::Once, self.hardware.isa);
        state.visit_cells(sampler, outputs.len(), &lattice.each_ref().map(|line| 0..line.cells), t, take);
    }

    /// The same at the centres, for outputs that do not depend on the fields.
    pub fn visit_medium(&self, outputs: &[Node], t: f64, take: impl FnMut(usize, [usize; 3], &[f64])) {
        self.visit(&State::without_variables(self.layout()), outputs, &self.centres(), t, take);
    }
}

//! Looks at the fields now and then for what no single stage can see: too few cells per
//! wavelength, a shock that the scheme cannot treat, and a law that folds below the present field.

use std::f64::consts::PI;

use super::breakdown::{check_medium, lowest, not_monotone};
use super::halo::Halo;
use super::initial::{convert, convert_into};
use super::observe::centred;
use super::roughness::Roughness;
use super::setup::Setup;
use super::state::State;
use crate::expr::{Deps, Graph, PAD};
use crate::model::{AXES, Form, Method, Named, Outcome, Problem, Side};
use crate::simd::extremes;
use crate::text::number;

/// A fourth difference of this share of the amplitude marks a front a few cells wide.
const SHOCK: f64 = 0.04;
const STIFF: f64 = 300.0;
/// Fields this far below the strongest seen are leftovers, whose resolution does not matter.
const NEGLIGIBLE: f64 = 1e-3;

#[derive(Default)]
pub struct Audit {
    pub warnings: Vec<Problem>,
    pub wave: Wave,
    strongest: f64,
    last_step: Option<u64>,
    warned_resolution: bool,
    warned_shock: bool,
    warned_stiffness: bool,
}

/// The fields at the last audit.
#[derive(Clone, Copy, Default)]
pub struct Wave {
    /// The largest component of E or H.
    pub amplitude: f64,
    /// Along the axis with the fewest; zero if unknown.
    pub cells_per_wavelength: f64,
}

impl Audit {
    pub fn memory(&self) -> [f64; 7] {
        let [resolution, shock, stiffness] =
            [self.warned_resolution, self.warned_shock, self.warned_stiffness].map(f64::from);
        let last_step = self.last_step.map_or(-1.0, |step| step as f64);
        [self.wave.amplitude, self.wave.cells_per_wavelength, self.strongest, last_step, resolution, shock, stiffness]
    }

    pub fn recalled([amplitude, cells_per_wavelength, strongest, last_step, warned @ ..]: [f64; 7]) -> Audit {
        let [warned_resolution, warned_shock, warned_stiffness] = warned.map(|flag| flag != 0.0);
        let (wave, last_step) =
            (Wave { amplitude, cells_per_wavelength }, (last_step >= 0.0).then_some(last_step as u64));
        Audit { warnings: Vec::new(), wave, strongest, last_step, warned_resolution, warned_shock, warned_stiffness }
    }

    pub fn request(&mut self) {
        self.last_step = None;
    }

    /// Audits are spaced so that they cost about a hundredth of the run.
    pub fn is_due(&self, setup: &Setup, steps: u64) -> bool {
        let interval = (400_000 / setup.grid.cells() as u64).clamp(32, 128)
            * match setup.settings.method {
                Method::Wave => 1,
                Method::Fdtd if setup.medium.is_wholly_linear() => 64,
                Method::Fdtd => 16,
            };
        self.last_step.is_none_or(|last| steps >= last + interval)
    }

    /// Warns if conduction or poles have made the stable step a small share of what the waves allow.
    pub fn note_step(&mut self, setup: &Setup, stable: f64) {
        let shortening = setup.settings.cfl / (stable * setup.closeness() * setup.medium.units.light_speed());
        if shortening > STIFF && !self.warned_stiffness && setup.medium.conducts() {
            self.warned_stiffness = true;
            let message = format!("conduction or poles make the step {shortening:.0} times shorter than light needs");
            self.warnings.push(
                Problem::new(message).help(
                    "for a good conductor, use `pec`; a pole far above the wave's frequency can be part of `eps`",
                ),
            );
        }
    }

    pub fn is_stale(&self, steps: u64) -> bool {
        self.last_step.is_some_and(|last| steps >= last + 16)
    }

    /// The fields are written to `spare`, if there is one.
    pub fn run(&mut self, setup: &Setup, state: &State, spare: Option<&mut State>, t: f64, steps: u64) -> Outcome<()> {
        self.last_step = Some(steps);
        let mut own;
        let fields = match (centred(setup, state, t), spare) {
            ((state, form), Some(spare)) => {
                convert_into(setup, &state, [form, Form::Nonconservative], t, spare);
                spare
            }
            ((state, form), None) => {
                own = if form == Form::Conservative {
                    convert(setup, &state, form, Form::Nonconservative, t)
                } else {
                    state.into_owned()
                };
                &mut own
            }
        };
        let mut halo = Halo::new(setup);
        setup.part.meet();
        halo.send(fields, |_| {});
        halo.receive(fields);
        let size = |variable: usize| {
            let rows = fields.layout.rows().map(|row| {
                extremes(setup.hardware.isa, &fields.row(variable, row)[PAD..][..setup.part.cells[0].len()])
            });
            rows.fold(0.0, |size: f64, [low, high]| size.max(-low).max(high))
        };
        let sizes = setup
            .components
            .iter()
            .enumerate()
            .map(|(variable, component)| size(variable) * setup.medium.units.as_electric(component.side));
        let before = std::mem::replace(&mut self.wave.amplitude, setup.part.max([sizes.fold(0.0, f64::max)])[0]);
        // The leading edge of a signal, while it is all there is, looks far rougher than the signal.
        let starting = !setup.sources.is_empty() && self.wave.amplitude > 1.3 * before;
        self.strongest = self.strongest.max(self.wave.amplitude);
        check_branch(setup, fields, t)?;
        // A stage reads only half of a tensor, and only for the excited components.
        if setup.medium.tensors.iter().flatten().flatten().flatten().any(|entry| entry.deps().meets(Deps::TIME)) {
            check_medium(setup, t)?;
        }
        if self.wave.amplitude > NEGLIGIBLE * self.strongest && !starting {
            let cells = (0..setup.grid.dimensions())
                .map(|axis| self.judge(setup, fields, axis, t))
                .fold(f64::INFINITY, f64::min);
            // It sets the steps, which must not feel the order in which the ranks' sums were added.
            self.wave.cells_per_wavelength =
                f64::from(cells.min(2.0 * setup.grid.shape().into_iter().max().unwrap_or(1) as f64) as f32);
        }
        Ok(())
    }

    /// Warns if need be, and returns the cells per wavelength along an axis.
    fn judge(&mut self, setup: &Setup, fields: &State, axis: usize, t: f64) -> f64 {
        // Normal components jump at interfaces, and no sweep along this axis reads them.
        let tangential = setup.components.iter().enumerate().filter(|(_, component)| component.axis != axis);
        let found: Vec<(Side, Roughness)> = tangential
            .map(|(variable, component)| {
                (
                    component.side,
                    Roughness::of(
                        setup,
                        fields,
                        variable,
                        axis,
                        setup.medium.units.as_electric(component.side) / self.wave.amplitude,
                    ),
                )
            })
            .collect();
        let Some(&(_, roughest)) = found.iter().max_by(|a, b| a.1.fourth_difference.total_cmp(&b.1.fourth_difference))
        else {
            return f64::INFINITY;
        };
        let place = setup.grid.place(setup.grid.centre(roughest.roughest), t);

        let steep = found.iter().any(|(side, found)| !setup.medium.is_linear(*side) && found.fourth_difference > SHOCK);
        if let Some((choice, remedy)) = shock_remedy(setup).filter(|_| steep && !self.warned_shock) {
            self.warned_shock = true;
            self.warnings.push(Problem::new(format!("a shock seems to form at {place}, and {choice}")).help(remedy));
        }
        // A wave of N cells per wavelength has second differences of 4 sin²(π/N) times its own size.
        let (square, differences) = found
            .iter()
            .fold((0.0, 0.0), |sum, (_, found)| (sum.0 + found.square, sum.1 + found.second_difference_square));
        let cells = PI / (0.5 * (differences / square).powf(0.25)).min(1.0).asin();
        let needed = cells_needed(setup);
        if square <= NEGLIGIBLE {
            return f64::INFINITY;
        }
        if cells < needed && !self.warned_resolution {
            self.warned_resolution = true;
            let message = format!(
                "the run is under-resolved: about {cells:.1} cells per wavelength along {}, near {place}",
                AXES[axis]
            );
            let scheme =
                if setup.settings.method == Method::Wave { setup.settings.reconstruction.name() } else { "fdtd" };
            self.warnings.push(
                Problem::new(message)
                    .help(format!("{scheme} needs {} or more; add cells, and compare the results", number(needed))),
            );
        }
        cells
    }
}

/// Below this many cells per wavelength, a wave loses about 0.2% of its amplitude per wavelength
/// travelled; under FDTD its phase slips by about a hundredth of a period.
fn cells_needed(setup: &Setup) -> f64 {
    match setup.settings.method {
        Method::Wave => [14.0, 9.0, 7.0][setup.settings.reconstruction.reach() - 3],
        Method::Fdtd => 14.0,
    }
}

/// What this run's scheme does wrong at a shock, and the cure; `None` if shocks are no concern.
fn shock_remedy(setup: &Setup) -> Option<(String, &'static str)> {
    let settings = &setup.settings;
    if setup.medium.is_wholly_linear() {
        None
    } else if settings.method == Method::Fdtd {
        Some((
            "method \"fdtd\" rings at shocks".into(),
            "use method \"wave\" with the conservative form and a WENO reconstruction",
        ))
    } else if settings.form == Form::Nonconservative {
        Some((
            "form \"nonconservative\" moves shocks at the wrong speed".into(),
            "use form \"conservative\" with a WENO reconstruction",
        ))
    } else {
        let name = settings.reconstruction.name();
        settings.reconstruction.is_linear().then(|| {
            (format!("reconstruction \"{name}\" rings at shocks"), "use a WENO reconstruction, such as \"weno5z\"")
        })
    }
}

/// Fails if a law falls anywhere between zero and the present field. Newton's method can step over such a fold.
fn check_branch(setup: &Setup, fields: &State, t: f64) -> Outcome<()> {
    for side in Side::BOTH.into_iter().filter(|&side| !setup.medium.is_linear(side)) {
        let graph = &Graph::default();
        let local = setup.local(graph, Form::Nonconservative);
        let slope = |share: usize| {
            local.responses[side as usize]
                .stiffness(local.fields[side as usize].map(|part| part * (share as f64 / 8.0)))
        };
        let least = (1..8).map(slope).fold(slope(8), |least, slope| least.min(slope));
        if let Some(low) = lowest(setup, fields, graph, &[least], t).into_iter().find(|low| !low.is_positive()) {
            return Err(not_monotone(setup, side, low.value, setup.grid.centre(low.cell), t));
        }
    }
    Ok(())
}

//! Looks at the fields now and then for what no single stage can see: too few cells per wavelength, light that the
//! scheme has damped, a shock that it cannot treat, and a law that folds below the present field.

use std::f64::consts::PI;

use damping::{Finding, Losses, Stretch};

use super::breakdown::{check_medium, not_monotone};
use super::damping::loudness;
use super::roughness::Roughness;
use super::shocks::{Shocks, away_from_surfaces};
use super::skin::Skin;
use super::{damping, narrowing};
use crate::expr::{Deps, Graph, Interval, PAD};
use crate::model::{AXES, Archive, Component, Form, ReIm, Side};
use crate::physics::has_resting_surfaces;
use crate::problem::{Outcome, Problem};
use crate::schemes::{Setup, State, convert_into, for_shocks, lowest};
use crate::simd::extremes;
use crate::solver::observer::Observer;
use crate::solver::parallel::Halo;
use crate::text::{list, number};

/// A fourth difference of this share of the amplitude marks a front a few cells wide.
const SHOCK: f64 = 0.04;
/// A front that changes the medium with a fourth difference of this share in a step is under a cell wide.
const FRONT: f64 = 0.05;
const STIFF: f64 = 300.0;
/// Fields this far below the strongest seen are leftovers, whose resolution does not matter.
const NEGLIGIBLE: f64 = 1e-3;
/// The same once all fields are this weak.
const LEFT_OVER: f64 = 0.02;

/// The share of the light that the scheme may damp without a word.
const EATEN: f64 = 0.2;
/// The same in a medium with surfaces, for which there is a better scheme.
const EATEN_AT_SURFACES: f64 = 0.03;

#[derive(Default)]
pub struct Audit {
    pub warnings: Vec<Problem>,
    pub wave: Light,
    strongest: f64,
    last_step: Option<u64>,
    warned_resolution: bool,
    warned_surfaces: bool,
    warned_shock: bool,
    warned_stiffness: bool,
    /// The time of the last audit, and the length of the last step.
    last_time: f64,
    step: f64,
    /// Whether the light may have too few cells in the densest medium, where it would not last long.
    at_risk: bool,
    losses: Losses,
    pub shocks: Shocks,
    /// Of the medium, once that has been asked.
    has_surfaces: Option<bool>,
    skin: Option<Skin>,
}

/// The fields at the last audit.
#[derive(Clone, Copy, Default)]
pub struct Light {
    /// The largest component of E or H.
    pub amplitude: f64,
    /// Along the axis with the fewest; zero if unknown.
    pub cells_per_wavelength: f64,
}

impl Audit {
    pub fn remember(&self, archive: &mut Archive) {
        let warned = [self.warned_resolution, self.warned_shock, self.warned_stiffness].map(f64::from);
        let (Light { amplitude, cells_per_wavelength }, last_step) =
            (self.wave, self.last_step.map_or(-1.0, |step| step as f64));
        archive.put("audit", [amplitude, cells_per_wavelength, self.strongest, last_step].into_iter().chain(warned));
        archive.put("audit_times", [self.last_time, self.step, self.at_risk.into()]);
        archive.put("shocks", [self.shocks.is_forming.into(), self.shocks.interval as f64]);
        archive.put("damping", self.losses.memory());
        archive.put("warned_surfaces", [self.warned_surfaces.into()]);
    }

    /// What a checkpoint of time `t` does not hold begins anew.
    pub fn recalled(archive: &Archive, t: f64) -> Outcome<Audit> {
        let [amplitude, cells_per_wavelength, strongest, last_step, resolution, shock, stiffness] =
            archive.get("audit")?;
        let [last_time, step, at_risk] = archive.get("audit_times").unwrap_or([t, 0.0, 0.0]);
        Ok(Audit {
            warnings: Vec::new(),
            wave: Light { amplitude, cells_per_wavelength },
            strongest,
            last_step: (last_step >= 0.0).then_some(last_step as u64),
            warned_resolution: resolution != 0.0,
            warned_surfaces: archive.get("warned_surfaces").is_ok_and(|[warned]| warned != 0.0),
            warned_shock: shock != 0.0,
            warned_stiffness: stiffness != 0.0,
            last_time,
            step,
            at_risk: at_risk != 0.0,
            has_surfaces: None,
            skin: None,
            shocks: archive
                .get("shocks")
                .map(|[forming, interval]| Shocks { is_forming: forming != 0.0, interval: interval as u64 })
                .unwrap_or_default(),
            losses: archive.get("damping").map(Losses::recalled).unwrap_or_default(),
        })
    }

    pub fn request(&mut self) {
        (self.last_step, self.has_surfaces, self.skin) = (None, None, None);
    }

    /// Audits are spaced so that they cost a few hundredths of the run. They begin closer while light is at risk.
    pub fn is_due(&self, setup: &Setup, steps: u64) -> bool {
        let interval = (400_000 / setup.grid.cells() as u64).clamp(32, 128)
            * match setup.character.is_bare {
                false => 1,
                true if setup.medium.is_wholly_linear() => 64,
                true => 16,
            };
        let interval = if self.at_risk {
            (steps / 32).max(setup.grid.cells() as u64 / 400).max(8).min(interval)
        } else {
            interval
        };
        let interval = if self.shocks.interval > 0 { interval.min(self.shocks.interval) } else { interval };
        self.last_step.is_none_or(|last| steps >= last + interval)
    }

    /// Warns if conduction or poles have made the stable step a small share of what the waves allow.
    pub fn note_step(&mut self, setup: &Setup, stable: f64, length: f64) {
        self.step = length;
        let shortening = setup.settings.cfl / (stable * setup.closeness() * setup.medium.units.light_speed());
        if shortening > STIFF && !self.warned_stiffness && (setup.medium.conducts() || !setup.medium.sheets.is_empty())
        {
            self.warned_stiffness = true;
            let message = format!("conduction or poles make the step {shortening:.0} times shorter than light needs");
            self.warnings.push(
                Problem::new(message).help(
                    "for a good conductor, use `pec`; a pole far above the wave's frequency can be part of `eps`",
                ),
            );
        }
    }

    /// Warns of a smooth pattern that moves and falls between the cells' centres, given its steepness and place.
    pub fn note_pattern(&mut self, setup: &Setup, steepest: [f64; 4], t: f64) {
        if !self.warned_resolution && setup.part.max([steepest[0]])[0] > FRONT {
            let [_, x, y, z] = setup.part.first(steepest, |&[steepness, x, y, z]| (-steepness, z, y, x));
            self.warn_of_resolution(
                format!("the medium has a moving pattern narrower than a cell, at {}", setup.grid.place([x, y, z], t)),
                "add cells, or write a sharp front with `if`, which the conservative form averages over its cells"
                    .into(),
            );
        }
    }

    pub fn is_stale(&self, steps: u64) -> bool {
        self.last_step.is_some_and(|last| steps >= last + 16)
    }

    /// The fields are written to `spare`, if there is one.
    pub fn run(
        &mut self,
        setup: &Setup,
        states: &ReIm<State>,
        spare: Option<&mut State>,
        t: f64,
        steps: u64,
    ) -> Outcome<()> {
        // Complex fields are judged by a blend of their parts, which is as rough as they are, and vanishes at no likely phase.
        let blend = states.imaginary.clone().map(|imaginary| imaginary.times(0.618).plus(&states.real));
        let state = blend.as_ref().unwrap_or(&states.real);
        let stretch = Stretch { t, duration: t - self.last_time, step: self.step };
        (self.last_step, self.last_time) = (Some(steps), t);
        let (mut observer, mut own) = (Observer::of_fields(setup, false), None);
        let fields = observer.moved(setup, state, t).unwrap_or_else(|| {
            let fields = spare.unwrap_or_else(|| own.insert(setup.empty_state()));
            convert_into(setup, state, [setup.settings.form, Form::Nonconservative], t, fields);
            fields
        });
        setup.part.meet();
        Halo::new(setup).fill(fields);
        let size = |variable: usize| {
            let rows = fields.layout.rows().map(|row| {
                extremes(setup.hardware.isa, &fields.row(variable, row)[PAD..][..setup.part.cells[0].len()])
            });
            rows.fold(0.0, |size: f64, [low, high]| size.max(-low).max(high))
        };
        let size_of = |family: &Vec<Component>| {
            let scaled = |component: &Component| {
                Some(size(setup.variable(*component)?) * setup.medium.units.as_electric(component.side))
            };
            family.iter().filter_map(scaled).fold(0.0, f64::max)
        };
        let families = polarisations(setup);
        let sizes = setup.part.max(families.each_ref().map(size_of));
        let before = std::mem::replace(&mut self.wave.amplitude, sizes[0].max(sizes[1]));
        // The leading edge of a signal, while it is all there is, looks far rougher than the signal.
        let is_faint = || {
            let coming = loudness(setup, t, t + 4.0 * setup.view.crossing_time());
            coming.is_finite() && loudness(setup, 0.0, t) < 1e-6 * coming
        };
        let starting = !setup.sources.is_empty() && (self.wave.amplitude > 1.3 * before || is_faint());
        self.strongest = self.strongest.max(self.wave.amplitude);
        check_branch(setup, fields, t)?;
        // A stage reads only half of a tensor, and only for the excited components.
        if setup.medium.tensors.iter().flatten().flatten().flatten().any(|entry| entry.deps().meets(Deps::TIME)) {
            check_medium(setup, t)?;
        }
        self.losses.renew(setup, stretch);
        let mut fewest = None;
        for (family, components) in families
            .iter()
            .enumerate()
            .filter(|(family, _)| sizes[*family] > NEGLIGIBLE * self.strongest)
            .collect::<Vec<_>>()
        {
            let findings = findings(setup, fields, components, sizes[family]);
            if !starting && self.wave.amplitude > LEFT_OVER * self.strongest {
                for along in findings.chunk_by(|a, b| a.axis == b.axis) {
                    fewest = Some(self.judge(setup, along, t).min(fewest.unwrap_or(f64::INFINITY)));
                }
            }
            if self.counts_losses(setup) {
                self.count_losses(setup, fields, (family, sizes[family]), findings, stretch);
            }
        }
        if let Some(cells) = fewest {
            // It sets the steps, which must not feel the order in which the ranks' sums were added.
            self.wave.cells_per_wavelength =
                f64::from(cells.min(2.0 * setup.grid.shape().into_iter().max().unwrap_or(1) as f64) as f32);
            self.look_at_beam(setup, fields, t);
            self.look_at_skin(setup, t);
        }
        if is_device_scheme(setup) && !setup.medium.is_wholly_linear() {
            self.look_for_shocks(setup, fields, t);
        }
        self.at_risk = self.counts_losses(setup)
            && (starting || self.wave.cells_per_wavelength < setup.character.cells_needed * index_contrast(setup, t));
        Ok(())
    }

    fn has_surfaces(&mut self, setup: &Setup) -> bool {
        *self.has_surfaces.get_or_insert_with(|| has_resting_surfaces(&setup.view, &setup.medium))
    }

    /// A loss at surfaces has another remedy than a coarse grid, so it is told even after that.
    fn counts_losses(&mut self, setup: &Setup) -> bool {
        setup.character.damping.is_some()
            && !self.warned_surfaces
            && (!self.warned_resolution || self.has_surfaces(setup))
    }

    fn warn_of_resolution(&mut self, message: String, help: String) {
        if !std::mem::replace(&mut self.warned_resolution, true) {
            self.warnings.push(Problem::new(format!("the run is under-resolved: {message}")).help(help));
        }
    }

    fn warn_of_shock(&mut self, setup: &Setup, found: &[Finding], t: f64) {
        let place = setup.grid.place(setup.grid.centre(roughest(found).roughness.roughest), t);
        if let Some((choice, remedy)) = setup.character.at_shocks.as_ref().filter(|_| !self.warned_shock) {
            self.warned_shock = true;
            self.warnings.push(Problem::new(format!("a shock seems to form at {place}, and {choice}")).help(*remedy));
        }
    }

    /// See `shocks`. Where the method was left open, the scheme changes, and no warning is due.
    fn look_for_shocks(&mut self, setup: &Setup, fields: &State, t: f64) {
        let Light { amplitude, cells_per_wavelength } = self.wave;
        if self.shocks.is_forming || !self.shocks.are_possible(setup, amplitude, cells_per_wavelength, t) {
            return;
        }
        let found = findings(setup, &away_from_surfaces(setup, fields, t), &setup.components, amplitude);
        self.shocks.is_forming = is_steep(setup, &found);
        if self.shocks.is_forming {
            self.shocks.interval = 0;
            if for_shocks(setup).is_none() {
                self.warn_of_shock(setup, &found, t);
            }
        }
    }

    /// Warns if need be, and returns the cells per wavelength, from the findings along one axis.
    fn judge(&mut self, setup: &Setup, found: &[Finding], t: f64) -> f64 {
        let Finding { axis, roughness, .. } = roughest(found);
        let place = setup.grid.place(setup.grid.centre(roughness.roughest), t);
        if is_steep(setup, found) && !is_device_scheme(setup) {
            self.warn_of_shock(setup, found, t);
        }
        // A wave of N cells per wavelength has second differences of 4 sin²(π/N) times its own size.
        let (square, differences) = found.iter().fold((0.0, 0.0), |sum, Finding { roughness, .. }| {
            (sum.0 + roughness.square, sum.1 + roughness.second_difference_square)
        });
        if square <= NEGLIGIBLE {
            return f64::INFINITY;
        }
        let (cells, needed) =
            (PI / (0.5 * (differences / square).powf(0.25)).min(1.0).asin(), setup.character.cells_needed);
        if cells < needed {
            let scheme = setup.character.name;
            self.warn_of_resolution(
                format!("about {cells:.1} cells per wavelength along {}, near {place}", AXES[axis]),
                format!("{scheme} needs {} or more; add cells, and compare the results", number(needed)),
            );
        }
        cells
    }

    /// Adds what one polarisation, of the given size, has lost since the last audit. A shock's loss is real.
    fn count_losses(
        &mut self,
        setup: &Setup,
        fields: &State,
        (family, size): (usize, f64),
        found: Vec<Finding>,
        stretch: Stretch,
    ) {
        let is_shock = |along: &&[Finding]| {
            let Finding { axis, roughness, .. } = roughest(along);
            is_steep(setup, along) && narrowing::flows_along(setup, fields, roughness.roughest, axis)
        };
        if found.is_empty() || found.chunk_by(|a, b| a.axis == b.axis).any(|along| is_shock(&along)) {
            return;
        }
        let components = &polarisations(setup)[family];
        let rate = damping::rate(setup, fields, size, components, &found, stretch);
        let light = size * found.iter().map(|finding| finding.roughness.square).sum::<f64>().sqrt();
        let lost = self.losses.add(family, rate, light, stretch);
        if lost > EATEN_AT_SURFACES && self.has_surfaces(setup) {
            let place = setup.grid.place(setup.grid.centre(roughest(&found).roughness.roughest), stretch.t);
            let message = format!(
                "the wave scheme's own damping has taken {:.0}% or more of the light, at surfaces or near {place}",
                100.0 * lost.min(0.9)
            );
            (self.warned_surfaces, self.warned_resolution) = (true, true);
            self.warnings.push(Problem::new(message).help("use method \"staggered\", which loses none; or add cells"));
        } else if lost > EATEN {
            let place = setup.grid.place(setup.grid.centre(roughest(&found).roughness.roughest), stretch.t);
            let electric = components.iter().filter(|component| component.side == Side::Electric);
            self.warn_of_resolution(
                format!(
                    "the scheme's own damping has taken a fifth or more of the energy of {}, most of all near {place}",
                    list(electric.map(ToString::to_string), "and")
                ),
                "add cells, or use reconstruction \"upwind9\" with stepper \"rk5\", and compare the results".into(),
            );
        }
    }

    fn look_at_skin(&mut self, setup: &Setup, t: f64) {
        let skin = is_device_scheme(setup).then(|| self.skin.get_or_insert_with(|| Skin::of(setup, t)));
        if let Some(message) = skin.and_then(|skin| skin.unresolved(setup, self.wave.cells_per_wavelength, t)) {
            self.warn_of_resolution(message, Skin::HELP.into());
        }
    }

    /// A nonlinear medium can focus a beam until the grid, and not the physics, stops it.
    fn look_at_beam(&mut self, setup: &Setup, fields: &State, t: f64) {
        if setup.medium.is_wholly_linear() || setup.grid.dimensions() == 1 || self.warned_resolution {
            return;
        }
        if let Some((cell, axis)) =
            narrowing::narrow_beam(setup, fields, self.wave.amplitude, setup.character.cells_needed, t)
        {
            let place = setup.grid.place(setup.grid.centre(cell), t);
            self.warn_of_resolution(
                format!("a beam has narrowed to a few cells along {}, at {place}", AXES[axis]),
                "the grid limits its width and its peak; add cells, or let the nonlinearity saturate".into(),
            );
        }
    }
}

/// The excited components in the two sets that do not mix: those with Ey, and those with Ez. In 3D all are in the first.
fn polarisations(setup: &Setup) -> [Vec<Component>; 2] {
    let with_ey = setup.excited_by(vec![Component { side: Side::Electric, axis: 1 }]);
    let (first, second) = setup.components.iter().partition(|component| with_ey.contains(component));
    [first, second]
}

/// The roughness of some components of a given size, axis by axis.
/// Normal components jump at interfaces, and no sweep reads them, so they are left out.
fn findings(setup: &Setup, fields: &State, components: &[Component], size: f64) -> Vec<Finding> {
    let pairs =
        (0..setup.grid.dimensions()).flat_map(|axis| components.iter().map(move |&component| (axis, component)));
    let finding = |(axis, component): (usize, Component)| {
        let (variable, scale) = (setup.variable(component)?, setup.medium.units.as_electric(component.side) / size);
        (component.axis != axis).then(|| Finding {
            component,
            axis,
            roughness: Roughness::of(setup, fields, variable, axis, scale),
        })
    };
    pairs.filter_map(finding).collect()
}

/// Whether the scheme is for surfaces and for waves of few cells.
fn is_device_scheme(setup: &Setup) -> bool {
    setup.discretisation.is_lossless && !setup.character.is_bare
}

fn roughest(found: &[Finding]) -> Finding {
    found.iter().fold(found[0], |most, &next| {
        if next.roughness.fourth_difference >= most.roughness.fourth_difference { next } else { most }
    })
}

fn is_steep(setup: &Setup, found: &[Finding]) -> bool {
    found
        .iter()
        .any(|finding| !setup.medium.is_linear(finding.component.side) && finding.roughness.fourth_difference > SHOCK)
}

/// A bound on the greatest refractive index over the least.
fn index_contrast(setup: &Setup, t: f64) -> f64 {
    let (graph, [x, y, z]) = (&Graph::default(), setup.everywhere());
    let [eps, mu] = Side::BOTH.map(|side| setup.medium.relative(graph, side));
    let range = (eps * mu).formula().bound(&[x, y, z, Interval::at(t), Interval::at(0.0)], &mut Vec::new());
    if range.low > 0.0 { (range.high / range.low).sqrt() } else { f64::INFINITY }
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
        if let Some(low) = lowest(setup, fields, &[least], t).into_iter().find(|low| !low.is_positive()) {
            return Err(not_monotone(setup, side, low.value, setup.grid.centre(low.cell), t));
        }
    }
    Ok(())
}

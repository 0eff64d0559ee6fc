//! A plane of a solver's grid, whose modes are asked for.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::family::Family;
use super::mode::Mode;
use crate::analysis::monitor::{Extent, Located, Place, locate};
use crate::model::{AXES, Component, Grid, Outcome, Problem, Side};
use crate::solver::{CrossSection, Hardware, Solver};
use crate::text::{bytes, number};

/// The memory that a search needs for each cell of a plane in 3D, most of it for the factors.
const BYTES_PER_CELL: f64 = 6e4;

/// Every rank finds the same modes by itself. A search is quickest just after one at a nearby frequency.
pub struct Guide {
    /// The guide runs along this axis.
    pub axis: usize,
    pub plane: Arc<Located>,
    polarization: Option<usize>,
    families: Vec<Family>,
    /// See [`Grid::cell_time`].
    cell_time: f64,
}

impl Guide {
    /// The axis that a place lies across, if it is a plane.
    pub fn axis_of(place: Place) -> Outcome<usize> {
        match Vec::from_iter((0..3).filter(|&axis| matches!(place[axis], Extent::At(_))))[..] {
            [axis] => Ok(axis),
            _ => Err(Problem::new("`at` must be a plane across the guide, with one position")
                .help("for example `at: #{ x: 2 }`, or `at: #{ x: 2, y: [-1, 1] }` for a part of it")
                .about("at")),
        }
    }

    /// Sources and ports are for real fields.
    pub fn require_real(grid: &Grid, function: &str) -> Outcome<()> {
        let problem = || Problem::new(format!("`{function}` cannot be used on a grid with `k`")).help("leave `k` out");
        (!grid.is_complex()).then_some(()).ok_or_else(problem)
    }

    /// With the medium as weak light sees it at the time `t`. `polarization` is the axis along which E mainly lies.
    pub fn new(solver: &Solver, place: Place, polarization: Option<usize>, t: f64) -> Outcome<Guide> {
        let (axis, plane) = (Guide::axis_of(place)?, Arc::new(locate(place, solver.grid())?));
        if polarization == Some(axis) {
            let message = format!("`polarization` is \"{}\", which is the axis of the guide", AXES[axis]);
            return Err(Problem::new(message)
                .help("name the axis across it along which E mainly lies")
                .about("polarization"));
        }
        if solver.grid().k_along(|other| other != axis) != [0.0; 3] {
            return Err(Problem::new("modes cannot be found on a grid whose `k` has a part across the guide")
                .help("leave `k` out; `wave_source` and `spectra` follow it"));
        }
        let section = solver.cross_section(axis, &plane.reach, t)?;
        check_memory(&section)?;
        let mut cuts = Vec::<CrossSection>::new();
        for across in (0..3).filter(|&other| other != axis && polarization.is_none_or(|wanted| wanted == other)) {
            let component = Component { side: Side::Electric, axis: across };
            if !cuts.iter().any(|known| known.setup.components.contains(&component)) {
                cuts.push(section.exciting(component)?);
            }
        }
        let families = cuts.into_iter().map(|cut| Family::new(cut, plane.clone())).collect::<Outcome<_>>()?;
        Ok(Guide { axis, plane, polarization, families, cell_time: solver.grid().cell_time() })
    }

    /// The guided modes at a positive frequency, by falling index: `count` of them, or all if there are fewer.
    pub fn modes(&mut self, omega: f64, count: usize) -> Outcome<Vec<Mode>> {
        let (cells, mut modes) = (TAU / (omega * self.cell_time), Vec::new());
        if cells < 2.0 {
            let [frequency, cells] = [omega / TAU, cells].map(number);
            let message = format!("the grid cannot carry the frequency {frequency}, whose wavelength is {cells} cells");
            return Err(Problem::new(message).help("check the unit of the frequency, or add cells"));
        }
        for family in &mut self.families {
            modes.extend(family.modes(omega, count, self.polarization)?);
        }
        // Rounding must not decide between equal indices.
        modes.sort_by_key(|mode| -(1e7 * mode.n_eff.re.abs()).round() as i64);
        modes.truncate(count);
        Ok(modes)
    }

    /// The same, but there must be at least one.
    pub fn some_modes(&mut self, omega: f64, count: usize) -> Outcome<Vec<Mode>> {
        let modes = self.modes(omega, count)?;
        if !modes.is_empty() {
            return Ok(modes);
        }
        let (name, position) = &self.plane.fixed[0];
        let kind = self.polarization.map_or(String::new(), |axis| format!(" with E along {}", AXES[axis]));
        let [position, frequency] = [*position, omega / TAU].map(number);
        let message = format!("the plane {name} = {position} guides no mode{kind} at the frequency {frequency}");
        let help = match self.families[0].cutoff(omega, self.polarization)? {
            0.0 => "every mode is cut off; check the unit of the frequency".into(),
            cutoff => format!(
                "a guided mode needs an index above {}, that of the light which leaves by the plane's edges; a range in `at` can leave a substrate out",
                number(cutoff)
            ),
        };
        Err(Problem::new(message).help(help))
    }
}

fn check_memory(section: &CrossSection) -> Outcome<()> {
    let needed = BYTES_PER_CELL * section.setup.grid.cells() as f64;
    match Hardware::memory().filter(|&memory| section.setup.grid.dimensions() == 3 && needed > memory) {
        None => Ok(()),
        Some(memory) => {
            let message =
                format!("the modes of this plane need about {}, and there is {}", bytes(needed), bytes(memory));
            Err(Problem::new(message).help("confine `at` to a range around the guide").about("at"))
        }
    }
}

//! A box of equal cells, and what lies beyond each of its walls.

use std::fmt;

use super::{AXES, Component, Named, Outcome, Problem, Side, Units};
use crate::expr::Interval;
use crate::text::{list, number};

/// A position along each axis on which something is confined to a plane.
pub type Planes = [Option<f64>; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Boundary {
    Pec,
    Pmc,
    Periodic,
    Open,
    Pml,
}

impl Named for Boundary {
    const NAMES: &[(&str, Self)] = &[
        ("pec", Self::Pec),
        ("pmc", Self::Pmc),
        ("periodic", Self::Periodic),
        ("open", Self::Open),
        ("pml", Self::Pml),
    ];
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub cells: usize,
    pub boundary: [Boundary; 2],
}

/// The cell that stands in for one beyond a wall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Image {
    pub cell: usize,
    /// Whether tangential E, and tangential H, change sign.
    odd: [bool; 2],
}

impl Image {
    /// The sign that `component` takes in an image along `axis`.
    pub fn sign(self, component: Component, axis: usize) -> f64 {
        // A mirror treats one side's normal component as it treats the other side's tangential ones.
        let like = if component.axis == axis { component.side.other() } else { component.side };
        if self.odd[like as usize] { -1.0 } else { 1.0 }
    }
}

impl Axis {
    pub fn length(&self) -> f64 {
        self.high - self.low
    }

    pub fn step(&self) -> f64 {
        self.length() / self.cells as f64
    }

    pub fn centre(&self, cell: usize) -> f64 {
        self.low + 0.5 * self.step() + self.step() * cell as f64
    }

    pub fn is_periodic(&self) -> bool {
        self.boundary[0] == Boundary::Periodic
    }

    /// Mirrors, wraps or clamps an index, as often as a short axis needs, until it is inside.
    pub fn image(&self, mut index: isize) -> Image {
        let (cells, mut odd) = (self.cells as isize, [false; 2]);
        while !(0..cells).contains(&index) {
            let wall = self.boundary[usize::from(index >= 0)];
            index = match wall {
                Boundary::Periodic => index.rem_euclid(cells),
                Boundary::Open | Boundary::Pml => index.clamp(0, cells - 1),
                Boundary::Pec | Boundary::Pmc => {
                    odd[if wall == Boundary::Pec { Side::Electric } else { Side::Magnetic } as usize] ^= true;
                    if index < 0 { -1 - index } else { 2 * cells - 1 - index }
                }
            };
        }
        Image { cell: index as usize, odd }
    }

    fn check(&self, name: &str) -> Outcome<()> {
        let range = format!("[{}, {}]", number(self.low), number(self.high));
        if !self.length().is_finite() {
            return Err(Problem::new(format!("the range of {name}, {range}, is not finite")).about(name));
        }
        if self.low >= self.high {
            return Err(Problem::new(format!("the range of {name}, {range}, is empty"))
                .help("write it as [low, high], with low < high")
                .about(name));
        }
        if self.cells == 0 {
            return Err(Problem::new(format!("the grid has no cells along {name}")).about("cells"));
        }
        if self.step() < 1e-12 * self.low.abs().max(self.high.abs()).max(1e-100) {
            return Err(
                Problem::new(format!("the cells along {name} are too narrow to tell apart in {range}")).about(name)
            );
        }
        if self.is_periodic() != (self.boundary[1] == Boundary::Periodic) {
            return Err(Problem::new(format!("{name} is periodic at one end only"))
                .help("make both ends \"periodic\", or neither")
                .about("boundary"));
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    axes: Vec<Axis>,
    /// The thickness of each PML; `None` for the default.
    pub pml: Option<f64>,
    /// Whether light is known to graze the PMLs, which then absorb as strongly as they can.
    pub is_grazed: bool,
    pub units: Units,
    /// Fields gain exp(ikL) each period, and vary as exp(ikx) along the axes that the grid lacks; see `bloch`.
    pub k: Option<[f64; 3]>,
}

impl Grid {
    pub fn new(axes: Vec<Axis>) -> Outcome<Grid> {
        axes.iter().zip(AXES).try_for_each(|(axis, name)| axis.check(name))?;
        Ok(Grid { axes, pml: None, is_grazed: false, units: Units::Normalized, k: None })
    }

    /// The grid with one kind of wall in place of another.
    pub fn with_walls(&self, old: Boundary, new: Boundary) -> Grid {
        let mut grid = self.clone();
        grid.axes
            .iter_mut()
            .flat_map(|axis| &mut axis.boundary)
            .filter(|wall| **wall == old)
            .for_each(|wall| *wall = new);
        grid
    }

    /// The grid with its PMLs added outside, and their cells at each end of each axis.
    /// `default` gives the cells across an axis, unless a thickness is set.
    pub fn with_layers(&self, default: impl Fn(usize) -> usize) -> (Grid, [[usize; 2]; 3]) {
        let (mut grid, mut layers) = (self.clone(), [[0; 2]; 3]);
        for (index, (axis, layers)) in grid.axes.iter_mut().zip(&mut layers).enumerate() {
            let step = axis.step();
            let cells = self
                .pml
                .map_or_else(|| default(index), |thickness| (thickness / step - 1e-9).ceil().clamp(1.0, 1e12) as usize);
            *layers = axis.boundary.map(|wall| if wall == Boundary::Pml { cells } else { 0 });
            (axis.low, axis.high) = (axis.low - step * layers[0] as f64, axis.high + step * layers[1] as f64);
            axis.cells = axis.cells.saturating_add(layers[0] + layers[1]);
        }
        (grid, layers)
    }

    /// Fails unless each given position lies on an axis of the grid, within its range.
    pub fn require_inside(&self, planes: Planes) -> Outcome<()> {
        for (name, axis, position) in
            (0..3).filter_map(|index| Some((AXES[index], self.axes.get(index), planes[index]?)))
        {
            let message = match axis {
                None => format!("it is placed along {name}, which a {}D grid lacks", self.dimensions()),
                Some(axis) if (position - position.clamp(axis.low, axis.high)).abs() <= 1e-9 * axis.step() => continue,
                Some(axis) => format!(
                    "{name} = {} is outside the grid's [{}, {}]",
                    number(position),
                    number(axis.low),
                    number(axis.high)
                ),
            };
            return Err(Problem::new(message).about("at"));
        }
        Ok(())
    }

    /// The time that light in vacuum needs for the longest axis.
    pub fn crossing_time(&self) -> f64 {
        self.axes.iter().map(Axis::length).fold(0.0, f64::max) / self.units.light_speed()
    }

    /// The time that light in vacuum needs for the narrowest side of a cell.
    pub fn cell_time(&self) -> f64 {
        self.axes.iter().map(Axis::step).fold(f64::INFINITY, f64::min) / self.units.light_speed()
    }

    /// A time that differs from `t` by rounding only, but lies beyond a switch at `t`.
    pub fn just_after(&self, t: f64) -> f64 {
        t + 8.0 * f64::EPSILON * t.max(self.cell_time())
    }

    #[inline]
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    #[inline]
    pub fn dimensions(&self) -> usize {
        self.axes.len()
    }

    /// The cells along x, y and z; 1 along an axis that is not used.
    pub fn shape(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| self.axes.get(axis).map_or(1, |axis| axis.cells))
    }

    pub fn cells(&self) -> usize {
        self.axes.iter().fold(1, |cells, axis| cells.saturating_mul(axis.cells))
    }

    /// The box, from the start on, in which a formula of a medium can be bounded.
    pub fn at_all_times(&self) -> [Interval; 5] {
        let range = |axis: usize| self.axes.get(axis).map_or(Interval::at(0.0), |own| Interval::new(own.low, own.high));
        [range(0), range(1), range(2), Interval::new(0.0, f64::INFINITY), Interval::at(0.0)]
    }

    pub fn centre(&self, cell: [usize; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.axes.get(axis).map_or(0.0, |line| line.centre(cell[axis])))
    }

    /// A point as text, such as "x = 41.3, t = 12.5".
    pub fn place(&self, position: [f64; 3], t: f64) -> String {
        let space: String =
            (0..self.dimensions()).map(|axis| format!("{} = {}, ", AXES[axis], number(position[axis]))).collect();
        format!("{space}t = {}", number(t))
    }

    /// The `index`-th of a sequence of points that fills the box evenly, however soon it is cut off.
    pub fn scattered(&self, index: usize) -> [f64; 3] {
        const STRIDES: [f64; 3] = [0.618_033_988_749_895, 0.414_213_562_373_1, 0.732_050_807_568_877];
        [0, 1, 2].map(|axis| {
            self.axes
                .get(axis)
                .map_or(0.0, |line| line.low + line.length() * (0.37 + STRIDES[axis] * index as f64).fract())
        })
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells: Vec<String> = self.axes.iter().map(|axis| axis.cells.to_string()).collect();
        let describe = |(axis, name): (&Axis, &str)| {
            let [low, high] = axis.boundary.map(Boundary::name);
            let walls = if low == high { low.into() } else { format!("{low}, {high}") };
            format!("{name} in [{}, {}] ({walls})", number(axis.low), number(axis.high))
        };
        write!(
            f,
            "{}D grid of {} cells: {}",
            self.dimensions(),
            cells.join(" × "),
            list(self.axes.iter().zip(AXES).map(describe), "and")
        )?;
        self.k.map_or(Ok(()), |k| write!(f, ", with k = [{}]", k.map(number).join(", ")))
    }
}

//! Where a monitor looks.

use crate::analysis::Coordinate;
use crate::model::{AXES, Grid, Outcome, Problem};
use crate::solver::Reach;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    All,
    At(f64),
    Range([f64; 2]),
}

/// A point, a line, a plane or a box.
pub type Place = [Extent; 3];

/// A place on a particular grid.
pub struct Located {
    pub reach: Vec<Reach>,
    /// Of the axes along which it extends.
    pub coordinates: Vec<Coordinate>,
    pub fixed: Vec<(String, f64)>,
    /// Each point's share of the place's length, area or volume, with x fastest.
    pub weights: Vec<f64>,
}

impl Located {
    /// A place that gives one value.
    pub fn single(reach: Vec<Reach>) -> Located {
        Located { reach, coordinates: Vec::new(), fixed: Vec::new(), weights: vec![1.0] }
    }
}

pub fn locate(place: Place, grid: &Grid) -> Outcome<Located> {
    for end in 0..2 {
        grid.require_inside(place.map(|extent| match extent {
            Extent::All => None,
            Extent::At(position) => Some(position),
            Extent::Range(range) => Some(range[end]),
        }))?;
    }
    let mut located = Located::single(Vec::new());
    for ((axis, mut coordinate), extent) in grid.axes().iter().zip(Coordinate::of_grid(grid, false)).zip(place) {
        let [low, high] = match extent {
            Extent::At(position) => {
                located.reach.push(Reach::At(position));
                located.fixed.push((coordinate.name, position));
                continue;
            }
            Extent::All => [axis.low, axis.high],
            Extent::Range(range) => range,
        };
        let [from, to] = [low, high].map(|end| (end - axis.low) / axis.step());
        let cells = (from + 1e-9).floor() as usize..((to - 1e-9).ceil() as usize).min(axis.cells);
        if cells.is_empty() {
            return Err(Problem::new(format!("the range along {} holds no cell", coordinate.name)).about("at"));
        }
        let shares = cells.clone().map(|cell| (to.min(cell as f64 + 1.0) - from.max(cell as f64)) * axis.step());
        located.weights = shares.flat_map(|share| located.weights.iter().map(move |weight| weight * share)).collect();
        coordinate.values = coordinate.values[cells.clone()].to_vec();
        coordinate.cells.iter_mut().for_each(|kind| kind.periodic &= cells.len() == axis.cells);
        located.reach.push(Reach::Cells(cells));
        located.coordinates.push(coordinate);
    }
    Ok(located)
}

/// The faces through which a flux is counted, each with its normal axis and sign: one plane, or those of a box, outward.
pub fn faces(place: Place, dimensions: usize) -> Outcome<Vec<(Place, usize, f64)>> {
    let across: Vec<usize> = (0..3).filter(|&axis| matches!(place[axis], Extent::At(_))).collect();
    let sides = |axis: usize| {
        if let Extent::Range(range) = place[axis] { vec![(range[0], -1.0), (range[1], 1.0)] } else { Vec::new() }
    };
    let face = |axis: usize, (position, sign): (f64, f64)| {
        ([0, 1, 2].map(|other| if other == axis { Extent::At(position) } else { place[other] }), axis, sign)
    };
    match across[..] {
        [axis] => Ok(vec![(place, axis, 1.0)]),
        [] if place != [Extent::All; 3] => {
            Ok((0..3).flat_map(|axis| sides(axis).into_iter().map(move |side| face(axis, side))).collect())
        }
        _ => Err(Problem::new("a flux needs a plane, with one position, or a box, with ranges only")
            .help(format!("for example: at: #{{ {}: 5 }}", AXES[dimensions - 1]))
            .about("at")),
    }
}

//! Where a monitor looks.

use crate::analysis::Coordinate;
use crate::model::{AXES, Grid, Outcome, Problem};
use crate::numerics::quadrature::{gauss, lagrange};
use crate::solver::Reach;

/// The cells of each polynomial that [`locate_finely`] integrates.
const STENCIL: usize = 8;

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

/// The same with weights of eighth order, wherever the ranges end within cells. It reads a few cells beyond those ends.
pub fn locate_finely(place: Place, grid: &Grid) -> Outcome<Located> {
    locate(place, grid)?;
    let (mut widened, mut weights) = (place, vec![1.0]);
    for (line, extent) in grid.axes().iter().zip(&mut widened) {
        let Extent::Range(range) = *extent else { continue };
        let along = fine_weights(range.map(|end| (end - line.low) / line.step() - 0.5), line.cells);
        let [first, last] = [along.iter().position(|&own| own != 0.0), along.iter().rposition(|&own| own != 0.0)];
        let cells = first.unwrap_or(0)..last.map_or(1, |last| last + 1);
        *extent = Extent::Range([
            line.centre(cells.start) - 0.25 * line.step(),
            line.centre(cells.end - 1) + 0.25 * line.step(),
        ]);
        weights =
            along[cells].iter().flat_map(|own| weights.iter().map(move |weight| weight * own * line.step())).collect();
    }
    Ok(Located { weights, ..locate(widened, grid)? })
}

/// The weight of each of so many `cells` in the integral between two positions, which are counted from the first centre.
fn fine_weights([from, to]: [f64; 2], cells: usize) -> Vec<f64> {
    let (mut weights, rule, count) = (vec![0.0; cells], gauss(STENCIL / 2), STENCIL.min(cells));
    let nodes = Vec::from_iter((0..count).map(|node| node as f64));
    for gap in from.floor() as isize..to.ceil() as isize {
        let (low, high) = (from.max(gap as f64), to.min(gap as f64 + 1.0));
        let first = (gap + 1 - count as isize / 2).clamp(0, (cells - count) as isize) as usize;
        for (node, weight) in weights[first..][..count].iter_mut().enumerate() {
            let at = |share: f64| lagrange(&nodes, node, low + (high - low) * (share + 0.5) - first as f64);
            *weight += (high - low) * rule.iter().map(|&(share, own)| own * at(share)).sum::<f64>();
        }
    }
    weights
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

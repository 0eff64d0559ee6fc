//! Where a medium departs from a background that is uniform, isotropic, linear and lossless.

use std::collections::VecDeque;

use super::material::Material;
use super::plane_wave::tensors;
use crate::expr::{Deps, Formula, Graph, Interval, Node, Point, Var};
use crate::model::{Grid, Law, MAGNITUDE, Medium, Side, Units};

/// A change of ε by this share of itself does not count, nor anything that light feels as little.
const NEGLIGIBLE: f64 = 1e-3;
/// Loss acts over many wavelengths, so it counts this many times as much.
const WEIGHT_OF_LOSS: f64 = 10.0;
/// The boxes that one search may look into, and the share of a cell below which it splits none.
const MOST_BOXES: usize = 8192;
const THINNEST: f64 = 1e-6;

/// A box in x, y, z and t.
pub type Span = [Interval; 4];

pub struct Background {
    pub material: Material,
    /// Pure numbers that are zero in the background, each with the words for its not being so.
    departures: Vec<(String, Formula)>,
    /// A cell's size along each axis, and the time that light needs to cross one.
    grain: [f64; 4],
}

impl Background {
    /// That of the medium at `point`, for light of the frequency `omega` or more. It does not mind a nonlinear law.
    pub fn for_weak_light(medium: &Medium, grid: &Grid, point: &Point, omega: f64) -> Background {
        let step = |axis: usize| grid.axes().get(axis).map_or(f64::INFINITY, |line| line.step());
        let grain = [step(0), step(1), step(2), grid.cell_time()];
        let mut background = Background { material: Material::at(medium, point), departures: Vec::new(), grain };
        let graph = &Graph::default();
        let here = |node: Node| node.formula().at(point);
        background.watch("there is `pec`", graph.import(&medium.conductor));
        for (side, tensor) in Side::BOTH.into_iter().zip(tensors(graph, medium)) {
            let (name, value) = (side.coefficients()[0], here(tensor[0][0]));
            background.watch(&format!("`{name}` differs"), tensor[0][0] / value - 1.0);
            for (i, j) in (1..9).map(|entry| (entry / 3, entry % 3)) {
                let entry = tensor[i][j] / value - f64::from(i == j);
                background.watch(&format!("`{name}` is not isotropic"), entry);
            }
            let rate = graph.import(&medium.conductivities[side as usize]) / medium.units.vacuum(side);
            background.watch(&format!("there is `{}`", side.conductivity()), rate * (WEIGHT_OF_LOSS / omega));
        }
        for pole in &medium.poles {
            let [strength, damping, restoring] = pole.coefficients(graph);
            let (name, unit) = (pole.kind.name, omega.powi(1 + i32::from(pole.kind.has_inertia)));
            background.watch(&format!("a {name} pole differs"), (strength - here(strength)) / unit);
            if here(strength).abs() > NEGLIGIBLE * unit {
                background.watch(&format!("a {name} pole differs"), (restoring - here(restoring)) / omega.powi(2));
                background.watch(&format!("a {name} pole absorbs"), damping * (WEIGHT_OF_LOSS / omega));
            }
        }
        background
    }

    /// The same, but a nonlinear law departs from it too.
    pub fn new(medium: &Medium, grid: &Grid, point: &Point, omega: f64) -> Background {
        let (mut background, graph) = (Background::for_weak_light(medium, grid, point, omega), &Graph::default());
        for side in Side::BOTH {
            match medium.law(side) {
                Law::Polynomial([_, terms @ ..]) => {
                    for (term, name) in terms.iter().zip(&side.coefficients()[1..]) {
                        let sizes = (0..256).map(|index| grid.scattered(index));
                        let sizes = sizes.map(|[x, y, z]| term.at(&[x, y, z, point[3], 0.0]).abs());
                        let greatest = sizes.fold(1e-100, f64::max);
                        background.watch(&format!("there is `{name}`"), graph.import(term) / greatest);
                    }
                }
                Law::Free(law) => {
                    let strong = if medium.units == Units::Si { 1e9 / medium.units.as_electric(side) } else { 1.0 };
                    let flux = graph.import(law).substitute(MAGNITUDE, graph.constant(strong));
                    let excess = flux * (medium.weak_slope(graph, side) * strong).recip() - 1.0;
                    background.watch(&format!("`{}` is nonlinear", side.flux()), excess);
                }
            }
        }
        background
    }

    fn watch(&mut self, words: &str, departure: Node) {
        let formula = departure.formula();
        if !formula.is_zero() && self.departures.iter().all(|known| known.1.digest() != formula.digest()) {
            self.departures.push((words.into(), formula));
        }
    }

    /// How the medium departs from it at a point, if it does.
    pub fn departure_at(&self, point: &Point) -> Option<&str> {
        self.departures.iter().find(|entry| entry.1.at(point).abs() > NEGLIGIBLE).map(|entry| entry.0.as_str())
    }

    /// How and where the medium departs from it within a box. Interval bounds find the thinnest layer.
    pub fn departure_within(&self, span: Span) -> Option<(&str, Point)> {
        self.departures.iter().find_map(|(words, formula)| Some((words.as_str(), self.search(formula, span)?)))
    }

    fn search(&self, formula: &Formula, [x, y, z, t]: Span) -> Option<Point> {
        let (mut pending, mut bounds) = (VecDeque::from([[x, y, z, t, Interval::at(0.0)]]), Vec::new());
        let slots = Vec::from_iter((0..4).filter(|&slot| formula.deps().meets(Deps::of(Var::OF_POINT[slot]))));
        for _ in 0..MOST_BOXES {
            let region = pending.pop_front()?;
            if formula.bound(&region, &mut bounds).size() <= NEGLIGIBLE {
                continue;
            }
            // A little off the middle, where patterns like to have their zeros.
            let point = region.map(|range| range.low + 0.487_3 * (range.high - range.low));
            if formula.at(&point).abs() > NEGLIGIBLE {
                return Some(point);
            }
            let grains = |slot: usize| (region[slot].high - region[slot].low) / self.grain[slot];
            let widest = slots.iter().copied().max_by(|&a, &b| grains(a).total_cmp(&grains(b)));
            if let Some(slot) = widest.filter(|&slot| grains(slot) > THINNEST) {
                for end in [region[slot].low, region[slot].high] {
                    let mut half = region;
                    half[slot] = Interval::new(point[slot], end);
                    pending.push_back(half);
                }
            }
        }
        None
    }
}

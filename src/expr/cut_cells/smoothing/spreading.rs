//! Convolves each side with the kernels, at the points that see a surface.

use super::kernels::{Kernels, NODES, Weights};
use super::pieces::{HAIR, Piece};
use super::sight::Sight;
use super::survey::{CUT, Chart, Survey};
use crate::expr::cut_cells::rule::{Cell, Rule, Term};
use crate::expr::{Deps, Lattice};

/// No kernel reaches so many cells.
const FARTHEST: f64 = 12.0;

/// What one side gives to one point.
#[derive(Clone, Copy)]
struct Share {
    term: Term,
    gradient: [f64; 3],
    /// Its nearest place, and the square of the distance.
    nearest: ([f64; 3], f64),
}

struct Near {
    point: [usize; 3],
    shares: Vec<Share>,
    /// The speed of the nearest cut cell, and the square of its distance.
    speed: (f64, f64),
    /// Its own value does not count then, so it needs a mean even of one side.
    is_hidden: bool,
}

impl Near {
    /// Keeps the sides that can be seen from the point, or if it is hidden itself, from the nearest open place.
    fn hide(&mut self, sight: &mut Sight, lattice: &Lattice, deps: Deps) {
        let point = [0, 1, 2].map(|axis| lattice[axis].position(self.point[axis]));
        // On the very border, the formulas may already have the values from beyond it.
        let [low, high] = [-1.0, 1.0].map(|sign| [0, 1, 2].map(|axis| point[axis] + sign * HAIR * lattice[axis].step));
        self.is_hidden = sight.range_between(low, high).high > 0.0;
        self.shares.retain(|share| sight.is_open(share.nearest.0));
        let nearest = self.shares.iter().map(|share| share.nearest).min_by(|a, b| a.1.total_cmp(&b.1));
        let eye = nearest.filter(|_| self.is_hidden).map_or(point, |nearest| nearest.0);
        self.shares.retain(|&Share { nearest: (place, _), .. }| {
            // Along an axis that wraps between the two, no line is drawn.
            let is_beside =
                |axis: usize| deps.has_axis(axis) && (place[axis] - eye[axis]).abs() < FARTHEST * lattice[axis].step;
            sight.is_clear([0, 1, 2].map(|axis| if is_beside(axis) { eye[axis] } else { place[axis] }), place)
        });
        let total = |part: &dyn Fn(&Share) -> f64| self.shares.iter().map(part).sum::<f64>();
        let (weight, slope) = (total(&|own| own.term.positive), [0, 1, 2].map(|axis| total(&|own| own.gradient[axis])));
        if weight < 1e-6 {
            return self.shares.clear();
        }
        // Less than half of the kernel has lost its moments, and would only overshoot.
        let trust = ((weight - 0.35) / 0.15).clamp(0.0, 1.0);
        for Share { term, gradient, .. } in &mut self.shares {
            term.sharp = term.positive + trust * (term.sharp - term.positive);
            // The border of what is hidden is no surface of the medium.
            (0..3).for_each(|axis| gradient[axis] -= slope[axis] * term.positive / weight);
        }
    }

    #[inline]
    fn share(&mut self, side: u32) -> &mut Share {
        let index = self.shares.iter().position(|share| share.term.like == side).unwrap_or_else(|| {
            let term = Term { like: side, ..Term::default() };
            self.shares.push(Share { term, gradient: [0.0; 3], nearest: ([0.0; 3], f64::INFINITY) });
            self.shares.len() - 1
        });
        &mut self.shares[index]
    }
}

/// Which of a cell's [`Weights`] each axis takes for: the sharp weight, the positive one, and the gradient.
const FACTORS: [[usize; 3]; 5] = [[0, 0, 0], [3, 3, 3], [2, 1, 1], [1, 2, 1], [1, 1, 2]];

impl Share {
    #[inline]
    fn add(&mut self, [sharp, positive, gradient @ ..]: [f64; 5]) {
        self.term.add(Term { positive, sharp, like: 0 });
        (0..3).for_each(|axis| self.gradient[axis] += gradient[axis]);
    }
}

pub struct Spreading<'a> {
    kernels: &'a [Kernels; 3],
    survey: &'a Survey,
    /// The place of each point in `near`.
    chart: &'a mut Chart,
    near: Vec<Near>,
}

impl<'a> Spreading<'a> {
    /// `chart` is blank, and [`Spreading::rule`] leaves it so.
    pub fn of(kernels: &'a [Kernels; 3], survey: &'a Survey, chart: &'a mut Chart) -> Spreading<'a> {
        let mut spreading = Spreading { kernels, survey, chart, near: Vec::new() };
        let mut seeing: [Vec<(usize, &Weights)>; 3] = Default::default();
        for cell in survey.at_surfaces(kernels) {
            (0..3).for_each(|axis| kernels[axis].seeing(cell[axis], &mut seeing[axis]));
            spreading.enlist(&seeing);
        }
        spreading.near.iter_mut().for_each(|near| add_whole_cells(kernels, survey, near));
        for (cell, cut) in &survey.cut {
            (0..3).for_each(|axis| kernels[axis].seeing(cell[axis], &mut seeing[axis]));
            cut.pieces.iter().for_each(|piece| spreading.add_piece(piece, cut.speed, &seeing));
        }
        spreading
    }

    pub fn hide(&mut self, sight: &mut Sight, lattice: &Lattice, deps: Deps) {
        self.near.iter_mut().filter(|near| near.shares.len() > 1).for_each(|near| near.hide(sight, lattice, deps));
    }

    fn enlist(&mut self, [xs, ys, zs]: &[Vec<(usize, &Weights)>; 3]) {
        for (z, y) in zs.iter().flat_map(|z| ys.iter().map(move |y| (z.0, y.0))) {
            for point in xs.iter().map(|x| [x.0, y, z]) {
                if let Some(place) = self.chart.place(point).filter(|&place| self.chart.values[place] == u32::MAX) {
                    self.chart.values[place] = self.near.len() as u32;
                    self.near.push(Near {
                        point,
                        shares: Vec::with_capacity(2),
                        speed: (0.0, f64::INFINITY),
                        is_hidden: false,
                    });
                }
            }
        }
    }

    /// The kernels are products, so the moments are summed along one axis after another.
    fn add_piece(&mut self, piece: &Piece, speed: f64, [xs, ys, zs]: &[Vec<(usize, &Weights)>; 3]) {
        let side = self.survey.numbers[&piece.side];
        let counts = |factor: usize| {
            self.kernels.each_ref().map(|own| if factor == 1 { own.corners() } else { own.nodes.len() })
        };
        let row = |own: &Weights, which: usize| *[&own.sharp, &own.bell, &own.slope, &own.tent][which];
        let corners = counts(1);
        for (z, along_z) in zs {
            let planes: [[f64; NODES * NODES]; 5] = std::array::from_fn(|factor| {
                let [nx, ny, _] = counts(factor);
                contracted(&piece.moments[usize::from(factor == 1)], nx * ny, row(along_z, FACTORS[factor][2]))
            });
            for (y, along_y) in ys {
                let lines: [[f64; NODES]; 5] = std::array::from_fn(|factor| {
                    let [nx, ny, _] = counts(factor);
                    contracted(&planes[factor][..nx * ny], nx, row(along_y, FACTORS[factor][1]))
                });
                for (x, along_x) in xs {
                    let near = &mut self.near[self.chart.at([*x, *y, *z]) as usize];
                    let dot = |factor: usize| {
                        lines[factor].iter().zip(row(along_x, FACTORS[factor][0])).map(|(a, b)| a * b).sum()
                    };
                    let [(i, dx), (j, dy), (k, dz)] = [along_x.nearest, along_y.nearest, along_z.nearest];
                    let (place, within) = piece.nearest[(k * corners[1] + j) * corners[0] + i];
                    let (outside, share) = (dx + dy + dz, near.share(side));
                    share.add(std::array::from_fn(dot));
                    let distance = outside + within + 2.0 * (outside * within).sqrt();
                    share.nearest = if distance < share.nearest.1 { (place, distance) } else { share.nearest };
                    near.speed = if outside < near.speed.1 { (speed, outside) } else { near.speed };
                }
            }
        }
    }

    /// The direction in which the sides' weights change most, here and at the next points: within a thin layer they
    /// have no gradient.
    fn normal(&self, near: &Near, deps: Deps) -> [f64; 3] {
        let mut tensor = [[0.0; 3]; 3];
        let mut add = |near: &Near, weight: f64| {
            for Share { gradient, .. } in &near.shares {
                (0..9).for_each(|entry| {
                    tensor[entry / 3][entry % 3] += weight * gradient[entry / 3] * gradient[entry % 3]
                });
            }
        };
        add(near, 1.0);
        for (axis, shift) in deps.axes().flat_map(|axis| [(axis, -1), (axis, 1)]) {
            let (mut point, Kernels { points, is_periodic, .. }) = (near.point, &self.kernels[axis]);
            let index = point[axis] as isize + shift;
            point[axis] = if *is_periodic { index.rem_euclid(*points as isize) } else { index } as usize;
            self.near.get(self.chart.at(point) as usize).into_iter().for_each(|beside| add(beside, 1e-3));
        }
        principal_axis(tensor).unwrap_or([0, 1, 2].map(|axis| f64::from(Some(axis) == deps.axes().next())))
    }

    pub fn rule(self, lattice: &Lattice, deps: Deps) -> Rule {
        let mut rule = Rule { sides: self.survey.places.clone(), ..Rule::default() };
        for near in self.near.iter().filter(|near| near.shares.len() > usize::from(!near.is_hidden)) {
            rule.places.add(lattice, deps, near.point.map(|index| index..index + 1), rule.cells.len());
            rule.points.extend(near.shares.iter().map(|share| share.nearest.0));
            rule.terms.extend(near.shares.iter().map(|share| share.term));
            rule.cells.push(Cell { normal: self.normal(near, deps), speed: near.speed.0, end: rule.terms.len() });
        }
        rule.places.sort();
        for near in &self.near {
            self.chart.place(near.point).into_iter().for_each(|place| self.chart.values[place] = u32::MAX);
        }
        rule
    }
}

/// The weighted sum of the consecutive runs of `length` values.
#[inline]
fn contracted<const N: usize>(values: &[f64], length: usize, weights: [f64; NODES]) -> [f64; N] {
    let mut sums = [0.0; N];
    for (run, weight) in values.chunks(length).zip(weights) {
        sums.iter_mut().zip(run).for_each(|(sum, value)| *sum += weight * value);
    }
    sums
}

fn add_whole_cells(kernels: &[Kernels; 3], survey: &Survey, near: &mut Near) {
    let [xs, ys, zs] = [0, 1, 2].map(|axis| Vec::from_iter(kernels[axis].seen_by(near.point[axis])));
    for ((z, along_z), (y, along_y)) in zs.iter().flat_map(|z| ys.iter().map(move |y| (z, y))) {
        let across = FACTORS.map(|[_, j, k]| along_y.whole[j] * along_z.whole[k]);
        for (x, along_x) in &xs {
            let (cell, side) = ([*x, *y, *z], survey.chart.at([*x, *y, *z]));
            if side == CUT {
                continue;
            }
            let (share, nearest) = (near.share(side), [along_x.nearest, along_y.nearest, along_z.nearest]);
            share.add(std::array::from_fn(|factor| along_x.whole[FACTORS[factor][0]] * across[factor]));
            let distance = nearest[0].1 + nearest[1].1 + nearest[2].1;
            if distance < share.nearest.1 {
                let within = |axis: usize| {
                    cell[axis] as f64 + (0.5 * nearest[axis].0 as f64).clamp(2.0 * HAIR, 1.0 - 2.0 * HAIR)
                };
                share.nearest = ([0, 1, 2].map(|axis| kernels[axis].low + kernels[axis].step * within(axis)), distance);
            }
        }
    }
}

/// The unit eigenvector of the greatest eigenvalue, by squaring the matrix again and again.
fn principal_axis(mut tensor: [[f64; 3]; 3]) -> Option<[f64; 3]> {
    for _ in 0..8 {
        let trace = tensor[0][0] + tensor[1][1] + tensor[2][2];
        let unit = tensor.map(|row| row.map(|entry| entry / trace));
        tensor = [0, 1, 2].map(|i| [0, 1, 2].map(|j| (0..3).map(|k| unit[i][k] * unit[k][j]).sum()));
    }
    let longest = (0..3).max_by(|&a, &b| tensor[a][a].total_cmp(&tensor[b][b]))?;
    let column = tensor[longest].map(|part| if part.abs() < 1e-7 * tensor[longest][longest] { 0.0 } else { part });
    let length = column.into_iter().fold(0.0, f64::hypot);
    (length > 0.0).then(|| column.map(|part| part / length))
}

//! The maps of (D, B, J, P, ..) over the steps of one period, by Radau's collocation of order 11.
//!
//! That method needs no short steps for a relaxation, however fast it is.

use faer::Mat;
use faer::linalg::solvers::Solve;

use crate::analysis::bands::local::Local;
use crate::analysis::bands::material::Material;
use crate::analysis::bands::pieces::{Piece, integration_matrix, smooth_pieces};
use crate::model::Outcome;

/// The zeros of P₆ − P₅, moved to [0, 1].
const NODES: [f64; 6] = [
    0.039_809_857_051_468_74,
    0.198_013_417_873_608_17,
    0.437_974_810_247_386_14,
    0.695_464_273_353_636_1,
    0.901_464_914_201_173_5,
    1.0,
];

/// At the coarsest level, the period has at least this many steps. Each level halves them.
pub const FEWEST_STEPS: f64 = 4.0;

/// y′ = Ay at one time, for y = (D, B, J, P, ..). With H a quarter turn out of phase, A is real.
struct Equations {
    /// A for k = 0.
    uniform: Mat<f64>,
    constants: [f64; 2],
}

impl Equations {
    fn of(local: &Local) -> Equations {
        let coupling = local.coupling();
        let uniform = Mat::from_fn(coupling.nrows(), coupling.ncols(), |i, j| coupling[(i, j)] / local.inertia(j));
        Equations { uniform, constants: local.constants }
    }

    fn entry(&self, k: f64, row: usize, column: usize) -> f64 {
        match (row, column) {
            (0, 1) => k / self.constants[1],
            (1, 0) => -k / self.constants[0],
            _ => self.uniform[(row, column)],
        }
    }
}

struct Step {
    length: f64,
    stages: Vec<Equations>,
}

pub struct Period<'a> {
    material: &'a Material,
    pieces: Vec<Piece>,
    weights: Mat<f64>,
    /// The steps of each level so far.
    levels: Vec<Vec<Step>>,
}

impl<'a> Period<'a> {
    pub fn new(material: &'a Material) -> Outcome<Period<'a>> {
        let pieces = smooth_pieces(&material.stretches, |t| material.at(t), &material.survey, 0.0)?;
        let mut period = Period { material, pieces, weights: integration_matrix(&NODES), levels: Vec::new() };
        period.levels.push(period.steps(0)?);
        Ok(period)
    }

    fn steps(&self, level: usize) -> Outcome<Vec<Step>> {
        let mut steps = Vec::new();
        for piece in &self.pieces {
            let count = ((FEWEST_STEPS * piece.width).ceil() as usize).max(piece.nodes.div_ceil(3)) << level;
            let length = piece.width / count as f64;
            for step in 0..count {
                // The last node stays on this side of a jump.
                let stage = |node: &f64| {
                    let within = (length * (step as f64 + node)).min(piece.width - 1e-14);
                    Ok(Equations::of(&self.material.at(piece.from + within)?))
                };
                steps.push(Step { length, stages: NODES.iter().map(stage).collect::<Outcome<_>>()? });
            }
        }
        Ok(steps)
    }

    pub fn step_count(&self, level: usize) -> usize {
        self.levels[0].len() << level
    }

    /// The mean of A over the period.
    pub fn mean(&self, k: f64) -> Mat<f64> {
        let size = self.material.survey[0].variables();
        let over = |step: &Step, i: usize, j: usize| -> f64 {
            let stages = step.stages.iter().enumerate();
            stages.map(|(node, stage)| step.length * self.weights[(NODES.len() - 1, node)] * stage.entry(k, i, j)).sum()
        };
        Mat::from_fn(size, size, |i, j| self.levels[0].iter().map(|step| over(step, i, j)).sum())
    }

    /// The map over each step, in the order of time.
    pub fn maps(&mut self, k: f64, level: usize) -> Outcome<Vec<Mat<f64>>> {
        while self.levels.len() <= level {
            self.levels.push(self.steps(self.levels.len())?);
        }
        // The stages obey Yᵢ = 1 + length · Σⱼ weightᵢⱼ Aⱼ Yⱼ, and the last of them is the map.
        let size = self.material.survey[0].variables();
        let all = size * NODES.len();
        let places = Vec::from_iter((0..all).map(|index| (index / size, index % size)));
        let start = Mat::from_fn(all, size, |row, column| f64::from(places[row].1 == column));
        let map = |step: &Step| {
            let system = Mat::from_fn(all, all, |row, column| {
                let ((end, i), (node, j)) = (places[row], places[column]);
                f64::from(row == column) - step.length * self.weights[(end, node)] * step.stages[node].entry(k, i, j)
            });
            system.partial_piv_lu().solve(&start).subrows(all - size, size).to_owned()
        };
        Ok(self.levels[level].iter().map(map).collect())
    }
}

//! The Gauss nodes of a cell: as many in each piece as the medium and the wanted waves need there.

use std::f64::consts::{PI, TAU};

use super::pattern::Pattern;
use super::sheets::{HAIR, PlacedSheet};
use crate::analysis::bands::local::Local;
use crate::analysis::bands::pieces::{Piece, smooth_pieces};
use crate::expr::quadrature::gauss;
use crate::model::Outcome;

/// A piece that needs more nodes than this is several elements.
const MOST_NODES: usize = 36;
/// The eigenvalue problem is dense, and its cost is the cube of this.
const MOST_UNKNOWNS: usize = 1200;

/// A range on which the fields are one polynomial. A sheet is an element with one node, the mean of its two sides.
pub struct Element {
    pub from: f64,
    pub width: f64,
    /// Each node's place, as a share of the element, and its weight.
    pub rule: Vec<(f64, f64)>,
    pub locals: Vec<Local>,
}

impl Element {
    pub fn places(&self) -> Vec<f64> {
        self.rule.iter().map(|node| node.0).collect()
    }
}

pub struct Mesh<'a> {
    pattern: &'a Pattern<'a>,
    sheets: &'a [PlacedSheet],
    /// With the nodes of the first try.
    pieces: Vec<Piece>,
}

impl<'a> Mesh<'a> {
    pub fn new(pattern: &'a Pattern, sheets: &'a [PlacedSheet], greatest_k: f64) -> Outcome<Mesh<'a>> {
        let material = pattern.material;
        let split = |&[from, to]: &[f64; 2]| {
            let inner = sheets.iter().map(|sheet| sheet.place).filter(|place| (from + HAIR..to - HAIR).contains(place));
            let ends = Vec::from_iter([from].into_iter().chain(inner).chain([to]));
            Vec::from_iter(ends.windows(2).map(|ends| [ends[0], ends[1]]))
        };
        let stretches = Vec::from_iter(material.stretches.iter().flat_map(split));
        let mut pieces = smooth_pieces(&stretches, |x| material.at(x), &material.survey, pattern.velocity)?;
        let phases = phases(pattern, &pieces, greatest_k)?;
        for (piece, phase) in pieces.iter_mut().zip(phases) {
            piece.nodes = piece.nodes.max(nodes_for(phase) + piece.nodes / 2);
        }
        Ok(Mesh { pattern, sheets, pieces })
    }

    /// In order along x. `None` if there would be too many unknowns.
    pub fn elements(&self, refinement: i32) -> Outcome<Option<Vec<Element>>> {
        let (mut elements, mut sheets) = (Vec::new(), self.sheets.iter().peekable());
        let mut counts = Vec::from_iter(
            self.pieces
                .iter()
                .map(|piece| (piece.nodes as f64 * 1.2_f64.powi(refinement)) as usize + refinement as usize),
        );
        let parts = Vec::from_iter(counts.iter().map(|nodes| nodes.div_ceil(MOST_NODES)));
        // With an odd number of nodes, the cell's own wavenumbers lie evenly around zero.
        counts[0] += 1 - counts.iter().sum::<usize>() % 2;
        for ((piece, nodes), parts) in self.pieces.iter().zip(counts).zip(parts) {
            while let Some(sheet) = sheets.next_if(|sheet| sheet.place < piece.from + 2.0 * HAIR) {
                let locals = vec![sheet.local.clone()];
                elements.push(Element { from: sheet.place, width: 1.0, rule: vec![(0.5, 1.0)], locals });
            }
            for part in 0..parts {
                let width = piece.width / parts as f64;
                elements.push(self.element(piece.from + part as f64 * width, width, (nodes + part) / parts)?);
            }
        }
        let unknowns: usize = elements.iter().flat_map(|element| &element.locals).map(Local::variables).sum();
        Ok((unknowns <= MOST_UNKNOWNS).then_some(elements))
    }

    fn element(&self, from: f64, width: f64, nodes: usize) -> Outcome<Element> {
        let rule = Vec::from_iter(gauss(nodes).into_iter().map(|(node, weight)| (node + 0.5, weight)));
        let local = |&(node, _): &(f64, f64)| {
            let mut local = self.pattern.material.at(from + node * width)?;
            // In a medium at rest, a pole never moves where it has no strength.
            local.poles.retain(|pole| pole.strength != 0.0 || self.pattern.velocity != 0.0);
            Ok(local)
        };
        Ok(Element { from, width, locals: rule.iter().map(local).collect::<Outcome<_>>()?, rule })
    }
}

/// About how much phase the highest band gains in each piece.
fn phases(pattern: &Pattern, pieces: &[Piece], greatest_k: f64) -> Outcome<Vec<f64>> {
    let (material, speed, count) = (pattern.material, pattern.velocity.abs(), pattern.count as f64);
    let middles: Vec<Local> =
        pieces.iter().map(|piece| material.at(piece.from + 0.5 * piece.width)).collect::<Outcome<_>>()?;
    let shares = |weight: &dyn Fn(&Local) -> f64| {
        let parts = Vec::from_iter(pieces.iter().zip(&middles).map(|(piece, local)| piece.width * weight(local)));
        let sum = parts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        Vec::from_iter(parts.into_iter().map(|part| part / sum))
    };
    let ringing =
        |local: &Local| local.poles.iter().filter(|pole| pole.rings()).map(|pole| pole.strength.abs()).sum::<f64>();
    // Below a resonance, all the phase is gained where the pole is.
    let (of_light, of_resonances) =
        (shares(&|local| pattern.relative_speed(local).recip()), shares(&|local| ringing(local).sqrt()));
    let of_bands = PI * count * (1.0 + (speed * material.greatest(Local::index)).min(1.0));

    let resonance = material.greatest(|local| local.poles.iter().map(|pole| pole.restoring.sqrt()).fold(0.0, f64::max));
    let of_poles = material.greatest(|local| (ringing(local) / local.constants[0]).sqrt()).hypot(resonance);
    let light = material.greatest(|local| local.index().recip());
    let of_motion = match pattern.velocity {
        0.0 => 0.0,
        // The lowest bands are folded down from the frequencies that light and the poles have at this k.
        _ if pattern.outruns_light => (light * greatest_k + of_poles) / speed,
        _ if material.resonances() > 0 => (TAU * count + greatest_k - of_bands).max(0.0),
        _ => 0.0,
    };
    let phase = |index: usize| of_bands * of_light[index].max(of_resonances[index]) + of_motion * pieces[index].width;
    Ok((0..pieces.len()).map(phase).collect())
}

/// With n nodes, a wave's phase φ is off by (n!/(2n)!)² φ²ⁿ⁺¹/(2n + 1).
fn nodes_for(phase: f64) -> usize {
    let mut log_error = phase.ln();
    let suffices = |&nodes: &usize| {
        log_error += (phase * phase / (16.0 * (nodes as f64).powi(2) - 4.0)).ln();
        log_error < 1e-8_f64.ln()
    };
    (1..MOST_UNKNOWNS).find(suffices).unwrap_or(MOST_UNKNOWNS)
}

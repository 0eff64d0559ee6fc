//! The coefficients of one constitutive law: as written, or smoothed across surfaces.
//!
//! At a surface, tangential E and normal D are continuous. So tangential components see the mean of ε, and the normal
//! one the mean of 1/ε. Both follow from one law with mean coefficients, law(E) = S·D, where S stretches the normal
//! component by mean(ε)·mean(1/ε). A tensor takes the like correction into its own entries.

use std::collections::HashMap;

use super::tensor::{Matrix, Vector, dot, least_eigenvalue, matrix, scaling_along, times};
use crate::expr::{Binary, CutQuantity, Deps, Graph, Node, Op, Sides, Unary, Var};
use crate::model::{Law, MAGNITUDE, Medium, Side};

#[derive(Clone, Copy)]
pub enum Nonlinearity<'g> {
    Polynomial {
        chi2: Node<'g>,
        chi3: Node<'g>,
    },
    /// The whole law.
    Free(Node<'g>),
}

/// The surface that is near a point.
#[derive(Clone, Copy)]
pub struct Interface<'g> {
    /// Its excited components; zero if none is near. Where all surfaces lie across one axis, it is that axis everywhere.
    pub normal: Vector<'g>,
    /// For a field along each axis: ε as written, and the mean of 1/ε.
    pub written: Vector<'g>,
    pub compliance: Vector<'g>,
}

#[derive(Clone, Copy)]
pub struct Coefficients<'g> {
    /// ∂D/∂E for weak fields.
    pub linear: Node<'g>,
    pub kind: Nonlinearity<'g>,
    /// In place of `linear`, for an anisotropic medium.
    pub tensor: Option<Matrix<'g>>,
    pub active: [bool; 3],
    pub surface: Interface<'g>,
    /// S, for a law without a tensor.
    pub stretch: Node<'g>,
    /// The normal field within the nonlinear material, over the mean one.
    pub inner: Node<'g>,
}

/// Gives the value of a formula in a cell that no jump cuts.
pub type Smooth<'a, 'g> = &'a dyn Fn(Node<'g>) -> Node<'g>;

/// Takes the means of formulas across the surfaces of one law.
struct Means<'a, 'g> {
    smooth: Smooth<'a, 'g>,
    sides: Sides<'g>,
}

impl<'g> Means<'_, 'g> {
    fn of(&self, formula: Node<'g>) -> Node<'g> {
        (self.smooth)(formula).or_at_surfaces(CutQuantity::Mean, formula, self.sides)
    }

    fn of_inverse(&self, formula: Node<'g>) -> Node<'g> {
        (self.smooth)(formula).recip().or_at_surfaces(CutQuantity::PlainMean, formula.recip(), self.sides)
    }

    /// With weights that are never negative.
    fn positive(&self, formula: Node<'g>) -> Node<'g> {
        let zero = formula.graph.constant(0.0);
        (self.smooth)(formula).or_at_surfaces(
            CutQuantity::Mean,
            formula,
            Sides { least: zero, greatest: zero, ..self.sides },
        )
    }

    /// Kottke's mean: that of the tensor which gives tangential D and normal E from the continuous parts. With m = εn,
    /// ε̃ = mean(ε − m mᵀ/m·n) + b bᵀ / mean(1/m·n), where b = mean(m/m·n).
    fn of_tensor(&self, entries: Matrix<'g>, axes: Deps) -> Matrix<'g> {
        let graph = entries[0][0].graph;
        let [zero, one] = [0.0, 1.0].map(|value| graph.constant(value));
        let is_fixed = axes.axes().count() == 1;
        let part = |axis| if is_fixed { one } else { graph.var(Var::Normal(axis)) };
        let normal = [0, 1, 2].map(|axis| if axes.has_axis(axis) { part(axis) } else { zero });
        let (along, across) = (times(entries, normal), dot(normal, times(entries, normal)));
        // A normal that is not fixed exists only near the surfaces. Elsewhere the first term is all of ε.
        let mean = |quantity, integrand: Node<'g>, elsewhere: Node<'g>| {
            (self.smooth)(if is_fixed { integrand } else { elsewhere }).or_at_surfaces(quantity, integrand, self.sides)
        };
        let is_apart = |i: usize| (0..3).all(|j| normal[j].is(0.0) || entries[i][j].is(0.0));
        let b = [0, 1, 2].map(|i| match is_fixed && normal[i] == one {
            true => one,
            false => mean(CutQuantity::PlainMean, along[i] / across, zero),
        });
        let compliance = mean(CutQuantity::PlainMean, across.recip(), one);
        matrix(|i, j| match () {
            _ if is_apart(i) || is_apart(j) => self.of(entries[i][j]),
            _ if normal[i] == one || normal[j] == one => b[i] * b[j] / compliance,
            _ => {
                mean(CutQuantity::Mean, entries[i][j] - along[i] * along[j] / across, entries[i][j])
                    + b[i] * b[j] / compliance
            }
        })
    }

    /// The mean of the sides' laws at one field, with the weak-field slope `linear`.
    fn of_law(&self, law: Node<'g>, linear: Node<'g>) -> Node<'g> {
        if law.spatial_switches().next().is_none() {
            return (self.smooth)(law);
        }
        let (zero, size) = (law.graph.constant(0.0), law.graph.var(MAGNITUDE));
        let term = |[factor, function]: [Node<'g>; 2]| {
            let (factor, slope) = (self.positive(factor), function.derivative(MAGNITUDE).substitute(MAGNITUDE, zero));
            // A function may be undefined where it is not used.
            factor.combine(Binary::Equal, zero).select(zero, factor * (self.smooth)(function - slope * size))
        };
        linear * size + law.graph.sum(law.separated(MAGNITUDE).into_iter().map(term))
    }
}

/// Zero where a formula is plainly zero at all times, and else positive. It is at rest, so that a modulated film's faces are too.
fn presence(formula: Node) -> Node {
    let (graph, mut known) = (formula.graph, HashMap::new());
    for part in formula.parts() {
        let is_at_rest = |part: Node| !part.deps().meets(Deps::TIME);
        let found = match part.op() {
            _ if is_at_rest(part) => part.apply(Unary::Abs),
            Op::Select(condition, a, b) if is_at_rest(graph.node(condition)) => {
                graph.node(condition).select(known[&a], known[&b])
            }
            Op::Select(_, a, b) | Op::Binary(Binary::Add | Binary::Sub, a, b) => known[&a] + known[&b],
            Op::Binary(Binary::Mul, a, b) => known[&a] * known[&b],
            Op::Binary(Binary::Div, a, _) | Op::Unary(Unary::Neg | Unary::Abs | Unary::Square | Unary::Sqrt, a) => {
                known[&a]
            }
            _ => graph.constant(1.0),
        };
        known.insert(part.id, found);
    }
    known[&formula.id]
}

/// The axes along which a formula jumps.
pub fn jump_axes(formula: Node) -> Deps {
    formula.spatial_switches().fold(Deps::NONE, |deps, switch| switch.deps() | deps).without(Deps::TIME | Deps::INPUT)
}

/// One component of the normal of a formula's jumps.
pub fn normal_of<'g>(jumping: Node<'g>, axis: usize, sides: Sides<'g>) -> Node<'g> {
    match jump_axes(jumping) {
        axes if !axes.has_axis(axis) => jumping.graph.constant(0.0),
        axes if axes.axes().count() == 1 => jumping.graph.constant(1.0),
        _ => jumping.graph.constant(0.0).or_at_surfaces(CutQuantity::Normal(axis), jumping, sides),
    }
}

impl<'g> Coefficients<'g> {
    pub fn written(graph: &'g Graph, medium: &Medium, side: Side, active: [bool; 3]) -> Coefficients<'g> {
        let (one, linear, vacuum) = (graph.constant(1.0), medium.weak_slope(graph, side), medium.units.vacuum(side));
        let absolute = |formula| graph.import(formula) * vacuum;
        let kind = match medium.law(side) {
            Law::Polynomial([_, chi2, chi3]) => Nonlinearity::Polynomial { chi2: absolute(chi2), chi3: absolute(chi3) },
            // Kerr's law is inverted much faster than others, however it was written.
            Law::Free(law) => match graph.import(law).as_cubic(MAGNITUDE) {
                Some([offset, _, chi2, chi3]) if offset.is(0.0) && chi2.is(0.0) => {
                    Nonlinearity::Polynomial { chi2, chi3 }
                }
                _ => Nonlinearity::Free(graph.import(law)),
            },
        };
        let tensor = medium.tensors[side as usize].as_ref().map(|tensor| {
            matrix(|i, j| {
                if active[i] && active[j] {
                    absolute(&tensor[i][j])
                } else {
                    graph.constant(f64::from(i == j) * vacuum)
                }
            })
        });
        let written = [0, 1, 2].map(|axis| tensor.map_or(linear, |tensor| tensor[axis][axis]));
        let surface = Interface { normal: [graph.constant(0.0); 3], written, compliance: written.map(Node::recip) };
        Coefficients { linear, kind, tensor, active, surface, stretch: one, inner: one }
    }

    /// The range of the eigenvalues. It is zero beside poles that feel their own faces, whose mean with ε must then
    /// be by the same positive weights.
    fn sides(&self, medium: &Medium, side: Side) -> Sides<'g> {
        let (graph, zero) = (self.linear.graph, self.linear.graph.constant(0.0));
        let extreme = |sign: f64| {
            let signed = self.tensor.map(|tensor| matrix(|i, j| tensor[i][j] * sign));
            signed.and_then(|tensor| least_eigenvalue(tensor, self.active)).map_or(self.linear, |least| least * sign)
        };
        let has_faces = side == Side::Electric && (0..3).any(|axis| self.active[axis] && medium.has_pole_faces(axis));
        let poles = medium.poles.iter().filter(|_| has_faces).map(|pole| presence(pole.coefficients(graph)[0]));
        Sides {
            least: graph.sum(poles).combine(Binary::Equal, zero).select(extreme(1.0), zero),
            greatest: extreme(-1.0),
            index_squared: self.linear * medium.weak_slope(graph, side.other()),
            hidden: graph.import(&medium.conductor),
        }
    }

    pub fn smoothed(self, medium: &Medium, side: Side, smooth: Smooth<'_, 'g>) -> Coefficients<'g> {
        let (graph, means) = (self.linear.graph, Means { smooth, sides: self.sides(medium, side) });
        let (zero, linear) = (graph.constant(0.0), means.of(self.linear));
        let jumping = self.tensor.map_or(self.linear, |entries| graph.sum(entries.into_iter().flatten()));
        let normal = [0, 1, 2].map(|axis| if self.active[axis] { normal_of(jumping, axis, means.sides) } else { zero });
        let compliance = self.surface.written.map(|own| means.of_inverse(own));
        let kind = match self.kind {
            Nonlinearity::Polynomial { chi2, chi3 } => {
                Nonlinearity::Polynomial { chi2: means.positive(chi2), chi3: means.positive(chi3) }
            }
            Nonlinearity::Free(law) => Nonlinearity::Free(means.of_law(law, linear)),
        };
        let plain = Coefficients { linear, kind, surface: Interface { normal, compliance, ..self.surface }, ..self };
        match (self.tensor, self.kind) {
            (Some(entries), _) if jump_axes(jumping) == Deps::NONE => {
                Coefficients { tensor: Some(matrix(|i, j| smooth(entries[i][j]))), ..plain }
            }
            (Some(entries), _) => Coefficients { tensor: Some(means.of_tensor(entries, jump_axes(jumping))), ..plain },
            _ if normal == [zero; 3] => plain,
            // Nonlinear terms see the field within their material, which across a surface is far from the mean one.
            (None, Nonlinearity::Polynomial { chi2, chi3 }) if !(chi2.is(0.0) && chi3.is(0.0)) => {
                let strength = chi2.square() + chi3.apply(Unary::Abs);
                let (all, inner) = (means.positive(strength), means.positive(strength / self.linear));
                let inner = zero.less(all).select(inner / (all * compliance[0]), graph.constant(1.0));
                Coefficients { tensor: Some(scaling_along(normal, compliance[0].recip(), linear)), inner, ..plain }
            }
            _ => Coefficients { stretch: linear * compliance[0], ..plain },
        }
    }
}

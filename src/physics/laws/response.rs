//! One constitutive law as expression graphs: D from E, E from D, and what follows from them.
//!
//! The names are those of the electric side; the magnetic side is alike.

use std::ops::Deref;

use super::coefficients::{Coefficients, Nonlinearity, Smooth};
use super::tensor::{Matrix, Vector, between, dot, inverse, least_eigenvalue, matrix, scaling_along, times};
use crate::expr::{Binary, Deps, Graph, Node, Op, Unary, Var};
use crate::model::{MAGNITUDE, Medium, Side};
use crate::numerics::quadrature::gauss;

/// Newton steps for χ² in a full tensor, the one law that does not reduce to one unknown.
const NEWTON_STEPS: usize = 8;

/// For the normal field of a nonlinear law beside a surface, from the mean one.
const MATCHING_STEPS: usize = 6;
/// No state has inputs from this one on.
const STAND_INS: usize = usize::MAX / 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Sampling {
    /// The law exactly as written.
    Point,
    /// The law that stands for a whole cell.
    Cell,
}

#[derive(Clone, Copy)]
pub struct Response<'g>(Coefficients<'g>);

impl<'g> Deref for Response<'g> {
    type Target = Coefficients<'g>;

    fn deref(&self) -> &Coefficients<'g> {
        &self.0
    }
}

fn magnitude(vector: Vector) -> Node {
    match vector.into_iter().filter(|part| !part.is(0.0)).collect::<Vec<_>>()[..] {
        [only] => only.apply(Unary::Abs),
        _ => dot(vector, vector).sqrt(),
    }
}

impl<'g> Response<'g> {
    pub fn at_points(graph: &'g Graph, medium: &Medium, side: Side, active: [bool; 3]) -> Response<'g> {
        Response(Coefficients::written(graph, medium, side, active))
    }

    pub fn in_cells(
        graph: &'g Graph,
        medium: &Medium,
        side: Side,
        active: [bool; 3],
        smooth: Smooth<'_, 'g>,
    ) -> Response<'g> {
        Response(Coefficients::written(graph, medium, side, active).smoothed(medium, side, smooth))
    }

    /// The law for weak fields.
    pub fn weak(&self) -> Response<'g> {
        let zero = self.constant(0.0);
        Response(Coefficients { kind: Nonlinearity::Polynomial { chi2: zero, chi3: zero }, ..self.0 })
    }

    pub fn is_linear(&self) -> bool {
        matches!(self.kind, Nonlinearity::Polynomial { chi2, chi3 } if chi2.is(0.0) && chi3.is(0.0))
    }

    /// Takes the mean field to the one that nonlinear terms see.
    fn to_inner(self) -> Matrix<'g> {
        scaling_along(self.surface.normal, self.inner, self.constant(1.0))
    }

    /// ∂law/∂E, for a tensor with polynomial terms.
    fn jacobian(&self, tensor: Matrix<'g>, chi2: Node<'g>, chi3: Node<'g>, field: Vector<'g>) -> Matrix<'g> {
        let field = times(self.to_inner(), field);
        let slope = |i: usize, j: usize| {
            chi3 * 2.0 * field[i] * field[j] + (chi2 * 2.0 * field[i] + chi3 * dot(field, field)) * f64::from(i == j)
        };
        let nonlinear = between(self.to_inner(), matrix(slope));
        matrix(|i, j| tensor[i][j] + nonlinear[i][j])
    }

    /// The field that has the tangential part of `field`, and whose D has the normal part of `flux`.
    pub fn matched(&self, field: Vector<'g>, flux: Vector<'g>, normal: Vector<'g>) -> Vector<'g> {
        if normal.iter().all(|part| part.is(0.0)) {
            return field;
        }
        // What is given may itself be a root in the one unknown, so inputs stand in for it meanwhile.
        let given = [field, flux].concat();
        let stand_in = |index: usize| {
            if given[index].is(0.0) { given[index] } else { self.linear.graph.input(STAND_INS + index) }
        };
        let found = self.solve_normal_part([0, 1, 2].map(stand_in), [3, 4, 5].map(stand_in), normal);
        found.map(|part| {
            part.rewrite(|op| match op {
                Op::Var(Var::Input(input)) => input.checked_sub(STAND_INS).map(|index| given[index]),
                _ => None,
            })
        })
    }

    /// The same by Newton's method.
    fn solve_normal_part(&self, field: Vector<'g>, flux: Vector<'g>, normal: Vector<'g>) -> Vector<'g> {
        let with = |part: Node<'g>| [0, 1, 2].map(|axis| field[axis] + normal[axis] * (part - dot(normal, field)));
        let (zero, unknown) = (self.constant(0.0), self.linear.graph.var(Var::Unknown));
        let excess = dot(normal, self.flux(with(unknown))) - dot(normal, flux);
        let improved = unknown - excess / excess.derivative(Var::Unknown);
        let steps = if self.is_linear() { 1 } else { MATCHING_STEPS };
        let start = if self.is_linear() { zero } else { dot(normal, field) };
        let part = (0..steps).fold(start, |part, _| improved.substitute(Var::Unknown, part));
        with(zero.less(dot(normal, normal)).select(part, zero))
    }

    /// E from D, for a tensor with polynomial terms.
    fn anisotropic_field(&self, tensor: Matrix<'g>, chi2: Node<'g>, chi3: Node<'g>, flux: Vector<'g>) -> Vector<'g> {
        let twice = scaling_along(self.surface.normal, self.inner.square(), self.constant(1.0));
        let given = |square: Node<'g>| times(inverse(matrix(|i, j| tensor[i][j] + chi3 * square * twice[i][j])), flux);
        let (weak, unknown) = (given(self.constant(0.0)), chi3.graph.var(Var::Unknown));
        let square = |field: Vector<'g>| dot(field, times(twice, field));
        let cubic = if chi3.is(0.0) { weak } else { given((unknown - square(given(unknown))).root(square(weak))) };
        if chi2.is(0.0) {
            return cubic;
        }
        let (field, step) = (0..NEWTON_STEPS).fold((cubic, cubic), |(field, _), _| {
            let law = self.law(field);
            let step =
                times(inverse(self.jacobian(tensor, chi2, chi3, field)), [0, 1, 2].map(|axis| law[axis] - flux[axis]));
            ([0, 1, 2].map(|axis| field[axis] - step[axis]), step)
        });
        let converged = dot(step, step).combine(Binary::LessEqual, dot(field, field) * 1e-16 + 1e-290);
        field.map(|part| if part.is(0.0) { part } else { converged.select(part, self.constant(f64::NAN)) })
    }

    fn constant(&self, value: f64) -> Node<'g> {
        self.linear.graph.constant(value)
    }

    fn is_scalar(&self) -> bool {
        self.active.iter().filter(|&&active| active).count() <= 1
    }

    /// `scale` · (`vector` with its normal component multiplied by `factor`).
    fn stretched(&self, vector: Vector<'g>, factor: Node<'g>, scale: Node<'g>) -> Vector<'g> {
        if factor.is(1.0) {
            return vector.map(|part| scale * part);
        }
        // The entries of a surface at rest change less often than the vector.
        let normal = self.surface.normal;
        if normal.iter().all(|part| part.value().is_some()) || !factor.deps().meets(Deps::TIME) {
            return times(scaling_along(normal, factor * scale, scale), vector);
        }
        let excess = dot(normal, vector) * (factor - 1.0);
        [0, 1, 2].map(|axis| (vector[axis] + normal[axis] * excess) * scale)
    }

    /// S·D.
    fn law(&self, field: Vector<'g>) -> Vector<'g> {
        let linear = self.tensor.map_or(field.map(|e| self.linear * e), |tensor| times(tensor, field));
        match self.kind {
            Nonlinearity::Polynomial { chi2, chi3 } => {
                let inner = times(self.to_inner(), field);
                let nonlinear = times(self.to_inner(), inner.map(|e| (chi2 * e + chi3 * dot(inner, inner)) * e));
                [0, 1, 2].map(|axis| linear[axis] + nonlinear[axis])
            }
            Nonlinearity::Free(law) => field.map(|e| self.secant(law, magnitude(field)) * e),
        }
    }

    /// law(m) / m, which tends to the weak-field slope.
    fn secant(&self, law: Node<'g>, at: Node<'g>) -> Node<'g> {
        let value = law.substitute(MAGNITUDE, at);
        value.combine(Binary::Equal, self.constant(0.0)).select(self.linear, value / at)
    }

    /// D from E.
    pub fn flux(&self, field: Vector<'g>) -> Vector<'g> {
        self.stretched(self.law(field), self.stretch.recip(), self.constant(1.0))
    }

    /// E from D, to rounding error; NaN where the law has no inverse.
    pub fn field(&self, flux: Vector<'g>) -> Vector<'g> {
        if let (Some(tensor), Nonlinearity::Polynomial { chi2, chi3 }) = (self.tensor, self.kind) {
            return self.anisotropic_field(tensor, chi2, chi3, flux);
        }
        let (inverse, unknown) = (self.linear.recip(), self.linear.graph.var(Var::Unknown));
        let weak = self.stretched(flux, self.stretch, inverse);
        match self.kind {
            Nonlinearity::Polynomial { chi2, chi3 } if chi2.is(0.0) || chi3.is(0.0) || self.is_scalar() => {
                let cubic = chi3 * inverse * dot(weak, weak);
                weak.map(|e| (chi2 * inverse * e).combine(Binary::CubicRoot, cubic) * e)
            }
            Nonlinearity::Polynomial { chi2, chi3 } => {
                // Given |E|², each component solves a quadratic of its own.
                let given = |square: Node<'g>| {
                    let slope = self.linear + chi3 * square;
                    weak.map(|e| e * self.linear).map(|d| d * 2.0 / (slope + (slope.square() + chi2 * 4.0 * d).sqrt()))
                };
                given((unknown - dot(given(unknown), given(unknown))).root(dot(weak, weak)))
            }
            Nonlinearity::Free(law) => {
                let guess = magnitude(weak);
                let root = (law.substitute(MAGNITUDE, unknown) - guess * self.linear).root(guess);
                let ratio = guess.combine(Binary::Equal, self.constant(0.0)).select(self.constant(1.0), root / guess);
                weak.map(|e| ratio * e)
            }
        }
    }

    /// A lower bound on the eigenvalues of ∂D/∂E, exact unless χ² and χ³ act on several components.
    pub fn stiffness(&self, field: Vector<'g>) -> Node<'g> {
        let least = match self.kind {
            Nonlinearity::Polynomial { chi2, chi3 } => {
                let field = times(self.to_inner(), field);
                let excited = (0..3).filter(|&axis| self.active[axis]);
                let quadratic =
                    excited.map(|axis| chi2 * 2.0 * field[axis]).reduce(Node::min).unwrap_or(self.constant(0.0));
                let cubic = if self.is_scalar() { chi3 * 3.0 } else { chi3.min(chi3 * 3.0) };
                let nonlinear = quadratic + cubic * dot(field, field);
                self.tensor.and_then(|tensor| least_eigenvalue(tensor, self.active)).unwrap_or(self.linear)
                    + nonlinear.min(nonlinear * self.inner.square())
            }
            Nonlinearity::Free(law) => {
                let along = law.derivative(MAGNITUDE).substitute(MAGNITUDE, magnitude(field));
                if self.is_scalar() { along } else { along.min(self.secant(law, magnitude(field))) }
            }
        };
        least / self.stretch.combine(Binary::Max, self.constant(1.0))
    }

    /// The slope of the law along a unit vector, at a field of signed size `size` along it.
    pub fn slope_along(&self, unit: [f64; 3], size: Node<'g>) -> Node<'g> {
        match self.kind {
            Nonlinearity::Polynomial { chi2, chi3 } => {
                let along = unit.map(|part| self.constant(part));
                self.tensor.map_or(self.linear, |tensor| dot(along, times(tensor, along)))
                    + chi2 * (2.0 * unit.iter().map(|part| part.powi(3)).sum::<f64>()) * size
                    + chi3 * 3.0 * size.square()
            }
            Nonlinearity::Free(law) => law.derivative(MAGNITUDE).substitute(MAGNITUDE, size.apply(Unary::Abs)),
        }
    }

    /// ∂law/∂t at fixed E.
    pub fn drift(&self, field: Vector<'g>) -> Vector<'g> {
        self.law(field).map(|part| part.derivative(Var::Time))
    }

    /// ∂E/∂t, given ∂D/∂t and the drift.
    pub fn field_rate(&self, field: Vector<'g>, flux_rate: Vector<'g>, drift: Vector<'g>) -> Vector<'g> {
        let driven = self.stretched(flux_rate, self.stretch, self.constant(1.0));
        let restretched = self.stretch.derivative(Var::Time) * dot(self.surface.normal, self.flux(field));
        let right = [0, 1, 2].map(|axis| driven[axis] + self.surface.normal[axis] * restretched - drift[axis]);
        if let (Some(tensor), Nonlinearity::Polynomial { chi2, chi3 }) = (self.tensor, self.kind) {
            return times(inverse(self.jacobian(tensor, chi2, chi3, field)), right);
        }
        // ∂law/∂E is a diagonal matrix plus `weight` · E Eᵀ.
        let (diagonal, weight) = match self.kind {
            Nonlinearity::Polynomial { chi2, chi3 } if chi3.is(0.0) || !self.is_scalar() => {
                (field.map(|e| self.linear + chi2 * 2.0 * e + chi3 * dot(field, field)), chi3 * 2.0)
            }
            Nonlinearity::Free(law) if !self.is_scalar() => {
                let (size, zero) = (magnitude(field), self.constant(0.0));
                let (secant, square) = (self.secant(law, size), dot(field, field));
                (
                    [secant; 3],
                    self.constant(1e-290)
                        .less(square)
                        .select((self.slope_along([0.0; 3], size) - secant) / square, zero),
                )
            }
            _ => {
                ([self.stiffness(field) * self.stretch.combine(Binary::Max, self.constant(1.0)); 3], self.constant(0.0))
            }
        };
        let [scaled_right, scaled_field]: [Vector; 2] =
            [right, field].map(|vector| [0, 1, 2].map(|axis| vector[axis] * diagonal[axis].recip()));
        let correction = weight * dot(field, scaled_right) / (weight * dot(field, scaled_field) + 1.0);
        [0, 1, 2].map(|axis| scaled_right[axis] - correction * scaled_field[axis])
    }

    /// ∫ D·dE from zero field.
    fn coenergy(&self, field: Vector<'g>) -> Node<'g> {
        // Two points are exact for a cubic law.
        let points = if matches!(self.kind, Nonlinearity::Free(_)) { 16 } else { 2 };
        let share = |(node, weight): (f64, f64)| dot(field, self.flux(field.map(|e| e * (node + 0.5)))) * weight;
        self.linear.graph.sum(gauss(points).into_iter().map(share))
    }

    /// ∫ E·dD from zero field.
    pub fn energy(&self, field: Vector<'g>) -> Node<'g> {
        dot(field, self.flux(field)) - self.coenergy(field)
    }

    /// The power that the changing medium gives to the field: ∂(energy)/∂t at fixed D.
    pub fn modulation_power(&self, field: Vector<'g>) -> Node<'g> {
        // The derivative is taken at fixed E, so stand-ins take the field's place meanwhile.
        const FIRST: usize = usize::MAX - 3;
        let fixed =
            [0, 1, 2].map(|axis| if field[axis].is(0.0) { field[axis] } else { self.linear.graph.input(FIRST + axis) });
        (0..3).fold(-self.coenergy(fixed).derivative(Var::Time), |power, axis| {
            power.substitute(Var::Input(FIRST + axis), field[axis])
        })
    }
}

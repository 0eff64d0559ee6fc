//! One constitutive law as expression graphs: D from E, E from D, and what follows from them.
//!
//! The names are those of the electric side; the magnetic side is alike.
//!
//! In a cell that a jump cuts, tangential E and normal D are continuous. So tangential components
//! see the mean of ε, and the normal one the mean of 1/ε. Both follow from one law with mean
//! coefficients, law(E) = S·D, where S stretches the normal component by mean(ε)·mean(1/ε).
//! A tensor takes the same correction into its own entries.

use super::tensor::{Matrix, Vector, dot, inverse, least_eigenvalue, matrix, times};
use crate::expr::{Binary, CutQuantity, Deps, Graph, Node, Unary, Var};
use crate::model::{Law, MAGNITUDE, Medium, Side};
use crate::numerics::quadrature::gauss;

/// Newton steps for χ² in a full tensor, the one law that does not reduce to one unknown.
const NEWTON_STEPS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Sampling {
    /// The law exactly as written.
    Point,
    /// The law that stands for a whole cell.
    Cell,
}

#[derive(Clone, Copy)]
enum Kind<'g> {
    Polynomial { chi2: Node<'g>, chi3: Node<'g> },
    Free(Node<'g>),
}

impl<'g> Kind<'g> {
    /// Kerr's law is inverted much faster than others, however it was written.
    fn of_law(law: Node<'g>) -> Kind<'g> {
        match law.as_cubic(MAGNITUDE) {
            Some([offset, _, chi2, chi3]) if offset.is(0.0) && chi2.is(0.0) => Kind::Polynomial { chi2, chi3 },
            _ => Kind::Free(law),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Response<'g> {
    /// ∂D/∂E for weak fields.
    pub linear: Node<'g>,
    kind: Kind<'g>,
    /// In place of `linear`, for an anisotropic medium.
    tensor: Option<Matrix<'g>>,
    active: [bool; 3],
    normal: Vector<'g>,
    stretch: Node<'g>,
}

fn magnitude(vector: Vector) -> Node {
    match vector.into_iter().filter(|part| !part.is(0.0)).collect::<Vec<_>>()[..] {
        [only] => only.apply(Unary::Abs),
        _ => dot(vector, vector).sqrt(),
    }
}

impl<'g> Response<'g> {
    /// `smooth` gives the value of a formula in a cell that no jump cuts.
    pub fn new(
        graph: &'g Graph,
        medium: &Medium,
        side: Side,
        active: [bool; 3],
        sampling: Sampling,
        smooth: &dyn Fn(Node<'g>) -> Node<'g>,
    ) -> Response<'g> {
        let (zero, one, exact) = (graph.constant(0.0), graph.constant(1.0), medium.weak_slope(graph, side));
        let index_squared = exact * medium.weak_slope(graph, side.other());
        let mean = |value: Node<'g>, integrand: Node<'g>, index_squared| {
            if sampling == Sampling::Cell {
                value.or_at_jumps(CutQuantity::Mean, integrand, index_squared)
            } else {
                value
            }
        };
        let cell = |formula: Node<'g>| mean(smooth(formula), formula, index_squared);
        let absolute = |formula| graph.import(formula) * medium.units.vacuum(side);
        let kind = match medium.law(side) {
            Law::Polynomial([_, chi2, chi3]) => {
                Kind::Polynomial { chi2: cell(absolute(chi2)), chi3: cell(absolute(chi3)) }
            }
            // A cut cell scales the law at its centre to the mean weak-field slope.
            Law::Free(law) => Kind::of_law(
                smooth(graph.import(law))
                    * if cell(exact) == smooth(exact) { one } else { cell(exact) / smooth(exact) },
            ),
        };
        let entries = medium.tensors[side as usize].as_ref().map(|tensor| {
            matrix(|i, j| {
                if active[i] && active[j] {
                    absolute(&tensor[i][j])
                } else {
                    graph.constant(f64::from(i == j) * medium.units.vacuum(side))
                }
            })
        });
        let jumping = entries.map_or(exact, |entries| graph.sum(entries.into_iter().flatten()));
        let axes: Vec<usize> =
            jumping.spatial_switches().fold(Deps::NONE, |deps, switch| switch.deps() | deps).axes().collect();
        let normal = [0, 1, 2].map(|axis| match axes.len() {
            _ if sampling == Sampling::Point || !active[axis] || !axes.contains(&axis) => zero,
            1 => one,
            _ => zero.or_at_jumps(CutQuantity::Normal(axis), jumping, zero),
        });
        let plain = Response { linear: cell(exact), kind, tensor: None, active, normal: [zero; 3], stretch: one };
        let Some(entries) = entries else {
            let stretch =
                if normal == [zero; 3] { one } else { cell(exact) * mean(smooth(exact).recip(), exact.recip(), zero) };
            return Response { normal, stretch, ..plain };
        };
        // The inverse of the mean gains, along the normal, what it lacks of the mean of the inverse.
        let (means, inverses) =
            (matrix(|i, j| cell(entries[i][j])), [entries, matrix(|i, j| smooth(entries[i][j]))].map(inverse));
        let lack = dot(
            normal,
            times(matrix(|i, j| mean(inverses[1][i][j], inverses[0][i][j], zero) - inverse(means)[i][j]), normal),
        );
        let along = times(means, normal);
        let tensor = matrix(|i, j| means[i][j] - along[i] * along[j] * lack / (lack * dot(normal, along) + 1.0));
        Response { tensor: Some(tensor), ..plain }
    }

    /// ∂law/∂E, for a tensor with polynomial terms.
    fn jacobian(tensor: Matrix<'g>, chi2: Node<'g>, chi3: Node<'g>, field: Vector<'g>) -> Matrix<'g> {
        matrix(|i, j| {
            tensor[i][j]
                + chi3 * 2.0 * field[i] * field[j]
                + (chi2 * 2.0 * field[i] + chi3 * dot(field, field)) * f64::from(i == j)
        })
    }

    /// E from D, for a tensor with polynomial terms.
    fn anisotropic_field(&self, tensor: Matrix<'g>, chi2: Node<'g>, chi3: Node<'g>, flux: Vector<'g>) -> Vector<'g> {
        let given =
            |square: Node<'g>| times(inverse(matrix(|i, j| tensor[i][j] + chi3 * square * f64::from(i == j))), flux);
        let (weak, unknown) = (given(self.constant(0.0)), chi3.graph.var(Var::Unknown));
        let cubic = if chi3.is(0.0) {
            weak
        } else {
            given((unknown - dot(given(unknown), given(unknown))).root(dot(weak, weak)))
        };
        if chi2.is(0.0) {
            return cubic;
        }
        let (field, step) = (0..NEWTON_STEPS).fold((cubic, cubic), |(field, _), _| {
            let law = self.law(field);
            let step =
                times(inverse(Self::jacobian(tensor, chi2, chi3, field)), [0, 1, 2].map(|axis| law[axis] - flux[axis]));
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
        let fixed = self.normal.iter().all(|part| part.value().is_some());
        let excess = dot(self.normal, vector) * (factor - 1.0);
        [0, 1, 2].map(|axis| match fixed {
            // A fixed normal lies along an axis. Its coefficient changes less often than the vector.
            true => (self.normal[axis] * (factor - 1.0) + 1.0) * scale * vector[axis],
            false => (vector[axis] + self.normal[axis] * excess) * scale,
        })
    }

    /// S·D.
    fn law(&self, field: Vector<'g>) -> Vector<'g> {
        let linear = self.tensor.map_or(field.map(|e| self.linear * e), |tensor| times(tensor, field));
        match self.kind {
            Kind::Polynomial { chi2, chi3 } => {
                [0, 1, 2].map(|axis| linear[axis] + (chi2 * field[axis] + chi3 * dot(field, field)) * field[axis])
            }
            Kind::Free(law) => field.map(|e| self.secant(law, magnitude(field)) * e),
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
        if let (Some(tensor), Kind::Polynomial { chi2, chi3 }) = (self.tensor, self.kind) {
            return self.anisotropic_field(tensor, chi2, chi3, flux);
        }
        let (inverse, unknown) = (self.linear.recip(), self.linear.graph.var(Var::Unknown));
        let weak = self.stretched(flux, self.stretch, inverse);
        match self.kind {
            Kind::Polynomial { chi2, chi3 } if chi2.is(0.0) || chi3.is(0.0) || self.is_scalar() => {
                let cubic = chi3 * inverse * dot(weak, weak);
                weak.map(|e| (chi2 * inverse * e).combine(Binary::CubicRoot, cubic) * e)
            }
            Kind::Polynomial { chi2, chi3 } => {
                // Given |E|², each component solves a quadratic of its own.
                let given = |square: Node<'g>| {
                    let slope = self.linear + chi3 * square;
                    weak.map(|e| e * self.linear).map(|d| d * 2.0 / (slope + (slope.square() + chi2 * 4.0 * d).sqrt()))
                };
                given((unknown - dot(given(unknown), given(unknown))).root(dot(weak, weak)))
            }
            Kind::Free(law) => {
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
            Kind::Polynomial { chi2, chi3 } => {
                let excited = (0..3).filter(|&axis| self.active[axis]);
                let quadratic =
                    excited.map(|axis| chi2 * 2.0 * field[axis]).reduce(Node::min).unwrap_or(self.constant(0.0));
                let cubic = if self.is_scalar() { chi3 * 3.0 } else { chi3.min(chi3 * 3.0) };
                self.tensor.and_then(|tensor| least_eigenvalue(tensor, self.active)).unwrap_or(self.linear)
                    + quadratic
                    + cubic * dot(field, field)
            }
            Kind::Free(law) => {
                let along = law.derivative(MAGNITUDE).substitute(MAGNITUDE, magnitude(field));
                if self.is_scalar() { along } else { along.min(self.secant(law, magnitude(field))) }
            }
        };
        least / self.stretch
    }

    /// The slope of the law along a unit vector, at a field of signed size `size` along it.
    pub fn slope_along(&self, unit: [f64; 3], size: Node<'g>) -> Node<'g> {
        match self.kind {
            Kind::Polynomial { chi2, chi3 } => {
                let along = unit.map(|part| self.constant(part));
                self.tensor.map_or(self.linear, |tensor| dot(along, times(tensor, along)))
                    + chi2 * (2.0 * unit.iter().map(|part| part.powi(3)).sum::<f64>()) * size
                    + chi3 * 3.0 * size.square()
            }
            Kind::Free(law) => law.derivative(MAGNITUDE).substitute(MAGNITUDE, size.apply(Unary::Abs)),
        }
    }

    /// ∂law/∂t at fixed E.
    pub fn drift(&self, field: Vector<'g>) -> Vector<'g> {
        self.law(field).map(|part| part.derivative(Var::Time))
    }

    /// ∂E/∂t, given ∂D/∂t and the drift.
    pub fn field_rate(&self, field: Vector<'g>, flux_rate: Vector<'g>, drift: Vector<'g>) -> Vector<'g> {
        let driven = self.stretched(flux_rate, self.stretch, self.constant(1.0));
        let restretched = self.stretch.derivative(Var::Time) * dot(self.normal, self.flux(field));
        let right = [0, 1, 2].map(|axis| driven[axis] + self.normal[axis] * restretched - drift[axis]);
        if let (Some(tensor), Kind::Polynomial { chi2, chi3 }) = (self.tensor, self.kind) {
            return times(inverse(Self::jacobian(tensor, chi2, chi3, field)), right);
        }
        // ∂law/∂E is a diagonal matrix plus `weight` · E Eᵀ.
        let (diagonal, weight) = match self.kind {
            Kind::Polynomial { chi2, chi3 } if chi3.is(0.0) || !self.is_scalar() => {
                (field.map(|e| self.linear + chi2 * 2.0 * e + chi3 * dot(field, field)), chi3 * 2.0)
            }
            Kind::Free(law) if !self.is_scalar() => {
                let (size, zero) = (magnitude(field), self.constant(0.0));
                let (secant, square) = (self.secant(law, size), dot(field, field));
                (
                    [secant; 3],
                    self.constant(1e-290)
                        .less(square)
                        .select((self.slope_along([0.0; 3], size) - secant) / square, zero),
                )
            }
            _ => ([self.stiffness(field) * self.stretch; 3], self.constant(0.0)),
        };
        let [scaled_right, scaled_field]: [Vector; 2] =
            [right, field].map(|vector| [0, 1, 2].map(|axis| vector[axis] * diagonal[axis].recip()));
        let correction = weight * dot(field, scaled_right) / (weight * dot(field, scaled_field) + 1.0);
        [0, 1, 2].map(|axis| scaled_right[axis] - correction * scaled_field[axis])
    }

    /// ∫ D·dE from zero field.
    fn coenergy(&self, field: Vector<'g>) -> Node<'g> {
        // Two points are exact for a cubic law.
        let points = if matches!(self.kind, Kind::Free(_)) { 16 } else { 2 };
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

//! Complex arithmetic in terms of real arithmetic. Numbers and nodes share these formulas, so a compiled
//! closure agrees with the interpreter, on the branch cuts too.
//!
//! The branches are the principal ones. Zero has no sign here: a cut along the real axis takes its values from
//! above, and one along the imaginary axis from the right.

use std::f64::consts::LN_10;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex64;

use crate::expr::{Binary, Node, Unary};

/// Whole powers up to this are products, and so are exact where they can be.
const LONGEST_PRODUCT: f64 = 1024.0;

/// A number or a node.
pub trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    /// Another of the same kind.
    fn constant(self, value: f64) -> Self;
    /// Its value, if that is the same everywhere.
    fn known(self) -> Option<f64>;
    fn apply(self, function: Unary) -> Self;
    fn combine(self, function: Binary, other: Self) -> Self;
    fn if_negative(self, yes: Self, no: Self) -> Self;
    /// A unit in which the squares of this and `other` neither overflow nor vanish.
    fn unit(self, other: Self) -> Self;
}

impl Real for f64 {
    fn constant(self, value: f64) -> f64 {
        value
    }

    fn known(self) -> Option<f64> {
        Some(self)
    }

    fn apply(self, function: Unary) -> f64 {
        function.apply(self)
    }

    fn combine(self, function: Binary, other: f64) -> f64 {
        function.apply(self, other)
    }

    fn if_negative(self, yes: f64, no: f64) -> f64 {
        if self < 0.0 { yes } else { no }
    }

    /// A power of two, which adds no rounding.
    fn unit(self, other: f64) -> f64 {
        let larger = self.abs().max(other.abs());
        if larger.is_normal() { f64::from_bits(larger.to_bits() & f64::INFINITY.to_bits()) } else { 1.0 }
    }
}

impl Real for Node<'_> {
    fn constant(self, value: f64) -> Self {
        self.graph.constant(value)
    }

    fn known(self) -> Option<f64> {
        self.value()
    }

    fn apply(self, function: Unary) -> Self {
        Node::apply(self, function)
    }

    fn combine(self, function: Binary, other: Self) -> Self {
        Node::combine(self, function, other)
    }

    fn if_negative(self, yes: Self, no: Self) -> Self {
        self.less(self.constant(0.0)).select(yes, no)
    }

    fn unit(self, _: Self) -> Self {
        self.constant(1.0)
    }
}

/// re + i·im.
#[derive(Clone, Copy)]
pub struct Parts<T> {
    pub re: T,
    pub im: T,
}

impl From<Complex64> for Parts<f64> {
    fn from(Complex64 { re, im }: Complex64) -> Self {
        Parts { re, im }
    }
}

impl From<Parts<f64>> for Complex64 {
    fn from(Parts { re, im }: Parts<f64>) -> Self {
        Complex64 { re, im }
    }
}

impl<T: Real> Add for Parts<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Parts { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<T: Real> Sub for Parts<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Parts { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<T: Real> Mul for Parts<T> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Parts { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl<T: Real> Div for Parts<T> {
    type Output = Self;

    /// a/b = a b* / |b|².
    fn div(self, other: Self) -> Self {
        if other.im.known() == Some(0.0) {
            return self.over(other.re);
        }
        let unit = other.re.unit(other.im);
        let divisor = other.over(unit);
        (self * divisor.conj()).over(divisor.squared_size()).over(unit)
    }
}

impl<T: Real> Parts<T> {
    pub fn real(re: T) -> Self {
        Parts { re, im: re.constant(0.0) }
    }

    pub fn conj(self) -> Self {
        Parts { re: self.re, im: -self.im }
    }

    pub fn times_i(self) -> Self {
        Parts { re: -self.im, im: self.re }
    }

    pub fn abs(self) -> T {
        let unit = self.re.unit(self.im);
        self.over(unit).squared_size().apply(Unary::Sqrt) * unit
    }

    /// Above −π, and up to π. `Chain` turns −0 into 0.
    pub fn arg(self) -> T {
        let [re, im] = [self.re, self.im].map(|part| part.combine(Binary::Chain, part.constant(2.0)));
        im.combine(Binary::Atan2, re)
    }

    /// `None` for a function that takes only real numbers.
    pub fn apply(self, function: Unary) -> Option<Self> {
        let Parts { re: a, im: b } = self;
        let of = |function: Unary| [a, b].map(|part| part.apply(function));
        Some(match function {
            Unary::Neg => Parts { re: -a, im: -b },
            Unary::Abs => Parts::real(self.abs()),
            Unary::Square => self * self,
            Unary::Sqrt => self.sqrt(),
            Unary::Cbrt => Parts::polar(self.abs().apply(Unary::Cbrt), self.arg() / a.constant(3.0)),
            Unary::Exp => Parts::polar(a.apply(Unary::Exp), b),
            Unary::Ln => Parts { re: self.abs().apply(Unary::Ln), im: self.arg() },
            Unary::Log10 => Parts { re: self.abs().apply(Unary::Log10), im: self.arg() / a.constant(LN_10) },
            Unary::Sin => {
                Parts { re: of(Unary::Sin)[0] * of(Unary::Cosh)[1], im: of(Unary::Cos)[0] * of(Unary::Sinh)[1] }
            }
            Unary::Cos => {
                Parts { re: of(Unary::Cos)[0] * of(Unary::Cosh)[1], im: -of(Unary::Sin)[0] * of(Unary::Sinh)[1] }
            }
            // sin/cos, with both divided by cosh b so that neither overflows.
            Unary::Tan => {
                let (sin, cos, tanh) = (a.apply(Unary::Sin), a.apply(Unary::Cos), b.apply(Unary::Tanh));
                Parts { re: sin, im: cos * tanh } / Parts { re: cos, im: -sin * tanh }
            }
            Unary::Asin | Unary::Acos | Unary::Acosh | Unary::Atanh => self.inverse(function),
            Unary::Cosh => self.times_i().apply(Unary::Cos)?,
            Unary::Sinh => self.swapped().apply(Unary::Sin)?.swapped(),
            Unary::Tanh => self.swapped().apply(Unary::Tan)?.swapped(),
            Unary::Asinh => self.swapped().inverse(Unary::Asin).swapped(),
            Unary::Atan => self.swapped().inverse(Unary::Atanh).swapped(),
            _ => return None,
        })
    }

    /// z^w = exp(w ln z), written so that z may be zero.
    pub fn pow(self, power: Self) -> Self {
        match (power.re.known(), power.im.known()) {
            (Some(0.5), Some(0.0)) => self.sqrt(),
            (Some(n), Some(0.0)) if n.fract() == 0.0 && n.abs() <= LONGEST_PRODUCT => self.product(n as i32),
            _ => {
                let (size, angle) = (self.abs(), self.arg());
                Parts::polar(
                    size.combine(Binary::Pow, power.re) * (-power.im * angle).apply(Unary::Exp),
                    power.re * angle + power.im.combine(Binary::Chain, size.apply(Unary::Ln)),
                )
            }
        }
    }

    fn product(self, factors: i32) -> Self {
        let one = Parts::real(self.re.constant(1.0));
        match factors {
            ..0 => one / self.product(-factors),
            0 => one,
            1 => self,
            _ if factors % 2 == 0 => {
                let half = self.product(factors / 2);
                half * half
            }
            _ => self.product(factors - 1) * self,
        }
    }

    /// A size of zero has no angle, which may then be anything.
    fn polar(size: T, angle: T) -> Self {
        let part = |function| match size.known() {
            Some(0.0) => size,
            _ => size * angle.apply(function),
        };
        Parts { re: part(Unary::Cos), im: part(Unary::Sin) }
    }

    fn over(self, divisor: T) -> Self {
        Parts { re: self.re / divisor, im: self.im / divisor }
    }

    fn squared_size(self) -> T {
        self.re * self.re + self.im * self.im
    }

    /// i z*. It turns each odd circular function into the hyperbolic one, and back.
    fn swapped(self) -> Self {
        Parts { re: self.im, im: self.re }
    }

    /// The larger part is √((|z| + |re|)/2), and the product of both is im/2. Nothing cancels.
    fn sqrt(self) -> Self {
        let half = self.re.constant(0.5);
        let larger = ((self.abs() + self.re.apply(Unary::Abs)) * half).apply(Unary::Sqrt);
        let smaller = self.im.combine(Binary::Chain, half / larger);
        Parts {
            re: self.re.if_negative(smaller.apply(Unary::Abs), larger),
            im: self.re.if_negative(self.im.if_negative(-larger, larger), smaller),
        }
    }

    /// asin, acos, acosh or atanh, from 1 + z and 1 − z, in forms that keep their digits near 0 and near ±1.
    fn inverse(self, function: Unary) -> Self {
        let (one, two) = (Parts::real(self.re.constant(1.0)), self.re.constant(2.0));
        // Where z lies on a cut from above, 1 − z lies on it from below.
        let (sum, difference) = ((one + self).sqrt(), (one - self).conj().sqrt().conj());
        let (angle, asinh) = (|y: T, x: T| Parts { re: x, im: y }.arg(), |value: T| value.apply(Unary::Asinh));
        match function {
            Unary::Asin => Parts { re: angle(self.re, (difference * sum).re), im: asinh((difference.conj() * sum).im) },
            Unary::Acos => Parts { re: two * angle(difference.re, sum.re), im: asinh((sum.conj() * difference).im) },
            Unary::Acosh => {
                let less = (self - one).sqrt();
                Parts { re: asinh((less.conj() * sum).re), im: two * angle(less.im, sum.re) }
            }
            _ => {
                let re = asinh(two * self.re / ((one + self).abs() * (one - self).abs()));
                Parts { re, im: ((one + self) * (one - self).conj()).arg() }.over(two)
            }
        }
    }
}

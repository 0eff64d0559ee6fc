//! The elementary functions, and their values on plain numbers.
//!
//! The interpreter and the graphs both call [`Unary::apply`] and [`Binary::apply`], so they agree.

use super::cubic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Abs,
    Square,
    Sqrt,
    Cbrt,
    Exp,
    Ln,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    BesselJ0,
    BesselJ1,
    Floor,
    Ceil,
    Round,
    Trunc,
}

impl Unary {
    /// Each function that a script calls by name.
    pub const NAMED: [(&'static str, Unary); 25] = [
        ("abs", Unary::Abs),
        ("sqrt", Unary::Sqrt),
        ("cbrt", Unary::Cbrt),
        ("exp", Unary::Exp),
        ("ln", Unary::Ln),
        ("log10", Unary::Log10),
        ("sin", Unary::Sin),
        ("cos", Unary::Cos),
        ("tan", Unary::Tan),
        ("asin", Unary::Asin),
        ("acos", Unary::Acos),
        ("atan", Unary::Atan),
        ("sinh", Unary::Sinh),
        ("cosh", Unary::Cosh),
        ("tanh", Unary::Tanh),
        ("asinh", Unary::Asinh),
        ("acosh", Unary::Acosh),
        ("atanh", Unary::Atanh),
        ("erf", Unary::Erf),
        ("bessel_j0", Unary::BesselJ0),
        ("bessel_j1", Unary::BesselJ1),
        ("floor", Unary::Floor),
        ("ceil", Unary::Ceil),
        ("round", Unary::Round),
        ("trunc", Unary::Trunc),
    ];

    pub fn apply(self, a: f64) -> f64 {
        match self {
            Unary::Neg => -a,
            Unary::Abs => a.abs(),
            Unary::Square => a * a,
            Unary::Sqrt => a.sqrt(),
            Unary::Cbrt => a.cbrt(),
            Unary::Exp => a.exp(),
            Unary::Ln => a.ln(),
            Unary::Log10 => a.log10(),
            Unary::Sin => a.sin(),
            Unary::Cos => a.cos(),
            Unary::Tan => a.tan(),
            Unary::Asin => a.asin(),
            Unary::Acos => a.acos(),
            Unary::Atan => a.atan(),
            Unary::Sinh => a.sinh(),
            Unary::Cosh => a.cosh(),
            Unary::Tanh => a.tanh(),
            Unary::Asinh => a.asinh(),
            Unary::Acosh => a.acosh(),
            Unary::Atanh => a.atanh(),
            Unary::Erf => libm::erf(a),
            Unary::BesselJ0 => libm::j0(a),
            Unary::BesselJ1 => libm::j1(a),
            Unary::Floor => a.floor(),
            Unary::Ceil => a.ceil(),
            Unary::Round => a.round(),
            Unary::Trunc => a.trunc(),
        }
    }

    /// Whether this rounds to a whole number, and so jumps.
    pub fn is_staircase(self) -> bool {
        matches!(self, Unary::Floor | Unary::Ceil | Unary::Round | Unary::Trunc)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Atan2,
    Min,
    Max,
    /// Comparisons give 1 or 0.
    Less,
    LessEqual,
    Equal,
    /// A product in which zero beats infinity. The chain rule needs it where a tail overflows.
    Chain,
    /// The r with r + a r² + b r³ = 1 that is reached from 0 uphill; NaN if there is none.
    CubicRoot,
}

impl Binary {
    pub fn apply(self, a: f64, b: f64) -> f64 {
        let pick = |first: bool| if first { a } else { b };
        match self {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            Binary::Pow => a.powf(b),
            Binary::Atan2 => a.atan2(b),
            Binary::Min => pick(a < b || a.is_nan()),
            Binary::Max => pick(a > b || a.is_nan()),
            Binary::Less => f64::from(a < b),
            Binary::LessEqual => f64::from(a <= b),
            Binary::Equal => f64::from(a == b),
            Binary::Chain if a == 0.0 || b == 0.0 => 0.0,
            Binary::Chain => a * b,
            Binary::CubicRoot => cubic::root(a, b),
        }
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Binary::Less | Binary::LessEqual | Binary::Equal)
    }
}

//! What a formula can be made of: each operation, with its value on numbers and its bounds on intervals.

pub mod cubic;
pub mod external;
pub mod function;
pub mod interval;
pub mod op;
pub mod quadrature;
pub mod series;
pub mod spline;

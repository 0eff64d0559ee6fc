//! The weights under which a transform ends, so that it does not see what still rings at other frequencies.
//!
//! They are made of the bell exp(β(√(1 − u²) − 1)), with u from −1 to 1 over a span of time. What lies further than
//! 2β/span from the angular frequency is weakened by about exp(−β), and hardly any bell needs less time for that.

use crate::numerics::quadrature::gauss;

#[derive(Clone)]
pub struct Window {
    pub span: [f64; 2],
    pub shape: Shape,
    /// β.
    steepness: f64,
    rule: Vec<(f64, f64)>,
    /// ∫ bell du.
    area: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// For a pulse: 1 before the span, and 0 after it, with the bell as its slope.
    Fade,
    /// For a steady wave: the bell itself, with an integral of 1.
    Mean,
}

impl Window {
    /// What rings is weakened to below `leak`.
    pub fn new(span: [f64; 2], shape: Shape, leak: f64) -> Window {
        let window = Window { span, shape, steepness: 2.0 - leak.ln(), rule: gauss(20), area: 0.0 };
        Window { area: 2.0 * window.integral(1.0), ..window }
    }

    pub fn weight(&self, t: f64) -> f64 {
        let half = 0.5 * (self.span[1] - self.span[0]);
        let u = ((t - self.span[0]) / half - 1.0).clamp(-1.0, 1.0);
        match self.shape {
            Shape::Fade => 0.5 - self.integral(u) / self.area,
            Shape::Mean => self.bell((1.0 - u * u).sqrt()) / (self.area * half),
        }
    }

    /// At the u = sin θ with this cos θ.
    fn bell(&self, cosine: f64) -> f64 {
        (self.steepness * (cosine - 1.0)).exp()
    }

    /// That of the bell from 0 to u. In θ it is smooth.
    fn integral(&self, u: f64) -> f64 {
        let angle = u.asin();
        let term = |&(node, weight): &(f64, f64)| {
            let cosine = (angle * (node + 0.5)).cos();
            weight * cosine * self.bell(cosine)
        };
        angle * self.rule.iter().map(term).sum::<f64>()
    }
}

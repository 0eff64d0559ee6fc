//! The complex signals that are sent: an envelope on the carrier exp(−iωt).

use std::f64::consts::PI;

use num_complex::Complex64 as Complex;

use crate::expr::{Graph, Node, Parts, Unary, Var};

/// A signal begins this many widths before it has risen, at 1e-7 of its peak, and is cut off that many after it falls.
const LEAD: f64 = 4.0;
const TRAIL: f64 = 5.0;

pub fn constant(graph: &Graph, value: Complex) -> Parts<Node<'_>> {
    Parts { re: graph.constant(value.re), im: graph.constant(value.im) }
}

/// exp(i angle).
fn turned(angle: Node) -> Parts<Node> {
    Parts { re: angle.apply(Unary::Cos), im: angle.apply(Unary::Sin) }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Envelope {
    /// exp(−(t/width)²).
    Gaussian,
    /// Rises, stays for one period of the medium, and falls. Its spectrum vanishes at every harmonic of the carrier.
    Held { period: f64 },
    /// Two of those in a row, the second times −exp(2iω·period). The spectrum then vanishes at every harmonic of −ω
    /// too, so the real part alone will do as a signal.
    HeldTwice { period: f64 },
    /// Rises, and stays.
    Steady,
}

#[derive(Clone, Copy)]
pub struct Signal {
    pub carrier: f64,
    /// The 1/e half-width of the envelope, or of the slopes at its ends.
    pub width: f64,
    pub envelope: Envelope,
}

impl Signal {
    /// When it is over, or has become steady.
    pub fn end(&self) -> f64 {
        (LEAD + TRAIL) * self.width
            + match self.envelope {
                Envelope::Gaussian | Envelope::Steady => 0.0,
                Envelope::Held { period } => period,
                Envelope::HeldTwice { period } => 2.0 * period,
            }
    }

    /// The size of its spectrum at a frequency that it serves; of a steady signal, its amplitude.
    pub fn strength(&self, omega: f64) -> f64 {
        match self.envelope {
            Envelope::Gaussian => {
                let offset = 0.5 * (omega - self.carrier) * self.width;
                omega / self.carrier * PI.sqrt() * self.width * (-offset * offset).exp()
            }
            Envelope::Held { period } => period,
            Envelope::HeldTwice { period } => 2.0 * period * (self.carrier * period).sin().abs(),
            Envelope::Steady => 1.0,
        }
    }

    pub fn formula<'g>(&self, graph: &'g Graph) -> Parts<Node<'g>> {
        let (t, envelope) = (graph.var(Var::Time), self.envelope(graph));
        // A factor ω/carrier takes away the mean, which would leave charge behind. On the envelope it is 1 + (i/carrier) d/dt.
        let [re, im] = [envelope.re, envelope.im].map(|part| part.derivative(Var::Time) / self.carrier);
        let signal = (envelope + Parts { re, im }.times_i()) * turned(t * -self.carrier);
        let cut = |part: Node<'g>| t.less(graph.constant(self.end())).select(part, graph.constant(0.0));
        if self.envelope == Envelope::Steady { signal } else { Parts { re: cut(signal.re), im: cut(signal.im) } }
    }

    fn envelope<'g>(&self, graph: &'g Graph) -> Parts<Node<'g>> {
        let since = |delay: f64| (graph.var(Var::Time) - (LEAD * self.width + delay)) / self.width;
        let rise = |delay: f64| since(delay).apply(Unary::Erf) * 0.5;
        let held = |from: f64, period: f64| Parts::real(rise(from) - rise(from + period));
        match self.envelope {
            Envelope::Gaussian => Parts::real((-since(0.0).square()).apply(Unary::Exp)),
            Envelope::Steady => Parts::real(rise(0.0) + 0.5),
            Envelope::Held { period } => held(0.0, period),
            Envelope::HeldTwice { period } => {
                held(0.0, period) - held(period, period) * constant(graph, Complex::cis(2.0 * self.carrier * period))
            }
        }
    }
}

//! One point of a band.

use faer::c64;

/// It varies as exp((growth − iω)t).
#[derive(Clone, Copy, Debug)]
pub struct Wave {
    pub omega: f64,
    pub growth: f64,
}

/// For each wavenumber, the same number of waves.
pub type Diagram = Vec<Vec<Wave>>;

/// Two approximations of high order agree to this share. The finer one is then much better still.
const AGREEMENT: f64 = 1e-7;

impl Wave {
    /// The one that varies as exp(rate · t).
    pub fn of(rate: c64) -> Wave {
        Wave { omega: -rate.im, growth: rate.re }
    }

    pub fn rate(self) -> c64 {
        c64::new(self.growth, -self.omega)
    }

    pub fn distance(self, other: Wave) -> f64 {
        (self.rate() - other.rate()).norm()
    }

    /// Its place among bands: by frequency, and at equal frequencies the one that grows comes first.
    pub fn rank(self) -> f64 {
        self.omega - 1e-6 * self.growth
    }

    /// With zero for what is only rounding, beside frequencies of the size `scale`.
    pub fn tidied(self, scale: f64) -> Wave {
        let noise = 1e-12 * (scale + self.omega.abs());
        let [omega, growth] = [self.omega, self.growth].map(|part| if part.abs() < noise { 0.0 } else { part });
        Wave { omega, growth }
    }
}

pub fn sort_by(waves: &mut [Wave], key: impl Fn(Wave) -> f64) {
    waves.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
}

/// Whether each wave has its like in the other list. `least` is a frequency below which they need not agree relatively.
pub fn agree(coarse: &[Wave], fine: &[Wave], least: f64) -> bool {
    let is_among = |wave: &Wave, others: &[Wave]| {
        others.iter().any(|&other| wave.distance(other) <= AGREEMENT * (least + wave.rate().norm()))
    };
    coarse.iter().all(|wave| is_among(wave, fine)) && fine.iter().all(|wave| is_among(wave, coarse))
}

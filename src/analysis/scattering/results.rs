//! R, T, r and t, as fields.

use ndarray::{ArrayD, IxDyn};

use super::channels::Share;
use super::request::Request;
use crate::analysis::{ComplexField, Coordinate, Field};
use crate::model::Units;

/// Each pair is that on `from`, and that on `to`.
pub struct Results {
    pub powers: [Field; 2],
    pub amplitudes: [ComplexField; 2],
}

impl Results {
    /// `shares` has those of each frequency, of each harmonic in it, and of each channel in that.
    pub fn new(request: &Request, channels: Vec<Coordinate>, shares: &[[Share; 2]], units: Units) -> Results {
        let (frequencies, harmonics) =
            (&request.frequencies, Coordinate::new("harmonic", request.harmonic_numbers().collect()));
        let coordinates: Vec<Coordinate> = [frequencies.axis.clone(), harmonics].into_iter().chain(channels).collect();
        let shape = IxDyn(&coordinates.iter().map(|axis| axis.values.len()).collect::<Vec<_>>());
        let field = |name: &str, value: &dyn Fn(&[Share; 2]) -> f64| {
            let values = ArrayD::from_shape_vec(shape.clone(), shares.iter().map(value).collect())
                .expect("each channel has a share");
            let unit = (units == Units::Si).then(String::new);
            let field = Field { name: name.into(), values, coordinates: coordinates.clone(), fixed: Vec::new(), unit };
            if frequencies.single { field.pick(0, 0) } else { field }
        };
        let amplitude = |plane: usize| {
            let name = ["r", "t"][plane];
            ComplexField {
                re: field(name, &|own| own[plane].amplitude.re),
                im: field(name, &|own| own[plane].amplitude.im),
            }
        };
        Results {
            powers: [0, 1].map(|plane| field(["R", "T"][plane], &|own| own[plane].power)),
            amplitudes: [0, 1].map(amplitude),
        }
    }
}

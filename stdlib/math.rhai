/// # Mathematics and units

/// ## linspace
/// `linspace(first, last, count)`
/// An array of equally spaced numbers, with both ends.
/// ```rhai
/// print(linspace(0, 1, 5));
/// ```
fn linspace(first, last, count) {
    if count < 1 || count > 1e8 || count != floor(count) { throw `linspace needs a whole count from 1 to 1e8, not ${count}`; }
    let values = [];
    for i in 0..to_int(count) {
        values.push(to_float(if i > 0 && i == count - 1 { last } else { first + (last - first) * i / max(count - 1, 1) }));
    }
    values
}

/// ## sech, sinc, erfc, log2, hypot, mod, clamp, sign
/// `sech(x)`
/// `sinc(x)`
/// `hypot(x, y)`
/// `mod(x, period)`
/// `clamp(x, low, high)`
/// `sinc` is sin(x)/x. `mod` has the sign of the period, so it repeats evenly through zero; `%` has the sign of x.
/// `sign` is −1, 0 or 1.
/// ```rhai
/// print([sech(0), sinc(0), hypot(3, 4), mod(-1, 3), clamp(5, 0, 1)]);
/// ```
fn sech(x) { 1 / cosh(x) }
// The tiny shift changes no other value, and needs no branch, so this works on fields too.
fn sinc(x) { let r = (if type_of(x).starts_with("complex") { x } else { abs(x) }) + 1e-150; sin(r) / r }
fn erfc(x) { 1 - erf(x) }
fn log2(x) { ln(x) / ln(2) }
fn hypot(x, y) { sqrt(abs(x)^2 + abs(y)^2) }
fn mod(x, period) { x - period * floor(x / period) }
fn clamp(x, low, high) { min(max(x, low), high) }

/// ## heaviside, smoothstep, tanh_step
/// `heaviside(x)`
/// `smoothstep(x)`
/// `tanh_step(x)`
/// Steps from 0 to 1. `heaviside` jumps at x = 0, where it is 1. `smoothstep` rises between x = 0 and 1, with three continuous derivatives.
/// `tanh_step` is (1 + tanh x)/2.
/// ```rhai
/// show(sample(|t| smoothstep(t / 2), #{ t: [-1, 3] }));
/// ```
fn heaviside(x) { if x >= 0 { 1.0 } else { 0.0 } }
fn smoothstep(x) { let u = clamp(x, 0, 1); u^4 * (35 - 84 * u + 70 * u^2 - 20 * u^3) }
fn tanh_step(x) { (1 + tanh(x)) / 2 }

/// ## nanometers, micrometers, millimeters, femtoseconds, picoseconds, nanoseconds, gigahertz, terahertz, degrees
/// `nanometers(value)`
/// `degrees(value)`
/// A value in metres, seconds, hertz or radians.
/// ```rhai
/// print([nanometers(1550), femtoseconds(30), terahertz(193), degrees(45)]);
/// ```
fn nanometers(value) { value / 1e9 }
fn micrometers(value) { value / 1e6 }
fn millimeters(value) { value / 1e3 }
fn femtoseconds(value) { value / 1e15 }
fn picoseconds(value) { value / 1e12 }
fn nanoseconds(value) { value / 1e9 }
fn gigahertz(value) { value * 1e9 }
fn terahertz(value) { value * 1e12 }
fn degrees(value) { value * pi / 180 }

/// ## normalized_time, angular_frequency, width_from_fwhm
/// `normalized_time(seconds, unit_length)`
/// `angular_frequency(vacuum_wavelength)`
/// `width_from_fwhm(fwhm)`
/// `normalized_time` is a time in units of the time that light takes over `unit_length` metres. `angular_frequency` is in SI.
/// `width_from_fwhm` turns the full width at half maximum of a Gaussian's intensity into the 1/e half-width of its field.
/// ```rhai
/// print(width_from_fwhm(normalized_time(femtoseconds(30), micrometers(1))));
/// ```
fn normalized_time(seconds, unit_length) { seconds * c0 / unit_length }
fn angular_frequency(vacuum_wavelength) { 2 * pi * c0 / vacuum_wavelength }
fn width_from_fwhm(fwhm) { fwhm / sqrt(2 * ln(2)) }

// Helpers of the other files. Names that begin with two underscores are not for scripts.

fn __list(value) { if type_of(value) == "array" { value } else { [value] } }

// The offsets of a point from `center`, along the axes that `center` has.
fn __offsets(center, x, y, z) {
    let point = [x, y, z];
    __list(center).map(|part, axis| point[axis] - part)
}

fn __dot(a, b) {
    let total = 0;
    for axis in 0..min(a.len(), b.len()) { total += a[axis] * b[axis]; }
    total
}

fn __square(vector) { __dot(vector, vector) }

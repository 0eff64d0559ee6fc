/// # Pulses

/// ## gaussian_pulse, sech_pulse
/// `gaussian_pulse(#{ center: 10, width: 2 })`
/// `sech_pulse(#{ center: 10, width: 2, wavelength: 1, chirp: 0.5 })`
/// A pulse with the envelope exp(−u²) or sech u, where u is the distance ahead of the centre over the width.
/// With a wavelength it is a wave packet, cos(2π ahead/wavelength + chirp u² + phase).
/// - `center`: (point) One coordinate along the direction of travel, or a point.
/// - `width`: (positive) Along the direction of travel.
/// - `wavelength` = `()`: (positive) The carrier's period in space.
/// - `chirp`, `phase` = `0`: (number) Of the carrier. A positive chirp puts the short waves in front.
/// - `amplitude` = `1`: (number) The peak of E.
/// - `direction` = `"x"`: (direction) An axis such as "x" or "-y", or a vector.
/// - `polarization` = `()`: The direction of E, as for `pulse`.
/// - `profile` = `1`: (profile) The cross-section, such as `gaussian_beam(..)`.
/// ```rhai
/// let sim = solver(grid(#{ x: [0, 20], resolution: 32 }), medium(#{}));
/// sim.add(sech_pulse(#{ center: 10, width: 2, wavelength: 1.5, chirp: 1 }));
/// sim.show(#{ field: "Ey" });
/// ```
fn gaussian_pulse(options) { __packet(__options("gaussian_pulse", options), |u| exp(-u^2)) }
fn sech_pulse(options) { __packet(__options("sech_pulse", options), |u| sech(u)) }

fn __packet(o, envelope) {
    if o.wavelength == () && (o.chirp != 0 || o.phase != 0) { throw "`chirp` and `phase` need a `wavelength`"; }
    let along = __unit_vector(o.direction);
    let start = if type_of(o.center) == "array" { __dot(along, o.center) } else if min(along) == -1 { -o.center } else { o.center };
    __travelling(o, |x, y, z, t| {
        let ahead = __dot(along, [x, y, z]) - start;
        let carrier = if o.wavelength == () { 1 } else { cos(2 * pi * ahead / o.wavelength + o.chirp * (ahead / o.width)^2 + o.phase) };
        envelope(ahead / o.width) * carrier * value_at(o.profile, x, y, z, t)
    })
}

fn __travelling(o, profile) {
    let options = #{ amplitude: o.amplitude, direction: o.direction, profile: profile };
    if o.polarization != () { options.polarization = o.polarization; }
    pulse(options)
}

/// ## plane_wave
/// `plane_wave(#{ wavelength: 1 })`
/// A pulse without an envelope, for a periodic grid: cos(2π ahead/wavelength + phase), with ahead measured from the origin.
/// - `wavelength`: (positive) The period in space.
/// - `phase` = `0`: (number) The phase at the origin.
/// - `amplitude` = `1`: (number) The peak of E.
/// - `direction` = `"x"`: (direction) An axis such as "x" or "-y", or a vector.
/// - `polarization` = `()`: The direction of E, as for `pulse`.
/// - `profile` = `1`: (profile) The cross-section.
/// ```rhai
/// let sim = solver(grid(#{ x: [0, 1], y: [0, 1], cells: 32, boundary: "periodic" }), medium(#{}));
/// sim.add(plane_wave(#{ wavelength: 1 / sqrt(2), direction: [1, 1], polarization: "z" }));
/// sim.show();
/// ```
fn plane_wave(options) {
    let o = __options("plane_wave", options);
    let along = __unit_vector(o.direction);
    __travelling(o, |x, y, z, t| cos(2 * pi * __dot(along, [x, y, z]) / o.wavelength + o.phase) * value_at(o.profile, x, y, z, t))
}

/// ## gaussian_beam, bessel_beam, cosine_beam
/// `gaussian_beam(#{ center: [0, 5], width: 2 })`
/// `bessel_beam(#{ center: [0, 5], width: 2 })`
/// `cosine_beam(#{ center: [0, 5], width: 2 })`
/// A cross-section for a pulse's `profile`, as a function of u, the distance from the beam's axis over the width:
/// exp(−u²), which is a Gaussian beam at its waist; J₀ with its first zero at u = 1; or cos(πu/2) out to u = 1 and zero beyond.
/// - `center`: (point) A point of the axis, with one number for each axis of the grid.
/// - `width`: (positive) The waist, or the distance to the first zero.
/// - `direction` = `"x"`: (direction) Along the axis; give the pulse the same.
/// ```rhai
/// let sim = solver(grid(#{ x: [0, 16], y: [0, 10], resolution: 10 }), medium(#{}));
/// let beam = gaussian_beam(#{ center: [8, 5], width: 1.5, direction: [2, 1] });
/// sim.add(gaussian_pulse(#{ center: [8, 5], width: 4, wavelength: 2, direction: [2, 1], polarization: "z", profile: beam }));
/// sim.show();
/// ```
fn gaussian_beam(options) { __beam(__options("gaussian_beam", options), |square| exp(-square)) }
fn bessel_beam(options) { __beam(__options("bessel_beam", options), |square| bessel_j0(2.404825557695773 * sqrt(square))) }
fn cosine_beam(options) { __beam(__options("cosine_beam", options), |square| cos(pi / 2 * min(sqrt(square), 1))) }

fn __beam(o, shape) {
    let along = __unit_vector(o.direction);
    if __list(o.center).len() < 2 { throw "a beam's `center` is a point, [x, y] or [x, y, z]"; }
    |x, y, z| {
        let offsets = __offsets(o.center, x, y, z);
        let ahead = __dot(along, offsets);
        shape(__square(offsets.map(|offset, axis| if abs(along[axis]) == 1 { 0 } else { offset - ahead * along[axis] })) / o.width^2)
    }
}

/// # Signals

/// ## continuous_wave
/// `continuous_wave(#{ frequency: 1 })`
/// A closure of t for a source: amplitude × sin(ωt + phase), which starts smoothly at t = 0.
/// - `frequency`, `omega` = `()`: (positive) One of these: cycles per unit time, or the angular frequency.
/// - `amplitude` = `1`: (number) The steady amplitude.
/// - `phase` = `0`: (number) The phase at t = 0.
/// - `rise` = `()`: (positive) The time that it takes to reach that; five periods by default.
/// ```rhai
/// show(sample(continuous_wave(#{ frequency: 1 }), #{ t: [0, 8] }));
/// ```
fn continuous_wave(options) {
    let o = __options("continuous_wave", options);
    let omega = __omega(o) ?? { throw "continuous_wave needs `frequency` or `omega`"; };
    let rise = o.rise ?? 10 * pi / omega;
    |t| o.amplitude * smoothstep(t / rise) * sin(omega * t + o.phase)
}

/// ## gaussian_signal
/// `gaussian_signal(#{ frequency: 1, width: 2 })`
/// A closure of t for a source: amplitude × exp(−((t − delay)/width)²), times sin(ω(t − delay) + phase) if it has a frequency.
/// Its spectrum has the 1/e half-width 2/width in ω. With a frequency and no phase its mean is zero, so it leaves no charge behind.
/// - `width`: (positive) The 1/e half-width in time.
/// - `frequency`, `omega` = `()`: (positive) One of these, or neither.
/// - `amplitude` = `1`: (number) The envelope's peak.
/// - `phase` = `0`: (number) The carrier's phase there.
/// - `delay` = `()`: (number) The time of the peak; five widths by default.
/// ```rhai
/// show(sample(gaussian_signal(#{ frequency: 1, width: 1 }), #{ t: [0, 10] }));
/// ```
fn gaussian_signal(options) {
    let o = __options("gaussian_signal", options);
    let omega = __omega(o);
    if omega == () && o.phase != 0 { throw "`phase` needs a frequency"; }
    let delay = o.delay ?? 5 * o.width;
    |t| o.amplitude * exp(-((t - delay) / o.width)^2) * if omega == () { 1 } else { sin(omega * (t - delay) + o.phase) }
}

fn __omega(o) {
    if o.frequency != () && o.omega != () { throw "give either `frequency` or `omega`"; }
    if o.frequency == () { o.omega } else { 2 * pi * o.frequency }
}


/// # Media

/// ## vibrating, time_crystal
/// `vibrating(#{ background: 2, delta: 1, period: 10 })`
/// `time_crystal(#{ delta: 0.1, period: 1 })`
/// A profile of t for `eps` or `mu`. `vibrating` is background + delta sin(2πt/period + phase), and `time_crystal` the same with a cosine.
/// - `background` = `1`: (number) The mean.
/// - `delta`: (number) The amplitude.
/// - `period`: (positive) The period in time.
/// - `phase` = `0`: (number) The phase at t = 0.
/// - `duty` = `()`: (positive) If given, a square wave that is high for this share of each period, around the crest.
/// - `during` = `[-inf, inf]`: (range) The modulation is on only within these times.
/// ```rhai
/// show(medium(#{ eps: time_crystal(#{ delta: 0.2, period: 2 }) }));
/// ```
fn vibrating(options) { __oscillation(__options("vibrating", options), -pi / 2) }
fn time_crystal(options) { __oscillation(__options("time_crystal", options), 0) }

fn __oscillation(o, shift) {
    if o.duty != () && o.duty >= 1 { throw "`duty` must lie between 0 and 1"; }
    |t| {
        let turns = t / o.period + (o.phase + shift) / (2 * pi);
        let wave = if o.duty == () { cos(2 * pi * turns) } else if mod(turns + o.duty / 2, 1) < o.duty { 1 } else { -1 };
        if __within(t, o.during) { o.background + o.delta * wave } else { o.background }
    }
}

// An infinite end costs no condition.
fn __within(u, range) { (range[0] == -inf || u >= range[0]) && (range[1] == inf || u < range[1]) }

// From 0 to 1 around u = 0: a tanh of the given width, or a jump if that is zero.
fn __edge(u, width) { if width == 0 { heaviside(u) } else { tanh_step(u / width) } }

/// ## temporal_switch
/// `temporal_switch(#{ time: 5, after: 4 })`
/// A profile of t that changes once, everywhere.
/// - `time`: (number) When.
/// - `before` = `1`: (number) The value before.
/// - `after`: (number) The value after.
/// - `rise` = `()`: (positive) If given, the change is tanh((t − time)/rise); otherwise it is sudden.
/// ```rhai
/// show(medium(#{ eps: temporal_switch(#{ time: 5, after: 4, rise: 0.5 }) }));
/// ```
fn temporal_switch(options) {
    let o = __options("temporal_switch", options);
    |t| o.before + (o.after - o.before) * __edge(t - o.time, o.rise ?? 0)
}

/// ## temporal_slab
/// `temporal_slab(#{ during: [4, 6], inside: 4 })`
/// A profile of t that changes, and later changes back.
/// - `during`: (range) The times of the two changes.
/// - `inside`: (number) The value between them.
/// - `background` = `1`: (number) The value before and after.
/// - `rise` = `()`: (positive) If given, each change is a tanh of this width.
/// ```rhai
/// show(medium(#{ eps: temporal_slab(#{ during: [4, 6], inside: 4 }) }));
/// ```
fn temporal_slab(options) {
    let o = __options("temporal_slab", options);
    |t| o.background + (o.inside - o.background) * (__edge(t - o.during[0], o.rise ?? 0) - __edge(t - o.during[1], o.rise ?? 0))
}

/// ## moving_gaussian
/// `moving_gaussian(#{ delta: 0.15, center: 25, width: 5, velocity: 0.59 })`
/// A profile: background + delta exp(−((r − center − velocity t)/width)²). It varies along the axes that `center` has.
/// - `background` = `1`: (number) The value far away.
/// - `delta`: (number) The height.
/// - `center`: (point) The position at t = 0: x, or [x, y], or [x, y, z].
/// - `width`: (point) The 1/e half-width: one number, or one per axis.
/// - `velocity` = `0`: (point) Along x, or one number per axis.
/// ```rhai
/// show(medium(#{ eps: moving_gaussian(#{ delta: 0.5, center: 2, width: 1, velocity: 0.6 }) }));
/// ```
fn moving_gaussian(options) {
    let o = __options("moving_gaussian", options);
    let axes = __list(o.center).len();
    let widths = __list(o.width);
    if widths.len() != 1 && widths.len() != axes || __list(o.velocity).len() > axes || min(widths) <= 0 {
        throw "`width` must be positive, and neither it nor `velocity` may have more axes than `center`";
    }
    moving(|x, y, z| {
        let scaled = __offsets(o.center, x, y, z).map(|offset, axis| offset / widths[axis % widths.len()]);
        o.background + o.delta * exp(-__square(scaled))
    }, o.velocity)
}

/// ## moving_front
/// `moving_front(#{ position: 10, velocity: 0.25, right: 4 })`
/// A profile of x and t with two values, on either side of x = position + velocity t.
/// - `position`: (number) Where the front is at t = 0.
/// - `velocity` = `0`: (number) Its speed, which may exceed that of light.
/// - `left`, `right` = `1`: (number) The values at lower and higher x.
/// - `width` = `()`: (positive) If given, the front is a tanh of this width; otherwise it is sharp.
/// ```rhai
/// show(medium(#{ eps: moving_front(#{ position: 2, velocity: 0.5, right: 4, width: 0.5 }) }));
/// ```
fn moving_front(options) {
    let o = __options("moving_front", options);
    |x, t| o.left + (o.right - o.left) * __edge(x - o.position - o.velocity * t, o.width ?? 0)
}

/// ## traveling_grating
/// `traveling_grating(#{ delta: 0.1, wavelength: 1, velocity: 0.3 })`
/// A profile of x and t: background + delta cos(2π(x − velocity t)/wavelength + phase).
/// - `background` = `1`: (number) The mean.
/// - `delta`: (number) The amplitude.
/// - `wavelength`: (positive) The period in space.
/// - `velocity` = `0`: (number) The speed of the pattern.
/// - `phase` = `0`: (number) The phase at the origin.
/// - `within` = `[-inf, inf]`: (range) The grating exists only for these x.
/// ```rhai
/// show(medium(#{ eps: traveling_grating(#{ delta: 0.1, wavelength: 3, velocity: 0.5 }) }));
/// ```
fn traveling_grating(options) {
    let o = __options("traveling_grating", options);
    |x, t| {
        let wave = cos(2 * pi * (x - o.velocity * t) / o.wavelength + o.phase);
        if __within(x, o.within) { o.background + o.delta * wave } else { o.background }
    }
}

/// ## expanding_ring
/// `expanding_ring(#{ delta: 0.3, center: [0, 0], width: 1, speed: 0.5 })`
/// A profile with a Gaussian ridge at the distance radius + speed t from a centre: two planes in 1D, a ring in 2D, a shell in 3D.
/// - `background` = `1`: (number) The value far from the ridge.
/// - `delta`: (number) The height.
/// - `center`: (point) One number per axis.
/// - `radius` = `0`: (number) The distance at t = 0.
/// - `speed`: (number) How fast it grows.
/// - `width`: (positive) The ridge's 1/e half-width.
/// ```rhai
/// show(medium(#{ eps: expanding_ring(#{ delta: 0.3, center: [5, 5], radius: 3, width: 1, speed: 0.5 }) }));
/// ```
fn expanding_ring(options) {
    let o = __options("expanding_ring", options);
    |x, y, z, t| o.background + o.delta * exp(-((sqrt(__square(__offsets(o.center, x, y, z))) - o.radius - o.speed * t) / o.width)^2)
}

/// ## rotating_gaussian
/// `rotating_gaussian(#{ delta: 0.3, center: [0, 0], radius: 3, width: 1, omega: 0.2 })`
/// A profile with Gaussian spots that circle a centre in the x-y plane. The first starts on the side of higher x.
/// - `background` = `1`: (number) The value far from the spots.
/// - `delta`: (number) Their height.
/// - `center`: (point) [x, y].
/// - `radius`: (positive) The radius of the orbit.
/// - `width`: (positive) Their 1/e half-width.
/// - `omega`: (number) The angular velocity, anticlockwise.
/// - `count` = `1`: (count) How many, equally spaced.
/// ```rhai
/// show(medium(#{ eps: rotating_gaussian(#{ delta: 0.3, center: [5, 5], radius: 3, width: 1, omega: 0.2, count: 3 }) }));
/// ```
fn rotating_gaussian(options) {
    let o = __options("rotating_gaussian", options);
    __require_axes(o.center, 2, "rotating_gaussian");
    |x, y, t| {
        let value = o.background;
        for spot in 0..to_int(o.count) {
            let angle = o.omega * t + 2 * pi * spot / o.count;
            // As a product, each factor is computed along its own axis only.
            let along_x = exp(-((x - o.center[0] - o.radius * cos(angle)) / o.width)^2);
            value += o.delta * along_x * exp(-((y - o.center[1] - o.radius * sin(angle)) / o.width)^2);
        }
        value
    }
}

fn __require_axes(center, axes, name) {
    if __list(center).len() != axes { throw `the center of ${name} must have ${axes} numbers`; }
}

/// ## layer_stack
/// `layer_stack(#{ start: 10, layers: [[0.25, 4], [0.5, 1]], repeat: 8 })`
/// A profile of layers along x.
/// - `start`: (number) Where the first layer begins.
/// - `layers`: An array of [thickness, value]; a value is a number or a profile.
/// - `repeat` = `1`: (count) How often the layers follow each other.
/// - `background` = `1`: (profile) The value before and after the stack.
/// ```rhai
/// show(medium(#{ eps: layer_stack(#{ start: 2, layers: [[0.5, 4], [1, 2]], repeat: 4 }) }));
/// ```
fn layer_stack(options) {
    let o = __options("layer_stack", options);
    if type_of(o.layers) != "array" || o.layers.some(|layer| type_of(layer) != "array" || layer.len() != 2 || !(layer[0] > 0)) {
        throw "`layers` must be an array of [thickness, value], with positive thicknesses";
    }
    |x, y, z, t| {
        let outside = value_at(o.background, x, y, z, t);
        let value = outside;
        let edge = o.start;
        for turn in 0..to_int(o.repeat) {
            for layer in o.layers {
                if x >= edge { value = value_at(layer[1], x, y, z, t); }
                edge += layer[0];
            }
        }
        if x >= edge { outside } else { value }
    }
}

/// ## waveguide, coupled_waveguides
/// `waveguide(#{ width: 1, core: 4 })`
/// `coupled_waveguides(#{ width: 1, core: 4, gap: 0.3 })`
/// A profile with one slab guide along x, or two side by side.
/// - `width`: (positive) The width of a core, along y.
/// - `core`: (profile) The value inside.
/// - `cladding` = `1`: (profile) The value outside.
/// - `center` = `0`: (number) The y of the guide, or of the middle of the gap.
/// - `gap` = `()`: (positive) The distance between two cores.
/// ```rhai
/// show(medium(#{ eps: coupled_waveguides(#{ width: 1, core: 4, gap: 0.5, center: 5 }) }));
/// ```
fn waveguide(options) {
    let o = __options("waveguide", options);
    if o.gap != () { throw "a single waveguide has no `gap`; see coupled_waveguides"; }
    regions(o.cladding, [[box(#{ y: [o.center - o.width / 2, o.center + o.width / 2] }), o.core]])
}

fn coupled_waveguides(options) {
    let o = __options("coupled_waveguides", options);
    if o.gap == () { throw "coupled_waveguides needs the option `gap`"; }
    let cores = [o.center - o.gap / 2 - o.width, o.center + o.gap / 2].map(|low| box(#{ y: [low, low + o.width] }));
    regions(o.cladding, [[union(cores), o.core]])
}

/// ## kerr
/// `kerr(#{ n: 1.45, n2: 0.01 })`
/// `kerr(#{ n: 1.45, chi3: 0.01 })`
/// A law for `D`: n²E + χ³E³. With `n2`, a wave of cycle-averaged intensity I = nE²/(2Z₀) sees the index n + n₂I, so χ³ = 4n²n₂/(3Z₀).
/// - `n` = `1`: (profile) The linear refractive index.
/// - `chi3`, `n2` = `()`: (profile) The nonlinearity; give one of them.
/// - `units` = `"normalized"`: Or "si", for a grid in SI; the law then has the factor ε₀.
/// ```rhai
/// print(medium(#{ D: kerr(#{ n: 1.45, n2: 0.01 }) }));
/// ```
fn kerr(options) {
    let o = __options("kerr", options);
    if (o.chi3 == ()) == (o.n2 == ()) { throw "kerr needs either `chi3` or `n2`"; }
    let vacuum = __vacuum(o.units);
    |E, x, y, z, t| {
        let eps = value_at(o.n, x, y, z, t)^2;
        let chi3 = if o.n2 == () { value_at(o.chi3, x, y, z, t) } else { 4 * eps * value_at(o.n2, x, y, z, t) / (3 * vacuum.impedance) };
        vacuum.eps * (eps * E + chi3 * E^3)
    }
}

/// ## saturable
/// `saturable(#{ chi3: 0.1, saturation: 2 })`
/// A law for `D`: εE + χ³E³/(1 + (E/saturation)²).
/// - `eps` = `1`: (profile) The linear permittivity.
/// - `chi3`: (profile) The nonlinearity of weak fields.
/// - `saturation`: (positive) The field at which it has halved.
/// - `units` = `"normalized"`: As for `kerr`.
/// ```rhai
/// print(medium(#{ D: saturable(#{ chi3: 0.1, saturation: 2 }) }));
/// ```
fn saturable(options) {
    let o = __options("saturable", options);
    let vacuum = __vacuum(o.units);
    |E, x, y, z, t| vacuum.eps * (value_at(o.eps, x, y, z, t) * E + value_at(o.chi3, x, y, z, t) * E^3 / (1 + (E / o.saturation)^2))
}

fn __vacuum(units) {
    if units != "si" && units != "normalized" { throw "`units` is \"normalized\" or \"si\""; }
    if units == "si" { #{ eps: eps0, impedance: Z0 } } else { #{ eps: 1, impedance: 1 } }
}


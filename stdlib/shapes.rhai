/// # Shapes

/// ## regions
/// `regions(background, [[shape, value], ..])`
/// A profile that has each value inside its shape; later shapes lie on top. A value is a number or a profile.
/// A shape is any closure that is true inside. It does not wrap around a periodic wall: add its `translated` copy at the other one.
/// ```rhai
/// let rod = circle(#{ center: [5, 5], radius: 2 });
/// show(medium(#{ eps: regions(1, [[box(#{ y: [0, 4] }), 2], [rod, |t| 4 + sin(t)]]) }));
/// ```
fn regions(background, parts) {
    if type_of(parts) != "array" || parts.some(|part| type_of(part) != "array" || part.len() != 2 || type_of(part[0]) != "Fn") {
        throw "regions takes a background and an array of [shape, value]";
    }
    |x, y, z, t| {
        let value = value_at(background, x, y, z, t);
        for part in parts {
            if value_at(part[0], x, y, z, t) { value = value_at(part[1], x, y, z, t); }
        }
        value
    }
}

/// ## box
/// `box(#{ x: [1, 3], y: [0, 2] })`
/// A shape: a slab, a rectangle or a block.
/// - `x`, `y`, `z` = `[-inf, inf]`: (range) Its extent along each axis.
/// ```rhai
/// show(medium(#{ eps: regions(1, [[box(#{ x: [2, 5] }), 4]]) }));
/// ```
fn box(options) {
    let o = __options("box", options);
    |x, y, z| __within(x, o.x) && __within(y, o.y) && __within(z, o.z)
}

/// ## circle, sphere
/// `circle(#{ center: [5, 5], radius: 2 })`
/// `sphere(#{ center: [5, 5, 5], radius: 2 })`
/// A shape. In 3D a circle is a cylinder along z.
/// - `center`: (point) [x, y], or [x, y, z].
/// - `radius`: (profile) A number, or a closure of t.
/// ```rhai
/// show(medium(#{ eps: regions(1, [[circle(#{ center: [5, 5], radius: |t| 2 + 0.1 * t }), 4]]) }));
/// ```
fn circle(options) { __ball(__options("circle", options), 2, "circle") }
fn sphere(options) { __ball(__options("sphere", options), 3, "sphere") }

fn __ball(o, axes, name) {
    __require_axes(o.center, axes, name);
    if type_of(o.radius) != "Fn" && o.radius <= 0 { throw "`radius` must be positive"; }
    |x, y, z, t| __square(__offsets(o.center, x, y, z)) < max(value_at(o.radius, x, y, z, t), 0)^2
}

/// ## half_space
/// `half_space(#{ point: [5, 0], normal: [1, 1] })`
/// A shape: everything on the side of a plane to which its normal points.
/// - `point`: (point) A point of the plane; coordinates that are left out are zero.
/// - `normal` = `"x"`: (direction) An axis such as "x" or "-y", or a vector.
/// ```rhai
/// show(medium(#{ eps: regions(1, [[half_space(#{ point: [5, 5], normal: [1, 1] }), 2.25]]) }));
/// ```
fn half_space(options) {
    let o = __options("half_space", options);
    let normal = __unit_vector(o.normal);
    |x, y, z| __dot(normal, [x, y, z]) >= __dot(normal, __list(o.point))
}

/// ## union, intersection, difference, complement
/// `union(a, b)`
/// `union([a, b, c])`
/// `intersection(a, b)`
/// `difference(a, b)`
/// `complement(a)`
/// Shapes from shapes. `union` and `intersection` also take an array.
/// ```rhai
/// let ring = difference(circle(#{ center: [5, 5], radius: 3 }), circle(#{ center: [5, 5], radius: 2 }));
/// show(medium(#{ eps: regions(1, [[union(ring, box(#{ y: [0.5, 1.5] })), 4]]) }));
/// ```
fn union(shapes) {
    |x, y, z, t| {
        // A number, unlike a truth value, is joined after each turn of the loop.
        let found = 0;
        for shape in shapes { if value_at(shape, x, y, z, t) { found = 1; } }
        found > 0.5
    }
}
fn union(a, b) { |x, y, z, t| value_at(a, x, y, z, t) || value_at(b, x, y, z, t) }
fn complement(shape) { |x, y, z, t| !value_at(shape, x, y, z, t) }
fn intersection(shapes) { complement(union(shapes.map(|shape| complement(shape)))) }
fn intersection(a, b) { |x, y, z, t| value_at(a, x, y, z, t) && value_at(b, x, y, z, t) }
fn difference(a, b) { intersection(a, complement(b)) }

/// ## moving, translated, rotated
/// `moving(shape, velocity)`
/// `translated(shape, offset)`
/// `rotated(shape, angle, center)`
/// A shape or a profile in another place. A velocity or offset is along x, or has one part per axis.
/// An offset's parts, and an angle, may be closures of t. The rotation is anticlockwise about [x, y].
/// ```rhai
/// let blade = rotated(box(#{ x: [2, 8], y: [4.5, 5.5] }), |t| 0.5 + 0.1 * t, [5, 5]);
/// show(medium(#{ eps: regions(1, [[moving(blade, [0.1, 0]), 4]]) }));
/// ```
fn translated(shape, offset) {
    let parts = __list(offset);
    if parts.len() > 3 { throw "an offset or velocity has at most three parts"; }
    parts.pad(3, 0);
    |x, y, z, t| {
        let by = parts.map(|part| value_at(part, x, y, z, t));
        value_at(shape, x - by[0], y - by[1], z - by[2], t)
    }
}
fn moving(shape, velocity) { translated(shape, __list(velocity).map(|speed| |t| speed * t)) }

fn rotated(shape, angle, center) {
    __require_axes(center, 2, "a rotation");
    |x, y, z, t| {
        let turn = value_at(angle, x, y, z, t);
        let u = x - center[0];
        let v = y - center[1];
        value_at(shape, center[0] + cos(turn) * u + sin(turn) * v, center[1] - sin(turn) * u + cos(turn) * v, z, t)
    }
}


import "shapes" as shapes;

private fn height() { 0.5 }

fn bump(center, speed) { |x, t| 1 + height() * shapes::bell.call(x - center - speed * t) }

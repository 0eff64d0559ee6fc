let height = 3;
fn bump(x) { height * exp(-x^2) }
print(bump(0));

// Complex numbers against identities, and against values on the branch cuts.
import "../check" as check;

check::holds("literals", 2j == complex(0, 2) && 1e-3j == complex(0, 0.001) && .5j == 1j / 2 && 2.j == 2j && -2j^2 == 4);
check::holds("arithmetic is exact where it can be", (1 + 2j) * (3 - 1j) == 5 + 5j && (5 + 5j) / (3 - 1j) == 1 + 2j && (1 + 1j)^-2 == -0.5j);
let z = 1;
z += 2j; z *= z; z -= 1; z /= 4; z ^= 2;
check::holds("compound assignment", z == -2j && z != 2j && [1, -2j].contains(z));
check::holds("parts", (3 + 4j).re == 3 && (3 + 4j).im == 4 && abs(3 + 4j) == 5 && conj(3 + 4j) == 3 - 4j && arg(1j) == pi / 2);
check::holds("parts of real numbers", 2.5.re == 2.5 && 2.im == 0 && conj(2) == 2 && arg(-1) == pi);
check::holds("a real number stays real", sqrt(-1.0).is_nan() && sqrt(-4 + 0j) == 2j && sqrt(-(4 + 0j)) == 2j && (0j)^2.5 == 0);
check::holds("no square overflows", abs(3e200 + 4e200j) > 4.99e200 && 1e-200j / 1e-200j == 1 && tanh(1000 + 1j) == 1);
check::holds("arrays", [1, 2j, 0.5].sum() == 1.5 + 2j && [1, 2j].mean() == 0.5 + 1j);
check::holds("text", `${2 - 0.25j}` == "2.0 - 0.25j" && format(1 / (1 - 2j), "+.2f") == "+0.20 + 0.40j");

let worst = 0;
for z in [0.3 + 0.4j, -1.2 + 0.7j, -0.4 - 1.1j, 1.3 - 0.2j, 1e-9 - 2e-9j] {
    let pairs = [
        [sqrt(z)^2, z], [cbrt(z)^3, z], [exp(ln(z)), z], [10^log10(z), z], [z^(1 + 1j) / z^1j, z], [sin(asin(z)), z], [tan(atan(z)), z],
        [sinh(asinh(z)), z], [tanh(atanh(z)), z], [cos(acos(z + 1)), z + 1], [cosh(acosh(z + 1)), z + 1], [sinc(z) * z, sin(z)],
        [cos(z) + 1j * sin(z), exp(1j * z)], [cosh(z) + sinh(z), exp(z)], [tan(z) * cos(z), sin(z)], [sech(z) * sinh(z), tanh(z)],
    ];
    for pair in pairs { worst = max(worst, abs(pair[0] / pair[1] - 1)); }
}
check::below("identities of the elementary functions", worst, 1e-14);

let y = ln(2 + sqrt(3));
let cuts = [
    [ln(-1 + 0j), pi * 1j], [asin(2 + 0j), pi / 2 + y * 1j], [asin(-2 + 0j), -pi / 2 + y * 1j], [acos(2 + 0j), -y * 1j], [acosh(-2 + 0j), y + pi * 1j],
    [atanh(2 + 0j), ln(3) / 2 + pi * 0.5j], [atanh(-2 + 0j), -ln(3) / 2 + pi * 0.5j], [asinh(2j), y + pi * 0.5j], [atan(-2j), pi / 2 - ln(3) * 0.5j],
];
check::below("cuts are met from above, or from the right", max(cuts.map(|pair| abs(pair[0] - pair[1]))), 1e-15);

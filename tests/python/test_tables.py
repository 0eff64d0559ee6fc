"""Arrays as numpy, h5py and xarray save them. A cubic spline gives back a cubic, so the expected values are exact."""

import subprocess

import h5py
import numpy as np
import pytest
import xarray as xr

X, Y, Z = np.array([0, 0.3, 1.1, 1.5, 2.2, 3.0]), np.linspace(-1, 1, 5), np.linspace(2, 5, 4)
POINT = (1.27, -0.31, 2.6)
PLACES = f"x: {X.tolist()}, y: [-1, 1]"


def cubic(x, y=0.0, z=0.0):
    return 2 + x**3 - x * y**2 + 0.1 * y**3 * z + 0.01 * z**3


PLANE, BLOCK = cubic(X[:, None], Y), cubic(X[:, None, None], Y[:, None], Z)


@pytest.fixture
def run(fizeau, tmp_path):
    def run(name, axes, options=""):
        arguments, place = ", ".join("xyz"[:axes]), ", ".join(map(str, POINT[:axes]))
        fixed = "".join(f", {name}: {value}" for name, value in zip("yz", POINT[1:axes], strict=False))
        (tmp_path / "a.rhai").write_text(f"""
            let data = table("{name}", #{{ {options} }});
            print(data.at({place}));
            print(sample(|{arguments}| data.at({arguments}), #{{ x: [{POINT[0]}, 2]{fixed} }})[0]);""")
        return subprocess.run([fizeau, "a.rhai"], cwd=tmp_path, capture_output=True, text=True, check=False)

    return run


def check(ran, axes, tolerance=1e-12):
    assert (ran.returncode, ran.stderr) == (0, "")
    assert [float(line) for line in ran.stdout.split()] == pytest.approx([cubic(*POINT[:axes])] * 2, rel=tolerance)


@pytest.mark.parametrize("kind", ["<f8", ">f8", "<f4"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_npy_in_every_layout(run, tmp_path, kind, order):
    for values, options in [(PLANE, PLACES), (BLOCK, PLACES + ", z: [2, 5]")]:
        np.save(tmp_path / "é a.npy", values.astype(kind, order=order))
        check(run("é a.npy", values.ndim, options), values.ndim, 1e-6 if kind == "<f4" else 1e-12)


def test_npy_of_an_image_and_of_columns(run, tmp_path):
    np.save(tmp_path / "image.npy", PLANE.T[::-1])
    check(run("image.npy", 2, f'x: {X.tolist()}, y: [1, -1], order: "yx"'), 2)
    for columns in [np.array([X, cubic(X)]), np.array([X, cubic(X)]).T[::-1]]:
        np.save(tmp_path / "columns.npy", columns)
        check(run("columns.npy", 1), 1)


@pytest.mark.parametrize("kind", ["f8", "f4"])
@pytest.mark.parametrize("transposed", [False, True])
def test_hdf5_with_coordinates_beside_the_array(run, tmp_path, kind, transposed):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("scan/eps", data=BLOCK.T if transposed else BLOCK, dtype=kind, compression="gzip")
        file.update({"x": X, "y": Y, "z": Z, "wavelength": 1.55})
    check(run("a.h5", 3), 3, 1e-6 if kind == "f4" else 1e-12)


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_netcdf_with_named_axes_in_any_order(run, tmp_path, engine):
    eps = xr.DataArray(BLOCK, {"x": X, "y": Y, "z": Z}).transpose("y", "z", "x").isel(y=slice(None, None, -1))
    eps = eps.rename(x="x_um", y="Y (nm)")
    xr.Dataset({"eps": eps, "mu": 2 * eps}).to_netcdf(tmp_path / "a.nc", engine=engine)
    check(run("a.nc", 3, 'dataset: "eps"'), 3)
    assert 'choose one with `dataset`; it has "eps" and "mu"' in run("a.nc", 3).stderr


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        (PLANE, "", "does not say where the 6 values along x"),
        (PLANE.T, PLACES, "there are 6 positions along x, but its array of shape [5, 6] has 5"),
        (np.where(PLANE == PLANE[2, 2], np.nan, PLANE), PLACES, "index [2, 2]: value is NaN"),
        (PLANE + 1j, PLACES, "neither integers nor real numbers"),
        (PLANE, PLACES + ", z: [0, 1]", "`z` has no meaning"),
        (PLANE, "x: [0, 1, 1, 2, 3, 4], y: [0, 1]", "index 2: x = 1 occurs twice"),
    ],
)
def test_faulty_arrays_are_refused(run, tmp_path, values, options, words):
    np.save(tmp_path / "a.npy", values)
    ran = run("a.npy", 2, options)
    assert ran.returncode == 1 and words in ran.stderr

"""Arrays as other programs save them. A cubic spline gives back a cubic, so the expected values are exact."""

import subprocess

import h5py
import netCDF4
import numpy as np
import pytest
import scipy.io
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


def refused(ran, words):
    assert ran.returncode == 1 and words in ran.stderr, ran.stderr


SQUARE = cubic(X[:5, None], Y)


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_netcdf_dimensions_without_coordinates_name_the_axes(run, tmp_path, engine):
    mesh_x, mesh_y = np.meshgrid(X[:5], Y)
    cases = [
        (("y", "x"), {}, f"x: {X[:5].tolist()}, y: [-1, 1]"),
        (("ny", "nx"), {}, f"x: {X[:5].tolist()}, y: [-1, 1]"),
        (("y", "x"), {"x": X[:5]}, "y: [-1, 1]"),
        (("y", "x"), {"across": ("x", X[:5]), "up": ("y", Y)}, ""),
        (("row", "column"), {"x": ("column", X[:5]), "y": ("row", Y)}, ""),
        (("j", "i"), {"x_um": (("j", "i"), mesh_x), "y_um": (("i", "j"), mesh_y.T)}, ""),
    ]
    for dimensions, coordinates, options in cases:
        xr.Dataset({"eps": (dimensions, SQUARE.T)}, coordinates).to_netcdf(tmp_path / "a.nc", engine=engine)
        check(run("a.nc", 2, options), 2)


@pytest.mark.parametrize("positions", ["options", "beside", "scales"])
def test_hdf5_labels_name_the_axes(run, tmp_path, positions):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["eps"] = SQUARE.T
        for axis, (label, other, values) in enumerate([("y", "rows", Y), ("x", "columns", X[:5])]):
            file["eps"].dims[axis].label = label
            if positions == "beside":
                file[label] = values
            if positions == "scales":
                file[other] = values
                file[other].make_scale()
                file["eps"].dims[axis].attach_scale(file[other])
    check(run("a.h5", 2, f"x: {X[:5].tolist()}, y: [-1, 1]" if positions == "options" else ""), 2)


def write_packed(path, kind, stored, **attributes):
    """Stored numbers at x = 0, 1.27, 2 and 3, of which the second is read."""
    with netCDF4.Dataset(path, "w") as file:
        file.createDimension("x", 4)
        file.createVariable("x", "f8", "x")[:] = [0, POINT[0], 2, 3]
        variable = file.createVariable("n", kind, "x", fill_value=attributes.pop("_FillValue", None))
        variable.set_auto_maskandscale(False)
        variable.setncatts(attributes)
        variable[: len(stored)] = np.array(stored).astype(kind)


@pytest.mark.parametrize(
    ("kind", "stored", "attributes", "words"),
    [
        ("i2", [1, 2, 3], {"scale_factor": 1e-5, "add_offset": 2.0}, "netCDF's default fill value"),
        ("u2", [1, 2, 3], {}, "netCDF's default fill value"),
        ("f4", [1, 2, 3], {}, "netCDF's default fill value"),
        ("i4", [1, 2, 3], {"_FillValue": 7}, "its `_FillValue`"),
        ("i1", [1, 2, 3], {"_FillValue": -1, "_Unsigned": "true"}, "its `_FillValue`"),
        ("f4", [1, 2, 3, -9.99], {"missing_value": [5.0, -9.99]}, "its `missing_value`"),
        ("i2", [1, 2, 3, 101], {"valid_range": np.int16([0, 100]), "scale_factor": 0.1}, "its valid range"),
        ("i2", [1, 2, 3, 101], {"valid_range": [0.0, 10.0], "scale_factor": 0.1}, "its valid range"),
        ("f8", [1, 2, 3, 0.5], {"valid_min": 1.0}, "its valid range"),
    ],
)
def test_masked_cells_are_no_data(run, tmp_path, kind, stored, attributes, words):
    write_packed(tmp_path / "a.nc", kind, stored, **attributes)
    refused(run("a.nc", 1), f"index [3]: n is missing: it is masked by {words}")
    assert run("a.nc", 1, "missing: 1").returncode == 0


@pytest.mark.parametrize(
    ("kind", "stored", "attributes", "wanted"),
    [
        ("i1", 200, {"_Unsigned": "true", "scale_factor": 0.01}, 2),
        ("i2", 40000, {"_Unsigned": "true", "valid_range": np.int16([0, -2])}, 40000),
        ("i1", 200, {"valid_range": np.int16([0, 255])}, 200),
        ("u1", 255, {}, 255),
        ("i2", -32767, {"_FillValue": -32768}, -32767),
    ],
)
def test_stored_numbers_are_unpacked(run, tmp_path, kind, stored, attributes, wanted):
    write_packed(tmp_path / "a.nc", kind, [1, stored, 3, 4], **attributes)
    assert float(run("a.nc", 1).stdout.split()[0]) == pytest.approx(wanted)


def test_links_lead_to_their_targets_and_their_positions(run, tmp_path):
    (tmp_path / "data").mkdir()
    with h5py.File(tmp_path / "data/other.h5", "w") as file:
        file.update({"far/eps": PLANE, "far/x": X, "far/y": Y})
    with h5py.File(tmp_path / "data/a.h5", "w") as file:
        file.update({"eps": 0 * PLANE, "x": X + 1, "y": Y, "run/eps": PLANE, "run/x": X, "run/y": Y})
        file["hard"], file["soft"] = file["run/eps"], h5py.SoftLink("/run/eps")
        file["outer"], file["group"] = h5py.ExternalLink("other.h5", "far/eps"), h5py.ExternalLink("other.h5", "far")
        file["broken"], file["away"] = h5py.SoftLink("/gone"), h5py.ExternalLink("gone.h5", "eps")
        file["run/circle"] = h5py.SoftLink("/run")
    for name in ["run/eps", "soft", "outer", "/group/eps"]:
        check(run("data/a.h5", 2, f'dataset: "{name}"'), 2)
    assert run("data/a.h5", 2, 'dataset: "eps"').stdout.split() == ["0.0", "0.0"]
    refused(run("data/a.h5", 2, 'dataset: "broken"'), '"broken" is a link to "/gone"')
    refused(run("data/a.h5", 2, 'dataset: "away"'), "gone.h5")


def test_two_names_of_one_array_need_no_choice(run, tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.update({"run/eps": PLANE, "run/x": X, "run/y": Y})
        file["hard"] = file["run/eps"]
    for options in ["", 'dataset: "hard"', 'dataset: "run/eps"']:
        check(run("a.h5", 2, options), 2)
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.update({"eps": PLANE, "x": X, "steps": Y, "y": h5py.SoftLink("/steps"), "last": h5py.SoftLink("/eps")})
    check(run("a.h5", 2), 2)


def test_a_virtual_dataset_needs_its_sources(run, tmp_path):
    with h5py.File(tmp_path / "part.h5", "w") as file:
        file["eps"] = PLANE
    layout = h5py.VirtualLayout(PLANE.shape, "f8")
    layout[:] = h5py.VirtualSource("part.h5", "eps", PLANE.shape)
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_virtual_dataset("eps", layout)
    check(run("a.h5", 2, PLACES), 2)
    (tmp_path / "part.h5").unlink()
    refused(run("a.h5", 2, PLACES), '"part.h5", which is not there')


def test_the_latest_layout_is_read_or_named(run, tmp_path):
    for compression in [None, "gzip"]:
        with h5py.File(tmp_path / "a.h5", "w", libver="latest") as file:
            file.create_dataset("eps", data=PLANE, chunks=(2, 2), compression=compression)
            file.update({"x": X, "y": Y})
        if compression:
            refused(run("a.h5", 2), '"eps" is stored in a newer layout')
        else:
            check(run("a.h5", 2), 2)


@pytest.mark.parametrize("compressed", [False, True])
def test_matlab_variables(run, tmp_path, compressed):
    def save(**variables):
        scipy.io.savemat(tmp_path / "a.mat", variables, do_compression=compressed)

    save(eps=BLOCK, x=X, y=Y[:, None], z=Z, note="wafer 3", parts=np.array([1, "a"], dtype=object), power=2)
    check(run("a.mat", 3), 3)
    save(eps=PLANE.T, mu=PLANE.T + 1j, x=X, y=Y)
    check(run("a.mat", 2, 'dataset: "eps"'), 2)
    refused(run("a.mat", 2), 'it has "eps" and "mu"')
    refused(run("a.mat", 2, 'dataset: "mu"'), '"mu" is complex')
    save(scan={"n": PLANE, "x": X, "y": Y}, x=X + 1)
    check(run("a.mat", 2, 'dataset: "scan.n"'), 2)
    save(x=X, y=cubic(X))
    check(run("a.mat", 1), 1)
    save(wavelength=X, n=cubic(X))
    check(run("a.mat", 1, 'against: "wavelength"'), 1)
    save(n=PLANE.T, radius=X, height=Y)
    check(run("a.mat", 2, 'against: ["radius", "height"]'), 2)
    save(**dict(zip("XY", np.meshgrid(X[:5], Y), strict=True)), Z=SQUARE.T)
    check(run("a.mat", 2, 'dataset: "Z"'), 2)
    for kind in ["i1", "u2", "i8", "f4"]:
        save(n=np.array([[0, 0], [2, 100]], dtype=kind))
        assert float(run("a.mat", 1).stdout.split()[0]) == pytest.approx(50 * POINT[0])
    (tmp_path / "a.mat").write_bytes((tmp_path / "a.mat").read_bytes()[:-9])
    refused(run("a.mat", 1), "cut short")


def test_matlab_version_7_3(run, tmp_path):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        for name, values in {"scan/n": PLANE, "scan/x": X[None], "scan/y": Y[None], "note": np.ones((2, 9))}.items():
            file[name] = values.T
            file[name].attrs["MATLAB_class"] = np.bytes_("char" if name == "note" else "double")
    check(run("a.mat", 2), 2)


def test_a_square_array_says_that_it_may_be_transposed(run, tmp_path):
    scipy.io.savemat(tmp_path / "a.mat", {"n": SQUARE.T, "x": X[:5], "y": Y})
    assert 'order: "yx"' in run("a.mat", 2).stderr
    check(run("a.mat", 2, 'order: "yx"'), 2)


def test_a_broken_link_hides_no_field_of_a_result(fizeau, tmp_path):
    def script(text):
        (tmp_path / "a.rhai").write_text(text)
        return subprocess.run([fizeau, "a.rhai"], cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    script('solver(grid(#{ x: [0, 1], cells: 8 }), medium(#{ eps: 3 })).save("a.h5");')
    with h5py.File(tmp_path / "a.h5", "a") as file:
        file["calibration"] = h5py.SoftLink("/gone")
    assert float(script('print(load("a.h5").field("eps").max());')) == 3

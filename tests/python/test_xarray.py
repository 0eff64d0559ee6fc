"""Result files, as xarray reads them."""

import json
import subprocess

import numpy as np
import pytest
import xarray as xr

SCRIPT = """// Ünïcode ε
let g = grid(#{ x: [0, 4], y: [-1, 1], cells: [param("nx", 8), 300], boundary: "periodic" });
let sim = solver(g, medium(#{ eps: |x, y, t| 2 + x + y * t }), #{ reconstruction: "upwind7", cfl: 2 });
sim.add(pulse(#{ Ez: |x, y| sin(pi * x / 2) * cos(pi * y) }));
sim.record("run.h5", #{ every: 0.01 });
sim.run_until(0.035);
sim.save("end.h5");
"""


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_results_open_with_named_coordinates(fizeau, tmp_path, engine):
    (tmp_path / "a.rhai").write_text(SCRIPT)
    subprocess.run([fizeau, "a.rhai", "--set", "nx=500"], cwd=tmp_path, check=True)

    run = xr.open_dataset(tmp_path / "run.h5", engine=engine)
    assert dict(run.sizes) == {"t": 4, "x": 500, "y": 300}
    assert set(run.data_vars) == {"Ez", "Hx", "Hy", "eps", "mu"}
    assert all(v.dims == ("t", "x", "y") and v.dtype == np.float64 for v in run.data_vars.values())
    np.testing.assert_allclose(run.t, [0, 0.01, 0.02, 0.03])
    np.testing.assert_allclose(run.x, (np.arange(500) + 0.5) * 4 / 500)
    assert abs(run.eps - (2 + run.x + run.y * run.t)).max() < 1e-14
    assert abs(run.Ez.isel(t=0) - np.sin(np.pi * run.x / 2) * np.cos(np.pi * run.y)).max() < 1e-14
    assert run.attrs["format_version"] == 1
    assert run.attrs["script"] == SCRIPT
    assert json.loads(run.attrs["parameters"]) == {"nx": 500}
    assert [run.attrs[name] for name in ("reconstruction", "stepper", "cfl")] == ["upwind7", "ssprk4", 2]
    assert xr.open_dataset(tmp_path / "end.h5", engine=engine).t.values.tolist() == [0.035]

import dask
import dask.array
import h5netcdf
import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import pyhydro as ph

pytestmark = pytest.mark.slow
LIMIT = 500_000_000
SHAPE = 130, 10_000, 50


def test_nothing_is_computed_until_asked():
    def unreadable():
        raise RuntimeError("computed")

    values = dask.array.from_delayed(dask.delayed(unreadable)(), (3, 30), float)
    fits = ph.fit_many(xr.DataArray(values, dims=("x", "year")), dim="year")
    assert fits.return_levels.chunks
    with pytest.raises(RuntimeError, match="computed"):
        fits.compute()


@pytest.mark.doubts("doubtful_stations")
def test_a_netcdf_grid_larger_than_the_workers_memory(tmp_path):
    path = tmp_path / "grid.nc"
    layer = np.random.default_rng(1).gumbel(100, 30, SHAPE[1:])
    with h5netcdf.File(path, "w") as file:
        file.dimensions = dict(zip(("y", "x", "year"), SHAPE, strict=True))
        flow = file.create_variable("flow", ("y", "x", "year"), float)
        for y in range(SHAPE[0]):
            flow[y] = layer + y
    assert path.stat().st_size > LIMIT
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": LIMIT}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster),
        xr.open_dataset(path, engine="h5netcdf", chunks={"y": 2}) as grid,
    ):
        levels = ph.fit_many(grid.flow, dim="year").return_levels.compute()
    path.unlink()
    expected = ph.fit_many(layer, "gev").return_levels + np.arange(SHAPE[0])[:, None, None]
    np.testing.assert_allclose(levels, expected, rtol=1e-10)

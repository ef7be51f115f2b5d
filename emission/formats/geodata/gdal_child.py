"""Reads all layers with GDAL, as a process of its own: a damaged file can crash GDAL or exhaust its memory.

Arguments: the data set, the file to write, and the limits on rows, columns, cells and layers.
"""

import pickle
import sys
import warnings
from pathlib import Path
from typing import Any

MAX_MEMORY_BYTES = 3 << 30
TOO_LARGE = 3  # exit code


def _read_layers(path: str, rows: int, columns: int, cells: int, layers: int) -> list[dict[str, Any]]:
    import pyogrio

    names = [str(name) for name, _ in pyogrio.list_layers(path)]
    if len(names) > layers:
        sys.exit(TOO_LARGE)
    found = []
    for name in names:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            info = pyogrio.read_info(path, layer=name, force_feature_count=True)
            cells -= info["features"] * len(info["fields"])
            if info["features"] > rows or len(info["fields"]) > columns or cells < 0:
                sys.exit(TOO_LARGE)
            meta, _, wkb, fields = pyogrio.raw.read(path, layer=name, datetime_as_string=True)
        if fields and len(fields[0]) != info["features"]:  # a part of the traffic is worse than none
            sys.exit(1)
        kinds = []
        if wkb is not None:
            quoted = name.replace("\\", "\\\\").replace('"', '\\"')
            query = f'SELECT DISTINCT OGR_GEOMETRY FROM "{quoted}"'
            kinds = pyogrio.raw.read(path, sql=query, sql_dialect="OGRSQL", read_geometry=False)[3][0].tolist()
        found.append(
            {
                "name": name,
                "crs": meta["crs"],
                "titles": meta["fields"].tolist(),
                "types": [str(dtype) for dtype in meta["dtypes"]],
                "fields": fields,
                "wkb": None if wkb is None else wkb.tolist(),
                "measured": any("Measured" in str(warning.message) for warning in caught),
                "curved": any(word in str(kind) for kind in kinds for word in ("CURVE", "CIRCULAR", "MULTISURFACE")),
            }
        )
    return found


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES if hard < 0 else min(hard, MAX_MEMORY_BYTES), hard))
    with Path(sys.argv[2]).open("wb") as file:
        pickle.dump(_read_layers(sys.argv[1], *map(int, sys.argv[3:])), file)

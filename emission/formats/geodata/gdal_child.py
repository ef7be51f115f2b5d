"""Reads all layers with GDAL, as a process of its own: a damaged file can crash GDAL or exhaust its memory.

Arguments: the data set, the file to write, and the limits on rows, columns, cells and layers.
"""

import pickle
import sys
import traceback
import warnings
from pathlib import Path
from typing import Any

MAX_MEMORY_BYTES = 3 << 30
TOO_LARGE, OUR_BUG = 3, 4  # exit codes; any other failure is due to the file


def _quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _select(path: str, layer: str, column: str) -> list[Any]:
    import pyogrio

    query = f"SELECT {column} FROM {_quoted(layer)}"
    return list(pyogrio.raw.read(path, sql=query, sql_dialect="OGRSQL", read_geometry=False)[3][0])


def _is_ours(error: Exception) -> bool:
    """Whether it is a bug or a broken installation, and not the library's word on the file."""
    frames = traceback.walk_tb(error.__traceback__)
    in_library = any(frame.f_globals.get("__name__", "").startswith("pyogrio") for frame, _ in frames)
    return isinstance(error, ImportError) or not (in_library or isinstance(error, MemoryError))


def _read_layers(path: str, rows: int, columns: int, cells: int, layers: int) -> list[dict[str, Any]]:
    import numpy as np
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
        if len(fields) and len(fields[0]) != info["features"]:  # a part of the traffic is worse than none
            sys.exit(1)
        fields = list(fields)
        for nth, (title, dtype) in enumerate(zip(meta["fields"], meta["dtypes"], strict=True)):
            # Nulls turn a column of integers into floats, which round the large ones.
            if dtype == "int64" and fields[nth].dtype.kind == "f" and (abs(fields[nth]) >= 2**53).any():
                digits = _select(path, name, f"CAST({_quoted(title)} AS character(24))")
                fields[nth] = np.array([int(each) if each else None for each in digits], dtype=object)
        kinds = [] if wkb is None else _select(path, name, "DISTINCT OGR_GEOMETRY")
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
        try:
            pickle.dump(_read_layers(sys.argv[1], *map(int, sys.argv[3:])), file)
        except Exception as error:
            file.write(traceback.format_exc().encode(errors="replace"))
            sys.exit(OUR_BUG if _is_ours(error) else 1)

"""Benchmarks. Run one as `python -m benchmarks.NAME`; each reports ratios measured within that run."""

import os

# Before numpy loads: all figures are for one core.
for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(_variable, "1")

"""How long a scene will take, so that a front can make a job of it and an excessive one is refused at once."""

import numpy as np

from emission.engine.fields import Data
from emission.engine.semibel.geometry import Geometry, coordinates, cross
from emission.engine.semibel.segmentation import SEGMENT_RAD

MAX_SECONDS = 120
# Rough times of one core for each unit of work. They are fixed, so that every machine accepts the same scenes.
_PER_RESULT_S = 3e-5
_PER_RAY_S = 5e-7
_PER_CROSSING_S = 1.2e-7
_PER_TEST_S = 8e-9
_PER_VERTEX_S = 1e-8
_PER_FACE_S = 1e-3
_SAMPLE = 16


def estimated_seconds(scene: Data) -> float:
    """The rough time that a parsed scene takes on one core. It looks at a few receivers only."""
    geometry, receivers = Geometry.of(scene), scene["receivers"]
    sources, obstacles, vertices = geometry.sources, geometry.obstacles, geometry.vertices.shape[1]
    sample = coordinates(receivers[:: -(-len(receivers) // _SAMPLE)]) - geometry.origin
    a, b = (tip[:2, None, :] - sample[:2, :, None] for tip in (sources.start, sources.end))
    seen_rad = np.abs(np.arctan2(cross(a, b), (a * b).sum(axis=0))).sum(axis=1).mean()
    rays = 2 * len(sources) + seen_rad / SEGMENT_RAD + vertices * seen_rad / np.pi

    # A ray towards the track meets about as many obstacles as the straight line through its ends does.
    targets = sources.start[:, np.linspace(0, len(sources) - 1, sample.shape[1]).astype(int)]
    step = (targets - sample)[:, :, None]
    left, right = (cross(step, tip[:, None, :] - sample[:, :, None]) for tip in (obstacles.start, obstacles.end))
    crossings = (left * right <= 0).sum(axis=1).mean()

    # Every face needs the segments of its image, but the faces of one wall share the rays between them.
    faces, walls = len(geometry.faces), len(set(obstacles.line[geometry.faces].tolist()))
    dividing_s = (1 + 2 * faces) * (len(sources) * vertices * _PER_VERTEX_S + rays * _PER_RAY_S / 4)
    screening_s = (1 + 2 * walls) * rays * (_PER_RAY_S + crossings * _PER_CROSSING_S + len(obstacles) * _PER_TEST_S)
    return float(len(receivers) * (dividing_s + screening_s + geometry.tracks * _PER_RESULT_S) + faces * _PER_FACE_S)

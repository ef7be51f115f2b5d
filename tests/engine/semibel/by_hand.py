"""A plain calculation of one receiver, ray by ray, with none of the engine's code. It takes the shorthand."""

from itertools import pairwise
from math import acos, ceil, dist, exp, log10, pi, radians, sin

import numpy as np


def meet(a, b, c, d):
    """Where the lines a–b and c–d meet in plan, as a share of each."""
    matrix = np.array([(b - a)[:2], (c - d)[:2]]).T
    return np.linalg.solve(matrix, (c - a)[:2]) if abs(np.linalg.det(matrix)) > 1e-9 else (np.nan, np.nan)


def angle(a, p, b):
    return acos(min(1, (a - p) @ (b - p) / dist(a, p) / dist(b, p)))


def pieces(points):
    return list(pairwise(np.array(points, dtype=float)))


def mirror(point, face):
    c, d = face
    normal = np.array([c[1] - d[1], d[0] - c[0], 0]) / dist(c[:2], d[:2])
    return point - 2 * ((point - c) @ normal) * normal


def segments(a, b, p, vertices):
    cuts = {0.0, 1.0}
    for vertex in vertices:
        along, reach = meet(a, b, p, vertex)
        if 0 < along < 1 and reach >= 1:
            cuts.add(round(along, 10))
    for first, last in pairwise(a + cut * (b - a) for cut in sorted(cuts)):
        whole, corner = angle(first, p, last), angle(p, first, last)
        count = max(1, ceil(whole / radians(9)))
        sines = [sin(k * whole / count) / sin(k * whole / count + corner) for k in range(count + 1)]
        yield from pairwise(first + (b - a) / dist(a, b) * dist(first, p) * sine for sine in sines)


def crossed(lines, route):
    """(u, z) of the lines along a route."""
    found, done = [], 0.0
    for start, end in pairwise(route):
        for c, d in (piece for line in lines for piece in pieces(line)):
            share, along = meet(start, end, c, d)
            if 1e-9 < share < 1 - 1e-9 and 0 <= along <= 1:
                found.append((done + share * dist(start[:2], end[:2]), c[2] + along * (d[2] - c[2])))
        done += dist(start[:2], end[:2])
    return found


def detour_and_height(task, route, ground_z, foot_z):
    d = sum(dist(a[:2], b[:2]) for a, b in pairwise(route))
    q, p = (0, route[0][2]), (d, route[-1][2])
    foot = [(dist(route[0][:2], route[1][:2]), foot_z)] if len(route) == 3 else []
    ground = sorted([(0, q[1] - 0.5), *foot, *crossed([t["points"] for t in task["terrain"]], route), (d, ground_z)])
    edges = crossed([barrier["top"] for barrier in task["barriers"]], route)
    for a, b, c in zip(ground, ground[1:], ground[2:], strict=False):
        if b not in foot and b[1] > np.interp(b[0], *zip(a, c, strict=True)) + 1e-6:
            edges.append(b)
    above = [(u, z) for u, z in edges if z > np.interp(u, *zip(q, p, strict=True))]
    path, detour = [q, p], max((dist(q, p) - dist(q, e) - dist(e, p) for e in edges), default=-1)
    if above:
        m1, m2 = max((z - q[1]) / u for u, z in above), max((z - p[1]) / (d - u) for u, z in above)
        u = (p[1] - q[1] + m2 * d) / (m1 + m2)
        path = [q, (u, q[1] + m1 * u), p]
        detour = dist(q, path[1]) + dist(path[1], p) - dist(q, p)
    area = [sum((b[0] - a[0]) * (a[1] + b[1]) / 2 for a, b in pairwise(line)) for line in (path, ground)]
    return detour, (area[0] - area[1]) / d


def total_db(task, receiver):
    p, energy = np.array(receiver["position"], dtype=float), 0.0
    lines = [line["points"] for line in task["terrain"]] + [barrier["top"] for barrier in task["barriers"]]
    real = [np.array(point, dtype=float) for line in lines for point in line]
    walls = [wall for wall in task["barriers"] if wall["reflection_loss_db"] is not None]
    faces = [(wall, face) for wall in walls for face in pieces(wall["top"])]
    for wall, face in [(None, None), *faces]:
        vertices = real + [mirror(vertex, face) for vertex in real if wall]
        for track in task["tracks"]:
            for piece in pieces(np.add(track["rail_top"], [0, 0, 0.5])):
                a, b = (mirror(end, face) for end in piece) if wall else piece
                s = np.linalg.norm(np.cross(b - a, p - a)) / dist(a, b)
                plan = abs(np.cross(b - a, p - a)[2]) / dist(a[:2], b[:2])
                for first, last in segments(a, b, p, vertices):
                    q = first + (last - first) * dist(p, first) / (dist(p, first) + dist(p, last))
                    route, level, r = [q, p], track["emission_db"], dist(q, p)
                    if wall:
                        share, along = meet(q, p, *face)
                        turn, top = q + share * (p - q), face[0][2] + along * (face[1][2] - face[0][2])
                        if not (0 < share < 1 and 0 <= along <= 1 and wall["foot_z"] <= turn[2] <= top):
                            continue
                        route, level = [mirror(q, face), turn, p], level - wall["reflection_loss_db"]
                    w, h = detour_and_height(task, route, receiver["ground_z"], wall and wall["foot_z"])
                    level += 3.4 + 10 * log10(0.15 + 0.85 * (plan / r) ** 2) - 0.007 * r
                    level -= 30 / (1 + h) * (1 - exp(-r / 300))
                    level -= min(9 * log10(max(1, 3 + 160 * w)), np.interp(r, [10, 200], [25, 20]))
                    energy += 10 ** (level / 10) * angle(first, p, last) / pi / s
    return 10 * log10(energy)

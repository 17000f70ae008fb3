"""Plain references for the kernels. The benchmarks time some of them."""

from itertools import combinations, pairwise

import numpy as np


def out_length(a, b):
    centres = [np.array([box[0] + box[2], box[1] + box[3]], float) / 2 for box in (a, b)]
    step = np.abs(centres[1] - centres[0])
    if not step.any():
        return 0.0
    inside = sum(min((box[k + 2] - box[k]) / 2 / step[k] for k in (0, 1) if step[k]) for box in (a, b))
    return float(np.hypot(*step) * max(1 - inside, 0))


def profiles(ink, grey):
    rows = [np.flatnonzero(column) for column in ink.T]
    darkness = (255.0 - grey).sum(0)
    shades = (darkness - darkness.min()) * len(ink) / max(np.ptp(darkness), 1)
    return np.array([[len(r) for r in rows], [r[-1] + 1 - r[0] if len(r) else 0 for r in rows], shades], np.float32)


def validity(profile):
    def peak(x, step):
        while 0 <= x + step < len(profile) and profile[x + step] >= profile[x]:
            x += step
        return profile[x]

    peaks = [(peak(x, -1), value, peak(x, 1)) for x, value in enumerate(profile)]
    return [(left - 2 * v + right) / (v + 1) if min(left, right) > v else 0 for left, v, right in peaks]


def mean_score(scores, points):
    pieces = [(a, b - a - 1) for a, b in pairwise(points)]
    return np.mean([scores[a, k] if k < scores.shape[1] else -np.inf for a, k in pieces], dtype=float)


def best_mean_by_search(scores):
    inner = range(1, len(scores) - 1)
    choices = (cuts for count in range(len(inner) + 1) for cuts in combinations(inner, count))
    return max(mean_score(scores, [0, *cuts, len(scores) - 1]) for cuts in choices)


def best_mean_by_table(scores):
    """The best sum for each number of pieces."""
    sums = [{0: 0.0}] + [{} for _ in scores[1:]]
    for stop in range(1, len(scores)):
        for start in range(max(stop - scores.shape[1], 0), stop):
            for count, total in sums[start].items():
                total += float(scores[start, stop - start - 1])
                sums[stop][count + 1] = max(total, sums[stop].get(count + 1, -np.inf))
    return max(total / count for count, total in sums[-1].items())


def clear_path(ink, start, reach):
    """PLSL without crossing: straight down, or else sideways through free pixels to the nearest way down."""
    low, high = max(start - reach, 0), min(start + reach, ink.shape[1] - 1)
    column, path, above = start, [], np.zeros(ink.shape[1], bool)
    for row in ink:
        ways = [x for x in range(low, high + 1) if not row[x] and not above[min(x, column) : max(x, column) + 1].any()]
        if not ways:
            return None
        towards = -1 if column >= start else 1
        column = min(ways, key=lambda x: (abs(x - column), -towards * x))
        path.append(column)
        above = row
    return path


def otsu_spread(grey, threshold):
    dark = grey < threshold
    return dark.mean() * (1 - dark.mean()) * (grey[dark].mean() - grey[~dark].mean()) ** 2 if 0 < dark.mean() < 1 else 0


def skeleton(ink):
    image, idle, phase = np.pad(ink, 1).astype(int), 0, 0
    while idle < 2:
        ring = [
            np.roll(image, shift, (0, 1))
            for shift in ((1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1))
        ]
        n, _, e, _, s, _, w, _ = ring
        rises, count = sum(ring[k - 1] < ring[k] for k in range(8)), sum(ring)
        sides = (n * e * w + n * s * w) if phase else (n * e * s + e * s * w)
        doomed = (image == 1) & (count >= 2) & (count <= 6) & (rises == 1) & (sides == 0)
        image[doomed], idle, phase = 0, 0 if doomed.any() else idle + 1, 1 - phase
    return image[1:-1, 1:-1] > 0


def shrunk(mask):
    rows, columns = ((2 * np.arange(32) + 1) * side // 64 for side in mask.shape)
    return mask[np.ix_(rows, columns)].reshape(16, 2, 16, 2).sum((1, 3))


def window(strip, step):
    """The strip features, in floating point."""
    pixels, steps = strip.astype(float), len(strip) // 2
    padded = np.pad(pixels, ((1, 1), (0, 0)), "edge")
    gx, gy = padded[2:] - padded[:-2], np.pad(pixels[:, 2:] - pixels[:, :-2], ((0, 0), (1, 1)))
    axes = [2 * (g - np.abs(other)) for g, other in ((gx, gy), (-gx, gy), (gy, gx), (-gy, gx))]
    diagonals = [3 * np.minimum(a * gx, b * gy) for b in (1, -1) for a in (1, -1)]
    planes = np.clip(axes + diagonals, 0, None)[:, : 2 * steps].reshape(8, steps, 2, 32).sum(2)
    pooled = sum(
        w * np.pad(planes, ((0, 0), (0, 0), (2, 2)))[..., k : k + 32 : 4]
        for k, w in enumerate([1, 1, 3, 3, 3, 3, 1, 1])
    )
    pooled = pooled.transpose(1, 0, 2)
    pairs = pixels[: 2 * steps].reshape(steps, 2, 16, 2).sum((1, 3))

    def around(values, radius):
        return np.array([values[max(t - radius, 0) : t + radius + 1].mean() for t in range(steps)])[:, None]

    energy = pooled[..., 1:7].sum((1, 2))
    contrast = around(energy, 6) + 0.35 * around(energy, 20) + 250
    flat = np.pad(pooled.reshape(steps, 64), ((1, 1), (0, 0)))
    edges = np.sqrt((flat[:-2] + 2 * flat[1:-1] + flat[2:]) * 2 * 68**2 / contrast) - 11
    shades = (around(pairs[:, 4:12].mean(1), 6) - pairs) * 2400 / contrast + 6
    edges, shades = (np.pad(part.clip(0, 63) // 1, ((12, 12), (0, 0)))[step : step + 25] for part in (edges, shades))
    coarse = (edges[[0, 24]] + edges[[3, 21]] + 1) // 2
    return np.concatenate([coarse[0], edges[6:19:2].ravel(), coarse[1], shades[6:18].ravel()])

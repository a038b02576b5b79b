"""The NumPy baseline: Fourier ETDRK4 for u_t + eps u^p u_x + mu u_xxx = 0.

The scheme is that of etdrk4.rs. At these sizes NumPy's time goes on calls and not on arithmetic,
so a step makes as few as it can, and each writes into an array that exists. Needs NumPy 2.

Each line of standard input is a request in JSON, and gets one line in reply.
"""

import json
import sys
from time import process_time

import numpy as np
from numpy import add, multiply, subtract
from numpy.fft import irfft, rfft


def phi(z):
    """phi_1, phi_2 and phi_3, by the Taylor series where the recurrence would cancel."""
    small = abs(z) < 1
    series = np.ones_like(z)
    for n in range(19, 3, -1):
        series = 1 + series * z / n
    large = np.where(small, 1, z)
    phi1 = (np.exp(large) - 1) / large
    phi2 = (phi1 - 1) / large
    phi3 = np.where(small, series / 6, (phi2 - 0.5) / large)
    phi2 = np.where(small, 0.5 + z * phi3, phi2)
    return np.where(small, 1 + z * phi2, phi1), phi2, phi3


def solve(equation, dt, steps, initial):
    start = process_time()
    u = np.array(initial)
    points, cubic = u.size, equation["power"] == 2
    k = 2 * np.pi / equation["length"] * (np.arange(points // 2 + 1) % (points // 2))
    frame, exact = equation["speeds"]
    taken = exact * (equation["power"] + 1) / equation["eps"]
    z = 1j * (equation["mu"] * k**3 + (frame - exact) * k) * dt
    scale = -1j * equation["eps"] / (equation["power"] + 1) * k * dt / points
    phi1, phi2, phi3 = phi(z)
    whole, half, stage = np.exp(z), np.exp(z / 2), scale * phi(z / 2)[0] / 2
    twice_stage = 2 * stage
    first = scale * (phi1 - 3 * phi2 + 4 * phi3)
    middle = scale * (2 * phi2 - 4 * phi3)
    last = scale * (4 * phi3 - phi2)
    v = rfft(u) / points
    nv, na, nb, nc, drifted, kick, a, b = np.empty((8, v.size), complex)
    square = np.empty_like(u)

    def nonlinear(spectrum, out):
        # The scale of the transforms is in the weights, so neither of them applies one.
        irfft(spectrum, points, -1, "forward", u)
        factor = multiply(u, u, square) if cubic else u
        if taken:
            factor = subtract(factor, taken, square)
        multiply(factor, u, square)
        rfft(square, points, -1, None, out)

    ready = process_time()
    for _ in range(steps):
        nonlinear(v, nv)
        add(multiply(half, v, drifted), multiply(stage, nv, kick), a)
        nonlinear(a, na)
        add(multiply(stage, na, b), drifted, b)
        nonlinear(b, nb)
        subtract(multiply(half, a, a), kick, a)
        add(multiply(twice_stage, nb, b), a, b)
        nonlinear(b, nc)
        add(multiply(whole, v, v), multiply(first, nv, nv), v)
        add(multiply(add(na, nb, na), middle, na), v, v)
        add(multiply(last, nc, nc), v, v)
    irfft(v, points, -1, "forward", u)
    end = process_time()
    return {"setup": ready - start, "stepping": end - ready, "u": np.nan_to_num(u, nan=1e300).tolist()}


if __name__ == "__main__":
    np.seterr(all="ignore")
    for line in sys.stdin:
        print(json.dumps(solve(**json.loads(line))), flush=True)

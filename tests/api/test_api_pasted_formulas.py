"""A flow pasted from another language is the same flow, with the same derived loads."""
import pytest

PLANE = {"u": ["sin(pi*x)*y^2", "exp(-x)/(2+y)"], "p": "if(x < 0.5, (x-0.5)^2, 0) + y"}
SPACE = {"u": ["sin(pi*x)*z^2", "cos(y)/sin(1+x)", "x*y"], "p": "z"}
PASTED = {
    "fenics": (["sin(M_PI*x[0])*pow(x[1], 2)", "std::exp(-x[0])/(2 + x[1])"],
               "(x[0] < 0.5 && x[1] > -1 ? sqr(x[0] - 0.5) : 0) + fabs(x[1])"),
    "matlab": (["sin(pi*x).*y.^2", "exp(-x)./(2+y)"], "heaviside(0.5 - x).*(x - 0.5).^2 + y"),
    "numpy": (["np.sin(np.pi*x)*y**2", "math.exp(-x)/(2 + y)"],
              "min(x - 0.5, 0, 1)**2 + (y if y > -1 or x > 2 else 0)"),
    "sympy": (["y**2*sin(pi*x)", "exp(-x)/(y + 2)"],
              "y + Piecewise(((x - 0.5)**2, x < 0.5), (0, True))"),
    "mathematica": (["y^2 Sin[Pi x]", "E^-x/(2 + y)"], "y + Piecewise[{{(x - 0.5)^2, x < 0.5}}]"),
    "in space": (["sin(M_PI*x[0])*x[2]*x[2]", "Cos[y] Csc[1 + x]", "x.*y"], "x[2]"),
}


def errors(daemon, exact):
    job = daemon.run({"domain": "unit-cube" if len(exact["u"]) == 3 else "unit-square",
                      "problem": {"exact": exact}, "algorithm": "direct",
                      "levels": {"first": 2, "last": 2}})
    return [job["levels"][0][column] for column in ("error_u", "error_p")]


@pytest.mark.parametrize("language", PASTED)
def test_it_gives_the_same_errors(daemon, language):
    u, p = PASTED[language]
    plain = SPACE if len(u) == 3 else PLANE
    assert errors(daemon, {"u": u, "p": p}) == pytest.approx(errors(daemon, plain), rel=1e-9)

"""The paper's exact method: the Kara-Bektaş model, Equations 1 to 7, in Pyomo."""

import math
import time
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from .checks import refuse_above, seconds
from .greedy import nearest_node
from .instance import Instance
from .limits import route_limits
from .solution import PROOF_GAP, Solution, starting_solution

MAX_NODES = 300
OBJECTIVE = 1e4  # a known solution's length in the solver's units, which suits its tolerances


def kara_bektas_model(instance: Instance, m: int, K: int, L: int) -> Any:
    """Equations 1 to 7 as a Pyomo model, a named constraint for each."""
    import pyomo.environ as pyo

    d, depot, customers = instance.distances, instance.depot, instance.customers
    nodes = range(instance.n)
    arcs = [(i, j) for i in nodes for j in nodes if i != j]

    model = pyo.ConcreteModel("balanced mTSP")
    model.x = x = pyo.Var(arcs, domain=pyo.Binary)
    model.u = u = pyo.Var(customers, domain=pyo.Integers, bounds=(1, L))

    model.eq1_length = pyo.Objective(expr=sum(d[i, j] * x[i, j] for i, j in arcs))
    model.eq2_leave_depot = pyo.Constraint(expr=sum(x[depot, j] for j in customers) == m)
    model.eq2_enter_depot = pyo.Constraint(expr=sum(x[j, depot] for j in customers) == m)

    @model.Constraint(customers)
    def eq3_enter(_: Any, j: int) -> Any:
        return sum(x[i, j] for i in nodes if i != j) == 1

    @model.Constraint(customers)
    def eq3_leave(_: Any, i: int) -> Any:
        return sum(x[i, j] for j in nodes if j != i) == 1

    @model.Constraint(customers)
    def eq4_at_most_L(_: Any, i: int) -> Any:
        return u[i] + (L - 2) * x[depot, i] - x[i, depot] <= L - 1

    @model.Constraint(customers)
    def eq5_at_least_K(_: Any, i: int) -> Any:
        return u[i] + x[depot, i] + (2 - K) * x[i, depot] >= 2

    @model.Constraint(customers if K > 1 else [])  # K = 1 allows a route of one stop
    def eq6_no_single_stop(_: Any, i: int) -> Any:
        return x[depot, i] + x[i, depot] <= 1

    @model.Constraint([arc for arc in arcs if depot not in arc])
    def eq7_no_subtour(_: Any, i: int, j: int) -> Any:
        return u[i] - u[j] + L * x[i, j] + (L - 2) * x[j, i] <= L - 1

    return model


def solve_milp(
    instance: Instance,
    m: int,
    *,
    min_stops: int | None = None,
    max_stops: int | None = None,
    time_limit: float | None = 60,
    start: Solution | Iterable[Iterable[int]] | None = None,
    warm_start: bool = True,
) -> Solution:
    """Solve the published model with HiGHS. At the time limit, give the best routes and bound.

    HiGHS is handed ``start``, by default the routes of `nearest_node`, unless ``warm_start`` is
    False. The time spent building the model counts towards the limit, but cannot be cut short.

    Raises
    ------
    ValueError
        If the limits cannot be met, the start breaks them, or there are over 300 nodes.
    """
    refuse_above(MAX_NODES, instance.n, "solve_milp", "local_search")
    K, L = route_limits(instance.n, m, min_stops=min_stops, max_stops=max_stops)
    deadline = time.perf_counter() + seconds(time_limit)
    best = starting_solution(
        instance, nearest_node(instance, m) if start is None else start, m, K, L
    )
    bound, unit = 0.0, math.inf
    # Tolerances are relative to the start, so a far shorter answer must be solved for again.
    while 0 < best.length < unit / 100:
        unit = best.length
        model, solver = _prepare(best, K, L)
        for arc in model.x:
            model.x[arc].value = 0
        for route in best.routes:
            for arc in pairwise([instance.depot, *route, instance.depot]):
                model.x[arc].value = 1
            for position, customer in enumerate(route, 1):
                model.u[customer].value = position
        solver.config.warmstart = warm_start
        solver.set_instance(model)
        solver.config.time_limit = max(deadline - time.perf_counter(), 0.01)
        result = solver.solve(model)
        bound = max(result.best_objective_bound or 0.0, 0.0) * unit / OBJECTIVE
        if result.best_feasible_objective is not None:
            solver.load_vars()
            found = Solution(instance, _routes(model, instance.depot))
            best = min(best, found, key=lambda solution: solution.length)
    bound = bound if best.length else 0.0
    return Solution(
        instance, best.routes, m=m, min_stops=K, max_stops=L, lower_bound=bound, method="MILP"
    )


def milp_relaxation(
    instance: Instance, m: int, *, min_stops: int | None = None, max_stops: int | None = None
) -> tuple[float, np.ndarray]:
    """The published model with fractions allowed: its bound, and its x as an n × n matrix."""
    import pyomo.environ as pyo

    refuse_above(MAX_NODES, instance.n, "milp_relaxation", "local_search")
    K, L = route_limits(instance.n, m, min_stops=min_stops, max_stops=max_stops)
    model, solver = _prepare(nearest_node(instance, m), K, L)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    solver.solve(model)
    solver.load_vars()
    x = np.zeros((instance.n, instance.n))
    for arc, use in model.x.items():
        x[arc] = use.value
    return float((instance.distances * x).sum()), x


def _prepare(known: Solution, K: int, L: int) -> tuple[Any, Any]:
    from pyomo.contrib.appsi.solvers import Highs

    instance, unit = known.instance, known.length or 1.0
    # No leg longer than a whole known solution can be of use, however much longer it is.
    scaled = (instance.distances / unit).clip(max=100) * OBJECTIVE
    model = kara_bektas_model(
        Instance.from_matrix(scaled, instance.depot), known.m, K, min(L, instance.n - 1)
    )
    solver = Highs()
    solver.config.load_solution = False
    solver.highs_options = {"mip_rel_gap": PROOF_GAP / 10, "mip_abs_gap": 0.0}
    return model, solver


def _routes(model: Any, depot: int) -> list[list[int]]:
    arcs = [arc for arc, x in model.x.items() if x.value > 0.5]
    after, routes = dict(arcs), [[j] for i, j in arcs if i == depot]
    for route in routes:
        while after[route[-1]] != depot:
            route.append(after[route[-1]])
    return routes

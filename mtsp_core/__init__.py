"""The balanced multiple travelling salesmen problem: instances, solvers and distance formulas."""

from .datasets import (
    asymmetric_instance,
    clustered_instance,
    grid_instance,
    load_instance,
    uniform_instance,
)
from .greedy import closest_vehicle, closest_vehicle_steps, nearest_node, nearest_node_steps
from .instance import Instance
from .limits import quotas, route_limits
from .search import local_search
from .solution import Solution
from .exact import solve_exact
from .milp import solve_milp
from .records import best_known

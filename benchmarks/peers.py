"""Solve a 0/1 program, saved as arrays, with HiGHS or CP-SAT: python peers.py SOLVER FILE.npz SECONDS.

CP-SAT cannot share a process with CBC, so this file imports nothing from repcut. Only the solve is timed.
"""

import json
import math
import sys
import time

import numpy as np


def highs(program, limit):
    import highspy

    solver = highspy.Highs()
    for option in {"output_flag": False, "threads": 1, "time_limit": limit, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(*option)
    costs, starts = program["costs"].astype(float), program["starts"]
    every = np.arange(len(costs), dtype=np.int32)
    solver.addVars(len(costs), np.zeros(len(costs)), np.ones(len(costs)))
    solver.changeColsCost(len(costs), every, costs)
    solver.changeColsIntegrality(len(costs), every, program["integral"].astype(np.uint8))
    entries = program["columns"].astype(np.int32), program["coefficients"].astype(float)
    solver.addRows(
        len(starts) - 1, program["low"], program["high"], starts[-1], starts[:-1].astype(np.int32), *entries
    )
    started = time.perf_counter()
    solver.run()
    seconds, value = time.perf_counter() - started, solver.getInfo().objective_function_value
    return solver.getModelStatus() == highspy.HighsModelStatus.kOptimal, value, seconds, solver.version()


def cpsat(program, limit):
    import ortools
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    costs, starts, columns, coefficients, low, high = (
        program[name].tolist() for name in ("costs", "starts", "columns", "coefficients", "low", "high")
    )
    x = [model.new_bool_var("") for _ in costs]
    for a, b, least, most in zip(starts, starts[1:], low, high, strict=False):
        row = cp_model.LinearExpr.weighted_sum([x[j] for j in columns[a:b]], coefficients[a:b])
        model.add_linear_constraint(row, int(max(least, -(10**9))), int(min(most, 10**9)))
    model.minimize(cp_model.LinearExpr.weighted_sum(x, costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 8
    started = time.perf_counter()
    status = solver.solve(model)
    value = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else math.inf
    return status == cp_model.OPTIMAL, value, time.perf_counter() - started, ortools.__version__


if __name__ == "__main__":
    peer = {"highs": highs, "cpsat": cpsat}[sys.argv[1]]
    proved, value, seconds, version = peer(dict(np.load(sys.argv[2])), float(sys.argv[3]))
    units = round(value) if math.isfinite(value) else None
    print(json.dumps({"proved": proved, "units": units, "seconds": seconds, "version": version}))

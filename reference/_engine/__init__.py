from repcut._run import Run
from repcut.reference._engine.greedy import greedy
from repcut.reference._engine.problem import Problem
from repcut.reference._engine.search import Search, stats


def solve(run: Run) -> None:
    problem = Problem.of(run.form)
    labels = greedy(problem, run.check)
    run.offer(labels, problem.graph.weight(labels))
    stats["ub0"] = run.upper
    limit = run.upper
    problem = problem.reduced(limit, run.check) if limit else None
    search = problem and Search(run, problem)
    steps = 0
    while search and search.step(steps & (steps - 1) == 0):
        steps += 1
        stats["n"], stats["m"] = problem.graph.n, problem.graph.m
        if run.upper < limit and steps & (steps - 1) == 0 and steps > 4:
            limit = run.upper
            smaller = problem.reduced(limit, run.check)
            if smaller is None:
                break
            if len(smaller.demands.candidates) < 0.8 * len(problem.demands.candidates) or smaller.graph.m < 0.6 * problem.graph.m:
                problem, search, steps = smaller, Search(run, smaller), 0
    run.prove(run.upper)
    run.guarantee = 1

"""The list of solvers to score."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Suspect:
    name: str
    solver: object
    problem: str
    is_right: bool
    batch: int
    is_beyond_default: bool
    """Whether its slip cannot show within the default audit's bounds on size, weights and names."""

    def answer(self, instance):
        return self.solver(instance.to_dict())


SUSPECTS = []


def right(solver_class):
    return _add(solver_class, is_right=True, batch=1, is_beyond_default=False)


def wrong(solver_class, batch=1):
    return _add(solver_class, is_right=False, batch=batch, is_beyond_default=False)


def wrong_beyond_default(solver_class, batch=1):
    return _add(solver_class, is_right=False, batch=batch, is_beyond_default=True)


def _add(solver_class, **facts):
    SUSPECTS.append(Suspect(solver_class.__name__, solver_class(), solver_class.problem, **facts))
    return solver_class

"""The list of solvers to score."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Suspect:
    name: str
    solver: object
    problem: str
    is_right: bool
    batch: int

    def answer(self, instance):
        return self.solver(instance.to_dict())


SUSPECTS = []


def right(solver_class):
    SUSPECTS.append(Suspect(solver_class.__name__, solver_class(), solver_class.problem, True, 1))
    return solver_class


def wrong(solver_class, batch=1):
    SUSPECTS.append(Suspect(solver_class.__name__, solver_class(), solver_class.problem, False, batch))
    return solver_class

"""The proofs, as claims."""

from functools import partial

from ..proofs import PROOFS, Proof
from .running.claim import Claim
from .running.evidence import Evidence


def _prove(proof: Proof, seed: int, examples: int) -> Evidence:
    outcome = proof.run()
    return Evidence(
        outcome.verdict,
        examples=outcome.queries,
        nontrivial=outcome.queries,
        size=outcome.size,
        detail=outcome.detail,
        counterexample=outcome.counterexample,
    )


CLAIMS = [Claim(proof.name, proof.source, proof.statement, partial(_prove, proof)) for proof in PROOFS]

"""The checker as a program of its own: what it prints and its exit code are its verdict."""

from __future__ import annotations

import gzip
import io
import json
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from repcut.front_door import solve
from repcut.problem.instance import Instance

from .. import certificate_checker as checker
from ..generating.oracle import finished
from .running.cases import varied
from .running.claim import Seen, chance, require, sampled


def _verdict(paths: list[Path]) -> tuple[int, str]:
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(output):
        code = checker.main(list(map(str, paths)))
    return code, output.getvalue().partition(":")[0]


def _tells_whole_from_cut_short(instance: Instance) -> Seen:
    with tempfile.TemporaryDirectory() as folder:
        paths = problem, result, proof = [Path(folder, name) for name in ("instance", "result", "proof")]
        problem.write_text(json.dumps(instance.to_dict()))
        result.write_text(json.dumps(finished(solve(instance, certificate=proof)).to_dict()))
        lines = proof.read_bytes().splitlines(keepends=True)
        packed = chance(instance).choice(paths)
        packed.write_bytes(gzip.compress(packed.read_bytes()))
        require((said := _verdict(paths)) == (0, "verified"), f"of a whole certificate it says {said}")
        proof.write_bytes(b"".join(lines[:-1]))
        require((said := _verdict(paths)) == (1, "rejected"), f"of one without its last line it says {said}")
        proof.unlink()
        require((said := _verdict(paths)) == (2, "give three files"), f"of a missing one it says {said}")
    return Seen(len(lines) > 3)


CLAIMS = [
    sampled(
        "certificates-command",
        "repcut",
        "the checker's own command verifies a certificate, and rejects it once its last line is gone",
        varied(min_nodes=4, max_nodes=6, min_sets=2),
        _tells_whole_from_cut_short,
        20,
    )
]

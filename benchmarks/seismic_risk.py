"""Seismic risk end to end: 22 records, 40 levels and 100 structures, by the command line with an empty cache.

    python benchmarks/seismic_risk.py ['records/*.AT2']

The records are synthetic unless a pattern of files is given.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from timing import report

from fractile._examples import example
from fractile._study import parse_study

EXAMPLE = "seismic_bare_frame"


def study(samples: int) -> dict[str, Any]:
    tree = parse_study(example(EXAMPLE).encode(), EXAMPLE)
    tree["seismic_risk"] |= {"levels": {"start": "0.05 g", "stop": "2 g", "count": 40}, "samples": samples}
    if files := [os.path.abspath(pattern) for pattern in sys.argv[1:]]:
        tree["ground_motions"] = {"files": files, "time_step": tree["ground_motions"]["time_step"]}
    return tree


def measure(folder: Path, samples: int) -> tuple[dict[str, Any], float, float, float]:
    """The result, the wall and CPU time in s, and the peak memory in GB."""
    (folder / "study.json").write_text(json.dumps(study(samples)))
    command = [sys.executable, "-m", "fractile", "run", str(folder / "study.json"), "--json"]
    start = time.perf_counter()
    with (folder / "result.json").open("w") as printed:
        process = subprocess.Popen(command, stdout=printed, env=os.environ | {"FRACTILE_HOME": str(folder)})
        _, status, used = os.wait4(process.pid, 0)
    wall, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"fractile run ended with status {process.returncode}")
    memory = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    return json.loads((folder / "result.json").read_text())["seismic_risk"], wall, used.ru_utime + used.ru_stime, memory


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        result, wall, cpu, memory = measure(Path(scratch), 100)
        print(f"Seismic risk, two storeys with P-delta: {len(result['records'])} records, {result['runs']:,} runs")
        report("wall time with compilation, s", wall)
        report("CPU time with compilation, s", cpu)
        report("peak memory, GB", memory, at_most=2)
        report("numerical failures", result["numerical_failures"], at_most=0)
        _, wall, cpu, _ = measure(Path(scratch), 10)
        report("a tenth of the structures, compiled: wall time, s", wall)
        report("a tenth of the structures, compiled: CPU time, s", cpu)


if __name__ == "__main__":
    main()

"""Measure termctl beside its peers, in one run: `make bench`, or `make bench ONLY="startup decoding"`."""

import platform
import sys

import decoding
import holding
import interactive
import python_api
import startup
import tracing
import wheel_reports
import zipapp_speed

BENCHMARKS = {
    "startup": startup.measure,
    "zipapp": zipapp_speed.measure,
    "hold": holding.measure,
    "read_key": python_api.measure,
    "decoding": decoding.measure_against_peers,
    "scaling": decoding.measure_scaling,
    "memory": decoding.measure_memory,
    "latency": interactive.measure_latency,
    "paste": interactive.measure_paste,
    "wheel": wheel_reports.measure,
    "trace": tracing.measure,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are {', '.join(BENCHMARKS)}")
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"\n{name}: {BENCHMARKS[name].__doc__}")
        for label, result in BENCHMARKS[name]():
            print(f"  {label:<43} {result}", flush=True)

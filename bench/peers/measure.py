"""Runs a command and writes its seconds, CPU seconds and peak megabytes to descriptor 3."""

import json
import os
import resource
import subprocess
import sys
import time

began = time.perf_counter()
code = subprocess.call(sys.argv[1:])
seconds = time.perf_counter() - began
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
cpu = usage.ru_utime + usage.ru_stime
os.write(3, json.dumps({"seconds": seconds, "cpu": cpu, "peak": peak}).encode())
sys.exit(code)

"""The program of the solver's process. Its argument is the folder that has the z3 package.

Each line in is a JSON string of SMT-LIB commands. Each line out is a JSON pair: the CPU time used
so far, and Z3's answer, or null while it is still at work. It imports nothing of tml.
"""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from importlib import import_module
from time import process_time

if __name__ == "__main__":
    try:
        sys.path.append(sys.argv[1])
        z3 = import_module("z3")
        context, worker = z3.Context(), ThreadPoolExecutor(1)
        for line in sys.stdin:
            answer = worker.submit(z3.Z3_eval_smtlib2_string, context.ref(), json.loads(line))
            while not wait([answer], timeout=0.1).done:
                print(json.dumps([process_time(), None]), flush=True)  # fails if the asker has gone
            print(json.dumps([process_time(), answer.result()]), flush=True)
    finally:
        os._exit(0)  # without waiting for Z3

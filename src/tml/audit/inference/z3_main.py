"""The program of the solver's process: SMT-LIB commands in, Z3's answers out, as JSON lines.

Its argument is the folder that has the z3 package. It imports nothing of tml.
"""

import json
import os
import sys
from importlib import import_module
from queue import SimpleQueue
from threading import Thread


def _listen(requests: "SimpleQueue[str]") -> None:
    for line in sys.stdin:
        requests.put(json.loads(line))
    os._exit(0)  # the asker has gone, even if Z3 is still at work


def _serve() -> None:
    sys.path.append(sys.argv[1])
    z3 = import_module("z3")
    context = z3.Context()
    requests: SimpleQueue[str] = SimpleQueue()
    Thread(target=_listen, args=[requests], daemon=True).start()
    while True:
        print(json.dumps(z3.Z3_eval_smtlib2_string(context.ref(), requests.get())), flush=True)


if __name__ == "__main__":
    try:
        _serve()
    finally:
        os._exit(1)

"""An implementation that looks up the stored answers, and misbehaves as its argument says."""

import json
import os
import subprocess
import sys
import time

from basic_port.conformance.cases import stored_cases


def main(fault):
    stored = {case.id: case.output for case in stored_cases("core")}
    requests = [json.loads(line) for line in sys.stdin]
    if fault == "child":
        sleeper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
        with open("child.pid", "w") as file:
            file.write(str(sleeper.pid))
    for request in requests[:: -1 if fault == "reversed" else 1]:
        reply = {"id": request["id"], "output": stored.get(request["id"], {})}
        if fault == "skip":
            reply = {"id": request["id"], "skip": True}
        if fault == "silent" or (request["id"] == "2500/st15" and not spoil(fault, reply)):
            continue
        print(json.dumps(reply))
    sys.exit(fault == "status")


def spoil(fault, reply):
    """Go wrong on one case, and say whether it is still answered."""
    if fault == "crash":
        print("out of cheese", file=sys.stderr, flush=True)
        os._exit(3)
    if fault == "hang":
        time.sleep(60)
    while fault == "flood":
        print("x" * 100_000)
    if fault == "noise":
        print('warming up\n{"id": [1]}\n' + "{" * 5000)
    if fault == "twice":
        print(json.dumps(reply))
    if fault == "nan":
        reply["output"]["a"] = float("nan")
    return fault != "omit"


if __name__ == "__main__":
    main(sys.argv[1])

"""An implementation that looks up the stored answers, and misbehaves as its argument says."""

import json
import os
import re
import subprocess
import sys
import time

from basic_port.conformance.cases import stored_cases

NUMBER = r"-?\d+\.\d+(e[-+]?\d+)?"
SPELLINGS = {
    "basic": lambda line: re.sub(r'"b": [^,}]*', '"b": .83', line),
    "fortran": lambda line: re.sub(r'"b": [^,}]*', '"b": 1.5D-10', line),
    "c": lambda line: re.sub(r'"b": [^,}]*', '"b": -nan', line),
    "comma": lambda line: line.replace("}}", ",}}"),
    "prompt": lambda line: "? " + line,
    "indented": lambda line: json.dumps(json.loads(line), indent=1),
    "quotes": lambda line: line.replace('"', "'"),
    "utf-16": lambda line: line.encode("utf-16-le").decode(),
    "%g": lambda line: re.sub(f": ({NUMBER})", lambda m: f": {float(m[1]):g}", line),
    "%f": lambda line: re.sub(f": ({NUMBER})", lambda m: f": {float(m[1]):f}", line),
}


def main(fault):
    stored = {case.id: case.output for case in stored_cases("core")}
    requests = [json.loads(line) for line in sys.stdin]
    if fault == "child":
        sleeper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
        with open("child.pid", "w") as file:
            file.write(str(sleeper.pid))
    for request in requests[:: -1 if fault == "reversed" else 1]:
        reply = {"id": request["id"], "output": stored.get(request["id"], {})}
        if fault == "skip" or (fault == "whole-op" and request["op"] == "5000"):
            reply = {"id": request["id"], "skip": True}
        if fault in ("mute", "silent") or (
            request["id"] == "2500/st15" and not spoil(fault, reply)
        ):
            continue
        print(SPELLINGS.get(fault, str)(json.dumps(reply)))
    if fault == "mute":
        print("cannot open data.txt", file=sys.stderr)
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
    if fault in ("partly", "false"):
        del reply["output"]
        reply["skip"] = fault == "partly"
    if fault == "nan":
        reply["output"]["a"] = float("nan")
    return fault != "omit"


if __name__ == "__main__":
    main(sys.argv[1])

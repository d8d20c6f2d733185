#!/usr/bin/env python3
"""Fails if an operation of Lago's API description is missing from Billhook's.

    billhook openapi > billhook.json
    tests/sdks/lago_operations.py LAGO_OPENAPI_YAML billhook.json

Needs only the standard library, so Lago's YAML is read by its indentation.
"""

import argparse
import json
import re
import sys
from pathlib import Path

METHODS = ("get", "post", "put", "patch", "delete")
PREFIX = "/api/v1"


def lago_operations(description):
    section = path = None
    for line in description.splitlines():
        if match := re.match(r"(\w[\w-]*):", line):
            section = match[1]
        elif section != "paths":
            continue
        elif match := re.fullmatch(r"""  ['"]?(/.*?)['"]?:\s*""", line):
            path = match[1]
        elif (match := re.fullmatch(r"    (\w+):\s*", line)) and match[1] in METHODS:
            yield match[1], path


def our_operations(description):
    for path, item in json.loads(description)["paths"].items():
        yield from ((method, path) for method in item if method in METHODS)


def without_parameter_names(path):
    return re.sub(r"\{[^}]*\}", "{}", path)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lago", type=Path, help="Lago's openapi.yaml")
    parser.add_argument("billhook", type=Path, help="the output of `billhook openapi`")
    files = parser.parse_args()

    wanted = list(lago_operations(files.lago.read_text(encoding="utf-8")))
    if not wanted:
        sys.exit(f"no operations found in {files.lago}")
    ours = {(method, without_parameter_names(path)) for method, path in our_operations(files.billhook.read_bytes())}
    missing = [
        (method, path) for method, path in wanted if (method, PREFIX + without_parameter_names(path)) not in ours
    ]
    for method, path in missing:
        print(f"missing: {method.upper()} {path}")
    print(f"{len(wanted) - len(missing)} of Lago's {len(wanted)} operations are in Billhook's description")
    sys.exit(1 if missing else 0)


if __name__ == "__main__":
    main()

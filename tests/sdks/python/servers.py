"""Starts and stops servers through the script that the three languages share."""

import os
import subprocess
from pathlib import Path

SCRIPT = Path(__file__).parent.parent / "server"


def start(name, **variables):
    """Returns the server's URL and the API key that its first start printed."""
    url, key = subprocess.check_output([SCRIPT, "start", name], text=True, env=os.environ | variables).split()
    return url, key


def stop(name):
    subprocess.check_call([SCRIPT, "stop", name])

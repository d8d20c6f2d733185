#!/usr/bin/env python3
"""Fuzzes a Billhook binary with schemathesis: no answer is a 5xx, and each matches its schema.

Usage: run.py PATH_OF_BILLHOOK [SEED]

It starts the server on loopback with a private Postgres, fills a sandbox from `tests/fixtures/world.json`, and stops it
again. Nothing leaves this machine: no generated request can set a webhook URL, and Stripe's address is a closed port.
"""

import contextlib
import http.server
import json
import os
import pathlib
import subprocess
import sys
import tempfile
import threading

import requests

HERE = pathlib.Path(__file__).resolve().parent
TIMEOUT_SECONDS = 600
START = "2025-03-01T10:00:00Z"
ADMIN_KEY = "admin-key-for-fuzzing"
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
LEFT_OUT = [
    # These say whom the server calls.
    "(POST|PUT) /api/v1/(webhook_endpoints|organizations|payment_providers).*",
    # This could bill for years on end.
    "POST /api/v1/test_clock",
    ".* /admin/.*",
]


class Receiver(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(204)
        self.end_headers()

    def log_message(self, *_):
        pass


def start_receiver():
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Receiver)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/"


@contextlib.contextmanager
def serving(binary, environment):
    """Yields the server's URL."""
    with subprocess.Popen([binary], env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            for line in server.stdout:
                if line.startswith("Billhook is listening on "):
                    yield line.split()[-1]
                    return
            sys.exit("the server did not start")
        finally:
            server.terminate()


class Sandbox:
    def __init__(self, url):
        self.session = requests.Session()
        self.session.trust_env = False
        self.base, self.key = f"{url}/admin/v1", ADMIN_KEY
        organization = {"name": "Acme", "test_clock_at": START}
        self.key = self.call("POST /organizations", {"organization": organization})["organization"]["api_key"]
        self.base = f"{url}/api/v1"

    def call(self, call, body):
        method, path = call.split()
        headers = {"Authorization": f"Bearer {self.key}"}
        answer = self.session.request(method, self.base + path, json=body, headers=headers, timeout=120)
        if answer.status_code != 200:
            sys.exit(f"{call} answered {answer.status_code} {answer.text}")
        return answer.json()

    def move_clock(self, now):
        """Also waits for the background work that is due by then."""
        if self.call("POST /test_clock", {"test_clock": {"now": now}})["job_errors"]:
            sys.exit(f"background work failed by {now}")

    def populate(self):
        """Returns the ids and codes that it made, and the requests that made them."""
        kept, calls = {"tag": "x", "receiver": start_receiver()}, []
        now = START
        for template in json.loads((HERE.parent / "fixtures/world.json").read_text()):
            if template.get("needs_stripe"):
                continue
            text = json.dumps(template)
            for name, value in kept.items():
                text = text.replace(f"{{{name}}}", value)
            step = json.loads(text)
            answer = self.call(step["call"], step.get("body"))
            self.move_clock(now := step.get("body", {}).get("test_clock", {}).get("now", now))
            kept |= {name: follow(answer, pointer) for name, pointer in step.get("keep", {}).items()}
            calls.append(step)
        return {"kept": kept, "calls": calls}


def follow(value, pointer):
    for key in pointer.split("/")[1:]:
        value = value[int(key) if isinstance(value, list) else key]
    return value


def fuzz(url, key, world, seed, directory):
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{url}/openapi.json", "--no-color"]
    command += ["--header", f"Authorization: Bearer {key}", "--checks", CHECKS, "--max-redirects", "0"]
    command += ["--exclude-name-regex", f"^({'|'.join(LEFT_OUT)})$"]
    command += ["--phases", "fuzzing", "--seed", seed, "--max-examples", "12"]
    command += ["--generation-database", "none", "--generation-with-security-parameters", "false", "--no-shrink"]
    command += ["--suppress-health-check", "all", "--warnings", "off"]
    environment = {
        "PATH": os.environ["PATH"],
        "PYTHONDONTWRITEBYTECODE": "1",
        "SCHEMATHESIS_HOOKS": str(HERE / "hooks.py"),
        "WORLD": json.dumps(world),
    }
    return subprocess.run(command, env=environment, cwd=directory, check=False, timeout=TIMEOUT_SECONDS).returncode


def main(binary, seed="1"):
    binary = os.path.abspath(binary)
    with tempfile.TemporaryDirectory() as directory:
        # As root, Postgres runs as another user, which must get through.
        os.chmod(directory, 0o711)
        environment = {
            "PATH": os.environ["PATH"],
            "BILLHOOK_DATA_DIR": directory,
            "BILLHOOK_LISTEN": "127.0.0.1:0",
            "BILLHOOK_ADMIN_KEY": ADMIN_KEY,
            "BILLHOOK_LOG": "error",
            "BILLHOOK_STRIPE_URL": "http://127.0.0.1:1",
            "BILLHOOK_WEBHOOK_ALLOW_PRIVATE": "true",
        }
        with serving(binary, environment) as url:
            sandbox = Sandbox(url)
            status = fuzz(url, sandbox.key, sandbox.populate(), seed, directory)
            # Whatever was accepted must also be billable.
            sandbox.move_clock("2025-06-02T10:00:00Z")
            return status or subprocess.run([binary, "check"], env=environment, check=False).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)

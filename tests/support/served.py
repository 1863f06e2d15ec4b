"""A Tappet process that serves the panel, and a client of its API."""

import http.client
import json
import os
import re
import signal
import subprocess
import tempfile

from support.processes import wait_until
from support.program import TAPPET

PATIENCE = 60


class Served:
    def __init__(self, *arguments):
        self.output = tempfile.TemporaryFile()
        self.process = subprocess.Popen([TAPPET, *map(str, arguments), "--panel", "0"],
                                        stdout=self.output, stderr=self.output, stdin=subprocess.DEVNULL)
        try:
            found = wait_until(self.find_address, "the panel's address is told")
        except AssertionError:
            self.stop()
            raise
        self.address, self.port, self.token = found[1], int(found[2]), found[3]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
        self.output.close()

    def said(self):
        # The process shares the file's position, so a seek here could make it write over what it has said.
        descriptor = self.output.fileno()
        return os.pread(descriptor, os.fstat(descriptor).st_size, 0).decode(errors="replace")

    def find_address(self):
        assert self.process.poll() is None, self.said()
        return re.search(r"panel: (http://127\.0\.0\.1:(\d+)/(?:#token=(\w+))?)\s", self.said())

    def stop(self):
        """Ends the process as Ctrl-C would, and returns its exit status."""
        self.process.send_signal(signal.SIGCONT)
        self.process.send_signal(signal.SIGINT)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()

    def request(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return response.status, response.read().decode()
        finally:
            connection.close()

    def get(self, path):
        def answered():
            status, text = self.request("GET", path)
            assert status in (200, 429, 503), text
            return status == 200 and text
        return json.loads(wait_until(answered, f"{path} is served"))

    def post(self, **command):
        return self.request("POST", "/api/commands", json.dumps(command), Authorization=f"Bearer {self.token}")

    def command(self, **command):
        """Gives a command, and returns its receipt once it has ended."""
        status, text = self.post(**command)
        assert status == 202, text

        def ended():
            receipt = self.get(f"/api/commands/{json.loads(text)['ticket']}")
            return receipt["result"] != "pending" and receipt
        return wait_until(ended, f"{command} has ended")

    def insist(self, **command):
        """On a busy machine a node may be silent for a moment, and a sound command refused."""
        wait_until(lambda: self.command(**command)["result"] == "done", f"{command} is done")

    def device(self, name):
        return next(device for device in self.get("/api/state")["devices"] if device["id"] == name)

    def wait_for_start(self):
        wait_until(lambda: not self.get("/api/state")["starting"], "the interlocking has started")

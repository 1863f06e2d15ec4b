"""A deployment of the passing loop, one container an object, with trains running while Docker breaks it."""

import json
import os
import shutil
import socket
import subprocess
import unittest

from support.processes import wait_until
from support.program import EXAMPLES, ProgramTest


def succeeds(*command):
    return shutil.which(command[0]) and subprocess.run(command, capture_output=True).returncode == 0


COMPOSE = next((each for each in (["docker", "compose"], ["docker-compose"]) if succeeds(*each, "version")), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@unittest.skipUnless(COMPOSE and succeeds("docker", "info"), "there is no Docker engine with Compose")
class ContainerTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.name = f"tappet-test-{os.getpid()}"
        self.out = self.scratch / "out"
        self.services = self.tappet_json(
            "deploy", EXAMPLES / "passing-loop.yaml", "--out", self.out, "--name", self.name, "--round", "100ms",
            "--speed", 5, "--subnet", f"10.214.{os.getpid() % 16 * 16}.0/20", "--panel-port", free_port())["services"]
        self.addCleanup(subprocess.run, ["docker", "image", "rm", self.name], capture_output=True)
        self.addCleanup(self.take_down)
        self.call(*COMPOSE, "up", "-d", "--build")
        described = json.loads(self.call("docker", "inspect", *self.call(*COMPOSE, "ps", "-a", "-q").split()))
        self.described = {each["Config"]["Labels"]["com.docker.compose.service"]: each for each in described}

    def take_down(self):
        # Docker 20.10 can miscount a network's endpoints when many stop at once, and then never removes the network.
        for container in self.call(*COMPOSE, "ps", "-a", "-q").split():
            self.call("docker", "stop", container)
        self.call(*COMPOSE, "down", "--volumes")

    def call(self, *command):
        done = subprocess.run(command, cwd=self.out, capture_output=True, text=True, timeout=400)
        self.assertEqual(done.returncode, 0, f"{command}: {done.stdout}{done.stderr}")
        return done.stdout

    def docker(self, *words):
        """The last word is a service."""
        return self.call("docker", *words[:-1], self.described[words[-1]]["Id"])

    def network(self, action, channels, service):
        for channel in channels:
            self.docker("network", action, f"{self.name}_channel-{channel}", service)

    def status(self, service):
        done = subprocess.run(["docker", "exec", self.described[service]["Id"], "/tappet", "status"],
                              capture_output=True, timeout=60)
        status = json.loads(done.stdout or "{}")
        self.assertEqual(status.get("hazards", []), [])
        return status

    def await_status(self, service, **wanted):
        try:
            wait_until(lambda: wanted.items() <= self.status(service).items(), f"{service} has {wanted}")
        except AssertionError as failure:
            self.fail(f"{failure}\n{self.status(service)}\n{self.call(*COMPOSE, 'logs', '--tail=60', 'yard')}")

    def await_more(self, count):
        before = self.status("yard")[count]
        wait_until(lambda: self.status("yard")[count] > before, f"{count} has grown", seconds=240)

    def routes_are_set_without_the_loop_track(self):
        self.await_status("yard", silent=["T4"])
        self.await_more("routes_set")

    def check_the_confinement(self):
        self.assertEqual(len(self.described), 18 + 4)
        for container in self.described.values():
            self.assertNotIn(container["Config"]["User"].split(":")[0], ("", "0"))
            self.assertTrue(container["HostConfig"]["ReadonlyRootfs"])
        published = [binding["HostIp"] for container in self.described.values()
                     for bindings in (container["HostConfig"]["PortBindings"] or {}).values() for binding in bindings]
        self.assertEqual(published, ["127.0.0.1"])

    def test_trains_keep_running_safely_and_every_node_rejoins(self):
        self.check_the_confinement()
        self.await_status("yard", started=True, silent=[])

        for harm, cure in ("kill", "start"), ("pause", "unpause"):
            self.docker(harm, "t4")
            self.routes_are_set_without_the_loop_track()
            self.docker(cure, "t4")
            self.await_status("yard", silent=[])

        self.network("disconnect", "ab", "t4")
        self.routes_are_set_without_the_loop_track()
        self.network("connect", "ab", "t4")
        self.await_status("t4", healthy=True, channel_a=True, channel_b=True)

        # Every route needs a point, so one that is set shows that a single channel is enough.
        for point in "p1", "p2":
            self.network("disconnect", "a", point)
            self.await_status(point, healthy=True, channel_a=False)
        self.await_more("routes_set")
        for point in "p1", "p2":
            self.network("connect", "a", point)
            self.await_status(point, channel_a=True)

        self.docker("kill", "coupler-b")
        self.await_status("p1", healthy=True, channel_b=False)
        self.await_more("routes_set")
        self.docker("start", "coupler-b")
        self.await_status("p1", channel_b=True)

        # A new yard would be a new railway, with no memory of hazards.
        for service in sorted(self.services.keys() - {"yard"}):
            self.docker("restart", service)
            self.await_status(service, healthy=True)
        self.await_status("yard", silent=[])
        self.await_more("routes_set")
        self.await_more("trains_completed")
        yard = self.docker("inspect", "--format={{.State.Health.Status}} {{.RestartCount}}", "yard")
        self.assertEqual(yard, "healthy 0\n")

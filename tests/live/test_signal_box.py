"""Signal boxes as real processes, seen through the panel's API."""

from support.processes import wait_until
from support.program import EXAMPLES, ProgramTest
from support.served import Served


class LiveSignalBoxTest(ProgramTest):
    def test_a_train_takes_a_permit_and_a_dead_box_grants_nothing(self):
        scenario = self.write("still.yaml", "tappet_scenario: 1\nfor: 1h\nsteps: [{train: N2}]\n")
        with Served("run", EXAMPLES / "signal-box.yaml", "--model", "signal-box", "--scenario", scenario,
                    "--round", "100ms", "--speed", 5) as served:
            served.wait_for_start()
            boxes = [device["id"] for device in served.get("/api/station")["devices"] if device["kind"] == "box"]
            self.assertEqual(boxes, ["box-N1", "box-N2", "box-N3a", "box-N4"])

            def permit(box, resource):
                machines = served.get(f"/api/objects/{box}")["machines"]
                return next(each["active"] for each in machines if each["name"] == f"permit {resource}")

            wait_until(lambda: "taken" in permit("box-N1", "R12"), "the placed train has the permit")
            served.insist(command="set", route="N2-N3a")
            wait_until(lambda: "taken" in permit("box-N2", "R23"), "the train has taken the next permit")
            wait_until(lambda: permit("box-N1", "R12") == ["home"], "the first permit has come back")

            served.command(command="fault", kind="kill", target="box-N4")
            wait_until(lambda: "box-N4" in served.get("/api/state")["silent"], "the box is silent")
            self.assertEqual(served.command(command="set", route="N4-N1")["result"], "refused")

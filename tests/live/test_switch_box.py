"""The switch-box model as real processes, worked through the monitor's API."""

from support.processes import wait_until
from support.program import EXAMPLES, ProgramTest
from support.served import Served

PACE = ["--round", "100ms", "--speed", "5"]


class LiveSwitchBoxTest(ProgramTest):
    def test_a_train_runs_out_under_the_authority_of_its_own_computer(self):
        with Served("run", EXAMPLES / "switch-box.yaml", "--model", "switch-box", *PACE) as run:
            run.wait_for_start()
            run.insist(command="traffic", state="off")
            self.assertEqual([each["id"] for each in run.get("/api/station")["fleet"]["computers"]], ["TCC1", "TCC2"])
            run.insist(command="direct", section="Loop", direction="to-a")
            wait_until(lambda: run.device("Loop").get("direction") == "to-a", "the loop is one-way")

            def in_service():
                return [each for each in run.get("/api/state")["computers"] if each["state"] != "spare"]
            run.insist(command="train", at="A2")
            wait_until(lambda: any(each["sections"] == ["Loop"] for each in in_service()), "a computer has the train")
            run.insist(command="set", route="A2-West")
            wait_until(lambda: any("LW" in each["sections"] for each in in_service()), "the train has passed box P1")
            self.assertEqual(run.stop(), 0, run.said())

"""`tappet campaign` and `tappet merge`, on samples. bench/campaigns.py runs the whole campaigns."""

import csv
import json
import os
import shutil
import subprocess
import time
from html.parser import HTMLParser
from xml.etree import ElementTree

from support.program import CORPUS, EXAMPLES, TAPPET, ProgramTest, needs_corpus

LOOP = EXAMPLES / "passing-loop.yaml"
FINDINGS = ("hazards", "independence_violations", "fail_silent_violations", "reaction_violations", "recovery_failures")


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class CampaignTest(ProgramTest):
    def campaign(self, *arguments, station=LOOP, out="out", status=0):
        return self.tappet_json("campaign", station, "--out", self.scratch / out, *arguments, status=status)

    def assert_sound(self, report):
        self.assertEqual([finding for key in FINDINGS for finding in report[key]], [])
        self.assertEqual(report["recovered"], report["runs"])
        self.assertGreater(report["trains_completed"], 0)
        self.assertGreater(report["independent_routes_set"], 0)
        self.assertEqual(report["routes_untried"], 0)
        self.assertEqual([each for each in report["transitions"] if each["runs"] and each["reason"]], [])


class Findings(CampaignTest):
    def test_faults_that_are_not_wrong_side_break_no_requirement(self):
        for arguments in (["--sample", 60], ["--pairs", "--sample", 50], ["--faults", "field", "--sample", 30],
                          ["--runs", 10], ["--faults", "bus", "--runs", 3], ["--nodes", 3, "--sample", 20]):
            with self.subTest(arguments):
                self.assert_sound(self.campaign(*arguments))

    def test_the_fmea_says_what_a_dead_point_costs(self):
        report = self.campaign("--kinds", "kill,cut-a", "--objects", "P1")
        kill, cut = report["fmea"]
        self.assertEqual(kill["routes_lost"], ["S1-S3", "S1-S5", "S2-S4", "S2-S6", "S4-West", "S6-West"])
        self.assertEqual((kill["outcome"], cut["outcome"], cut["routes_lost"]), ("restrictive", "masked", []))
        self.assertIn("shown as silent", kill["detection"])
        self.assertTrue(0 < kill["reaction_rounds"] <= report["reaction_bound_rounds"])
        shown = self.tappet_json("sim", LOOP, "--scenario", kill["scenario"])
        self.assertEqual(shown["worst_reaction_rounds"], kill["reaction_rounds"])
        with open(self.scratch / "out" / "fmea.csv", encoding="utf-8-sig") as sheet:
            self.assertEqual([row["Failure mode"] for row in csv.DictReader(sheet)], ["kill", "cut-a"])

    def test_each_wrong_side_hazard_is_a_short_scenario_that_sim_reproduces(self):
        report = self.campaign("--faults", "wrong-side", "--objects", "P1,T3,S1", "--sample", 60, status=1)
        self.assertGreater(len({hazard["kind"] for hazard in report["hazards"]}), 1)
        for hazard in report["hazards"]:
            again = self.tappet_json("sim", LOOP, "--scenario", hazard["scenario"], status=1)["hazards"][0]
            self.assertEqual((again["message"], again["time"]), (hazard["message"], hazard["time"]))
            with open(hazard["scenario"], encoding="utf-8") as scenario:
                self.assertLessEqual(scenario.read().count("\n  - "), 8)
        self.assertTrue(any("stopped by" in row["station_effect"] for row in report["fmea"]))
        self.assertTrue(ElementTree.parse(self.scratch / "out" / "junit.xml").findall(".//failure"))

    def test_some_mutants_are_caught_and_some_masked_by_another_object(self):
        mutants = self.campaign("--mutants", "--objects", "S3", "--sample", 25)["mutants"]
        self.assertLessEqual({"caught", "masked"}, {mutant["fate"] for mutant in mutants})
        for mutant in mutants:
            self.assertEqual(mutant["fate"] == "masked", bool(mutant["checked_by"]))
            self.assertNotIn("S3", mutant["checked_by"])

    @needs_corpus
    def test_eidsvoll_survives_a_sample(self):
        self.assert_sound(self.campaign("--sample", 15, station=CORPUS / "railml2" / "eidsvoll.railml"))


class Repetition(CampaignTest):
    FEW = ("--kinds", "kill,stuck-proceed", "--objects", "S1", "--sample", 24)

    def shard(self, number, *more):
        return subprocess.run([TAPPET, "campaign", LOOP, "--out", self.scratch / "shards" / str(number),
                               "--shard", f"{number}/3", *map(str, self.FEW + more)], capture_output=True, text=True)

    def merge(self, status):
        return self.tappet("merge", self.scratch / "shards", "--out", self.scratch / "merged", status=status)

    def test_threads_shards_and_the_campaign_file_give_the_same_files(self):
        self.campaign(*self.FEW, "--threads", 1, status=1)
        expected = files_in(self.scratch / "out")
        self.campaign("--threads", 5, station=self.scratch / "out" / "campaign.yaml", out="again", status=1)
        self.assertEqual(files_in(self.scratch / "again"), expected)
        for number in (1, 2, 3):
            self.shard(number)
        self.merge(1)
        self.assertEqual(files_in(self.scratch / "merged"), expected)

    def test_a_merge_refuses_missing_mismatched_repeated_and_damaged_shards(self):
        shards = self.scratch / "shards"
        self.shard(1), self.shard(3)
        self.assertIn("missing shards: 2/3", self.merge(2).stderr)
        self.shard(2, "--seed", 9)
        self.assertIn("another campaign", self.merge(2).stderr)
        shutil.rmtree(shards / "2")
        self.shard(2)
        shutil.copytree(shards / "2", shards / "copy")
        self.assertIn("the same shard", self.merge(2).stderr)
        shutil.rmtree(shards / "copy")
        journal = next((shards / "2").glob("journal-*"))
        journal.write_text(journal.read_text().replace('"rounds":', '"rounds":1', 1))
        self.assertIn("shard 2/3 is unfinished", self.merge(2).stderr)
        self.assertFalse((self.scratch / "merged").exists())
        self.assertIn("resuming: 7 of 8", self.shard(2).stderr)
        self.merge(1)

    def test_a_killed_campaign_resumes_with_nothing_lost(self):
        command = ["campaign", LOOP, "--sample", "50", "--threads", "1", "--out"]
        with subprocess.Popen([TAPPET, *command, self.scratch / "out"], stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and not any(
                    each.read_bytes().count(b"\n") > 5 for each in self.scratch.glob("out/journal-*")):
                time.sleep(0.002)
            process.kill()
        journal = next(self.scratch.glob("out/journal-*"))
        done = journal.read_bytes().count(b"\n") - 1
        with open(journal, "a") as torn:
            torn.write('[{"run":')
        self.assertIn(f"resuming: {done} of 50", self.tappet(*command, self.scratch / "out").stderr)
        self.tappet(*command, self.scratch / "whole")
        self.assertEqual(files_in(self.scratch / "out"), files_in(self.scratch / "whole"))

    def test_the_slurm_jobs_run_every_shard_and_merge_them(self):
        folder = self.scratch / "it's $(here)"
        self.tappet("campaign", LOOP, "--out", folder, "--slurm", 2, "--sample", 6)
        for task in ("1", "2"):
            subprocess.run(["./shard.sbatch"], cwd=folder, env=os.environ | {"SLURM_ARRAY_TASK_ID": task}, check=True,
                           capture_output=True)
        subprocess.run(["./merge.sbatch"], cwd=folder, check=True, capture_output=True)
        self.assertEqual(json.loads((folder / "report.json").read_text())["runs"], 6)


class Input(CampaignTest):
    def test_names_from_the_station_stay_text(self):
        name, point = "<script>alert(1)</script> & co", "=<img/src=x>'&"
        text = LOOP.read_text().replace("Passing loop", json.dumps(name)).replace("[P1,", f"[{json.dumps(point)},")
        for leg in ("toe", "normal", "reverse"):
            text = text.replace(f"P1.{leg}", json.dumps(f"{point}.{leg}"))
        self.campaign("--kinds", "false-detection", "--objects", point, "--sample", 12,
                      station=self.write("s.yaml", text), status=1)

        tags, words = set(), []
        page = HTMLParser()
        page.handle_starttag, page.handle_data = lambda tag, _: tags.add(tag), words.append
        page.feed((self.scratch / "out" / "report.html").read_text())
        self.assertFalse(tags & {"script", "img", "link"})
        self.assertIn(point, words)
        self.assertIn(name, "".join(words))
        cases = ElementTree.parse(self.scratch / "out" / "junit.xml").iter("testcase")
        self.assertIn(point, [case.get("classname") for case in cases])
        self.assertIn("'" + point, (self.scratch / "out" / "fmea.csv").read_text())

    def test_bad_arguments_name_their_cause(self):
        broken = self.write("campaign.yaml", f"tappet_campaign: 1\nstation: {LOOP}\nfaults: buss\n")
        for arguments, cause in (([LOOP, "--faults", "bad"], "choose from fail-silent"),
                                 ([LOOP, "--shard", "0/2"], "I from 1 to N"),
                                 ([LOOP, "--objects", "P11"], 'did you mean "P1"'),
                                 ([LOOP, "--kinds", "stuck", "--objects", "S1"], "has no runs"),
                                 ([LOOP, "--pairs", "--runs", 5], "give one"),
                                 ([broken], "campaign.yaml:3")):
            self.assertIn(cause, self.tappet("campaign", *arguments, "--out", self.scratch / "out", status=2).stderr)
        self.assertFalse((self.scratch / "out").exists())
        self.assertIn("cannot make", self.tappet("campaign", LOOP, "--out", broken, status=2).stderr)

    def test_a_campaign_file_in_the_output_folder_is_kept(self):
        text = f"# mine\ntappet_campaign: 1\nstation: {LOOP}\nruns: 2\n"
        self.assertEqual(self.campaign(station=self.write("campaign.yaml", text), out=".")["runs"], 2)
        self.assertEqual((self.scratch / "campaign.yaml").read_text(), text)

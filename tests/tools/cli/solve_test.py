"""`solve`, and what all commands share: choices, usage, limits and streams."""

import json
import signal
import time

from program import KINDS, MODELS, ProgramTest, pigeons, xcsp

ENDLESS = "p cnf 60 1\n" + " ".join(map(str, range(1, 61))) + " 0\n"


class SolveTest(ProgramTest):
    def test_one_solution(self) -> None:
        self.expect(self.ask("solve", "less.xml", "--search", "lex"), status="sat", complete=False,
                    solution={"x": 0, "y": 1, "free": "*"}, solutions="5", failures=0)
        self.assertEqual(self.text("solve", "less.xml", "x=1"), "x=1\ny=2\nfree=*\n")

    def test_all_solutions_in_each_kind(self) -> None:
        for kind in KINDS:
            reply = self.ask("solve", "less.xml", "--all", "--diagram", kind, "--stats")
            self.expect(reply, solutions="15", solutions_without_unused="3", complete=True)
            self.assertEqual(reply["diagram"]["kind"], kind)
            self.assertLessEqual({"nodes_merged", "nodes_removed", "edges_redirected",
                                  "entailments", "wakeups_saved"}, set(reply["statistics"]))
        self.expect(self.ask("solve", "abc.cnf", "-n", "2"), solutions="2", complete=False)

    def test_no_solution_is_an_answer(self) -> None:
        for words in (["none.cnf"], ["less.xml", "x=2"], ["less.xml", "free=9"]):
            self.expect(self.ask("solve", *words), status="unsat", complete=True, failures=1,
                        solutions="0", solution=None)

    def test_choices_on_an_unused_variable(self) -> None:
        reply = self.ask("solve", "less.xml", "free>=4", "--all")
        self.expect(reply, solutions="6", solutions_without_unused="3")
        self.assertEqual(reply["solution"]["free"], 4)
        rows = self.text("solve", "less.xml", "free>=4", "x!=0", "--all", "--output", "csv").split()
        self.assertCountEqual(rows, ["x,y,free", "1,2,4", "1,2,5"])

    def test_an_option_is_also_a_boolean(self) -> None:
        self.write("bike.rules", "rack, bell: no, yes\nsize: 0, 1, large\nrack requires bell\n")
        for choice, count in (("rack=1", 3), ("rack=true", 3), ("rack=0", 6), ("size=1", 3)):
            self.expect(self.ask("count", "bike.rules", choice), solutions=str(count))

    def test_a_choice_that_no_value_meets_gets_a_note(self) -> None:
        self.assertEqual(self.finish(self.start("count", "shirts.csv", "size=red"), 0),
                         ("0\n", "espalier: no value of size meets the choice size=red\n"))

    def test_statistics_stay_out_of_a_picture(self) -> None:
        out, err = self.finish(self.start("dot", "abc.cnf", "--stats"), 0)
        self.assertEqual(out, self.text("dot", "abc.cnf"))
        self.assertRegex(err, r"diagram: \w+, \d+ nodes")

    def test_optimum(self) -> None:
        self.expect(self.ask("solve", "goal.xml"), status="optimal", objective=6, complete=True,
                    solution={"x": 0, "y": 2})
        self.expect(self.ask("solve", "goal.xml", "--all"), status="sat", solutions="3")

    def test_competition_lines(self) -> None:
        lines = self.text("solve", "goal.xml", "--output", "competition").splitlines()
        self.assertEqual(lines[-3:],
                         ["o 6", "s OPTIMUM FOUND", "v <instantiation> <list> x y </list> "
                          "<values> 0 2 </values> </instantiation>"])
        self.assertEqual(self.text("solve", "abc.cnf", "1=1", "--output", "competition"),
                         "s SATISFIABLE\nv 1 2 -3 0\n")
        self.assertEqual(self.text("solve", "none.cnf", "--output", "competition"),
                         "s UNSATISFIABLE\n")

    def test_names_stay_text(self) -> None:
        self.write("odd.csv", 'a=b,"q""\\",@c\n<=5,=1+1,-größe\n')
        self.expect(self.ask("solve", "odd.csv", "a=b=<=5"),
                    solution={"a=b": "<=5", 'q"\\': "=1+1", "@c": "-größe"})
        self.assertEqual(self.text("solve", "odd.csv", "--all", "--output", "csv"),
                         'a=b,"q""\\",\'@c\n<=5,\'=1+1,\'-größe\n')

    def test_a_layer_is_not_a_variable(self) -> None:
        self.write("ab.xml", xcsp({"a": "0 1", "b": "0 1"}, "<intension>gt(a,b)</intension>"))
        self.text("compile", "ab.xml", "--order", "b,a", "-o", "ab.esp")
        for words in (["ab.xml", "--order", "b,a"], ["ab.esp"]):
            for command in ("solve", "best"):
                self.expect(self.ask(command, *words), solution={"a": 1, "b": 0})
            self.expect(self.ask("sample", *words), samples=[{"a": 1, "b": 0}])
            self.expect(self.ask("domains", *words), domains={"a": [1], "b": [0]})

    def test_standard_input(self) -> None:
        self.expect(self.ask("solve", "-", "--all", stdin=MODELS["abc.cnf"]), solutions="3")


class UsageTest(ProgramTest):
    def test_help_and_version(self) -> None:
        self.assertRegex(self.text("--version"), r"^espalier \d+\.\d+")
        self.assertIn("--per-value", self.text("count", "--help"))

    def test_mistakes_are_named(self) -> None:
        self.refused("solve")
        self.refused("'slove' is not a command", "slove", "abc.cnf")
        self.refused("FILE", "solve")
        self.refused("missing.xml", "solve", "missing.xml")
        self.refused("bad.cnf:2", "solve", self.write("bad.cnf", "p cnf 1 1\nx 0\n"))
        for option, value in (("--diagram", "zdd"), ("-n", "-1"), ("--time-limit", "nan"),
                              ("--merge", "1.5"), ("--threads", "0"), ("--order", "nobody")):
            self.refused(option, "solve", "abc.cnf", option, value)
        self.refused("did you mean", "solve", "shirts.csv", "color=red")
        self.refused("did you mean", "solve", "shirts.csv", "colour=bleu")
        self.refused("no order", "solve", "shirts.csv", "size<=M")
        self.refused("descends", "solve", "less.xml", "x!=2..1")
        self.refused("64-bit integer", "solve", "less.xml", "x=99999999999999999999")


class LimitTest(ProgramTest):
    def test_fail_limit(self) -> None:
        reply = self.ask("solve", self.write("p.cnf", pigeons(7)), "--fail-limit", "5",
                         "--search", "lex", "--merge", "off", code=3)
        self.expect(reply, status="unknown", failures=5, complete=False, solutions="0")

    def test_time_limit_keeps_what_is_known(self) -> None:
        self.write("p.cnf", pigeons(30))
        self.expect(self.ask("solve", "p.cnf", "--time-limit", "0", code=3), status="unknown",
                    complete=False, solutions="0")
        self.expect(self.ask("count", "p.cnf", "--time-limit", "0.2", code=3), status="unknown",
                    solutions=None)

    def test_memory_limit(self) -> None:
        self.expect(self.ask("count", "abc.cnf", "--memory-limit", "1", code=3), status="unknown")

    def test_interrupt(self) -> None:
        process = self.start("solve", self.write("many.cnf", ENDLESS), "--all")
        assert process.stdout
        process.stdout.readline()
        time.sleep(0.2)  # so that the pipe fills, and the signal meets a write
        process.send_signal(signal.SIGINT)
        out, err = self.finish(process, 3)
        self.assertRegex(out[-100:], r"\n\d+ solutions so far\n$")
        self.assertIn("interrupted", err)

    def test_interrupt_while_waiting_for_a_line(self) -> None:
        process = self.start("configure", "abc.cnf", "--json")
        assert process.stdout
        self.expect(json.loads(process.stdout.readline()), status="sat")
        process.send_signal(signal.SIGINT)
        process.wait(timeout=60)
        self.finish(process, 3)

    def test_a_closed_pipe_ends_the_search(self) -> None:
        with self.start("solve", self.write("many.cnf", ENDLESS), "--all") as process:
            assert process.stdout
            process.stdout.close()
            self.assertEqual(process.wait(timeout=60), 0)

    def test_a_full_disk_is_an_error(self) -> None:
        with open("/dev/full", "w", encoding="utf-8") as full:
            _, err = self.finish(self.start("count", "abc.cnf", stdout=full), 2)
        self.assertIn("No space", err)

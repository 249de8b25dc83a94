"""What a run claims must hold for the amounts and positions as they were written."""

import json
import random
from fractions import Fraction

from program import ProgramTest


def table(*rows):
    return "id,x,y,charge\n" + "".join(f"s{i},{x},0,{q}\n" for i, (x, q) in enumerate(rows))


FAR_PAIR = ((1000, 200), (1001, -100))


class Amounts(ProgramTest):
    def assert_optimal(self, rows, cost, *options):
        answer = self.solve(self.write("s.csv", table(*rows)), "-o", "l.json", *options)
        self.assertEqual((answer["status"], answer["cost"]), ("optimal", cost))
        self.gp2p("check", "s.csv", "l.json")
        return answer

    def test_printed_doubles_balance(self):
        answer = self.assert_optimal([(0, 0.1 + 0.2), (1, -(0.1 + 0.2)), *FAR_PAIR], 2)
        self.assertEqual(answer["links"][0]["flow"], 0.3)
        self.assert_optimal([(0, 0.1 + 0.7), (1, -0.1), (2, -0.7), *FAR_PAIR], 3)
        self.assert_optimal([(0, 0.3), (1, -(0.1 + 0.2))], 1, "--algorithm", "primal-dual")
        self.assert_optimal([(0, f"{0.3:.18e}"), (1, f"{-0.1:.18e}"), (2, f"{-0.2:.18e}")], 2)

    def test_a_float_sum_covers_its_terms(self):
        for seed in range(6):
            draw = random.Random(seed)
            demands = [draw.random() * 10 ** draw.randint(-3, 3) for _ in range(6)]
            rows = [(0, sum(demands)), *((i + 1, -d) for i, d in enumerate(demands))]
            self.assert_optimal([*rows, (1000, 2e9), (1001, -1e9)], 7)

    def test_a_true_shortage_is_no_noise(self):
        self.assert_optimal([(0, "0.3"), (1, "-0.3000000000001"), *FAR_PAIR], 1000)
        self.gp2p("solve", self.write("s.csv", table((0, 10**17), (1, -(10**17) - 1))), status=3)

    def test_dropped_digits_prove_no_false_bound(self):
        big = (1000, 10**17)
        self.assert_optimal([(0, "0.19"), (1, "-0.08"), (2, "-0.11"), big], 2)
        self.assert_optimal([(0, "0.19"), (1, "-0.19"), big], 1)

    def test_dropped_digits_give_no_false_layout(self):
        for rows, least in (
            ([(0, "0.11"), (1, "-0.19"), (1000, 10**17)], 999),
            ([(0, 5), (7, "-1e-40")], 7),
        ):
            answer = self.solve(self.write("s.csv", table(*rows)))
            self.assertGreaterEqual(answer["cost"], least)
            self.assertLessEqual(answer["lower_bound"], least)
            for component in answer["components"]:
                charges = [Fraction(rows[int(site[1:])][1]) for site in component["sites"]]
                self.assertGreaterEqual(sum(charges), 0)
        self.write("s.csv", table((0, "0.11"), (1, "-0.19"), (1000, 10**17)))
        self.write("l.csv", "from,to\ns0,s1\n")
        self.assert_refused(["check", "s.csv", "l.csv"], "short of supply")


class Weights(ProgramTest):
    def cost(self, rows, quota):
        self.write("s.csv", "id,x,supply,demand\n" + rows)
        return json.loads(self.gp2p("kmst", "s.csv", "--quota", quota, "--json").stdout)["cost"]

    def test_an_unlimited_supply_meets_any_quota(self):
        for quota in (3, 8, 20, 10**15):
            self.assertEqual(self.cost("grid,1,unlimited,0\nt,0,0,5\nfar,100,10,0\n", quota), 1)

    def test_a_site_weighs_what_it_has_to_spare(self):
        rows = "near,1,10,4\nt,0,0,5\nfar,-100,10,0\n"
        self.assertEqual([self.cost(rows, 6), self.cost(rows, 7)], [1, 100])

    def test_a_quota_may_be_a_printed_double(self):
        self.assertEqual(self.cost("a,1,0.3,0\nt,0,0,0.1\nb,100,1,0\n", 0.1 + 0.2), 1)


class Positions(ProgramTest):
    def test_distances_that_underflow_are_refused(self):
        self.write("s.csv", table((0, -1), (1e-162, 0), (2e-162, 1)))
        for words in (["solve"], ["solve", "--algorithm", "fpt"], ["kmst"]):
            self.assert_refused([*words, "s.csv"], "too little to measure")

    def test_a_tiny_coordinate_alone_is_fine(self):
        self.assertEqual(self.solve(self.write("s.csv", table((1e-200, -1), (3, 1))))["cost"], 3)

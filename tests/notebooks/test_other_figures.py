"""Other figures give a true lesson, or a refusal. The formulas here use no tree."""

import math
import re
from itertools import combinations

import pytest

from tests.notebooks.other_figures import column, random_tables, run, shipped

TWINS = {"Cp": "primary", "Ep": "primary", "Cc": "culvert", "Ec": "culvert"}
TWINS |= {"Cg": "gate", "Eg": "gate"}
RETURN_PERIOD = "norm", "dam_return_period", "value"


def either(*chances):
    return 1 - math.prod(1 - p for p in chances)


class Dam:
    def __init__(self, tables):
        self.p = column(tables, "components", "probability")
        self.q = [*column(tables, "hydraulics", "probability").values()]
        self.prices = column(tables, "investments", "points")
        self.norm = tables["norm", "non_closure_share", "value"] / tables[RETURN_PERIOD]

    def levels(self, twins=(), gates=2, **times):
        """The probability that one culvert fails, and that a primary part does."""
        p = {s: (p * times.get(s, 1)) ** (2 if s in twins else 1) for s, p in self.p.items()}
        culvert = either(either(p["Cg"], p["Eg"], p["Jg"]) ** gates, p["Cc"], p["Ec"], p["CC"])
        return culvert, either(p["Cp"], p["Ep"], p["HE"])

    def flood(self, twins=(), gates=2, n=3, more=0, **times):
        culvert, primary = self.levels(twins, gates, **times)
        seas = [0, *self.q, *[more] * (n - 3)]
        return sum(
            math.comb(n, i)
            * culvert**i
            * (1 - culvert) ** (n - i)
            * (sea + primary * (seas[n] - sea if i > min(n - 1, 3) else seas[n] * (1 - sea)))
            for i, sea in enumerate(seas)
        )


def gates(tables, text, answers):
    assert answers["norm"] == pytest.approx(Dam(tables).norm)
    assert answers["norm"] < 1 / tables[RETURN_PERIOD]


def culvert(tables, text, answers):
    dam = Dam(tables)
    causes, total = [dam.p[symbol] for symbol in ("Cg", "Eg", "Jg")], dam.levels()[0]
    assert dam.p["Jg"] > dam.p["Cc"] and dam.levels(Cc=0.1)[0] < dam.levels(Jg=0.1)[0]
    assert either(*causes) ** 2 - sum(p**2 for p in causes) < 0.05 * total
    assert ("almost all of the total" in text) == (max(causes) > 0.9 * either(*causes))


def bernoulli(tables, text, answers):
    one, primary = Dam(tables).levels()
    assert primary > 10 * one**3 and one < 0.1


def system(tables, text, answers):
    dam = Dam(tables)
    share = dam.levels()[1] * dam.q[2] / dam.flood()
    assert dam.q == sorted(dam.q) and share > 0.5 and f"About {share:.0%} of it" in text
    assert ("culverts do not meet the norm" in text) == (dam.flood() > dam.norm)


def design(tables, text, answers):
    dam = Dam(tables)

    def price(twins):
        return sum(dam.prices[TWINS[symbol]] for symbol in twins)

    options = [twins for size in range(7) for twins in combinations(TWINS, size)]
    chosen = answers["design"].duplicate
    assert dam.flood() > dam.norm >= dam.flood(chosen)
    assert price(chosen) == min(price(twins) for twins in options if dam.flood(twins) <= dam.norm)
    assert dam.p["Jg"] >= 2 * sorted(dam.p.values())[-2]
    assert dam.flood(gates=3) > 0.85 * dam.flood()
    rise = {s: [dam.flood(**{s: factor}) - dam.flood() for factor in (2, 20)] for s in dam.p}
    assert max(TWINS.keys() | {"Jg"}, key=lambda s: rise[s][1] / rise[s][0]) == "Jg"
    best = sorted(TWINS, key=lambda symbol: -rise[symbol][0] / price([symbol]))[: len(chosen)]
    assert ("gain most per point" in text) == ({*best} == {*chosen})
    assert ("prices are those of the original" in text) == (dam.prices == Dam(shipped()).prices)


def scale_up(tables, text, answers):
    dam, improved = Dam(tables), ("Ep", "Cc")
    assert dam.flood(improved) <= dam.norm < min(dam.flood(), dam.flood(improved, gates=1))
    low, high = (dam.flood(improved, n=15, more=more) for more in (dam.q[2], 1))
    assert answers["p_bounds_improved"] == pytest.approx([low, high], rel=1e-3)
    assert ("culverts must come first" in text) == (low <= dam.norm < high)
    assert ("misses the norm at every value" in text) == (dam.norm < low)
    if limit := re.search(r"`Qmore` is at most (\d+)%", text):
        at_limit = dam.flood(improved, n=15, more=int(limit[1]) / 100)
        assert at_limit == pytest.approx(dam.norm, abs=0.01 * high)
    several = all(dam.flood(**{symbol: 0}) > dam.norm for symbol in dam.p)
    assert ("several of our figures" in text) == several


def shared_load(tables, text, answers):
    figures, prices = (
        column(tables, "storm_figures", "value"),
        column(tables, "storm_offers", "price"),
    )
    weights, grid, inflow = (
        [*column(tables, "storm_levels", name).values()] for name in ("weight", "Grid", "Inflow")
    )

    def floods(diesel=figures["diesel"], jam=figures["jam"]):
        storms = zip(weights, grid, inflow, strict=True)
        return [weight * either(fails * diesel, jam) * sea for weight, fails, sea in storms]

    fails, sea = (sum(map(math.prod, zip(weights, c, strict=True))) for c in (grid, inflow))
    report, year = either(fails * figures["diesel"], figures["jam"]) * sea, sum(floods())
    assert report <= figures["norm"] < sum(floods(diesel=answers["p_twins"])) < 1.001 * year
    assert figures["jam"] > fails * figures["diesel"] and sum(floods(jam=0)) > sum(floods(diesel=0))
    assert min(prices, key=prices.get) == "twin"
    assert answers["after"][answers["choice"]] <= figures["norm"]
    assert ("Buy the cable" in text) == (answers["choice"] == "cable")
    assert ("passes easily" in text) == (report < figures["norm"] / 2)
    assert ("most floods come from that storm" in text) == (floods()[-1] > year / 2)
    assert ("rails hardly help" in text) == (sum(floods(jam=0)) > 0.8 * year)


def rates(tables, text, answers):
    counts, margins, worst = (
        column(tables, "flooding_causes", name)
        for name in ("incidents", "margin", "pessimistic_share")
    )
    for side in (-1, 0, 1):
        assert max(counts, key=lambda s: counts[s] + side * margins[s]) == "gully"
    assert max(worst, key=worst.get) == "gully" and counts["gully"] >= 5 * counts["overload"]
    last = all(share > worst["overload"] for s, share in worst.items() if s != "overload")
    assert ("overload comes last" in text) == last
    days = tables["flooding_towns", "Haarlem", "days"]
    lower = 1 - math.exp(-7 * (sum(counts.values()) - sum(margins.values())) / days)
    assert f"by the lower one it is {lower:.0%}" in text
    assert ("once in ten years" in text) == (9.5 < days / 365 < 10.5)
    assert answers["runs_needed"] > 0.99e6


def your_data(tables, text, answers):
    causes = answers["found"].causes
    assert causes["incidents"].idxmax() == causes["incidents_max"].idxmax() == "Gully pot blocked"
    gully, overload = (causes.loc[name] for name in ("Gully pot blocked", "Sewer overloaded"))
    size = overload["locations_per_incident"] / gully["locations_per_incident"]
    assert 1 < size < gully["incidents"] / overload["incidents"]
    costs, plan = column(tables, "flooding_measures", "cost"), answers["plan"]
    assert sum(costs[name] for name in plan) <= tables["flooding_figures", "budget", "value"]
    assert "storage" not in plan
    days = tables["flooding_towns", "Haarlem", "days"]
    assert ("ten years of calls" in text) == (9.5 < days / 365 < 10.5)


# Each lesson's claims, and its seeds: few, since the larger masters take a second each.
LESSONS = {
    "0-gates": (gates, range(4)),
    "1a-culvert": (culvert, range(4, 8)),
    "1b-bernoulli": (bernoulli, range(36, 40)),
    "1c-system": (system, range(16, 20)),
    "2-design": (design, range(4)),
    "3-scale-up": (scale_up, range(4)),
    "3b-shared-load": (shared_load, range(6)),
    "4a-rates": (rates, range(6)),
    "4b-your-data": (your_data, range(4)),
}


def outcome(lesson, tables, folder):
    found = run(lesson, tables, folder)
    if not found.refusal:
        assert not re.search(r"\b(nan|inf|None)\b|(?<![\w)])-0\.\d", found.text)
        LESSONS[lesson][0](tables, found.text, found.variables)
    return found


@pytest.mark.parametrize("lesson", LESSONS)
def test_random_figures_give_a_true_lesson_or_a_refusal(lesson, tmp_path):
    seeds = LESSONS[lesson][1]
    refused = [s for s in seeds if outcome(lesson, random_tables(s), tmp_path).refusal]
    assert len(refused) <= len(seeds) / 2
    assert refused or lesson == "0-gates"  # which takes any norm


def test_an_improved_design_that_misses_the_norm_is_refused_with_what_to_edit(tmp_path):
    tables = shipped() | {RETURN_PERIOD: 10_000, ("components", "Jg", "probability"): 5e-3}
    refusal = outcome("3-scale-up", tables, tmp_path).refusal
    assert "assumes that the improved design meets the norm" in refusal
    assert f"{Dam(tables).flood(('Ep', 'Cc')):.2e}, and the norm is 4.00e-06" in refusal
    assert "edit `improved` in the cell `model`" in refusal


@pytest.mark.parametrize(
    ("lesson", "place", "value", "words"),
    [
        ("1c-system", RETURN_PERIOD, 1000, "The culverts meet the norm"),
        ("3-scale-up", RETURN_PERIOD, 5000, "whatever a new study finds"),
        ("3b-shared-load", ("storm_offers", "cable", "price"), 500, "Buy the cable"),
    ],
)
def test_the_text_follows_a_plausible_change(lesson, place, value, words, tmp_path):
    assert words in outcome(lesson, shipped() | {place: value}, tmp_path).text


@pytest.mark.parametrize(
    ("lesson", "place"),
    [
        ("0-gates", ("norm", "non_closure_share", "value")),
        ("3-scale-up", ("norm", "non_closure_share", "value")),
        ("3-scale-up", ("assumptions", "beta", "value")),
        ("3b-shared-load", ("storm_figures", "section", "value")),
        ("4a-rates", ("flooding_figures", "rare_probability", "value")),
    ],
)
def test_a_zero_is_refused_before_anything_divides_by_it(lesson, place, tmp_path):
    assert "now 0)" in outcome(lesson, shipped() | {place: 0}, tmp_path).refusal

"""durable-rules against a plain evaluator of three-valued logic."""

from hypothesis import given, settings
from hypothesis import strategies as st

from engine.rules.durable import MOST_COMPARISONS, Logic, Ruleset


def plainly(condition, comparisons):
    if isinstance(condition, int):
        return comparisons[condition]
    ranks = [{False: 0, None: 1, True: 2}[plainly(arg, comparisons)] for arg in condition.args]
    rank = {"and": min(ranks), "or": max(ranks), "not": 2 - ranks[0]}[condition.op]
    return (False, None, True)[rank]


def conditions(comparisons):
    return st.recursive(
        st.integers(0, comparisons - 1),
        lambda inner: (
            st.builds(Logic, st.sampled_from(["and", "or"]), st.tuples(inner, inner))
            | st.builds(Logic, st.just("not"), st.tuples(inner))
        ),
        max_leaves=MOST_COMPARISONS,
    )


@settings(max_examples=200)
@given(st.lists(conditions(12), min_size=1, max_size=12), st.randoms(use_true_random=False))
def test_verdicts_agree_with_the_plain_evaluator(rules, chance):
    ruleset = Ruleset(rules)
    for _ in range(10):
        comparisons = chance.choices([True, False, None], k=12)
        assert ruleset.verdicts(comparisons) == [plainly(rule, comparisons) for rule in rules]


def test_more_rules_and_comparisons_than_the_library_takes_at_once():
    rules = [Logic("or", (number, number + 300)) for number in range(300)]
    assert Ruleset(rules).verdicts([True] * 600) == [True] * 300


def test_the_widest_condition_with_every_branch_true():
    def tree(op, parts):
        return parts[0] if len(parts) == 1 else Logic(op, (parts[0], tree(op, parts[1:])))

    def widest(first):
        return tree("and", [Logic("or", (n, n + 1)) for n in range(first, first + MOST_COMPARISONS, 2)])

    ruleset = Ruleset([widest(number * MOST_COMPARISONS) for number in range(10)])
    for truth in (True, False, None):
        assert ruleset.verdicts([truth] * 10 * MOST_COMPARISONS) == [truth] * 10

"""The pure order book, case by case and against a naive twin."""

import random
from dataclasses import replace

from engine.book.matching import OrderBook, Ticket


def ticket(name, side, lots, price=None, *, visible=0, owner=None):
    own = frozenset([owner or name])
    return Ticket(name, side, price, lots, visible, own, own)


def book_of(*orders):
    book = OrderBook()
    for order in orders:
        assert book.enter(order) == []
    return book


def traded(book, order, remainder="enqueue", **how):
    return [(resting.id, lots, resting.price) for resting, lots in book.enter(order, remainder, **how)]


def test_better_prices_trade_first_then_earlier_orders_at_the_resting_price():
    book = book_of(ticket("a", "sell", 5, 101), ticket("b", "sell", 5, 100), ticket("c", "sell", 5, 100))
    assert traded(book, ticket("x", "buy", 20, 102)) == [("b", 5, 100), ("c", 5, 100), ("a", 5, 101)]
    assert (book.depth("buy", 10), book.depth("sell", 10)) == ([(102, 5)], [])


def test_a_partly_filled_or_reduced_order_keeps_its_place():
    book = book_of(ticket("a", "sell", 10, 100), ticket("b", "sell", 10, 100))
    assert traded(book, ticket("x", "buy", 4, 100)) == [("a", 4, 100)]
    book.reduce("a", 2)
    assert traded(book, ticket("y", "buy", 5, 100)) == [("a", 4, 100), ("b", 1, 100)]


def test_a_cancel_does_not_reorder_the_queue():
    book = book_of(*(ticket(name, "buy", 1, 100) for name in "abcde"))
    book.cancel("b")
    assert [name for name, _, _ in traded(book, ticket("x", "sell", 9))] == list("acde")
    assert len(book) == 0


def test_fill_or_kill_does_not_count_the_members_own_orders():
    book = book_of(ticket("own", "sell", 5, 100, owner="M"), ticket("other", "sell", 5, 100))
    assert traded(book, ticket("x", "buy", 6, 100, owner="M"), "fill_or_kill") == []
    assert book.depth("sell", 1) == [(100, 10)]
    assert traded(book, ticket("y", "buy", 5, 100, owner="M"), "fill_or_kill") == [("other", 5, 100)]


def test_a_kill_balance_remainder_does_not_rest():
    book = book_of(ticket("a", "sell", 5, 100))
    assert traded(book, ticket("x", "buy", 8, 100), "kill_balance") == [("a", 5, 100)]
    assert len(book) == 0


def test_enqueue_or_kill_rests_or_dies_without_trading():
    book = book_of(ticket("a", "sell", 5, 100))
    assert traded(book, ticket("x", "buy", 8, 100), "enqueue_or_kill") == []
    assert traded(book, ticket("y", "buy", 8, 99), "enqueue_or_kill") == []
    assert ("x" in book, "y" in book) == (False, True)


def test_a_remainder_that_would_cross_the_members_own_order_is_cancelled():
    book = book_of(ticket("own", "sell", 5, 100, owner="M"), ticket("other", "sell", 2, 101))
    assert traded(book, ticket("x", "buy", 8, 101, owner="M")) == [("other", 2, 101)]
    assert "x" not in book


def test_an_order_at_one_price_rests_at_the_price_of_its_trade():
    book = book_of(ticket("a", "sell", 5, 100), ticket("b", "sell", 5, 101))
    assert traded(book, ticket("x", "buy", 8, 105), one_price=True) == [("a", 5, 100)]
    assert book.depth("buy", 1) == [(100, 3)]


def test_an_iceberg_hides_its_size_refills_at_the_back_and_makes_one_trade():
    book = book_of(ticket("ice", "sell", 100, 100, visible=10), ticket("b", "sell", 15, 100))
    assert book.depth("sell", 10) == [(100, 25)]
    assert traded(book, ticket("x", "buy", 10, 100)) == [("ice", 10, 100)]
    assert traded(book, ticket("y", "buy", 38, 100)) == [("b", 15, 100), ("ice", 23, 100)]
    assert book.depth("sell", 10) == [(100, 7)]


def test_a_billion_lots_shown_one_at_a_time_trade_without_a_billion_steps():
    book = book_of(ticket("a", "sell", 10**9, 100, visible=1), ticket("b", "sell", 10**9, 100, visible=2))
    assert traded(book, ticket("x", "buy", 9 * 10**8 + 1, 100)) == [("a", 3 * 10**8 + 1, 100), ("b", 6 * 10**8, 100)]


class NaiveBook:
    """One list in time order, searched from the start for every slice of every trade."""

    def __init__(self):
        self.orders = []

    def crossing(self, order):
        sign = 1 if order.side == "buy" else -1
        others = [other for other in self.orders if other.side != order.side]
        within = [other for other in others if order.price is None or sign * other.price <= sign * order.price]
        return sorted(within, key=lambda other: sign * other.price)

    def tradable(self, order):
        return [other for other in self.crossing(order) if not order.avoids & other.marks]

    def enter(self, order, remainder, one_price):
        rests, fills = order.price is not None and remainder in ("enqueue", "enqueue_or_kill"), {}
        if remainder == "enqueue_or_kill" and self.crossing(order):
            return []
        if one_price and self.tradable(order):
            order.price = self.tradable(order)[0].price
        if remainder == "fill_or_kill" and sum(other.lots for other in self.tradable(order)) < order.lots:
            return []
        while order.lots and (others := self.tradable(order)):
            other, lots = others[0], min(others[0].shown, order.lots)
            fills[other.id, other.price] = fills.get((other.id, other.price), 0) + lots
            order.lots, other.lots, other.shown = order.lots - lots, other.lots - lots, other.shown - lots
            if not other.shown:
                self.orders.remove(other)
                self.append(other)
        if rests and not self.crossing(order):
            self.append(order)
        return [(name, lots, price) for (name, price), lots in fills.items()]

    def append(self, order):
        order.shown = min(order.visible or order.lots, order.lots)
        self.orders += [order] * (order.lots > 0)

    def reduce(self, order, by):
        order.lots -= by
        order.shown = min(order.shown, order.lots)
        if order.lots <= 0:
            self.orders.remove(order)

    def queue(self, side):
        orders = [order for order in self.orders if order.side == side]
        return sorted(orders, key=lambda order: order.price * (-1 if side == "buy" else 1))


def test_a_naive_twin_and_a_restored_copy_agree_with_the_book_over_100_000_seeded_commands():
    chance, book, restored, twin, trades = random.Random(5), OrderBook(), OrderBook(), NaiveBook(), 0
    remainders = ["enqueue"] * 7 + ["kill_balance", "fill_or_kill", "enqueue_or_kill"]
    for number in range(100_000):
        if twin.orders and chance.random() < len(twin.orders) / 100:
            order, by = chance.choice(twin.orders), chance.choice([1, 5, 10**6])
            twin.reduce(order, by)
            for each in (book, restored):
                each.cancel(order.id) if by == 10**6 else each.reduce(order.id, by)
        else:
            side = chance.choice(["buy", "sell"])
            price = None if chance.random() < 0.04 else chance.randint(97, 101) + 2 * (side == "sell")
            visible, owner = chance.choice([0, 0, 0, 1, 3, 8]), chance.choice("ABCDEF")
            order = ticket(str(number), side, chance.randint(1, 40), price, visible=visible, owner=owner)
            remainder, one_price = chance.choice(remainders), chance.random() < 0.1
            expected = twin.enter(replace(order), remainder, one_price)
            assert traded(restored, replace(order), remainder, one_price=one_price) == expected, number
            assert traded(book, order, remainder, one_price=one_price) == expected, number
            trades += len(expected)
        if number % 50 == 0:
            for side in ("buy", "sell"):
                queue, shown = twin.queue(side), {}
                assert [(o.id, o.lots, o.shown) for o in book.queue(side)] == [(o.id, o.lots, o.shown) for o in queue]
                for order in queue:
                    shown[order.price] = shown.get(order.price, 0) + order.shown
                assert book.depth(side, 99) == restored.depth(side, 99) == list(shown.items())
                assert sum(lots for _, lots in book.volumes(side)) == sum(order.lots for order in queue)
                assert [(o.id, o.place) for o in restored.queue(side)] == [(o.id, o.place) for o in book.queue(side)]
            restored = OrderBook(replace(order) for side in ("sell", "buy") for order in book.queue(side))
    assert trades > 20_000

"""One line in the sequence model: its batches, and how far they have got at each checkpoint."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from pulp import lpSum

from desktopapp.domain.model import Line
from desktopapp.domain.replay import runs
from desktopapp.optimiser.programme import Answer, Expression, Programme
from desktopapp.optimiser.task import Task

ByProduct = dict[str, Expression]


class LineSequence:
    """Batch 0 continues the product at the pump. The last batch is open: any products, in no order."""

    def __init__(
        self, programme: Programme, task: Task, line: Line, ordered_batches: int, checkpoints: Iterable[int]
    ) -> None:
        self._programme, self._task, self._line = programme, task, line
        self._end = task.model.periods
        self._locked = list(runs([task.locked_lots(line).get(period) for period in range(self._end)]))
        edges = {edge for _, start, end in self._locked for edge in (start, end)}
        self.checkpoints = sorted({*checkpoints, *edges, self._end} - {0})
        self._most = {k: sum(task.may_pump(line, period) for period in range(k)) for k in self.checkpoints}
        self._fill = [(product, end - start) for product, start, end in runs(line.fill[::-1])]
        self._chosen: list[ByProduct] = [{p: 1 for p in line.products if p == line.fill[0]}]
        self._used: list[Expression] = [1]
        self._sent: dict[int, list[ByProduct]] = {}
        self._delivered: dict[int, list[ByProduct]] = {}  # by batch, then by run of the initial fill
        self._started: dict[int, list[Expression]] = {}
        self._arrived: dict[int, list[Expression]] = {}
        self.count: dict[int, Expression] = {0: 0}

        self._choose_batches(ordered_batches)
        for checkpoint in reversed(self.checkpoints):
            self._send_in_order(checkpoint)
            self._deliver_in_order(checkpoint)
        for earlier, later in pairwise([0, *self.checkpoints]):
            self._progress(earlier, later)
            if task.model.keep_moving:
                self._keep_moving(earlier, later)
        for product, start, end in self._locked:
            programme.require(self.sent(product, end) - self.sent(product, start) >= end - start)

    def sent(self, product: str, checkpoint: int) -> Expression:
        return lpSum(batch.get(product, 0) for batch in self._sent.get(checkpoint, ()))

    def delivered(self, product: str, checkpoint: int) -> Expression:
        return lpSum(part.get(product, 0) for part in self._delivered.get(checkpoint, ()))

    def batches(self, answer: Answer) -> list[tuple[str, int]]:
        """Products and sizes in order, the open batch's in no particular one."""
        sizes = [(p, answer.whole(lots)) for batch in self._sent[self._end] for p, lots in batch.items()]
        return [(product, size) for product, size in sizes if size]

    def open_products(self, answer: Answer) -> int:
        return answer.whole(lpSum(self._chosen[-1].values()))

    def _choose_batches(self, ordered_batches: int) -> None:
        """Batches are used in order, each product costs an interface, and neighbours differ and may touch."""
        programme, model, line = self._programme, self._task.model, self._line
        for batch in range(1, ordered_batches + 2):
            previous = self._chosen[-1] if batch > 1 else {line.fill[0]: 1}
            is_open = batch > ordered_batches
            products = [
                p for p in line.products if is_open or any(p != q and model.may_touch(p, q) for q in previous)
            ]
            chosen = {product: programme.binary() for product in products}
            total = lpSum(chosen.values())
            used = programme.binary() if is_open else total
            if is_open:
                programme.require(used <= total)
                for choice in chosen.values():
                    programme.require(choice <= used)
            programme.require(used <= self._used[-1])
            for product, choice in chosen.items():
                barred = lpSum(
                    z for q, z in previous.items() if q == product or not model.may_touch(product, q)
                )
                # With a second product in the open batch, that one may come in between.
                programme.require(choice + barred <= self._used[-1] + (total - used))
            programme.charge(model.interface_weight * total)
            self._chosen.append(chosen)
            self._used.append(used)

    def _send_in_order(self, checkpoint: int) -> None:
        """A chosen product sends a lot or more. A batch starts only when the one before is fully sent."""
        programme, most, last = self._programme, self._most[checkpoint], checkpoint == self._end
        sent = [{p: programme.number(most, integer=last) for p in chosen} for chosen in self._chosen]
        started = self._used if last else [1, *(programme.binary() for _ in self._chosen[1:])]
        self._sent[checkpoint], self._started[checkpoint] = sent, started
        self.count[checkpoint] = programme.number(most, integer=True)
        programme.require(_total(sent) == self.count[checkpoint])
        for batch in range(1, len(sent)):
            for product, choice in self._chosen[batch].items():
                programme.require(sent[batch][product] <= most * choice)
                if last:
                    programme.require(sent[batch][product] >= choice)
            if not last:
                unsent = _total(self._sent[self._end][batch - 1 : batch]) - _total(sent[batch - 1 : batch])
                programme.require(unsent <= self._most[self._end] * (1 - started[batch]))
                programme.require(_total(sent[batch:]) <= most * started[batch])
                programme.require(_total(sent[batch : batch + 1]) >= started[batch])
                programme.require(started[batch] <= started[batch - 1])

    def _deliver_in_order(self, checkpoint: int) -> None:
        """Nothing of a batch or of a run of the initial fill leaves until all that is ahead of it has."""
        programme, most, segments = self._programme, self._most[checkpoint], len(self._line.fill)
        sent, count = self._sent[checkpoint], self.count[checkpoint]
        beyond = max(0, most - segments)
        delivered = [{product: programme.number(beyond) for product in batch} for batch in sent]
        from_fill = [{product: programme.number(size)} for product, size in self._fill]
        self._delivered[checkpoint] = parts = delivered + from_fill
        programme.require(_total(parts) == count)
        for batch, lots in enumerate(sent):
            for product in lots:
                programme.require(delivered[batch][product] <= lots[product])
        # Batch 0 and the fill's last run are one product, so their order does not matter.
        arrived: list[Expression] = [1]
        ahead = 0
        for run in range(1, len(from_fill)):
            ahead += self._fill[run - 1][1]
            arrived = [programme.binary()]
            behind = _total(from_fill[run:] + delivered)
            programme.require(behind <= count - ahead * arrived[0])
            programme.require(behind <= max(0, most - ahead) * arrived[0])
        for batch in range(1, len(sent)):
            arrived.append(self._started[checkpoint][batch] if segments == 1 else programme.binary())
            behind = _total(delivered[batch:])
            programme.require(behind <= _total(sent[batch:]) - segments * arrived[batch])
            programme.require(behind <= beyond * arrived[batch])
            if segments > 1:
                programme.require(arrived[batch] <= self._started[checkpoint][batch])
                programme.require(arrived[batch] <= arrived[batch - 1])
        self._arrived[checkpoint] = arrived

    def _progress(self, earlier: int, later: int) -> None:
        """Nothing goes backwards, and each lot takes an open period, the cheapest first."""
        programme, task, line = self._programme, self._task, self._line
        prices = Counter(
            task.model.lot_cost(line, k) for k in range(earlier, later) if task.may_pump(line, k)
        )
        lots = {price: programme.number(periods) for price, periods in prices.items()}
        programme.require(lpSum(lots.values()) == self.count[later] - self.count[earlier])
        programme.charge(lpSum(price * count for price, count in lots.items()))
        if earlier:
            for amounts in (self._sent, self._delivered):
                for before, after in zip(amounts[earlier], amounts[later], strict=True):
                    for product in before:
                        programme.require(before[product] <= after[product])
            for flags in (self._started, self._arrived):
                for before, after in zip(flags[earlier], flags[later], strict=True):
                    programme.require(before <= after)

    def _keep_moving(self, earlier: int, later: int) -> None:
        """A line that is mixed pumps on: once at least, and in every period if it stays mixed."""
        model = self._task.model
        periods = sum(model.must_move_if_mixed(self._line, period) for period in range(earlier, later))
        pumped = self.count[later] - self.count[earlier]
        if not earlier:
            self._programme.require(pumped >= min(periods, len(self._line.fill) - self._fill[-1][1]))
        elif periods:
            for batch, started in enumerate(self._started[earlier]):
                self._programme.require(pumped >= started - self._arrived[earlier][batch])
                self._programme.require(pumped >= periods * (started - self._arrived[later][batch]))


def _total(parts: list[ByProduct]) -> Expression:
    return lpSum(lots for part in parts for lots in part.values())

"""The places that nobody fills."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from slotfit.model.model import Model


def wrongly_open(
    model: Model, chosen: Sequence[Sequence[str]], rows: Iterable[tuple[int, str | None, int]]
) -> Iterator[int]:
    """The jobs whose people, in the order of the needs, cannot leave just these places open."""
    claimed, rule = defaultdict[int, Counter[str | None]](Counter), model.chosen
    for job, role, count in rows:
        claimed[job][role] += count
    pools = [set(map(model.owner_name, pool.tolist())) for pool in rule.pools] if rule else []
    for job, names in enumerate(chosen):
        # Each way is the number of people who have a place, and the roles of the open places left.
        ways = {(0, frozenset(claimed.pop(job, Counter()).items()))}
        for need in rule.needs_of(job) if rule else ():
            assert rule is not None
            role, count = (*rule.roles, None)[rule.role[need]], int(rule.count[need])
            ways = {
                (used + count - k, frozenset((Counter(dict(left)) - Counter({role: k})).items()))
                for used, left in ways
                for k in range(max(count - len(names), 0), min(count, dict(left).get(role, 0)) + 1)
                if pools[rule.pool[need]].issuperset(names[used : used + count - k])
            }
        if (len(names), frozenset()) not in ways:
            yield job
    yield from claimed

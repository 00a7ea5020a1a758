"""Small chains as the text of each format, and a link as that of its model."""

import random

Rates = dict[tuple[int, int], float]


def tangle(states: int, seed: int = 0) -> Rates:
    """A ring with chords, which cross between all ranks."""
    draws = random.Random(seed)
    rates = {}
    for state in range(states):
        for target in ((state + 1) % states, draws.randrange(states), draws.randrange(states)):
            if target != state:
                rates[state, target] = draws.randint(1, 64) / 8
    return rates


def grid(side: int) -> Rates:
    """Two queues side by side, each at a load of 0.5. Their counts are the digits of a state."""
    rates = {}
    for state in range(side * side):
        for stride, count in ((side, state // side), (1, state % side)):
            if count > 0:
                rates[state, state - stride] = 2.0
            if count < side - 1:
                rates[state, state + stride] = 1.0
    return rates


def size_of(rates: Rates) -> int:
    return 1 + max(map(max, rates))


def lines_of(rates: Rates, first: int = 0) -> str:
    return "".join(f"{i + first} {j + first} {rate}\n" for (i, j), rate in rates.items())


def prism(rates: Rates) -> str:
    return f"{size_of(rates)} {len(rates)}\n{lines_of(rates)}"


def storm(rates: Rates) -> str:
    return f"ctmc\n{lines_of(rates)}"


def transposed_generator(rates: Rates) -> str:
    entries = {(j, i): rate for (i, j), rate in rates.items()}
    for (i, _), rate in rates.items():
        entries[i, i] = entries.get((i, i), 0) - rate
    size = size_of(rates)
    banner = "%%MatrixMarket matrix coordinate real general"
    return f"{banner}\n{size} {size} {len(entries)}\n{lines_of(entries, first=1)}"


def drn(rates: Rates) -> str:
    """With a label, and with rewards of states and of actions."""
    size = size_of(rates)
    text = f"@type: CTMC\n@reward_models\ncost\n@nr_states\n{size}\n@model\n"
    for state in range(size):
        text += f"state {state} [{state % 5}]{' third' if state % 3 == 0 else ''}\n"
        text += f"action 0 [{2 if state > size // 2 else 0}]\n"
        text += "".join(f"{j} : {rate}\n" for (i, j), rate in rates.items() if i == state)
    return text


def link(capacity, be_rate, flows):
    lines = ['model = "qos-be-network"', "be_service_rate = 1.0", "[[link]]", 'name = "l"']
    lines += [f"capacity = {capacity}", f"be_rate = {be_rate}"]
    for number, (units, rate, service_rate) in enumerate(flows):
        lines += ["[[flow]]", f'name = "f{number}"', f"units = {units}", f"rate = {rate}"]
        lines += [f"service_rate = {service_rate}", 'route = ["l"]']
    return "\n".join(lines)

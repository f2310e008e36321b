#!/usr/bin/env python3
"""Checks an exactnet certificate in whole numbers, with nothing but Python.

It follows docs/certificates.md, and shares no code with exactnet.

    check_certificate.py PROOF closeness EDGES -k K [--weighted] [--directed]
    check_certificate.py PROOF set-cover ORLIB_FILE
    check_certificate.py PROOF instance FILE.json    (from exactnet verify --write-instance)
"""

import argparse
import heapq
import json
import math
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

Json = dict[str, Any]
# Above every bound, and every distance.
HUGE = 1 << 1000
POINT_DECIMALS = 12
EARTH_RADIUS = 6371.0088
MOST_KEPT = 5_000_000


class Invalid(Exception):
    """The certificate proves nothing."""


def require(condition: bool, cause: str) -> None:
    if not condition:
        raise Invalid(cause)


def decimals(values: Iterable[Any]) -> int:
    count = 0
    for value in set(values):
        while (Fraction(value) * 10**count).denominator != 1:
            count += 1
    return count


def whole(value: Any, count: int) -> int:
    scaled = Fraction(value) * 10**count
    require(scaled.denominator == 1, f"{value} is no value that this instance can have")
    return int(scaled)


def plain_instance(sites: list[str], clients: list[str], **fields: Any) -> Json:
    defaults = {
        "demands": [1] * len(clients),
        "needed": [True] * len(clients),
        "costs": [1] * len(sites),
        "allowed": [True] * len(sites),
        "fixed": [],
        "size": [0, len(sites)],
        "requirements": [],
    }
    return {"sites": sites, "clients": clients, **defaults, **fields}


def read_edges(text: str, k: int, weighted: bool, directed: bool) -> Json:
    numbers: dict[str, int] = {}
    arcs = []
    for line in text.splitlines():
        words = line.replace(",", " ").split()
        if words and words[0][0] not in "#%":
            tail, head = (numbers.setdefault(word, len(numbers)) for word in words[:2])
            length = Decimal(words[2]) if weighted else 1
            if tail != head:
                arcs += [(tail, head, length)] + ([] if directed else [(head, tail, length)])
    geometry = {"kind": "graph", "arcs": arcs, "zones": []}
    names = list(numbers)
    return plain_instance(
        names, names, problem="closeness", goal={"kind": "median"}, geometry=geometry, size=[k, k]
    )


def read_orlib(text: str) -> Json:
    words = iter(text.split())
    clients, sites = ([str(n + 1) for n in range(int(next(words)))] for _ in range(2))
    costs = [Decimal(next(words)) for _ in sites]
    entries = [
        (int(next(words)) - 1, client, 0)
        for client in range(len(clients))
        for _ in range(int(next(words)))
    ]
    goal = {"kind": "cover", "radius": 0, "times": 1, "spare": 0}
    geometry = {"kind": "table", "entries": entries}
    return plain_instance(
        sites, clients, problem="set-cover", goal=goal, geometry=geometry, costs=costs
    )


def between(one: list[float], other: list[float], metric: str) -> float:
    across, up = abs(one[0] - other[0]), abs(one[1] - other[1])
    if metric == "haversine":
        across, up = (math.sin(math.radians(degrees) / 2) for degrees in (across, up))
        narrowing = math.cos(math.radians(one[1])) * math.cos(math.radians(other[1]))
        half_chord = math.sqrt(up * up + narrowing * (across * across))
        return 2 * EARTH_RADIUS * math.asin(min(1.0, half_chord))
    straight = math.sqrt(across * across + up * up)
    return {
        "euclidean": straight,
        "floor": math.floor(straight),
        "round": math.floor(straight + 0.5),
        "ceil": math.ceil(straight),
        "manhattan": across + up,
    }[metric]


class Distances:
    """Side 0 is the view from a site, and side 1 that from a client."""

    def __init__(self, instance: Json, radius: Any) -> None:
        self.geometry = geometry = instance["geometry"]
        if geometry["kind"] == "points":
            self.points = [
                [[float(axis) for axis in point] for point in geometry[side]]
                for side in ("sites", "clients")
            ]
            on_grid = all(a.is_integer() for side in self.points for point in side for a in point)
            is_whole = geometry["metric"] in ("floor", "round", "ceil") or (
                geometry["metric"] == "manhattan" and on_grid
            )
            own = 0 if is_whole else POINT_DECIMALS
            self.decimals = max(own, decimals([radius]))
            self.step: int = 10 ** (self.decimals - own)
            return
        pairs = geometry["arcs" if geometry["kind"] == "graph" else "entries"]
        self.zones = set(geometry.get("zones", []))
        self.decimals = decimals([radius, *(pair[2] for pair in pairs)])
        lengths = {length: whole(length, self.decimals) for length in {pair[2] for pair in pairs}}
        self.step = math.gcd(*lengths.values()) or 1
        self.shortest = min(lengths.values(), default=0)
        self.lists: list[list[list[tuple[int, int]]]] = [
            [[] for _ in instance[side]] for side in ("sites", "clients")
        ]
        for site, client, length in pairs:
            self.lists[0][site].append((client, lengths[length]))
            self.lists[1][client].append((site, lengths[length]))

    def below(self, side: int, source: int, limit: int) -> list[tuple[int, int]]:
        found: Iterable[tuple[int, int]]
        if self.geometry["kind"] == "points":
            unit = float(10**self.decimals // self.step)
            here, metric = self.points[side][source], self.geometry["metric"]
            others = self.points[1 - side]
            found = enumerate(round(between(here, p, metric) * unit) * self.step for p in others)
        elif self.geometry["kind"] == "table":
            found = self.lists[side][source]
        else:
            found = self.search(side, source, limit).items()
        return [(other, distance) for other, distance in found if distance < limit]

    def search(self, side: int, source: int, limit: int) -> dict[int, int]:
        known = {source: 0}
        heap = [(0, source)]
        while heap:
            distance, tail = heapq.heappop(heap)
            if distance > known[tail] or (tail in self.zones and tail != source):
                continue
            for head, length in self.lists[side][tail]:
                if distance + length < known.get(head, limit):
                    known[head] = distance + length
                    if distance + length + self.shortest < limit:
                        heapq.heappush(heap, (distance + length, head))
        return known


class Program:
    """The one form of all goals, in whole numbers."""

    def __init__(self, instance: Json) -> None:
        goal = instance["goal"]
        self.kind: str = goal["kind"]
        self.times: int = goal.get("times", 1)
        self.spare: int = goal.get("spare", 0)
        self.size: list[int] = instance["size"]
        self.distances = Distances(instance, goal.get("radius", 0))
        has_radius = "radius" in goal
        self.reach = whole(goal["radius"], self.distances.decimals) + 1 if has_radius else HUGE
        priced = instance["costs" if self.kind == "cover" else "demands"]
        self.decimals = decimals(priced)
        prices = [whole(price, self.decimals) for price in priced]
        self.step = math.gcd(*prices) or 1
        self.weights = prices if self.kind == "median" else [0] * len(instance["clients"])
        self.costs = prices if self.kind == "cover" else [0] * len(instance["sites"])
        self.penalties = [None if needed else 0 for needed in instance["needed"]]
        if self.kind == "max-cover":
            self.penalties = list(prices)
        elif self.kind == "median":
            self.decimals += self.distances.decimals
            self.step *= self.distances.step
        elif self.kind == "center":
            self.decimals = self.distances.decimals
        self.rows: list[tuple[list[int], int | None, int | None]] = []
        for row in instance["requirements"]:
            ends = [row["lower"], row["upper"]]
            count = decimals(row["amounts"] + [end for end in ends if end is not None])
            lower, upper = (None if end is None else whole(end, count) for end in ends)
            self.rows.append(([whole(amount, count) for amount in row["amounts"]], lower, upper))

    def turned(self, value: int) -> int:
        return sum(p or 0 for p in self.penalties) - value if self.kind == "max-cover" else value

    def aim_at(self, bound: int | None) -> int:
        """Becomes the program that proves the bound, and returns the value to be reached."""
        if self.kind != "center" and bound is not None:
            return self.turned(bound)
        self.step = 1
        if self.kind == "center":
            needed = 0 if bound == 0 else self.size[1] + 1
            self.reach = HUGE if bound is None else bound
            self.costs = [1] * len(self.costs)
            self.size = [self.size[0], len(self.costs)]
            return needed
        self.weights = [0] * len(self.weights)
        self.costs = [0] * len(self.costs)
        self.penalties = [None if penalty is None else 0 for penalty in self.penalties]
        return 1

    def evaluate(self, sites: list[int]) -> tuple[int, int] | None:
        """The value and the farthest client that must be served, if the choice is feasible."""
        for amounts, lower, upper in [
            ([1] * len(self.costs), self.size[0], self.size[1]),
            *self.rows,
        ]:
            total = sum(amounts[site] for site in sites)
            if (lower is not None and total < lower) or (upper is not None and total > upper):
                return None
        served: list[list[int]] = [[] for _ in self.weights]
        for site in sites:
            for client, distance in self.distances.below(0, site, self.reach):
                served[client].append(distance)
        value, farthest, missed = sum(self.costs[site] for site in sites), 0, 0
        for found, weight, penalty in zip(served, self.weights, self.penalties, strict=True):
            if len(found) >= self.times:
                value += weight * min(found)
                farthest = max(farthest, min(found) if penalty is None else 0)
            else:
                value += penalty or 0
                missed += penalty is None
        return (value, farthest) if missed <= self.spare else None


@dataclass(frozen=True)
class Region:
    chosen: frozenset[int]
    free: frozenset[int]
    multipliers: list[int]
    bound: int
    # From the last multipliers: the bound with each free site in, and with it out.
    forced: dict[int, tuple[int, int]]


class Checker:
    def __init__(self, program: Program, scale: int, grain: int, needed: int) -> None:
        require(scale > 0 and grain > 0, "the scale and the grain must be positive")
        self.program, self.scale, self.grain, self.needed = program, scale, grain, needed
        self.near: list[list[tuple[int, int]]] | None = None

    def suffices(self, bound: int) -> bool:
        step = self.program.step
        return -(-bound // (self.scale * step)) * step >= self.needed

    def keep_distances(self, region: Region) -> None:
        program, left = self.program, region.chosen | region.free
        is_small = not any(program.weights) or len(left) * len(program.weights) <= MOST_KEPT
        if self.near is None and is_small:
            near: list[list[tuple[int, int]]] = [[] for _ in program.weights]
            for site in left:
                for client, distance in program.distances.below(0, site, program.reach):
                    near[client].append((site, distance))
            self.near = [sorted(sites, key=lambda entry: entry[1]) for sites in near]

    def lagrangian(self, multipliers: list[int]) -> tuple[int, list[int]]:
        """The part of the bound that no choice changes, and each site's reduced cost."""
        program, clients = self.program, len(self.program.weights)
        require(min(multipliers[: clients + 1]) >= 0, "a multiplier is negative")
        spare_price = multipliers[clients]
        bound = -spare_price * program.spare
        reduced = [cost * self.scale for cost in program.costs]
        for client, penalty in enumerate(program.penalties):
            price = multipliers[client] * self.grain
            unserved = spare_price if program.spare else HUGE
            bound += min(
                program.times * price, unserved if penalty is None else penalty * self.scale
            )
            weight = program.weights[client] * self.scale
            limit = min(program.reach, -(-price // weight) if weight else HUGE) if price else 0
            near = self.near[client] if self.near else program.distances.below(1, client, limit)
            for site, distance in near:
                if distance >= limit:
                    break
                reduced[site] -= price - weight * distance
        for (amounts, lower, upper), price in zip(
            program.rows, multipliers[clients + 1 :], strict=True
        ):
            end = upper if price > 0 else lower
            require(price == 0 or end is not None, "a multiplier has the wrong sign")
            bound -= price * (end or 0)
            reduced = [cost + price * a for cost, a in zip(reduced, amounts, strict=True)]
        return bound, reduced

    def bounded(self, region: Region, multipliers: list[int]) -> Region:
        bound, reduced = self.lagrangian(multipliers)
        least, most = (count - len(region.chosen) for count in self.program.size)
        least = max(least, 0)
        costs = sorted(reduced[site] for site in region.free)
        if most < 0 or least > len(costs):
            return replace(region, multipliers=multipliers, bound=HUGE, forced={})
        taken = min(max(sum(cost < 0 for cost in costs), least), most)
        bound += sum(reduced[site] for site in region.chosen) + sum(costs[:taken])
        last = costs[taken - 1] if taken else -HUGE
        following = costs[taken] if taken < len(costs) else HUGE
        displaced = max(last, 0) if taken < most else last
        replacement = min(following, 0) if taken > least else following
        forced = {
            site: (bound + reduced[site] - displaced, bound + replacement - reduced[site])
            for site in region.free
        }
        best = max(region.bound, bound)
        return replace(region, multipliers=multipliers, bound=best, forced=forced)

    def step(self, region: Region, keyword: str, numbers: list[int]) -> list[Region]:
        """The regions that take the place of this one; the last of them comes first."""
        if keyword == "multipliers":
            sums = [old + change for old, change in zip(region.multipliers, numbers, strict=True)]
            return [self.bounded(region, sums)]
        if keyword == "end" and not numbers:
            found = None if region.free else self.program.evaluate(list(region.chosen))
            closes = (
                self.suffices(region.bound) if region.free else (found or [HUGE])[0] >= self.needed
            )
            require(closes, "the bound of this branch falls short of the claim")
            return []
        sites = frozenset(numbers)
        require(sites <= region.free and len(sites) == len(numbers), "a site is not free here")
        without = replace(region, free=region.free - sites)
        within = replace(without, chosen=region.chosen | sites)
        if keyword == "branch" and len(numbers) == 1:
            return [without, within]
        require(keyword in ("in", "out"), "expected multipliers, in, out, branch or end")
        for site in sites:
            bound = max(region.bound, region.forced.get(site, (0, 0))[keyword == "in"])
            require(
                self.suffices(bound), f"the multipliers do not show that a site must be {keyword}"
            )
        return [within if keyword == "in" else without]


def positions(listed: list[str], names: list[str]) -> list[int]:
    known = {name: position for position, name in enumerate(names)}
    is_sound = len(set(listed)) == len(listed) and all(name in known for name in listed)
    require(is_sound, "a name is not in the instance, or comes twice")
    return [known[name] for name in listed]


def check_solution(header: Json, instance: Json, program: Program) -> None:
    if header["solution"] is None:
        require(header["objective"] is None, "an objective is claimed without a solution")
        return
    sites = positions(header["solution"], instance["sites"])
    keeps = set(instance["fixed"]) <= set(sites) and all(instance["allowed"][s] for s in sites)
    found = program.evaluate(sites) if keeps else None
    if found is None:
        raise Invalid("the solution is not feasible")
    objective = found[1] if program.kind == "center" else program.turned(found[0])
    claimed = whole(header["objective"], program.decimals)
    require(objective == claimed, "the solution has another objective")


def check(instance: Json, lines: Iterator[str]) -> Json:
    header: Json = json.loads(next(lines, ""))
    require(header["certificate"] == 1, "this checker reads version 1")
    require(header["problem"] == instance["problem"], "it is for another problem")
    sites, clients = (positions(header[side], instance[side]) for side in ("sites", "clients"))
    is_whole = (len(sites), len(clients)) == (len(instance["sites"]), len(instance["clients"]))
    require(is_whole, "it is for an instance of another size")
    program = Program(instance)
    check_solution(header, instance, program)
    bound = None if header["bound"] is None else whole(header["bound"], program.decimals)
    checker = Checker(program, int(header["scale"]), int(header["grain"]), program.aim_at(bound))
    fixed = frozenset(instance["fixed"])
    free = frozenset(site for site in sites if instance["allowed"][site]) - fixed
    regions = [Region(fixed, free, [0] * (len(clients) + 1 + len(program.rows)), 0, {})]
    listed_at = sorted(range(len(clients)), key=clients.__getitem__)
    for count, line in enumerate(lines):
        keyword, *words = line.split()
        numbers = [int(word) for word in words]
        require(bool(regions), "the proof has ended before this line")
        if count and len(regions) == 1 and keyword in ("multipliers", "branch"):
            checker.keep_distances(regions[0])
        if keyword == "multipliers":
            numbers = [numbers[place] for place in listed_at] + numbers[len(clients) :]
        else:
            require(all(number >= 0 for number in numbers), "a site is not free here")
            numbers = [sites[number] for number in numbers]
        regions += checker.step(regions.pop(), keyword, numbers)
    require(not regions, "the file is truncated: a branch has no end")
    return header


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("proof", type=Path)
    parser.add_argument("kind", choices=["closeness", "set-cover", "instance"])
    parser.add_argument("file", type=Path)
    parser.add_argument("-k", type=int)
    parser.add_argument("--weighted", action="store_true")
    parser.add_argument("--directed", action="store_true")
    options = parser.parse_args()
    if (options.kind == "closeness") != (options.k is not None):
        parser.error("closeness needs -k, and the others take none")
    line_number = 0

    def lines() -> Iterator[str]:
        nonlocal line_number
        with options.proof.open(encoding="utf-8") as proof:
            for line in proof:
                line_number += 1
                if line.strip():
                    yield line

    try:
        text = options.file.read_text(encoding="utf-8")
        if options.kind == "closeness":
            instance = read_edges(text, options.k, options.weighted, options.directed)
        elif options.kind == "set-cover":
            instance = read_orlib(text)
        else:
            instance = json.loads(text, parse_float=Decimal)
        header = check(instance, lines())
    except Invalid as error:
        print(f"{options.proof}, line {line_number}: not proven: {error}", file=sys.stderr)
        return 3
    except (
        ArithmeticError,
        LookupError,
        OSError,
        RuntimeError,
        StopIteration,
        TypeError,
        ValueError,
    ) as error:
        place = f"{options.proof}, line {line_number}" if line_number else options.file
        print(f"{place}: cannot be read: {error!r}", file=sys.stderr)
        return 2
    if header["bound"] is None:
        print("proven: there is no solution")
    else:
        print(f"proven: objective {header['objective']}, bound {header['bound']}")
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""The pool holds the candidate features of a sketch, which count the objects of concepts.

Concepts are generated smallest first, and one is kept of all that agree on the sample states.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from lightning_sketch.pddl.model import Domain
from lightning_sketch.runtime.clock import check_time
from lightning_sketch.sketches.concepts import (
    GOAL,
    TRUE,
    VIEWS,
    And,
    Concept,
    Linked,
    Not,
    Primitive,
    Relation,
    Samples,
    StateSample,
    literals_of,
)
from lightning_sketch.sketches.features import Feature

# These bound the time to make the pool and to search it, which grows exponentially with the size.
MAX_SIZE = 7
MAX_CONCEPTS = 6_000

# A concept's size is that of its parts, plus these. They favour what is easy to read.
CLOSURE_SIZE = 1
NOT_SIZES = {Primitive: 1, Linked: 2}  # by what is negated; nothing else is
TEST_SIZE = 1

BySize = dict[int, list[int]]  # the numbers of the concepts of each size


class Test(NamedTuple):
    """A test is the Boolean feature that a nullary atom is true, or that it is false."""

    predicate: str
    truth: bool


class Pool:
    """Feature i counts concept i. After those come the tests."""

    def __init__(self, domain: Domain, states: Sequence[StateSample]) -> None:
        self._concepts: list[Concept] = []
        self._concept_sizes: list[int] = []
        self._generate(domain, Samples(states))
        nullary = [name for name, arity in domain.predicates.items() if arity == 0]
        self._tests = [Test(name, truth) for name in nullary for truth in (True, False)]
        self.sizes = np.array(self._concept_sizes + [TEST_SIZE] * len(self._tests))

    def values(self, states: Sequence[StateSample]) -> np.ndarray:
        """Return the value of each feature in each state, as [states, features]."""
        samples = Samples(states)
        members: list[np.ndarray] = []
        for concept in self._concepts:
            members.append(samples.members(concept, members))
        counts = [samples.counts(own) for own in members]
        tests = [samples.holds(test.predicate) == test.truth for test in self._tests]
        return np.stack(counts + tests, axis=1, dtype=np.int16)

    def feature(self, number: int) -> Feature:
        """Write a feature in the language of sketch files."""
        if number < len(self._concepts):
            return ["count", ["?x"], *literals_of(self._concepts, number, "?x")]
        test = self._tests[number - len(self._concepts)]
        atom = [test.predicate]
        return ["exists", atom if test.truth else ["not", atom]]

    def _generate(self, domain: Domain, samples: Samples) -> None:
        relations = _relations(domain, samples)
        members: list[np.ndarray] = []
        seen: set[int] = set()
        by_size: BySize = defaultdict(list)
        for size in range(1, MAX_SIZE + 1):
            for concept in self._candidates(size, relations, samples, by_size):
                check_time()
                own = samples.members(concept, members)
                fingerprint = hash(np.packbits(own).tobytes())
                if fingerprint in seen or not own.any():
                    continue
                seen.add(fingerprint)
                members.append(own)
                by_size[size].append(len(self._concepts))
                self._concepts.append(concept)
                self._concept_sizes.append(size)
                if len(self._concepts) == MAX_CONCEPTS:
                    return

    def _candidates(
        self, size: int, relations: list[Relation], samples: Samples, by_size: BySize
    ) -> Iterator[Concept]:
        """Yield the concepts of one size that can be built from the smaller ones that were kept."""
        for relation in relations:
            yield from _over_relation(relation, size, samples, by_size)
        for kind, not_size in NOT_SIZES.items():
            for number in by_size[size - not_size]:
                if isinstance(self._concepts[number], kind):
                    yield Not(number)
        for left_size in range(1, size // 2 + 1):
            for left, right in product(by_size[left_size], by_size[size - left_size]):
                if left < right:
                    yield And(left, right)


def _relations(domain: Domain, samples: Samples) -> list[Relation]:
    """List the relations that have atoms. A predicate with no goals has only its true atoms."""
    types = [(name, 1) for name in domain.types]
    predicates = dict.fromkeys([*domain.predicates.items(), *types])
    relations = []
    for view, (predicate, arity) in product(VIEWS, predicates):
        relation = Relation(predicate, arity, view)
        has_goals = samples.atoms(Relation(predicate, arity, GOAL)).size > 0
        if samples.atoms(relation).size > 0 and (view == TRUE or has_goals):
            relations.append(relation)
    return relations


def _over_relation(
    relation: Relation, size: int, samples: Samples, by_size: BySize
) -> Iterator[Concept]:
    places = range(1, relation.arity + 1)
    size_left = size - relation.view.size
    if size_left == 0:
        for place in places:
            yield Primitive(relation, place)
    link_sizes = {"some": 0}
    if relation.view in (TRUE, GOAL) and samples.has_chains(relation):
        link_sizes |= {"closure*": CLOSURE_SIZE, "closure": CLOSURE_SIZE}
    for link, link_size in link_sizes.items():
        for place, target_place in permutations(places, 2):
            for target in by_size[size_left - link_size]:
                yield Linked(link, relation, place, target_place, target)

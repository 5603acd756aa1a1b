"""Cutting a claim's sweep into tasks. The cuts depend on the scope alone, never on the workers."""

from typing import NamedTuple

from ...properties.claim import Claim
from .scopes import InstanceBlock, NumberBlock, SweepScope, blocks

_CHUNK_SIZE = 16_384
_INSTANCES_A_TASK = 150_000


class Chunk(NamedTuple):
    block: InstanceBlock | NumberBlock
    start: int
    stop: int


def parts(claim: Claim, scope: SweepScope) -> list[list[Chunk]]:
    """Divide a claim's sweep into tasks, of which there is at least one.

    Each task is a list of chunks, and the smallest instances come first.
    """
    tasks: list[list[Chunk]] = [[]]
    load = 0
    for block in blocks(claim, scope):
        size = _CHUNK_SIZE if isinstance(block, InstanceBlock) else 8 * _CHUNK_SIZE
        for start in range(0, block.count, size):
            if load >= _INSTANCES_A_TASK:
                tasks.append([])
                load = 0
            tasks[-1].append(Chunk(block, start, min(start + size, block.count)))
            load += min(_CHUNK_SIZE, block.count - start)
    return tasks

"""A partition of the nodes into trees, along lines first. The tree move re-times one of them.

A tree is made of blocks, whose nodes move as one. Bundles inside a tree join only a block and its parent, so dynamic
programming is exact on it. Where lines are meshed, as a line's trains are by their frequency, nodes share blocks.
"""

from typing import NamedTuple

import numpy as np

from takt.model.links import NONE
from takt.planning.periodic.annealing.cost_tables import (
    ALONG,
    EDGE_SIGN,
    KIND,
    MIRROR,
    OTHER,
    OWN,
    SOURCE,
    TABLE,
    TERM,
    TIGHT,
    CostTables,
    Index,
)
from takt.solvers.jit import inner_jit, widened

MOST_BLOCKS = 200


class BlockForest(NamedTuple):
    """Each `first_…` array cuts another into ranges: tree k has the blocks `first_block[k]:first_block[k + 1]`.

    A block comes after its `parent`. Its `outer` ends lead out of its tree, and its `inner` ones to its parent. Beyond
    a symmetry link a node moves against the others: its `direction` is -1, and its ends are mirrored already. Nodes
    that stay where they are have the number of the last node as their tree.
    """

    first_block: Index
    parent: Index
    first_outer: Index
    outer: Index
    first_inner: Index
    inner: Index
    first_member: Index
    members: Index
    tree_of: Index
    block_of: Index
    direction: Index
    waiting: Index


def empty_forest(tables: CostTables) -> BlockForest:
    nodes = len(tables.start) - 1
    arrays = {name: np.zeros(nodes + 1, dtype=np.int32) for name in BlockForest._fields}
    arrays |= {name: np.zeros_like(tables.ends) for name in ("outer", "inner")}
    arrays["tree_of"] = np.full(nodes, nodes - 1, dtype=np.int32)
    arrays["direction"] = np.ones(nodes, dtype=np.int32)
    arrays["waiting"] = np.zeros(len(tables.edges) + 1, dtype=np.int32)
    return BlockForest(**arrays)


@inner_jit
def _can_join(tables: CostTables, forest: BlockForest, tree: int, node: int, block: int) -> bool:
    """Whether all of a node's neighbours in the tree are in this block or next to it."""
    for edge in range(tables.first_edge[node], tables.first_edge[node + 1]):
        other = tables.edges[edge, OTHER]
        near = forest.block_of[other]
        if (
            forest.tree_of[other] == tree
            and near != block
            and near != forest.parent[block]
            and forest.parent[near] != block
        ):
            return False
    return True


@inner_jit
def _attach(tables: CostTables, forest: BlockForest, tree: int, node: int, blocks: int, merging: float) -> int:
    """Find a node's direction, and the block that it can join: NONE, an old one, or the new one numbered `blocks`."""
    edges, direction = tables.edges, 0
    lowest, highest = blocks, NONE
    for edge in range(tables.first_edge[node], tables.first_edge[node + 1]):
        other = edges[edge, OTHER]
        if forest.tree_of[other] == tree:
            if direction == -edges[edge, EDGE_SIGN] * forest.direction[other]:
                return NONE
            direction = edges[edge, EDGE_SIGN] * forest.direction[other]
            lowest, highest = min(lowest, forest.block_of[other]), max(highest, forest.block_of[other])
    forest.direction[node] = direction if direction else 1
    if highest == NONE or (lowest == highest and np.random.random() >= merging):
        forest.parent[blocks] = highest
        return blocks
    if lowest == highest:
        return highest
    first, second = highest, widened(forest.parent[highest])
    if np.random.random() < 0.5:
        first, second = second, first
    if _can_join(tables, forest, tree, node, first):
        return first
    return second if _can_join(tables, forest, tree, node, second) else NONE


@inner_jit
def _grow(
    tables: CostTables, forest: BlockForest, tree: int, origin: int, size: int, spread: float, merging: float
) -> None:
    edges, waiting, blocks = tables.edges, forest.waiting, widened(forest.first_block[tree])
    # Nodes along lines are stacked at the front, and others queue from the back.
    stacked, taken, queued = 1, len(waiting), len(waiting)
    waiting[0] = origin
    while size and (stacked or queued < taken) and blocks - forest.first_block[tree] < MOST_BLOCKS:
        if stacked:
            stacked -= 1
            node = waiting[stacked]
        else:
            taken -= 1
            node = waiting[taken]
        block = NONE if forest.tree_of[node] != NONE else _attach(tables, forest, tree, node, blocks, merging)
        if block == NONE:
            continue
        forest.tree_of[node], forest.block_of[node] = tree, block
        blocks += block == blocks
        size -= 1
        for edge in range(tables.first_edge[node], tables.first_edge[node + 1]):
            if edges[edge, KIND] == ALONG:
                waiting[stacked] = edges[edge, OTHER]
                stacked += 1
            elif edges[edge, KIND] == TIGHT and spread > 0 and np.random.random() < spread:
                queued -= 1
                waiting[queued] = edges[edge, OTHER]
    forest.first_block[tree + 1] = blocks


@inner_jit
def _list_members(forest: BlockForest, nodes: Index, blocks: int) -> None:
    first = forest.first_member
    for block in range(blocks + 1):
        first[block] = 0
    for node in nodes:
        first[forest.block_of[node]] += 1
    for block in range(blocks):
        first[block + 1] += first[block]
    for node in nodes:
        first[forest.block_of[node]] -= 1
        forest.members[first[forest.block_of[node]]] = node


@inner_jit
def _copy_end(ends: Index, end: int, direction: int, copies: Index, copy: int) -> None:
    back = direction == -1
    copies[copy, SOURCE], copies[copy, OWN] = ends[end, SOURCE] ^ back, ends[end, OWN] ^ back
    copies[copy, TABLE], copies[copy, MIRROR] = ends[end, TABLE + back], ends[end, MIRROR - back]
    copies[copy, TERM] = ends[end, TERM]


@inner_jit
def _list_ends(tables: CostTables, forest: BlockForest, blocks: int) -> None:
    outer, inner = widened(0), widened(0)
    for block in range(blocks):
        for node in forest.members[forest.first_member[block] : forest.first_member[block + 1]]:
            for end in range(tables.start[node], tables.start[node + 1]):
                other = tables.ends[end, SOURCE] >> 1
                if forest.tree_of[other] != forest.tree_of[node]:
                    _copy_end(tables.ends, end, forest.direction[node], forest.outer, outer)
                    outer += 1
                elif forest.block_of[other] == forest.parent[block]:
                    _copy_end(tables.ends, end, forest.direction[node], forest.inner, inner)
                    inner += 1
        forest.first_outer[block + 1], forest.first_inner[block + 1] = outer, inner


@inner_jit
def partition(tables: CostTables, forest: BlockForest, nodes: Index, size: int, spread: float, merging: float) -> int:
    """Cut the nodes into random trees of at most `size` nodes, and return their number. Their order is shuffled.

    A tree spreads over a tight edge to another line with the probability `spread`. A node that could have a block of
    its own joins its parent's with the probability `merging`, which makes moves cheaper.
    """
    trees = widened(0)
    for place in range(len(nodes)):
        forest.tree_of[nodes[place]] = NONE
        other = np.random.randint(place + 1)
        nodes[place], nodes[other] = nodes[other], nodes[place]
    for origin in nodes:
        if forest.tree_of[origin] == NONE:
            _grow(tables, forest, trees, origin, size, spread, merging)
            trees += 1
    _list_members(forest, nodes, forest.first_block[trees])
    _list_ends(tables, forest, forest.first_block[trees])
    return trees


@inner_jit
def reset_forest(forest: BlockForest, nodes: Index) -> None:
    """Undo `partition`, before other nodes are partitioned."""
    for node in nodes:
        forest.tree_of[node], forest.direction[node] = len(forest.tree_of) - 1, 1

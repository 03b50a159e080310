"""Lists the tours within a limit, for every kind of courier."""

from collections.abc import Generator, Mapping

import numpy as np

from portfolio.approaches.modes.tours.catalogue import Catalogue
from portfolio.approaches.modes.tours.network import Network
from portfolio.approaches.modes.tours.pricing import Quota
from portfolio.kernels.bounds import listing
from portfolio.kernels.native import new_record
from portfolio.problem.instance import Instance, Ints


class Lister:
    def __init__(self, instance: Instance, networks: Mapping[Network, list[int]]) -> None:
        self._instance, items = instance, instance.items
        self._kinds = {
            instance.kind_of[courier]: (network, courier)
            for network, couriers in networks.items()
            for courier in couriers
        }
        self._state = state = new_record(listing.LISTING)
        state.resources = resources = instance.limits.shape[1]
        state.demand[:resources, :items] = instance.demands.T
        state.name[:items] = np.random.default_rng(0).integers(2**62, size=items)

    @property
    def depth(self) -> int:
        """The items of the longest path in the last listing."""
        return int(self._state.labels[self._state.count - 1]["size"])

    def tours_within(
        self, limit: int, quotas: Mapping[Network, Quota], labels: int
    ) -> Generator[None, None, Catalogue | None]:
        """The shortest tour of each set that meets its quota, or None after so many labels."""
        parts = []
        for kind, (network, courier) in self._kinds.items():
            self._start(network, courier, limit, quotas.get(network), labels)
            while (outcome := listing.list_more(self._state, network.work)) == listing.PAUSED:
                yield
            if outcome == listing.TOO_MANY:
                return None
            labels -= int(self._state.count)
            sizes, stops = self._read()
            parts.append((np.full(len(sizes), kind), sizes, stops))
        return Catalogue(self._instance, *map(np.concatenate, zip(*parts, strict=True)))

    def _start(
        self, network: Network, courier: int, limit: int, quota: Quota | None, labels: int
    ) -> None:
        state, items = self._state, self._instance.items
        quota = quota or Quota(np.zeros(items, np.int64), 0, network.paths[None, :-1, -1])
        state.prize[:items], state.wanted = quota.prizes, quota.wanted
        state.onward[: quota.wanted + 1, :items] = quota.onward
        state.capacity[: state.resources] = self._instance.limits[courier]
        state.budget, state.count, state.extended = network.budget(limit), 1, 0
        state.most = min(labels, listing.MOST_LABELS, (items + 1) << items)
        state.rows = 2 << int(max(state.most, 0) + items + 1).bit_length()
        state.table[: state.rows] = 0

    def _read(self) -> tuple[Ints, Ints]:
        labels = np.asarray(self._state.labels[: self._state.count])
        at = labels["parent"][labels["item"] == self._instance.items]
        sizes = labels["size"][at].astype(np.int64)
        stops, places = np.zeros(sizes.sum(), np.int64), sizes.cumsum()
        while len(at):
            places -= 1
            stops[places], at = labels["item"][at], labels["parent"][at]
            places, at = places[at > 0], at[at > 0]
        return sizes, stops

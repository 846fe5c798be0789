"""Who a label in Costs or in a matrix stands for."""

from solver_core.inputs.rows import Rows
from solver_core.inputs.text import did_you_mean, id_key
from solver_core.schema import CUSTOMER
from solver_core.wording import quoted

_MOST_SUGGESTIONS = 50  # each one searches every ID


class Directory:
    """Numbers the nodes: facilities from 0, then customers."""

    def __init__(self, facilities: Rows, customers: Rows, types: Rows) -> None:
        self.facility_count = len(facilities)
        self.ids: list[str] = facilities.column("id") + customers.column("id")
        self.names: list[str] = facilities.column("name") + customers.column("name")
        self.types: list[str] = facilities.column("type") + [CUSTOMER] * len(customers)
        keys = [(id_key(label), node) for node, label in enumerate(self.ids)]
        self.facilities = dict(keys[: self.facility_count])
        self.customers = dict(keys[self.facility_count :])
        labels = (*types.column("type"), *self.types)
        self.type_labels = {id_key(label): label for label in labels if label}
        self.type_labels.setdefault(id_key(CUSTOMER + "s"), CUSTOMER)
        self.members: dict[str, list[int]] = {label: [] for label in self.type_labels.values()}
        for node, label in enumerate(self.types):
            if label:
                self.members[label].append(node)
        self._suggestions: dict[str, str] = {}

    def knows(self, key: str) -> bool:
        return key in self.facilities or key in self.customers

    def node(self, key: str, at_customer_end: bool) -> int | None:
        """The node with this ID. One that both lists hold is the customer at the customer's end."""
        lists = (self.facilities, self.customers)
        first, second = reversed(lists) if at_customer_end else lists
        return first.get(key, second.get(key))

    def suggestion(self, label: str, with_types: bool = False) -> str:
        """The start of a remedy for an unknown label."""
        if label not in self._suggestions and len(self._suggestions) < _MOST_SUGGESTIONS:
            named = [
                i for i, n in zip(self.ids, self.names, strict=True) if id_key(n) == id_key(label)
            ]
            known = [*self.ids, *(self.members if with_types else ())]
            self._suggestions[label] = (
                f"That is the Name of {quoted(named[0])}. " if named else did_you_mean(label, known)
            )
        return self._suggestions.get(label, "")

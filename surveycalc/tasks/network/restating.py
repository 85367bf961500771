"""Put observations that cannot be adjusted as they stand into a form that can."""

from dataclasses import dataclass, field

from msgspec.structs import replace

from surveycalc.problems import Problem
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.network.from_book import observation_key
from surveycalc.tasks.network.input import NetworkInput


@dataclass
class Restatement:
    """Observations go by their number in `read_in`."""

    read_in: NetworkInput
    changed: dict[int, Observation] = field(default_factory=dict)
    added: list[tuple[int, Observation]] = field(default_factory=list)
    """Each with the one that it comes from."""
    notes: list[Problem] = field(default_factory=list)

    def set_aside(self, number: int) -> None:
        self.changed[number] = replace(self.read_in.observations[number], used=False)

    def applied(self, own_rows: int) -> NetworkInput:
        """The form read again. What comes from one of its `own_rows` points at that row's cells."""
        before = self.read_in
        if not (self.changed or self.added):
            return before
        observations, left_out = list(before.form.observations), set(before.form.left_out)
        for number, observation in self.changed.items():
            observations[before.rows[number]] = observation
        observations += [replace(o, used=observation_key(o) not in left_out) for _source, o in self.added]
        after = NetworkInput(replace(before.form, observations=tuple(observations)), before.context)
        for number, (source, _observation) in enumerate(self.added, len(before.rows)):
            if before.rows[source] < own_rows:
                after.source_rows[number] = before.rows[source]
        after.problems += self.notes
        return after

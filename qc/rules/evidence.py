"""One zone's view of a site: the records that count for it, and how they hang together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from qc.kinds import (
    Application,
    BondTest,
    Climate,
    Layup,
    MaterialTest,
    Mix,
    Record,
    SubstratePullOff,
    SubstrateSurvey,
    SurfacePreparation,
    Values,
    named_in,
)
from qc.kinds.registers import Adhesive, Frp
from qc.rules.gauge import Gauge
from qc.rules.index import Family
from qc.rules.limits import Limit, project_limits
from qc.rules.results import Result
from qc.rules.site import Site

if TYPE_CHECKING:
    from qc.rules.series import Readings, Series

V = TypeVar("V", bound=Values)
T = TypeVar("T")

# These describe the concrete, which stays when the FRP is stripped off.
_OUTLAST_STRIPPING = (SubstratePullOff, SubstrateSurvey)
# The tests, and what tells their age.
_SHARED_IN_A_LOT = (SubstratePullOff, BondTest, Application)


@dataclass(frozen=True)
class Bonding:
    """An application, with all that it is judged by."""

    record: Record[Application]
    # Empty until the mix arrives; more than one while rival corrections of it await a choice.
    mixes: list[Record[Mix]]
    adhesive: Adhesive | None
    limits: Mapping[str, Limit]
    governing: Readings
    # None where the data sheet gives no cure time.
    cured_at: datetime | None
    curing: Readings | None


class Evidence(Gauge):
    """With `instead`, the given members of a correction family stand in place of its present ones."""

    def __init__(self, site: Site, code: str, instead: Mapping[Family, Record[Any]] | None = None) -> None:
        super().__init__(site)
        self.code = code
        self.spec = site.zones[code]
        self.design = site.designs.get(self.spec.design or "")
        self.stripped_at = site.decisions.stripped_at.get(code)
        self.injected_at = site.decisions.injected_at.get(code)
        self.adhesive = self.product(self.spec.adhesive, Adhesive)
        self.frp = self.product(self.spec.frp, Frp)
        self.limits = project_limits(self.project, self.adhesive)
        self.lot = site.lots[self.spec.lot] if self.spec.lot else [code]
        # The correction families that this view has drawn on, in a repeatable order.
        self.consulted: dict[Family, None] = {}
        self._instead = instead or {}
        self._grouped: dict[str | None, dict[type[Values], list[Record[Any]]]] = {}
        self._worked_out: dict[Callable[[Evidence], Any], Any] = {}

    def once(self, work_out: Callable[[Evidence], T]) -> T:
        """What several rules need, worked out for the first of them."""
        if work_out not in self._worked_out:
            self._worked_out[work_out] = work_out(self)
        result: T = self._worked_out[work_out]
        return result

    def specified(self, value: float, unit: str) -> Limit:
        return Limit(value, unit, f"Specification of zone {self.code}", "zone")

    def designed(self, value: float, unit: str) -> Limit:
        return Limit(value, unit, f"Design {self.spec.design}", "design")

    def records(self, kind: type[V], zone: str | None = None) -> list[Record[V]]:
        """The records of a kind that stand, in order of time: this zone's, or another's in its lot."""
        return self._of(zone or self.code).get(kind, [])

    def lot_records(self, kind: type[V]) -> list[Record[V]]:
        return [record for zone in self.lot for record in self.records(kind, zone)]

    def product_records(self, kind: type[V]) -> list[Record[V]]:
        """The records without a zone that are about this zone's products."""
        return self._of(None).get(kind, [])

    def all_records(self) -> list[Record[Any]]:
        """Every standing record that the zone draws on."""
        groups = (records for zone in (*self.lot, None) for records in self._of(zone).values())
        return [*self.mixes, *(record for records in groups for record in records)]

    def named(self, record_id: str, kind: type[V]) -> list[Record[V]]:
        """The record with this id, or what now stands in its place."""
        if family := self.site.index.families.get(record_id):
            found = self._standing(family)
        else:
            found = (record,) if (record := self.site.index.by_id.get(record_id)) else ()
        return [record for record in found if isinstance(record.values, kind)]

    def preparations_ever(self, zone: str) -> list[Record[SurfacePreparation]]:
        """Those of stripped work too: a repair of the concrete outlasts the FRP."""
        return [
            record
            for record in self.site.index.by_zone.get(zone, ())
            if isinstance(record.values, SurfacePreparation) and self._stands(record)
        ]

    def where(self, record: Record[Any]) -> str:
        """Words that place a test which another zone of the lot shares."""
        return "" if self.code in record.zone_codes else f" in {record.zone} (same lot)"

    def is_removed(self, record: Record[Any]) -> bool:
        return (
            self.stripped_at is not None
            and record.taken_at < self.stripped_at
            and record.zone is not None
            and not isinstance(record.values, _OUTLAST_STRIPPING)
        )

    def _of(self, zone: str | None) -> dict[type[Values], list[Record[Any]]]:
        if zone not in self._grouped:
            grouped = self._grouped[zone] = defaultdict(list)
            for record in self.site.index.by_zone.get(zone, ()):
                if self._concerns_us(record) and not self.is_removed(record) and self._stands(record):
                    grouped[type(record.values)].append(record)
        return self._grouped[zone]

    def _stands(self, record: Record[Any]) -> bool:
        family = self.site.index.families.get(record.id)
        return family is None or any(record is other for other in self._standing(family))

    def _standing(self, family: Family) -> tuple[Record[Any], ...]:
        self.consulted[family] = None
        return (self._instead[family],) if family in self._instead else family.standing

    def _concerns_us(self, record: Record[Any]) -> bool:
        values = record.values
        if record.zone is not None:
            return self.code in record.zone_codes or isinstance(values, _SHARED_IN_A_LOT)
        if isinstance(values, MaterialTest):
            product = self.product_of(values.batch)
            return product is not None and product.code in self.spec.product_codes
        return all(code in self.spec.product_codes for _, ref, code in named_in(values) if ref == "product")

    @cached_property
    def frp_applications(self) -> list[Record[Application]]:
        return [record for record in self.records(Application) if record.values.coat == "frp"]

    @cached_property
    def layers_to_apply(self) -> list[int]:
        applied = {record.values.layer for record in self.frp_applications}
        return [layer for layer in range(1, (self.spec.layers or 0) + 1) if layer not in applied]

    @cached_property
    def bonding_began(self) -> datetime | None:
        return min((record.taken_at for record in self.records(Application)), default=None)

    def is_before_bonding(self, record: Record[Any]) -> bool:
        return self.bonding_began is None or record.taken_at <= self.bonding_began

    def of_bonded_work(self, kind: type[V]) -> list[Record[V]]:
        """The records that can describe the FRP: none that was made before any went on."""
        applied = self.frp_applications
        return [r for r in self.records(kind) if not applied or r.taken_at >= applied[0].taken_at]

    def layup_states(self, name: str) -> bool:
        return any(getattr(record.values, name) is not None for record in self.of_bonded_work(Layup))

    def mendable(self, results: list[Result]) -> Iterator[Result]:
        """A defect fails only on the last record before bonding, or on a later one. Until then it warns."""
        times = [result.record.taken_at for result in results if result.record]
        last = max(
            (at for at in times if self.bonding_began is None or at <= self.bonding_began), default=None
        )
        for result, at in zip(results, times, strict=True):
            if last is not None and at < last:
                yield result.before_bonding(current=False)
            else:
                yield result if self.bonding_began else result.before_bonding()

    def product_named_for(self, coat: str) -> str | None:
        return {"frp": self.spec.adhesive, "primer": self.spec.primer, "putty": self.spec.putty}[coat]

    @cached_property
    def logs(self) -> list[Series]:
        ours = [log for log in self.site.logs if self.code in log.zones]
        return [log.series for log in sorted(ours, key=lambda log: (log.instrument or "", log.id))]

    @cached_property
    def bondings(self) -> list[Bonding]:
        if not self.records(Application):
            return []
        from qc.rules.series import Readings, Series

        readings = Readings([Series.of_spots(self.records(Climate)), *self.logs])
        return [self._bonding(record, readings) for record in self.records(Application)]

    def _bonding(self, record: Record[Application], readings: Readings) -> Bonding:
        applied = record.values
        mixes = self.named(applied.mix, Mix)
        # What was truly mixed sets the limits, even where it is not what the zone names.
        products = [self.product_of(mix.values.batch) for mix in mixes]
        products.append(self.product(self.product_named_for(applied.coat), Adhesive))
        adhesive = next((product for product in products if isinstance(product, Adhesive)), None)
        limits = project_limits(self.project, adhesive)
        governing = readings.governing(record.taken_at, applied.ended_at, limits["reading_max_age_min"].value)
        cured_at = curing = None
        if adhesive and adhesive.cure_hours is not None:
            cured_at = applied.closed_at + timedelta(hours=adhesive.cure_hours)
            curing = readings.between(applied.closed_at, cured_at)
        return Bonding(record, mixes, adhesive, limits, governing, cured_at, curing)

    @cached_property
    def mixes(self) -> list[Record[Mix]]:
        return list({mix.id: mix for bonding in self.bondings for mix in bonding.mixes}.values())

    @cached_property
    def batches_used(self) -> dict[str, tuple[str, ...]]:
        """Each batch that went into the zone, with the applications that used it."""
        used: dict[str, tuple[str, ...]] = {}
        for bonding in self.bondings:
            for batch in {mix.values.batch for mix in bonding.mixes} | {bonding.record.values.frp_batch}:
                if batch:
                    used[batch] = (*used.get(batch, ()), bonding.record.id)
        return dict(sorted(used.items()))

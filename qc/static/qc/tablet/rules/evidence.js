// One zone's view of the site: the records that count for it, as in qc/rules/evidence.py.

import { HOUR, MINUTE, ms } from "../clock.js";
import { beforeBonding } from "./results.js";

// These describe the concrete, which stays when the FRP is stripped off.
const OUTLAST_STRIPPING = ["substrate_pull_off", "substrate_survey"];

export const isValid = (record) => record.values.failure !== "dolly";

export class Evidence {
  constructor(site, code) {
    this.site = site;
    this.spec = site.zones.get(code);
    this.limits = site.limitsWith(this.spec.adhesive);
    this.lot = this.spec.lot ? site.lots.get(this.spec.lot).map((zone) => zone.code) : [code];
    this.standing = new Map();
    this.applications = this.records("application");
    this.frpApplications = this.applications.filter((record) => record.values.coat === "frp");
    this.bondingBegan = this.applications[0]?.at;
    const layers = Array.from({ length: this.spec.layers }, (_, index) => index + 1);
    this.layersToApply = layers.filter((layer) => !this.frpApplications.some((record) => record.values.layer === layer));
    this.bondings = this.applications.map((record) => this.bonding(record));
  }

  isRemoved(record) {
    const { stripped_at } = this.spec;
    return Boolean(stripped_at) && record.at < ms(stripped_at) && !OUTLAST_STRIPPING.includes(record.kind);
  }

  all(zone = this.spec.code) {
    if (!this.standing.has(zone)) {
      this.standing.set(zone, this.site.recordsOf(zone).filter((record) => !this.isRemoved(record) && this.site.stands(record)));
    }
    return this.standing.get(zone);
  }

  records(kind, zone) {
    return this.all(zone).filter((record) => record.kind === kind);
  }

  lotRecords(kind) {
    return this.lot.flatMap((zone) => this.records(kind, zone));
  }

  /** The standing tests of this zone's materials. */
  productRecords() {
    const { site, spec } = this;
    return site.materialTests.filter((record) => site.isAbout(record, spec) && site.stands(record));
  }

  named(id, kind) {
    return this.site.standing(id).filter((record) => record.kind === kind);
  }

  where(record) {
    return record.zones || record.zone === this.spec.code ? "" : ` in ${record.zone} (same lot)`;
  }

  beforeBonding(records) {
    return records.filter((record) => record.at <= (this.bondingBegan ?? Infinity));
  }

  /** The records that can describe the FRP: none that was made before any went on. */
  ofBondedWork(records) {
    return records.filter((record) => record.at >= (this.frpApplications[0]?.at ?? -Infinity));
  }

  /** A defect fails only on the last record before bonding, or on a later one. Until then it warns. */
  mendable(records, judge) {
    const last = this.beforeBonding(records).at(-1)?.at;
    return records.map((record) => {
      if (record.at < last) return beforeBonding(judge(record), false);
      return this.applications.length ? judge(record) : beforeBonding(judge(record));
    });
  }

  productFor(coat) {
    return this.spec[coat === "frp" ? "adhesive" : coat];
  }

  bonding(record) {
    const { site } = this;
    const mixes = this.named(record.values.mix, "mix");
    // What was truly mixed sets the limits, even where it is not what the zone names.
    const products = [...mixes.map((mix) => site.productOf(mix.values.batch)), site.products.get(this.productFor(record.values.coat))];
    const adhesive = products.find((product) => product?.kind === "adhesive");
    const [spreadUntil, closedAt] = [ms(record.values.spread_until), ms(record.values.closed_at)];
    const endedAt = Math.max(spreadUntil, closedAt);
    const curedAt = adhesive?.cure_hours == null ? null : closedAt + adhesive.cure_hours * HOUR;
    const [limits, governing] = [site.limitsWith(adhesive?.code), this.governing(record.at, endedAt)];
    return { record, mixes, adhesive, limits, governing, spreadUntil, closedAt, endedAt, curedAt };
  }

  readings(from, until) {
    return this.records("climate").filter((record) => from <= record.at && record.at <= until);
  }

  /** The last reading up to the start, if it is recent enough, and all from then until the end. */
  governing(start, end) {
    const recent = this.readings(start - this.limits.reading_max_age_min.value * MINUTE, start);
    return this.readings(recent.at(-1)?.at ?? start, end);
  }
}

// What to ask about before a record is saved: the contradictions and duplicates that it would cause.

import { judgePresent } from "./judge.js";
import { concerns } from "./results.js";
import { zonesOf } from "./scope.js";

function zonesToJudge(site, record) {
  if (record.kind !== "mix") return zonesOf(record).length ? zonesOf(record) : site.oneZoneOfEachSystem().map(({ code }) => code);
  const versions = site.lineage(record.id);
  return [...site.zones.keys()].filter((code) => site.recordsOf(code).some(({ values }) => versions.includes(values.mix)));
}

/** [{rule, message, related}] for a record that `site` holds. `related` are the other records in the doubt. */
export function doubtsAbout(site, record) {
  const found = zonesToJudge(site, record).flatMap((code) => judgePresent(site, code)).filter((one) => one.doubt && concerns(one, record.id));
  const doubts = found.map(({ rule, message, ...one }) => ({ rule, message, related: [one.record, ...one.related].filter((id) => id && id !== record.id) }));
  return [...new Map(doubts.map((doubt) => [doubt.message, doubt])).values()];
}

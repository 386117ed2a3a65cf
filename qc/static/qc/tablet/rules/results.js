// What a rule yields: {rule, record, part, step, outcome, message}, as in qc/rules/results.py.
// `at` is the first four. Outcomes are "pass", "warning", "fail" and "missing".

export const place = (rule, step, record = null, part = "") => ({ rule, step, record: record?.id ?? null, part });

const result = (outcome) => (at, message, more) => ({ related: [], ...at, outcome, message, ...more });

export const [pass, warning, fail, missing] = ["pass", "warning", "fail", "missing"].map(result);

/** For what only the server can judge. It never counts as a pass. */
export const deferred = (at, message, more) => missing(at, message, { deferred: true, ...more });

export const holds = (at, condition, good, bad, more) => (condition ? pass(at, good, more) : fail(at, bad, more));

export const insteadOfFailing = (found, outcome, why) =>
  found.outcome === "fail" ? { ...found, outcome, message: `${found.message} ${why}` } : found;

/** For evidence that does not count, and so can neither fail nor leave a gap. */
export const onlyWarning = (found, why) =>
  ["fail", "missing"].includes(found.outcome) ? { ...found, outcome: "warning", message: `${found.message} ${why}` } : found;

/** A fail becomes a "do not bond" warning, which is `current` until a later record answers it. */
export const beforeBonding = (found, current = true) =>
  found.outcome === "fail" ? { ...found, outcome: "warning", do_not_bond: current } : found;

export const withAbout = (found) => ({ ...found, about: `${found.rule}|${found.record ?? ""}|${found.part}`.replace(/\|+$/, "") });

export const concerns = (found, id) => found.record === id || found.related.includes(id);
